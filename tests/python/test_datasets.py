import numpy as np
import pytest
from multisel.datasets import make_mic_scenario, make_mrsr_simulation, make_sparse_regression
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.slow


def chain(rho, size):
    return rho ** np.abs(np.subtract.outer(range(size), range(size)))


def test_the_mrsr_simulation_has_the_papers_covariances():
    X, Y, coef = make_mrsr_simulation(0.9, n_samples=40000)
    assert (coef.shape, coef.any(axis=1).sum()) == ((100, 5), 20)
    assert_allclose(np.cov(X.T), chain(0.9, 100), atol=0.04)
    assert_allclose(np.cov((Y - X @ coef).T), 0.04 * chain(0.6, 5), atol=0.001)
    assert_allclose(np.diag(coef.T @ chain(0.9, 100) @ coef), 1)


@pytest.mark.parametrize(
    ("scenario", "shared"), [("partial", [20, 15, 10, 5]), ("full", [20] * 4), ("independent", [0] * 4)]
)
def test_the_scenarios_share_features_as_the_thesis_says(scenario, shared):
    X, Y, coef = make_mic_scenario(scenario)
    assert list(np.count_nonzero(coef[:4], axis=1)) == shared
    assert (np.count_nonzero(coef, axis=0) == 4).all()
    assert_allclose(np.var(Y - X @ coef), 0.1, rtol=0.1)
    assert_array_equal(make_mic_scenario(scenario, binary=True).Y, np.greater_equal(Y, Y.mean(axis=0)))


def test_sparse_regression_is_standardized_seeded_and_has_its_signal_to_noise():
    X, Y, coef = make_sparse_regression(20000, 8, 2, 3, 0.7, 4, random_state=5)
    assert_allclose(np.hstack([X, Y]).std(axis=0), 1)
    assert_allclose((X @ coef).var(axis=0) / (Y - X @ coef).var(axis=0), 4, rtol=0.05)
    assert_array_equal(Y, make_sparse_regression(20000, 8, 2, 3, 0.7, 4, random_state=5).Y)
    with pytest.raises(ValueError, match="n_informative"):
        make_sparse_regression(10, 3, 1, 4)
