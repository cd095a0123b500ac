"""An impossible option raises an error that names it."""

import multisel as ms
import numpy as np
import pytest
from designs import simulate

VALUE_ERRORS = [
    (ms.mrsr_path, {"norm": 0.5}),
    (ms.mrsr_path, {"norm": np.nan}),
    (ms.mrsr_path, {"max_features": -1}),
    (ms.mrsr_path, {"n_threads": 0}),
    (ms.lars_path, {"method": "ridge"}),
    (ms.lars_path, {"max_steps": -1}),
    (ms.stagewise_path, {"step": 0}),
    (ms.stepwise_path, {"direction": "up"}),
    (ms.stepwise_path, {"rule": "correlation", "direction": "backward"}),
    (ms.stepwise_path, {"include": [1], "exclude": [1]}),
    (ms.stepwise_path, {"max_features": 1, "include": [0, 1]}),
    (ms.stepwise_path, {"include": [0, 4]}),
    (ms.stepwise_path, {"exclude": [-1]}),
    (ms.stepwise_path, {"include": ["age"]}),
    (ms.ridge_path, {"alphas": [-1]}),
    (ms.ridge_path, {"alphas": []}),
    (ms.group_lasso_path, {"alphas": [0]}),
    (ms.group_lasso_path, {"l1_ratio": 0}),
    (ms.group_lasso_path, {"penalty_factor": [1, 1]}),
    (ms.group_lasso_path, {"penalty_factor": [-1] * 6}),
    (ms.group_lasso_path, {"tol": 0}),
    (ms.svs, {"radius": -1}),
    (ms.svs, {"radius": np.nan}),
    (ms.svs, {"missing": "skip", "radius": 1}),
    (ms.svs_path, {"radii": [np.nan]}),
    (ms.svs_path, {"target_covariance": np.eye(2)}),
    (ms.svs_path, {"target_covariance": [[-1]]}),
    (ms.svs_path, {"max_features": 0, "radii": [1]}),
    (ms.best_subset, {"sizes": 7}),
    (ms.best_subset, {"sizes": []}),
    (ms.best_subset, {"sizes": -1}),
    (ms.best_subset, {"top": 0}),
    (ms.best_subset, {"method": "greedy"}),
    (ms.best_subset, {"time_limit": -1}),
    (ms.best_subset, {"sizes": 1, "include": [0, 1]}),
    (ms.best_subset, {"include": [1], "exclude": [1]}),
    (ms.best_subset, {"include": [5]}),
    (ms.best_subset, {"include": [0, 4]}),
    (ms.best_subset, {"groups": [0, 0, 1]}),
    (ms.best_subset, {"groups": [[0, 1], [1, 2]]}),
    (ms.best_subset, {"groups": [[0, 1]], "include": [0], "exclude": [1]}),
    (ms.best_subset, {"exclude": [True, False]}),
    (ms.best_model, {"criterion": "mdl"}),
    (ms.best_model, {"criterion": ""}),
    (ms.best_model, {"sample_weight": np.full(30, 0.01)}),
    (ms.mic, {"coding": "none"}),
    (ms.mic, {"shrinkage": 2}),
    (ms.mic, {"bits_per_coef": -1}),
    (ms.mic, {"shrinkage": 0.5, "coding": "independent"}),
    (ms.mic_test, {"correction": "holm"}),
    (ms.association_test, {"correction": "sidak"}),
    (ms.association_test, {"alpha": 1}),
    (ms.association_test, {"scope": "row"}),
    (ms.association_test, {"covariates": np.ones(3)}),
    (ms.association_test, {"covariates": np.full(30, np.nan)}),
    (ms.least_squares, {"support": [6]}),
]

TYPE_ERRORS = [
    (ms.mrsr_path, {"norm": "2"}),
    (ms.mrsr_path, {"max_features": 2.5}),
    (ms.mrsr_path, {"fit_intercept": "no"}),
    (ms.lars_path, {"method": None}),
    (ms.svs, {"radius": None}),
    (ms.best_subset, {"sizes": 2.5}),
    (ms.best_subset, {"include": [1.5]}),
    (ms.best_subset, {"groups": 3}),
    (ms.best_subset, {"executor": 4}),
]


@pytest.mark.parametrize(
    ("kind", "function", "options"), [(ValueError, *c) for c in VALUE_ERRORS] + [(TypeError, *c) for c in TYPE_ERRORS]
)
def test_the_error_names_the_option(kind, function, options):
    X, Y = simulate(30, 6, 1)
    X[:, 4], X[:, 5] = X[:, 0], 2
    with pytest.raises(kind, match=next(iter(options))):
        function(X, Y, **options)


@pytest.mark.parametrize("function", [ms.lars_path, ms.stagewise_path, ms.uncorrelation])
def test_several_targets_for_a_method_of_one(function):
    with pytest.raises(ValueError, match="y must be a single target"):
        function(*simulate(30, 6, 2))


def test_cp_without_a_noise_estimate():
    X, Y = simulate(10, 20, 1)
    for result in (ms.lars_path(X, Y), ms.best_subset(X, Y, 2)):
        with pytest.raises(ValueError, match="'cp' needs a noise estimate"):
            result.select("cp")


def test_weights_normalised_to_one_are_not_taken_for_no_evidence():
    data, weights = simulate(30, 6, 2), np.full(30, 1 / 30)
    for function in (ms.mic, ms.mic_test, ms.association_test, ms.best_model):
        with pytest.raises(ValueError, match="must not be normalised"):
            function(*data, sample_weight=weights)
    with pytest.warns(UserWarning, match="no degrees of freedom"):
        ms.least_squares(*data, sample_weight=weights)
