"""Moments from z-scores and a reference panel, and from rounded covariances."""

import pickle

import multisel as ms
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose


def genotypes(n, p=120, rho=0.99, seed=0):
    haplotypes = ms.datasets.make_sparse_regression(2 * n, p, 1, 0, correlation=rho, random_state=seed)[0] > 0.3
    return haplotypes[:n] + 1.0 * haplotypes[n:]


def z_scores(X, Y):
    r = np.corrcoef(X.T, Y.T)[: X.shape[1], X.shape[1] :]
    return (r * np.sqrt((len(X) - 2) / (1 - r**2))).reshape(-1, *Y.shape[1:])


def study(seed=0, n=2000, effect=0.3, **shape):
    X = genotypes(n, seed=seed, **shape)
    return X, effect * (X[:, 30] - X[:, 90]) + np.random.default_rng([seed, 1]).normal(size=n)


def sets_of(*data, **options):
    return sorted(each.columns for each in ms.posterior(*data, **options).credible_sets())


def holds_just(sets, true):
    return len(sets) == len(true) and all(j in each for j, each in zip(true, sets, strict=True))


@pytest.mark.parametrize("q", [1, 3])
def test_with_the_studys_own_correlations_it_gives_what_the_rows_give(q):
    X, y = study()
    Y = np.c_[y, 0.6 * y[:, None] + np.random.default_rng([0, 2]).normal(size=(len(y), q - 1))]
    moments = ms.Moments.from_z_scores(
        len(X), np.corrcoef(X.T), z_scores(X, Y), target_correlation=np.atleast_2d(np.corrcoef(Y.T))
    )
    assert (moments.mismatch < 1e-4, moments.suspects, moments.n_rows) == (True, [], len(X))
    assert_allclose(moments.cross_products / len(X), np.corrcoef(X.T, Y.T), atol=1e-3)
    assert_allclose(ms.posterior(moments, effort=3).inclusion, ms.posterior(X, Y, effort=3).inclusion, atol=0.06)


def test_the_mismatch_and_the_targets_correlation_are_estimated():
    rng, ld = np.random.default_rng(0), np.corrcoef(genotypes(1000, 500).T)
    between = np.array([[1, 0.7], [0.7, 1]])
    noise = np.linalg.cholesky(0.98 * ld + 0.02 * np.eye(500)) @ rng.normal(size=(500, 2))
    assert ms.Moments.from_z_scores(50000, ld, noise).mismatch == pytest.approx(0.02, rel=0.6)
    z = np.linalg.cholesky(ld) @ rng.normal(size=(500, 2)) @ np.linalg.cholesky(between).T
    assert_allclose(
        ms.Moments.from_z_scores(50000, ld, z.round(2)).cross_products[-2:, -2:] / 50000, between, atol=0.07
    )


@pytest.mark.filterwarnings("ignore:the mismatch of ld")
@pytest.mark.parametrize(("n", "p"), [(2000, 120), (150, 400)])
def test_a_panel_and_two_decimals_keep_the_sets(n, p):
    right = 0
    for seed in range(8):
        X, y = study(seed, n, 15 / np.sqrt(n), p=p)
        panel = np.corrcoef(genotypes(1500, p, seed=100 + seed).T)
        right += holds_just(sets_of(ms.Moments.from_z_scores(n, panel.round(2), z_scores(X, y).round(2))), [30, 90])
    assert right >= 7


def test_a_panel_that_is_too_small_for_the_effects_is_warned_of_and_makes_no_false_sets():
    X, y = study(n=40000)
    with pytest.warns(UserWarning, match="too large for effects this strong in 40000 rows"):
        moments = ms.Moments.from_z_scores(len(X), np.corrcoef(genotypes(300, seed=5).T), z_scores(X, y))
    assert holds_just(sets_of(moments), [30, 90])


@pytest.mark.filterwarnings("ignore:the z-scores of feature")
def test_correlations_in_another_order_give_no_sets():
    X, y = study()
    shuffled = np.corrcoef(np.random.default_rng(0).permutation(X.T) * (-1) ** np.arange(120)[:, None])
    with pytest.warns(UserWarning, match="ld does not fit these z-scores"):
        post = ms.posterior(pickle.loads(pickle.dumps(ms.Moments.from_z_scores(len(X), shuffled, z_scores(X, y)))))
    with pytest.warns(ms.ConvergenceWarning, match="not to be trusted"):
        assert post.credible_sets() == post.credible_sets(0.5) == []
    assert "no credible set is given" in " ".join(repr(post).split())


@pytest.mark.parametrize("own_ld", [True, False])
@pytest.mark.parametrize("flipped", [[30], [33], [28, 92]])
def test_flipped_alleles_are_named_and_do_no_harm(flipped, own_ld):
    X, y = study()
    names = pd.Index([f"rs{j}" for j in range(120)])
    ld = pd.DataFrame(X if own_ld else genotypes(1500, seed=1), columns=names).corr()
    z = pd.Series(z_scores(X, y).round(2), names)
    z.iloc[flipped] *= -1
    with pytest.warns(UserWarning, match=f"feature {', '.join(names[flipped])} contradict"):
        moments = ms.Moments.from_z_scores(len(X), ld, z)
    assert moments.suspects == list(names[flipped])
    assert names[flipped[0]] in repr(moments).splitlines()[-1]
    assert holds_just(sets_of(moments), ["rs30", "rs90"])


