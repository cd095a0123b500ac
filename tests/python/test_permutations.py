"""The correction by permutations, against a literal version on the same permutations, and its error rate."""

import pickle

import multisel as ms
import numpy as np
import pytest
from designs import simulate
from numpy.testing import assert_allclose, assert_array_equal


def permutation(seed, number, n):
    """The kernels' SplitMix64, and their shuffle."""
    step, mask = 0x9E3779B97F4A7C15, 2**64 - 1

    def mix(z):
        z = ((z & mask) ^ (z & mask) >> 30) * 0xBF58476D1CE4E5B9 & mask
        z = (z ^ z >> 27) * 0x94D049BB133111EB & mask
        return z ^ z >> 31

    state, order = mix(mix(seed + step) + step + number), list(range(n))
    for i in range(n, 1, -1):
        state += step
        j = mix(state) % i
        order[i - 1], order[j] = order[j], order[i - 1]
    return np.array(order)


def t_statistics(X, y, Z):
    rest = np.eye(len(y)) - Z @ np.linalg.pinv(Z)
    r = (rest @ X).T @ (rest @ y) / np.linalg.norm(rest @ X, axis=0) / np.linalg.norm(rest @ y)
    return np.abs(r) * np.sqrt((len(y) - Z.shape[1] - 1) / (1 - r**2)), rest @ y


def literal(X, Y, Z, count, scope):
    observed, maxima = np.empty((X.shape[1], Y.shape[1])), np.empty((count, Y.shape[1]))
    for t, y in enumerate(Y.T):
        seen, residual = ~np.isnan(y), y.copy()
        observed[:, t], residual[seen] = t_statistics(X[seen], y[seen], Z[seen])
        for number in range(count):
            order = permutation(3, number, len(X))
            rows = order[seen]
            while not seen[rows].all():
                rows = np.where(seen[rows], rows, order[rows])
            maxima[number, t] = t_statistics(X[seen], residual[rows], Z[seen])[0].max()
    maxima = maxima.max(axis=1, keepdims=True) if scope == "matrix" else maxima
    return (1 + (maxima[:, None] >= observed * (1 - 1e-9)).sum(axis=0)) / (count + 1)


@pytest.mark.parametrize("scope", ["target", "matrix"])
@pytest.mark.parametrize("variant", ["plain", "covariates", "missing values", "ties"])
def test_equals_permuting_by_hand(variant, scope):
    X, Y = simulate(27, 211, 5, 0.8, informative=2, snr=1)
    rng, options, Z = np.random.default_rng(1), {}, np.ones((27, 1))
    if variant == "ties":
        X, Y = (X > 0).astype(np.int8), 1.0 * (Y > 0)
    if variant in ("covariates", "missing values"):
        options["covariates"] = rng.normal(size=(27, 2)) + X[:, :1]
        Z = np.column_stack([Z, options["covariates"]])
    if variant == "missing values":
        Y[[1, 4, 5], :2], Y[9, 3], options["missing"] = np.nan, np.nan, "ignore"
    expected = literal(X, Y, Z, 59, scope)
    for n_threads in (1, 2):
        found = ms.association_test(
            X,
            Y,
            correction="permutation",
            n_permutations=59,
            random_state=3,
            scope=scope,
            alpha=0.3,
            n_threads=n_threads,
            **options,
        )
        assert_allclose(pickle.loads(pickle.dumps(found)).adjusted, expected)
        assert_array_equal(found.mask, expected <= 0.3)
        assert_allclose(found.to_frame()["adjusted"], expected.T[found.mask.T])
    assert found.mask.any()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the p-values of feature")
def test_the_error_rate_holds_and_the_power_exceeds_bonferronis():
    errors, found = [], {"permutation": 0, "bonferroni": 0}
    for seed in range(400):
        rng = np.random.default_rng(seed)
        X = simulate(40, 60, 1, 0.97, seed)[0]
        Y = rng.standard_t(3, size=(40, 1)) + 0.3 * rng.normal(size=(40, 6))
        options = {"scope": "matrix", "n_permutations": 99, "random_state": seed, "n_threads": 1}
        errors.append(len(ms.association_test(X, Y, correction="permutation", **options)) > 0)
        for correction in found:
            found[correction] += (
                ms.association_test(X, Y + 0.7 * X[:, [9]], correction=correction, **options).mask[9].sum()
            )
    # The rate is exactly 5%, so this is three standard errors either way.
    assert abs(np.mean(errors) - 0.05) < 3 * np.sqrt(0.05 * 0.95 / 400)
    assert found["permutation"] > 1.3 * found["bonferroni"]


def test_what_cannot_be_permuted_is_refused():
    X, Y = simulate(20, 4, 2)
    for data, options, message in [
        ((ms.Moments.from_data(X, Y),), {}, "needs the rows"),
        ((X, Y), {"sample_weight": np.full(20, 2)}, "sample_weight of 0 or 1"),
        ((X, Y), {"n_permutations": 18}, "n_permutations must be at least 19"),
    ]:
        with pytest.raises(ValueError, match=message):
            ms.association_test(*data, correction="permutation", **options)
    assert ms.association_test(X, X[:, 0], correction="permutation", n_permutations=19).adjusted[0] == 0.05
