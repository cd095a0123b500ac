"""Answers do not depend on the order of rows and columns, on units, or on the number of threads."""

import multisel as ms
import numpy as np
import pytest
from designs import simulate
from hypothesis import given
from hypothesis import strategies as st
from methods import METHODS, answer, assert_same

problems = st.tuples(
    st.integers(14, 30), st.integers(1, 8), st.integers(1, 3), st.sampled_from([0, 0.6, 0.9]), st.integers(0, 10**6)
)


@pytest.mark.parametrize("method", METHODS, ids=repr)
@given(problems)
def test_permuting_and_rescaling(method, problem):
    X, Y = simulate(*problem)
    Y, rng = method.targets(Y), np.random.default_rng(problem[-1])
    rows, columns = rng.permutation(len(X)), rng.permutation(X.shape[1])
    x_scale, y_scale = (rng.choice([-1, 1], a.shape[1]) * 10 ** rng.uniform(-5, 5, a.shape[1]) for a in (X, Y))
    moved = answer(method(X[rows][:, columns] * x_scale, Y[rows] * y_scale), x_scale[:, None], y_scale)
    expected = [part if method.name == "uncorrelation" else part[columns] for part in answer(method(X, Y))]
    assert_same(
        *([np.abs(part) if part.dtype == float else part for part in parts] for parts in (moved, expected)), 2e-6
    )


# Large enough that every loop is shared among the threads.
THREADED = {
    "mrsr_path": ((300, 1500, 6), {"max_features": 60}),
    "lars_path": ((5000, 150, 1), {}),
    "stagewise_path": ((300, 800, 1), {}),
    "stepwise_path": ((300, 1500, 6), {"max_features": 40}),
    "ridge_path": ((500, 130, 3), {}),
    "group_lasso_path": ((100, 1500, 8), {"alphas": np.geomspace(1, 0.1, 40), "tol": 1e-6}),
    "svs": ((200, 800, 8), {"radius": 2.0}),
    "svs_path": ((200, 800, 8), {"max_features": 8}),
    "best_subset": ((200, 44, 2), {"top": 3}),
    "best_model": ((300, 60, 1), {"top": 3}),
    "uncorrelation": ((9000, 30, 1), {}),
    "mic": ((150, 2000, 12), {}),
    "mic_test": ((150, 2000, 12), {}),
    "association_test": ((150, 2000, 12), {}),
    "least_squares": ((9000, 30, 3), {}),
    "cross_validate": ((300, 1500, 3), {"cv": 2, "max_features": 8}),
    "Moments": ((9000, 40, 2), {}),
}


@pytest.mark.parametrize("method", METHODS, ids=repr)
@pytest.mark.filterwarnings("ignore:the least held-out error")
@given(seed=st.integers(0, 1), threads=st.sampled_from([2, 3]))
def test_every_bit_is_the_same_on_any_number_of_threads(method, seed, threads):
    shape, options = THREADED[method.name]
    X, Y = simulate(*shape, seed=seed, informative=12)
    assert_same(answer(method(X, Y, n_threads=threads, **options)), answer(method(X, Y, n_threads=1, **options)), 0)


@pytest.mark.parametrize("shared", [True, False])
def test_enumeration_on_any_number_of_threads(shared):
    X, Y = simulate(60, 130, 2, 0.95)
    results = [
        ms.best_subset(X, Y, [3, 4], shared=shared, top=5, method="enumerate", n_threads=n).to_frame()
        for n in (1, 2, 5)
    ]
    assert results[0].equals(results[1])
    assert results[0].equals(results[2])
