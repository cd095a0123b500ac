import multisel as ms
import numpy as np
import oracles
import pytest
from designs import KINDS, chemical_reaction, design, leave_one_out, load, orthonormal, simulate, standardize, table
from numpy.testing import assert_allclose


def assert_least_squares_fits(X, Y, path):
    for size, model in zip(path.params, path, strict=True):
        R = oracles.residual(X, Y, path.order[: int(size)])
        assert_allclose(Y - model.predict(X), R, atol=1e-8)
        assert_allclose(model.rss, np.sum(R**2, axis=0), atol=1e-8)


@pytest.mark.parametrize("norm", [None, 1, 2, 2.5, np.inf])
@pytest.mark.parametrize(("n", "p"), [(60, 12), (15, 30)])
def test_forward_equals_refitting(n, p, norm):
    X, Y = simulate(n, p, 3, 0.8)
    path = ms.stepwise_path(X, Y, **({} if norm is None else {"rule": "correlation", "norm": norm}))
    assert list(path.order[:12]) == oracles.forward(X, Y, 12, norm)
    assert (len(path), path.status) == (min(n - 1, p) + 1, "complete")
    assert_least_squares_fits(X, Y, path)


@pytest.mark.parametrize("norm", [None, 1])
def test_blocks_of_steps_on_a_working_set_stay_exact(norm):
    X, Y = simulate(100, 1600, 2, 0.9, informative=15)
    path = ms.stepwise_path(X, Y, max_features=60, **({"rule": "correlation", "norm": norm} if norm else {}))
    for k, j in enumerate(path.order):
        rest = oracles.residual(X, X, path.order[:k])
        c = rest.T @ Y
        scores = np.abs(c).sum(axis=1) if norm else np.sum(c**2, axis=1) / np.maximum(np.sum(rest**2, axis=0), 1e-9)
        assert scores.argmax() == j
    assert (len(path.order), path.status) == (60, "max_features")


@pytest.mark.parametrize("kept", [[], [2, 7]])
def test_backward_equals_refitting(kept):
    X, Y = simulate(40, 10, 2, 0.9)
    path = ms.stepwise_path(X, Y, direction="backward", include=kept)
    assert [list(model.support) for model in path] == oracles.backward(X, Y, kept)
    assert_least_squares_fits(X, Y, path)
    assert_allclose(path.at(4.25).rss, np.sum((Y - path.at(4.25).predict(X)) ** 2, axis=0))
    assert list(ms.stepwise_path(X, Y, direction="backward", include=kept, max_features=3).params[:2]) == [3, 2]


def test_include_and_exclude():
    X, Y = simulate(50, 10, 2, 0.8)
    path = ms.stepwise_path(X, Y, include=[4, 6], exclude=[0, 3])
    assert list(path.order) == oracles.forward(X, Y, 8, start=[4, 6], banned=[0, 3])
    assert list(path[0].support) == [4, 6]
    assert_least_squares_fits(X, Y, path)


@pytest.mark.parametrize("options", [{}, {"rule": "correlation"}, {"direction": "backward"}])
@pytest.mark.parametrize("kind", KINDS)
def test_awkward_designs_end_cleanly(kind, options):
    for seed in range(4):
        X, Y = design(kind, 2, seed)
        if "wide" in kind and "direction" in options:
            with pytest.raises(ValueError, match="more samples than features"):
                ms.stepwise_path(X, Y, **options)
            continue
        path = ms.stepwise_path(X, Y, **options)
        assert_least_squares_fits(X, Y, path)
        assert_allclose(path.rss.sum(axis=1).min(), oracles.rss(X, Y, range(X.shape[1])), atol=1e-8)
        assert np.linalg.matrix_rank(X[:, path.order], 1e-9) == len(path.order)


def test_spectra_keep_their_order_in_both_directions():
    X, Y = map(standardize, load("tecator"))
    assert list(ms.stepwise_path(X, Y, max_features=25).order) == oracles.forward(X, Y, 25)
    path = ms.stepwise_path(X[:, ::3], Y, direction="backward")
    assert [list(model.support) for model in path] == oracles.backward(X[:, ::3], Y)


def test_orthonormal_is_the_hard_threshold():
    X, Y = orthonormal(40, 7, 1)
    ols = X.T @ Y[:, 0] / 40
    for k, cut in enumerate(np.sort(np.abs(ols))[::-1], start=1):
        assert_allclose(ms.stepwise_path(X, Y[:, 0])[k].coef, ols * (np.abs(ols) >= cut), atol=1e-12)


@pytest.mark.parametrize(("norm", "error", "size"), [(1, 0.3955, 6), (2, 0.3909, 6), (np.inf, 0.3289, 4)])
def test_chemical_reaction_table(norm, error, size):
    errors, _ = leave_one_out(
        *chemical_reaction(), lambda X, Y, **o: list(ms.stepwise_path(X, Y, rule="correlation", norm=norm, **o))
    )
    assert (errors.argmin(), round(errors.min(), 4)) == (size, error)


def test_forward_selection_first_misses_the_best_hitters_subset_at_size_seven():
    excess = ms.stepwise_path(*load("hitters")).rss[1:8] / table("hitters_best_subsets")["rss"][:7]
    assert_allclose(excess[:6], 1)
    assert excess[6] > 1.001
