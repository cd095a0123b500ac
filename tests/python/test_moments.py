import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import simulate
from numpy.testing import assert_allclose


@pytest.mark.parametrize("chunk", [1, 37, 20000])
def test_merging_means_of_1e9_loses_nothing(chunk):
    n = min(20000, 300 * chunk)
    data = np.round(1024 * np.hstack(simulate(n, 4, 2))) / 1024
    shifted, centred = data + 1e9, data - data.mean(axis=0)
    moments = sum(
        ms.Moments.from_data(shifted[i : i + chunk, :4], shifted[i : i + chunk, 4:]) for i in range(0, n, chunk)
    )
    assert (moments.n_rows, moments.weight, moments.n_features, moments.n_targets) == (n, n, 4, 2)
    assert_allclose(moments.cross_products, centred.T @ centred, atol=1e-13 * n, rtol=0)
    assert_allclose(np.r_[moments.x_mean, moments.y_mean], 1e9 + data.mean(axis=0), rtol=2e-16)


def test_a_column_that_is_constant_in_each_chunk_still_varies():
    X, Y = simulate(30, 3, 1)
    X[:, 1] = np.arange(30) // 10
    moments = sum(ms.Moments.from_data(X[i : i + 10], Y[i : i + 10], sample_weight=np.full(10, i)) for i in (0, 10, 20))
    assert_allclose(ms.least_squares(moments).coef, ms.least_squares(X, Y, sample_weight=10 * X[:, 1]).coef)


def test_wide_moments_keep_their_rank():
    X, Y = simulate(12, 40, 2)
    found, expected = ms.mrsr_path(ms.Moments.from_data(X, Y)), ms.mrsr_path(X, Y)
    assert list(found.order) == list(expected.order)
    assert_allclose(found.coefs, expected.coefs, atol=1e-8)


def test_merging_checks_shapes_and_names():
    X, Y = simulate(30, 3, 1)
    named = ms.Moments.from_data(pd.DataFrame(X, columns=list("abc")), Y)
    assert ms.best_subset(ms.Moments.from_data(X, Y) + named, sizes=1, include="b").model(1).selected == ["b"]
    with pytest.raises(ValueError, match="same shape"):
        named + ms.Moments.from_data(X[:, :2], Y)
    with pytest.raises(ValueError, match="same feature_names"):
        named + ms.Moments.from_data(pd.DataFrame(X, columns=list("acb")), Y)


def test_what_needs_the_rows_says_so():
    X, Y = simulate(30, 3, 2)
    moments = ms.Moments.from_data(X, Y)
    for call in (
        lambda: ms.mrsr_path(moments, sample_weight=np.ones(30)),
        lambda: ms.svs(moments, radius=1, missing="ignore"),
        lambda: ms.association_test(moments, covariates=X[:, 0]),
        lambda: ms.ridge_path(moments).loo_error,
        lambda: ms.least_squares(moments).jackknife_residuals,
    ):
        with pytest.raises((ValueError, AttributeError), match=r"needs? the rows"):
            call()
    with pytest.raises(TypeError, match="by keyword"):
        ms.best_subset(moments, 2)


def test_data_passed_to_the_class_itself_names_the_constructors():
    with pytest.raises(TypeError, match=r"Moments\.from_data\(X, Y\)"):
        ms.Moments(np.eye(3), np.ones(3))
