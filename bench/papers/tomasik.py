"""Tomasik (2009), tables 3 to 5. Each cell is ours, then the thesis's in brackets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import multisel as ms
import numpy as np
from numpy.typing import NDArray

from ..common import Array, data_file, print_table
from ..peers import installed
from .ando_zhang import ando_zhang

Mask = NDArray[np.bool_]
N = 100
NA = np.nan
#: Test error, then precision and recall of coefficients, then of features.
TABLE_3 = {
    "partial": [
        (0.07, 1, 1, 1, 1),
        (0.10, 0.84, 0.77, 0.99, 0.54),
        (0.17, 0.26, 0.71, 0.97, 0.32),
        (0.12, 0.84, 0.56, 0.72, 0.62),
        (0.50, NA, NA, NA, NA),
        (0.19, 0.04, 0.81, 0.20, 0.54),
    ],
    "full": [
        (0.07, 1, 1, 1, 1),
        (0.08, 0.98, 1, 0.80, 1),
        (0.08, 0.80, 1, 0.80, 1),
        (0.11, 0.86, 0.63, 0.36, 1),
        (0.45, NA, NA, NA, NA),
        (0.09, 0.33, 1, 0.33, 1),
    ],
    "independent": [
        (0.07, 1, 1, 1, 1),
        (0.17, 0.95, 0.44, 1, 0.44),
        (0.36, 0.06, 0.15, 1, 0.14),
        (0.13, 0.84, 0.58, 0.83, 0.58),
        (0.49, NA, NA, NA, NA),
        (0.35, 0.02, 0.43, 0.30, 0.42),
    ],
}
#: Training error, test error, precision and recall.
TABLE_5 = {
    "partial": [
        (0.31, 0.32, 1, 1),
        (0.52, 0.57, 0.74, 0.60),
        (0.63, 0.66, 0.96, 0.53),
        (0.56, 0.59, 0.76, 0.71),
        (0.51, 0.56, 0.70, 0.61),
        (0.52, 0.57, 0.73, 0.60),
        (0.53, 0.57, 0.74, 0.73),
    ],
    "full": [
        (0.31, 0.32, 1, 1),
        (0.49, 0.54, 0.62, 0.61),
        (0.61, 0.63, 0.97, 0.53),
        (0.30, 0.33, 0.62, 0.99),
        (0.49, 0.54, 0.59, 0.61),
        (0.48, 0.53, 0.57, 0.61),
        (0.30, 0.33, 0.61, 0.99),
    ],
    "independent": [
        (0.31, 0.32, 1, 1),
        (0.59, 0.62, 0.96, 0.53),
        (0.59, 0.62, 0.96, 0.54),
        (0.82, 0.86, 0.96, 0.40),
        (0.59, 0.62, 0.96, 0.54),
        (0.59, 0.62, 0.96, 0.54),
        (0.70, 0.73, 0.96, 0.47),
    ],
}
#: The thesis's levels for Bonferroni, BH and BH over the matrix.
LEVELS = {"partial": (1, 0.3, 0.3), "full": (2, 0.45, 0.5), "independent": (0.1, 0.04, 0.05)}


def precision_recall(mask: Mask, truth: Mask) -> list[float]:
    """Average over the columns, as the thesis does. One that selects nothing has no precision."""
    hits, chosen = np.sum(mask & truth, axis=0), mask.sum(axis=0)
    return [np.mean(hits[chosen > 0] / chosen[chosen > 0]) if chosen.any() else NA, np.mean(hits / truth.sum(axis=0))]


def _rows(
    scenario: str, scores: dict[str, list[list[float]]], published: Sequence[Sequence[float]]
) -> Iterator[list[str]]:
    for (name, draws), figures in zip(scores.items(), published, strict=True):
        cells = [
            "" if np.isnan(theirs) else f"{np.nanmean(ours):.2f} ({theirs:.2f})"
            for ours, theirs in zip(np.transpose(draws), figures, strict=True)
        ]
        yield [scenario, name, *cells]


def _logistic_error(X: Array, Y: Array, mask: Mask, train: int = N) -> float:
    errors = []
    for y, chosen in zip(Y.T, mask.T, strict=True):
        if not chosen.any():
            errors.append(np.mean(y[train:] != (y[:train].mean() > 0.5)))
            continue
        x = 10 * X[:, chosen]  # For a hundredth of the default penalty.
        model: Any = installed("sklearn.linear_model").LogisticRegression(solver="newton-cholesky")
        errors.append(1 - model.fit(x[:train], y[:train]).score(x[train:], y[train:]))
    return float(np.mean(errors))


def prediction(quick: bool) -> None:
    """Table 3: 0/1 targets, five draws, 10,000 test rows."""

    def scenario_rows(scenario: str) -> Iterator[list[str]]:
        scores = defaultdict(list)
        for seed in range(1 if quick else 5):
            X, Y, coef = ms.datasets.make_mic_scenario(
                scenario,
                n_samples=N + (100 if quick else 10000),
                n_features=50 if quick else 2000,
                binary=True,
                random_state=seed,
            )
            x, y, truth = X[:N], Y[:N], coef != 0
            masks = {"True model": truth}
            masks |= {
                name: ms.mic(x, y, coding=coding).coef != 0
                for name, coding in [("Partial MIC", "partial"), ("Full MIC", "full"), ("RIC", "independent")]
            }
            errors = {name: _logistic_error(X, Y, mask) for name, mask in masks.items()}
            dense = (X[N:] - x.mean(axis=0)) @ ando_zhang(x - x.mean(axis=0), y - y.mean(axis=0)) + y.mean(axis=0)
            errors["Ando and Zhang"] = np.mean((dense > 0.5) != Y[N:])
            top = ms.mrsr_path(x, y, max_features=0).params[0]
            lasso = ms.cross_validate(ms.group_lasso_path, x, y, alphas=top * np.geomspace(1, 0.1, 20)).best
            masks["Group lasso"], errors["Group lasso"] = (
                lasso.coef != 0,
                np.mean((lasso.predict(X[N:]) > 0.5) != Y[N:]),
            )
            for name, error in errors.items():
                mask = masks.get(name, truth)
                scores[name].append(
                    [
                        error,
                        *precision_recall(mask, truth),
                        *precision_recall(*(m.any(axis=1)[:, None] for m in (mask, truth))),
                    ]
                )
        return _rows(scenario, scores, TABLE_3[scenario])

    header = [
        "Scenario",
        "Method",
        "Test error",
        "Coefficient precision",
        "Coefficient recall",
        "Feature precision",
        "Feature recall",
    ]
    print_table(header, (row for scenario in TABLE_3 for row in scenario_rows(scenario)))


def beside_the_posterior(quick: bool) -> None:
    """Table 3's scenarios, with the pairs whose probability under ``shared=False`` is over a half."""

    def rows() -> Iterator[list[str]]:
        for scenario in TABLE_3:
            scores = defaultdict(list)
            for seed in range(1 if quick else 5):
                X, Y, coef = ms.datasets.make_mic_scenario(
                    scenario, n_samples=N + 2000, n_features=50 if quick else 2000, binary=True, random_state=seed
                )
                masks = {
                    "Partial MIC": ms.mic(X[:N], Y[:N]).coef != 0,
                    "RIC": ms.mic(X[:N], Y[:N], coding="independent").coef != 0,
                    "The posterior": ms.posterior(X[:N], Y[:N], shared=False).target_inclusion > 0.5,
                }
                for name, mask in masks.items():
                    scores[name].append([_logistic_error(X, Y, mask), *precision_recall(mask, coef != 0)])
            for name, draws in scores.items():
                yield [scenario, name, *(f"{value:.2f}" for value in np.nanmean(draws, axis=0))]

    print_table(["Scenario", "Method", "Test error", "Coefficient precision", "Coefficient recall"], rows())


