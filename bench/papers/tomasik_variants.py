"""Two departures from the text of Tomasik (2009) that come closer to its tables. Both were fitted after the fact."""

from __future__ import annotations

from collections.abc import Iterator

import multisel as ms
import numpy as np

from ..common import Array, print_table, standardize
from ..peers.plain_mic import squared_correlations, subset_bits
from .tomasik import TABLE_3, TABLE_5, Mask, precision_recall

CODINGS = {"Partial MIC": "partial", "Full MIC": "full", "RIC": "independent"}


def _one_step_further(X: Array, Y: Array, coding: str) -> Mask:
    """Select with the likelihood of equation 12, and keep the first feature that is rejected."""
    mask, q = ms.mic(X, Y, coding=coding, likelihood="exact").coef != 0, Y.shape[1]
    savings = -len(X) / 2 * np.log2(1 - squared_correlations(standardize(X), standardize(Y), mask))
    if coding == "independent":
        mask[savings.argmax(axis=0), range(q)] = True
        return mask
    naming = subset_bits(q) if coding == "partial" else np.r_[np.full(q - 1, np.inf), 0]
    net = np.cumsum(-np.sort(-savings, axis=1), axis=1) - naming - 2 * np.arange(1, q + 1)
    net[mask.any(axis=1)] = -np.inf
    j, k = np.unravel_index(net.argmax(), net.shape)
    mask[j, np.argsort(-savings[j])[: k + 1]] = True
    return mask


def _two_bits_more(X: Array, Y: Array) -> Mask:
    """BH-MIC, with the two bits a feature of equation 29 on top of Algorithm 4.2."""
    found = ms.mic_test(X, Y)
    order = np.argsort(-found.bits_saved)[: len(found.support)]
    net = np.cumsum(found.bits_saved[order] - 2) - subset_bits(X.shape[1])[: len(order)]
    return found.mask & np.isin(np.arange(X.shape[1]), order[: np.argmax(np.r_[0, net])])[:, None]


def _cell(figures: Array) -> str:
    return " / ".join(f"{value:.2f}" for value in figures)


def variants(quick: bool) -> None:
    """Precision and recall, of coefficients and for Table 3 also of features."""

    def table_3() -> Iterator[list[str]]:
        for scenario, published in TABLE_3.items():
            draws = [
                ms.datasets.make_mic_scenario(scenario, n_features=2000, binary=True, random_state=seed)
                for seed in range(1 if quick else 40)
            ]
            for (name, coding), figures in zip(CODINGS.items(), published[1:], strict=False):
                scores = [
                    [
                        [
                            *precision_recall(mask, coef != 0),
                            *precision_recall(*(m.any(axis=1)[:, None] for m in (mask, coef))),
                        ]
                        for mask in (ms.mic(X, Y, coding=coding).coef != 0, _one_step_further(X, Y, coding))
                    ]
                    for X, Y, coef in draws
                ]
                yield [scenario, name, *map(_cell, np.nanmean(scores, axis=0)), _cell(figures[1:])]

    def table_5() -> Iterator[list[str]]:
        for scenario, published in TABLE_5.items():
            scores = []
            for seed in range(1 if quick else 200):
                X, Y, coef = ms.datasets.make_mic_scenario(scenario, n_features=1000, random_state=seed)
                masks = ms.mic_test(X, Y, correction="bonferroni").mask, ms.mic_test(X, Y).mask, _two_bits_more(X, Y)
                scores.append([precision_recall(mask, coef != 0) for mask in masks])
            yield [scenario, *map(_cell, np.nanmean(scores, axis=0)), _cell(published[3][2:]), _cell(published[6][2:])]

    print_table(["Scenario", "Method", "Our default", "Variant", "Thesis"], table_3())
    print_table(
        ["Scenario", "Bonferroni-MIC", "BH-MIC", "Variant", "Thesis: Bonferroni-MIC", "Thesis: BH-MIC"], table_5()
    )
