"""A sure signal keeps its probability, its credible set and its place in the projection."""

import multisel as ms
import numpy as np
import pytest
from designs import load
from multisel.estimators import BayesianSubset


def block(width, p, changed, seed=0):
    """Markers of which the first few repeat the true one, but for a share of their calls."""
    rng = np.random.default_rng(seed)
    X = rng.binomial(2, 0.3, (200, p))
    X[:, 1:width] = np.where(rng.random((200, width - 1)) < changed, X[:, 1:width], X[:, :1])
    return X, X[:, 0] + rng.normal(size=200)


@pytest.mark.parametrize(
    ("width", "p", "changed"),
    [(8, 8, 0.02), (20, 20, 0.02), (300, 300, 0.01), (400, 2000, 0), (3000, 12000, 0), (1500, 12000, 0.01)],
)
def test_a_signal_among_its_copies_has_a_set_and_is_projected(width, p, changed):
    X, y = block(width, p, changed)
    post = ms.posterior(X, y)
    (found,) = post.credible_sets()
    assert 0 in found.support
    assert found.support.max() < width
    assert changed > 0 or len(found) == width
    assert found.inclusion.sum() > 0.95 - 1e-9
    assert post.probability(range(width)) > 0.99
    assert np.count_nonzero(post.project().support < width) == 1


def test_one_signal_among_linked_real_markers_has_a_set():
    markers, found = load("mice")[0], 0
    for seed in range(30):
        rng = np.random.default_rng(seed)
        first, true = rng.integers(markers.shape[1] - 12), rng.integers(12)
        X = markers[:, first : first + 12]
        y = 1.5 * X[:, true] / X[:, true].std() + rng.normal(size=len(X))
        found += any(true in each.support for each in ms.posterior(X, y).credible_sets())
    assert found >= 29


def test_a_copy_can_be_projected_in_place_of_its_original():
    X, y = block(3, 30, 0)
    post = ms.posterior(X * np.linspace(-2, 3, 30), y)
    assert [post.project(1, **options).selected for options in ({}, {"exclude": 0}, {"include": 2})] == [[0], [1], [2]]
    assert post.project(include=2).selected == [2]
    assert post.project(costs=np.r_[2, 2, np.ones(28)], budget=1).selected == [2]


@pytest.mark.parametrize(("q", "clean"), [(1, 1), (10, 1), (10, 6), (30, 2)])
@pytest.mark.parametrize("noise", [0.1, 1e-3])
def test_targets_that_are_predicted_well_hide_no_other_feature(q, clean, noise):
    rng = np.random.default_rng(q)
    X, Y = rng.normal(size=(150, 40)), rng.normal(size=(150, q))
    Y[:, 0] += X[:, :3].sum(axis=1) * (0.7 + q / 60)
    alone = ms.posterior(X, Y).inclusion[:3]
    together = ms.posterior(X, np.c_[Y, X[:, 10 : 10 + clean] + noise * rng.normal(size=(150, clean))]).inclusion
    assert min(alone.min(), together[:3].min(), together[10 : 10 + clean].min()) > 0.9


def test_the_projection_has_the_size_and_the_features_that_were_asked_for():
    rng = np.random.default_rng(1)
    X, noise = rng.normal(size=(100, 20)), rng.normal(size=(100, 30))
    for Y in (noise, 100 * X[:, :1] + noise):
        post = ms.posterior(X, Y)
        assert [len(post.project(size).support) for size in range(6)] == list(range(6))
        assert {4, 7} <= set(post.project(include=[4, 7]).support)
        assert {4} < set(post.project(3, include=4).support)


def test_copies_of_a_precise_signal_bring_no_idle_features():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(200, 20))
    y = 2 * X[:, 10] - X[:, 15] + 1e-5 * rng.normal(size=200)
    assert BayesianSubset().fit(np.c_[X, X[:, 10], -X[:, 10]], y).model_.columns == [10, 15]


@pytest.mark.parametrize(
    "options", [{}, {"exclude": 59}, {"include": 59}, {"noise": 0.1}, {"min_distance": 1}, {"max_features": 30}]
)
def test_a_cap_that_drops_sure_features_warns(options):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(2000, 60))
    post = ms.posterior(X, X[:, :40].sum(axis=1) + 4.5 * rng.normal(size=2000), effort=0.2)
    with pytest.warns(UserWarning, match=r"stops at max_features=\d+, but the posterior is sure of 4[01] "):
        post.project(**options)


def test_a_noise_free_mixture_needs_few_features():
    amounts, axis = np.random.default_rng(0).random((100, 3)), np.linspace(0, 1, 300)
    X = amounts @ np.array([1 + np.exp(-(((axis - centre) / 0.15) ** 2)) for centre in (0.2, 0.5, 0.8)])
    post = ms.posterior(X, amounts)
    assert len(post.size_probabilities) < 35
    assert len(post.project().support) == 3
    assert np.abs(post.project().predict(X) - amounts).max() < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("max_features", [None, 600])
def test_subsets_that_the_work_cannot_pay_for_are_cut_short_aloud(max_features):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(1500, 2000))
    with pytest.warns(UserWarning, match="the limit on work stopped them"):
        post = ms.posterior(X, X[:, :400] @ 0.98 ** np.arange(400), max_features=max_features)
    assert len(post.size_probabilities) < 400