def breast_cancer(quick: bool) -> None:
    """Table 4's last experiment, on other patients: five folds of the first 100 that have all five targets."""
    values = np.genfromtxt(data_file("breast_nki"), delimiter=",", skip_header=1)
    values = values[~np.isnan(values[:, :5]).any(axis=1)][:N]
    Y, scores = 1.0 * (values[:, :5] >= values[:, :5].mean(axis=0)), defaultdict(list)
    for test in np.array_split(np.random.default_rng(0).permutation(N), 5)[: 2 if quick else 5]:
        rows, n = np.r_[np.setdiff1d(range(N), test), test], N - len(test)
        X, y = values[rows, 5:], Y[rows]
        X = np.where(np.isnan(X), np.nanmean(X[:n], axis=0), X)
        X = (X - X[:n].mean(axis=0)) / X[:n].std(axis=0)
        masks = {
            name: ms.mic(X[:n], y[:n], coding=coding).coef != 0
            for name, coding in [("Partial MIC", "partial"), ("Full MIC", "full"), ("RIC", "independent")]
        }
        masks["Majority label"] = np.zeros_like(masks["RIC"])
        for name, mask in masks.items():
            scores[name].append([_logistic_error(X, y, mask, n), mask.sum(), mask.any(axis=1).sum()])
        lasso = ms.cross_validate(ms.group_lasso_path, X[:n], y[:n]).best
        error = np.mean((lasso.predict(X[n:]) > 0.5) != y[n:])
        scores["Group lasso"].append([error, np.count_nonzero(lasso.coef), len(lasso.support)])
    published = [(0.33, 3, 2), (0.37, 11, 2), (0.36, 2, 2), (0.39, 0, 0), (0.33, 61, 12)]

    def row(name: str, figures: tuple[float, int, int]) -> list[str]:
        mean, error = np.mean(scores[name], axis=0), np.std(scores[name], axis=0, ddof=1) / np.sqrt(len(scores[name]))
        cells = zip(mean, error, figures, (2, 0, 0), strict=True)
        return [
            name,
            *(f"{ours:.{digits}f} ± {spread:.{digits}f} ({theirs})" for ours, spread, theirs, digits in cells),
        ]

    print_table(["Method", "Test error", "Coefficients", "Features"], map(row, scores, published))