def test_a_strong_marker_without_neighbours_is_no_suspect():
    X = genotypes(3000, rho=0.3)
    moments = ms.Moments.from_z_scores(3000, np.corrcoef(X.T), z_scores(X, X[:, 7] + X[::-1, 0]).round(2))
    assert (moments.suspects, sets_of(moments)) == ([], [[7]])


@pytest.mark.parametrize("p", [1, 2, 5, 12])
@pytest.mark.parametrize("rho", [0, 0.9])
def test_a_strong_signal_among_few_markers_is_no_mismatch(p, rho):
    rng = np.random.default_rng(p)
    X = genotypes(2000, p, rho)
    y = X[:, p // 2] / X[:, p // 2].std() + rng.normal(size=2000)
    moments = ms.Moments.from_z_scores(2000, np.atleast_2d(np.corrcoef(X.T)), z_scores(X, y))
    assert not moments.suspects
    assert ms.posterior(moments).inclusion == pytest.approx(ms.posterior(X, y).inclusion, abs=0.1)


def test_labels_are_matched_and_the_inputs_stay():
    X, y = study()
    X = pd.DataFrame(X).add_prefix("m")
    z = pd.DataFrame(z_scores(X.to_numpy(), np.c_[y, y[::-1]]), X.columns, ["HDL", "LDL"])[10:]
    ld, kept = X.corr(), z.copy()
    expected = ms.Moments.from_z_scores(2000, ld.to_numpy()[10:, 10:], z.to_numpy())
    moments = ms.Moments.from_z_scores(2000, ld.sample(frac=1, random_state=0).iloc[:, ::-1], z)
    assert (moments.feature_names, moments.target_names) == (list(z.index), ["HDL", "LDL"])
    assert_allclose(moments.cross_products, expected.cross_products, atol=1e-6)
    pd.testing.assert_frame_equal(z, kept)
    assert [each.targets.round().tolist() for each in ms.posterior(moments, shared=False).credible_sets()] == [
        [1, 0]
    ] * 2


def test_bad_input_is_named():
    X, y = study()
    X = pd.DataFrame(X).add_prefix("m")
    ld, z = X.corr(), pd.Series(z_scores(X.to_numpy(), y), X.columns)
    signs = np.random.default_rng(0).choice([-1, 1], 120)
    for arguments, message in [
        ((2000, X.assign(m7=0.0).corr(), z), "column 'm7' is not, as when it does not vary"),
        ((2000, X.assign(m7=0.0).corr().fillna(0), z), "feature 'm7', which does not vary"),
        ((2000, ld**2, z), "squared correlations"),
        ((2000, ld**2, z * signs), "squared correlations"),
        ((2000, ld, z.rename({"m5": "rs5"})), r"the features of z; it is missing \['rs5'\]"),
        ((2000, ld, z.rename({"m5": "m6"})), "z must have distinct labels; found 'm6'"),
        ((2000, ld, z.mask(z.index == "m9")), "z must be finite; found nan for feature 'm9'"),
        ((2000, ld, z.mask(z.index == "m9", np.inf)), "found inf for feature 'm9'"),
        ((2000, ld.to_numpy(), z.to_numpy()[1:]), "a row for each of the 119 features of z; found 120"),
        ((2000, X.cov(), z), "ld must be a correlation matrix; its diagonal"),
        ((2000, np.triu(ld), z), "ld must be symmetric"),
        ((2, ld, z), "n must be at least 3"),
    ]:
        with pytest.raises(ValueError, match=message):
            ms.Moments.from_z_scores(*arguments)
    with pytest.raises(ValueError, match="target_correlation must be positive semidefinite"):
        ms.Moments.from_z_scores(2000, ld, np.c_[z, z, z], target_correlation=1.9 * np.eye(3) - 0.9)
    with pytest.raises(ValueError, match="column 'm7' is not"):
        ms.Moments.from_covariance(2000, X.assign(m7=0.0).corr(), 1)


@pytest.mark.parametrize("stored", [lambda block: block.round(4), np.float32])
def test_blocks_of_a_covariance_may_be_rounded_differently(stored):
    X, y = study(n=80, effect=2)
    cov = np.corrcoef(X.T, y)
    cov[:-1, :-1] = stored(cov[:-1, :-1])
    assert np.linalg.eigvalsh(cov)[0] < -1e-8
    assert (
        ms.best_subset(ms.Moments.from_covariance(80, cov, 1), sizes=2)[2].columns == ms.best_subset(X, y, 2)[2].columns
    )


def test_rounding_is_warned_of_only_beyond_the_sampling_error():
    cov = np.corrcoef(np.column_stack(study(p=100, rho=0.9)).T)
    assert ms.Moments.from_covariance(2000, cov.round(2), 1).n_rows == 2000
    assert ms.Moments.from_covariance(10**6, cov.round(5), 1).n_rows == 10**6
    assert ms.Moments.from_covariance(10**6, [[1, 0.5], [0.5, 1]], 1).n_rows == 10**6
    with pytest.warns(UserWarning, match="rounded by up to 0.005"):
        ms.Moments.from_covariance(10**6, cov.round(2), 1)
