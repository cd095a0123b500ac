"""Printed tables fit a terminal, and say what was found."""

import multisel as ms
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from designs import frames, in_odd_units, simulate
from methods import METHODS
from numpy.testing import assert_allclose


@pytest.mark.slow
@pytest.mark.parametrize("width", [60, 80, 120])
@pytest.mark.parametrize("q", [2, 14])
def test_no_line_is_wider_than_the_terminal(q, width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    X, Y = (pd.DataFrame(1e5 * a).add_prefix("a rather long name for a column, no. ") for a in simulate(60, 9, q))
    results = [method(X, Y.iloc[:, :1] if method.one_target else Y) for method in METHODS]
    results += [ms.best_subset(X, Y, top=2, shared=shared, method="swap", effort=0.01) for shared in (True, False)]
    results += [ms.least_squares(X, Y).summary(), ms.split_test(ms.mrsr_path, X, Y, 5, bands=np.arange(9) // 3)]
    for result in results:
        assert max(map(len, repr(result).splitlines())) <= width, repr(result)


def test_the_frames_measures_equal_statsmodels_for_every_rank():
    X, Y = in_odd_units(*simulate(40, 6, 1))
    noise = sm.OLS(Y, sm.add_constant(X)).fit().scale
    subsets, path = ms.best_subset(X, Y, top=3, scale_y=False), ms.stepwise_path(X, Y, scale_y=False)
    rows = [(row, row.features) for row in subsets.to_frame().itertuples()]
    for row, support in [
        *rows,
        *zip(list(path.to_frame().itertuples())[1:], (m.support for m in path[1:]), strict=True),
    ]:
        peer, k = sm.OLS(Y, sm.add_constant(X[:, support])).fit(), len(support)
        fit = 40 * np.log(peer.ssr / 40)
        expected = [
            peer.rsquared,
            peer.rsquared_adj,
            peer.ssr / noise - 40 + 2 * (k + 1),
            fit + 2 * k,
            fit + k * np.log(40),
        ]
        assert_allclose([row.r2, row.adjr2, row.cp, row.aic, row.bic], expected)


def test_r2_with_a_ridge_is_the_fits_own_and_cp_is_missing_on_wide_data():
    X, Y = in_odd_units(*simulate(12, 20, 3))
    found = ms.best_subset(X, Y, 2, ridge=0.5)
    assert_allclose(found.to_frame()["r2"], 1 - np.mean(found[2].rss / Y.var(axis=0) / 12))
    assert found.to_frame()["cp"].isna().all()


def test_no_runner_up_looks_better_than_the_best():
    found = ms.best_subset(*frames("soil_mir_yamsys"), 1, top=15)
    assert not found.to_frame()["rss"].is_monotonic_increasing
    header, *rows = (line.split() for line in repr(found).splitlines()[1:17])
    assert "rss" not in header
    shown = [float(row[header.index("objective")]) for row in rows]
    assert shown == sorted(shown)


def test_each_target_shows_its_own_features():
    X = pd.DataFrame(simulate(30, 4, 1)[0], columns=list("abcd"))
    found = ms.best_subset(X, X[["d", "b"]].add_prefix("like_"), 1, shared=False)
    assert [line.split()[-2:] for line in repr(found).splitlines()[2:4]] == [["like_d", "d"], ["like_b", "b"]]
    assert found.to_frame().loc[0, "by_target"] == {"like_d": ["d"], "like_b": ["b"]}


def test_discoveries_are_printed_strongest_first():
    X, Y = simulate(80, 6, 3)
    for found, column in ((ms.association_test(X, Y), 3), (ms.mic_test(X, Y), 2)):
        shown = [abs(float(line.split()[column])) for line in repr(found).splitlines()[2:]]
        assert len(shown) > 4
        assert shown == sorted(shown, reverse=True)