def _errors(X: Array, Y: Array, coef: Array, mask: Mask) -> list[float]:
    """Return the RMS error of least squares on the training rows, and its exact expectation on new ones."""
    errors = []
    for y, truth, chosen in zip(Y.T, coef.T, mask.T, strict=True):
        fit = ms.least_squares(X[:, chosen], y) if chosen.any() else ms.least_squares(X[:, :1], y, [])
        wrong = truth.copy()
        wrong[chosen] -= fit.coef[: chosen.sum()]
        errors.append(np.sqrt([fit.rss / len(X), 0.1 + wrong @ wrong + fit.intercept**2]))
    return list(np.mean(errors, axis=0))


def testing(quick: bool) -> None:
    """Table 5: continuous targets, 1000 features, 25 draws."""

    def scenario_rows(scenario: str) -> Iterator[list[str]]:
        scores, (bonferroni, bh, matrix) = defaultdict(list), LEVELS[scenario]
        for seed in range(1 if quick else 25):
            X, Y, coef = ms.datasets.make_mic_scenario(scenario, n_features=1000, random_state=seed)
            masks = {
                "Truth": coef != 0,
                # A level of 1 or more is no error rate, so association_test does not take it.
                f"Bonferroni, {bonferroni}": ms.association_test(X, Y).pvalues <= bonferroni / 1000,
                "Independent, 0.1 bits": ms.mic_test(
                    X, Y, correction="bonferroni", coding="independent", bits_per_coef=0.1
                ).mask,
                "Bonferroni-MIC": ms.mic_test(X, Y, correction="bonferroni").mask,
                f"BH, {bh}": ms.association_test(X, Y, alpha=bh).mask,
                f"BH over the matrix, {matrix}": ms.association_test(X, Y, alpha=matrix, scope="matrix").mask,
                "BH-MIC": ms.mic_test(X, Y).mask,
            }
            for name, mask in masks.items():
                scores[name].append([*_errors(X, Y, coef, mask), *precision_recall(mask, coef != 0)])
        return _rows(scenario, scores, TABLE_5[scenario])

    header = ["Scenario", "Method", "Training error", "Test error", "Precision", "Recall"]
    print_table(header, (row for scenario in TABLE_5 for row in scenario_rows(scenario)))
