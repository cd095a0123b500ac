"""How good is an estimator with no arguments? python -m bench.first_fit {real,grid}."""

from __future__ import annotations

import argparse
import itertools
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from multisel import estimators
from multisel.datasets import make_sparse_regression
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import KFold

from .common import Array, print_table, real

KINDS = ["GroupLasso", "SVS", "BestSubset", "MRSR", "Stepwise"]
SETS = ["tecator", "corn_m5", "cookie", "gasoline", "yeast", "soil_mir_yamsys"]


def pls(X: Array, Y: Array) -> Any:
    """Fit unscaled PLS on all the features, with up to min(30, n / 2) components chosen by five folds."""
    most = min(30, len(X) // 2, X.shape[1])
    errors = np.zeros(most)
    for train, test in KFold(5, shuffle=True, random_state=0).split(X):
        fit = PLSRegression(most, scale=False).fit(X[train], Y[train])
        scores = fit.transform(X[test])
        for k in range(most):
            errors[k] += np.sum(
                (Y[test] - Y[train].mean(axis=0) - scores[:, : k + 1] @ fit.y_loadings_[:, : k + 1].T) ** 2
            )
    return PLSRegression(int(errors.argmin()) + 1, scale=False).fit(X, Y)


def _real_rows(names: list[str], kinds: list[str]) -> Iterator[list[object]]:
    ratios, slowest = [], np.zeros(len(kinds))
    for name in names:
        X, Y = real(name)
        errors, sizes = np.zeros(len(kinds) + 1), np.zeros(len(kinds))
        for train, test in KFold(4, shuffle=True, random_state=1).split(X):
            y = (Y - Y[train].mean(axis=0)) / Y[train].std(axis=0)
            errors[-1] += np.sum((y[test] - pls(X[train], y[train]).predict(X[test])) ** 2)
            for k, kind in enumerate(kinds):
                start = time.perf_counter()
                fit = getattr(estimators, kind)().fit(X[train], y[train])
                slowest[k] = max(slowest[k], time.perf_counter() - start)
                errors[k] += np.sum((y[test] - fit.predict(X[test])) ** 2)
                sizes[k] += len(fit.support_) / 4
        ratios.append(errors[:-1] / errors[-1])
        yield [name, *(f"{ratio:.2f} ({size:.0f})" for ratio, size in zip(ratios[-1], sizes, strict=True))]
    yield ["Geometric mean", *(f"{value:.2f}" for value in np.exp(np.log(ratios).mean(axis=0)))]
    yield ["Slowest fit", *(f"{value:.1f} s" for value in slowest)]


def _grid_rows(kinds: list[str], draws: int) -> Iterator[list[object]]:
    for (n, p), q, rho, snr in itertools.product([(60, 20), (300, 100), (80, 1000)], [1, 8], [0, 0.8], [0, 1, 10]):
        empty, loose = np.zeros((2, len(kinds)), dtype=int)
        for seed in range(draws):
            X, Y, coef = make_sparse_regression(n, p, q, 3 * (snr > 0), rho, snr or 1, random_state=seed)
            for k, kind in enumerate(kinds):
                support = getattr(estimators, kind)().fit(X, Y).support_
                empty[k] += len(support) == 0
                loose[k] += np.sum(~coef[support].any(axis=1)) > 2
        yield [n, p, q, rho, snr, *(f"{a}, {b}" for a, b in zip(empty, loose, strict=True))]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.first_fit", description=__doc__)
    parser.add_argument("study", choices=["real", "grid"])
    parser.add_argument("--kinds", nargs="+", default=KINDS)
    parser.add_argument("--sets", nargs="+", default=SETS)
    parser.add_argument("--draws", type=int, default=10)
    options = parser.parse_args()
    if options.study == "real":
        print("Held-out error over that of PLS on all the features, and the features used.")
        print_table(["Data", *options.kinds], _real_rows(options.sets, options.kinds))
    else:
        print(f"Of {options.draws} draws with 3 true features: empty models, and those with over 2 false features.")
        print_table(
            ["n", "p", "q", "Correlation", "Signal / noise", *options.kinds], _grid_rows(options.kinds, options.draws)
        )
