"""The posterior where its mass lies in modes that single steps do not connect, against enumeration."""

import multisel as ms
import numpy as np
import pytest
from exact_posterior import Exact, among_unrelated, run
from numpy.testing import assert_allclose, assert_array_equal


def rival_pairs(h, u):
    return [h + u[0], h - u[0], h + 1.3 * u[1], h - 1.3 * u[1]], h


def three_rival_pairs(h, u):
    return [*rival_pairs(h, u)[0], h + 0.8 * u[2], h - 0.8 * u[2]], h


def rival_triples(h, u):
    return [h + u[0], h + u[1], h - u[0] - u[1], h + u[2], h + u[3], h - u[2] - u[3]], h


def pair_and_triple(h, u):
    return [*rival_triples(h, u)[0][:3], h + 9 * u[2], h - 9 * u[2]], h


def suppressor(h, u):
    """The fourth column is unrelated to the targets, and only cleans the third."""
    return [h + u[0], h - u[0], h + u[1], u[1]], h


def with_proxies(h, u):
    columns = rival_pairs(h, u)[0]
    return [*columns, columns[0] + 0.1 * u[2], columns[3] + 0.1 * u[3]], h


def two_regions(h, u):
    return rival_pairs(h, u)[0] + rival_pairs(u[4], u[2:])[0], h + u[4]


def difference(h, u):
    return [u[0], u[0] + 0.03 * h, u[1]], h + u[1]


def faint_difference(h, u):
    return [u[0], u[0] + 0.03 * h, u[1]], 0.3 * h + u[1]


DESIGNS = [rival_pairs, three_rival_pairs, rival_triples, pair_and_triple, suppressor, with_proxies, two_regions]
DESIGNS += [difference, faint_difference]


def planted(design, p, q=1, seed=0, n=500):
    """X, Y, and the columns that matter, which lie at random among unrelated ones."""
    rng = np.random.default_rng([seed, p])
    columns, signal = design(rng.normal(size=n), rng.normal(size=(5, n)))
    X, at = rng.normal(size=(n, p)), rng.choice(p, len(columns), replace=False)
    X[:, at] = np.transpose(columns)
    return X, signal[:, None] / np.sqrt(q) + rng.normal(size=(n, q)), at


def enumerated(post, X, Y, terms, among):
    exact = Exact.of(post, X, Y, terms=terms, among=among, most=5)
    return [exact.holds_any(term) for term in terms]


@pytest.mark.parametrize(("p", "q"), [(1500, 1), (4000, 1), (2500, 3)])
@pytest.mark.parametrize("design", DESIGNS)
def test_modes_get_their_shares(design, p, q):
    X, Y, at = planted(design, p, q)
    post = ms.posterior(X, Y)
    assert post.disagreement < 0.2
    # With several targets, the idle features have a scale of their own.
    exact = among_unrelated(post, X, Y[:, 0], at) if q == 1 else enumerated(post, X, Y, at[:, None].tolist(), p)
    assert_allclose(post.inclusion[at], exact, atol=0.1)


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.slow
def test_modes_get_their_shares_with_the_few_lists_of_vast_data(design):
    X, Y, at = planted(design, 4000, seed=3)
    post, _ = run(X, Y, {"vast": 0.0}, effort=1.0)
    assert not np.array_equal(post.inclusion, ms.posterior(X, Y).inclusion)
    assert_allclose(post.inclusion[at], among_unrelated(post, X, Y[:, 0], at), atol=0.1)


@pytest.mark.parametrize("p", [1200, 4000])
@pytest.mark.parametrize("design", [rival_pairs, difference])
def test_modes_of_groups_get_their_shares(design, p):
    X, Y, at = planted(design, p, seed=1)
    post = ms.posterior(X, Y, groups=np.arange(p) // 2)
    assert_allclose(post.inclusion[at], enumerated(post, X, Y, [[j, j ^ 1] for j in at], p // 2), atol=0.1)


@pytest.mark.parametrize("design", [rival_pairs, difference])
def test_modes_get_their_shares_from_moments(design):
    X, Y, at = planted(design, 1000, seed=2)
    post = ms.posterior(ms.Moments.from_data(X, Y))
    assert_allclose(post.inclusion[at], enumerated(post, X, Y, at[:, None].tolist(), 1000), atol=0.1)


@pytest.mark.parametrize("q", [1, 2])
def test_exchanges_keep_the_posterior(q):
    X, Y, at = planted(rival_triples, 300, q)
    post, fields = run(X, Y, {"pair_moves": 0.0}, max_features=3)
    assert fields["exchanges"] > 500
    exact = Exact.of(post, X, Y, terms=at[:, None].tolist(), among=300)
    assert_allclose(post.inclusion[at], [exact.holds_any([j]) for j in at], atol=0.03)


def test_the_audit_does_not_depend_on_the_threads():
    X, Y, _ = planted(two_regions, 3000, 2)
    assert_array_equal(*(ms.posterior(X, Y, n_threads=count).inclusion for count in (1, 3)))


@pytest.mark.parametrize("correlation", [0.6, 0.9, 0.976])
def test_a_pair_that_helps_only_together_is_found_anywhere_in_wide_data(correlation):
    """Neither of the two stands out alone, and they are not adjacent."""
    gap = np.sqrt((1 - correlation) / (1 + correlation))
    X, Y, at = planted(lambda h, u: ([u[0] + gap * h, u[0] - gap * h], 0.42 * h), 12000)
    post = ms.posterior(X, Y)
    assert_allclose(post.inclusion[at], enumerated(post, X, Y, at[:, None].tolist(), 12000), atol=0.1)
    assert post.inclusion[at].min() > 0.5
    assert "only together" not in " ".join(repr(post).split())


@pytest.mark.parametrize("route", [{}, {"vast": 0.0}])
def test_signals_that_hide_behind_stronger_ones_get_their_stand_ins_in_wide_data(route):
    """Each shows only once those before it are fitted, so the promising features must be listed again and again."""
    rng = np.random.default_rng(0)
    X, at = rng.normal(size=(300, 6000)), rng.choice(6000, (4, 5), replace=False)
    sources = rng.normal(size=(300, 4))
    X[:, at] = sources[:, :, None] + 1e-6 * rng.normal(size=(300, 4, 5))
    post, _ = run(X, sources @ [500, 50, 5, 0.5] + rng.normal(size=300), route, effort=1.0)
    assert_allclose(post.inclusion[at], 0.2, atol=0.02)
    assert sorted(each.columns for each in post.credible_sets()) == sorted(np.sort(at).tolist())


def test_the_result_says_when_there_are_too_many_pairs():
    X, Y, _ = planted(difference, 12000, n=100)
    assert "two that matter only together can have been missed" in " ".join(
        repr(ms.posterior(X, Y, effort=0.02)).split()
    )
