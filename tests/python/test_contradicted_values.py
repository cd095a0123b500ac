"""Values that are tame by themselves, but wild beside the other targets of their row."""

import multisel as ms
import numpy as np
import pytest
from designs import load
from numpy.testing import assert_allclose, assert_array_equal

CONTRADICTED = "other targets of its row contradict"


def correlated(n, q, seed=0):
    """X, and targets whose noises are correlated 0.98 between neighbours. Row 5 has a noise of 1 in all of them."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, 12))
    noise = rng.multivariate_normal(np.zeros(q), 0.98 ** np.abs(np.subtract.outer(range(q), range(q))), n)
    noise[5] = 1
    return X, X[:, :2] @ rng.normal(size=(2, q)) + noise, rng


@pytest.mark.parametrize(
    ("n", "q", "gaps", "options"),
    [
        (150, 3, 0, {}),
        (150, 4, 0.3, {"missing": "ignore"}),
        (150, 4, 0, {"shared": False}),
        (150, 4, 0, {"sample_weight": np.arange(150) % 2 + 1}),
        (150, 4, 0, {"row_groups": np.arange(150) // 3}),
        (60, 70, 0, {}),
        (3000, 3, 0, {}),
    ],
)
def test_a_slip_of_three_standard_deviations_is_named(n, q, gaps, options):
    X, complete, rng = correlated(n, q)
    Y = np.where(rng.random(complete.shape) < gaps, np.nan, complete)
    Y[5] = complete[5]
    clean = ms.posterior(X, Y, effort=0.3, **options)
    assert len(clean.outliers) == 0
    Y[5, 1] -= 3
    with pytest.warns(UserWarning, match=CONTRADICTED):
        post = ms.posterior(X, Y, effort=0.3, **options)
    assert post.outliers.tolist() == [[5, 1]]
    assert_allclose(post.mean.coef[:2], clean.mean.coef[:2], atol=0.02)


def test_a_slip_is_named_in_all_the_scans_of_its_sample():
    X, Y, _ = correlated(100, 3)
    Y[5, 1] -= 3
    sample = np.arange(100).repeat(2)
    with pytest.warns(UserWarning, match=CONTRADICTED):
        assert ms.posterior(X[sample], Y[sample], row_groups=sample).outliers.tolist() == [[10, 1], [11, 1]]


def test_several_slips_do_not_hide_each_other():
    X, Y, _ = correlated(200, 3)
    Y[:12, 1] -= 2.5
    with pytest.warns(UserWarning, match=CONTRADICTED):
        assert ms.posterior(X, Y).outliers.tolist() == [[i, 1] for i in range(12)]


def test_of_two_values_that_could_each_be_the_wrong_one_both_are_named():
    X, Y, _ = correlated(150, 2)
    Y[5] += [0.5, -2.5]
    with pytest.warns(UserWarning, match=CONTRADICTED):
        assert ms.posterior(X, Y).outliers.tolist() == [[5, 0], [5, 1]]


@pytest.mark.parametrize("twin", [0, 1])
@pytest.mark.parametrize("slip", [8, 12, 40, 1000])
def test_a_wild_value_is_replaced_by_one_that_agrees_with_its_row(twin, slip):
    """Otherwise a marker that only this row has would be sure, and so would two that differ only there."""
    X, Y, _ = correlated(200, 3)
    X[:, 7] = (np.arange(200) == 5) + twin * X[:, 8]
    Y[5] += [1.5, slip, 1.5]
    with pytest.warns(UserWarning, match="1 wild value"):
        post = ms.posterior(X, Y)
    assert post.inclusion[7] < 0.5


@pytest.mark.parametrize("carriers", [1, 3])
def test_a_rare_marker_of_one_target_is_kept_if_more_than_one_row_shows_it(carriers):
    X, Y, _ = correlated(300, 3)
    X[:, 7] = np.isin(np.arange(300), [5, 6, 7][:carriers])
    Y[:, 1] -= 3 * X[:, 7]
    if carriers > 1:
        post = ms.posterior(X, Y)
    else:
        with pytest.warns(UserWarning, match=CONTRADICTED):
            post = ms.posterior(X, Y)
    assert post.outliers.tolist() == ([] if carriers > 1 else [[5, 1]])
    assert (post.inclusion[7] > 0.5) == (carriers > 1)


@pytest.mark.parametrize("kind", ["few rows with gaps", "a rounded sum", "a noisy row"])
def test_clean_targets_are_left_alone(kind):
    for seed in range(4):
        X, Y, rng = correlated(50 if kind == "few rows with gaps" else 200, 6, seed)
        if kind == "few rows with gaps":
            Y[rng.random(Y.shape) < 0.3] = np.nan
        elif kind == "a rounded sum":
            Y = (Y + rng.normal(size=Y.shape)).round(1)
            Y[:, 0] = 100 - Y[:, 1:].sum(axis=1) + 0.1 * (rng.random(200) < 0.03)
        else:
            Y[5] += [0.6, -0.6, 0.6, -0.6, 0.6, -0.6]
        fits = [ms.posterior(X, Y, missing="ignore", robust=robust, effort=0.3) for robust in (True, False)]
        assert_array_equal(*(each.mean.coef for each in fits))


def test_a_slip_among_skewed_targets_is_named():
    rng = np.random.default_rng(0)
    X = rng.binomial(2, np.r_[0.4, np.full(150, 0.02)], (400, 151))
    shared = rng.normal(size=(400, 1))
    shared[5] = 0.8
    Y = X[:, :1] + np.exp(0.5 * (shared + 0.1 * rng.normal(size=(400, 3))))
    Y[5, 1] -= 1
    with pytest.warns(UserWarning, match=CONTRADICTED):
        post = ms.posterior(X, Y)
    assert "normal scores" in " ".join(str(post).split())
    assert [5, 1] in post.outliers.tolist()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*far outside the training rows")
def test_a_slipped_decimal_point_in_fat_does_no_harm():
    X, Y = load("tecator")
    rng = np.random.default_rng(7)
    train, test = np.split(rng.permutation(len(X)), [140])
    given = np.where(rng.random((140, 3)) < 0.2, np.nan, Y[train])
    clean = ms.posterior(X[train], given, missing="ignore")
    given[3, 1] *= 10
    assert given[3, 1] == pytest.approx(14)
    with pytest.warns(UserWarning, match=CONTRADICTED):
        post = ms.posterior(X[train], given, missing="ignore")
    assert post.outliers.tolist() == [[3, 1]]
    errors = [np.mean((each.predict(X[test]) - Y[test]) ** 2) for each in (post, clean)]
    assert errors[0] < 1.1 * errors[1]
