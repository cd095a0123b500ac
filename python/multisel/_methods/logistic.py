"""Logistic regression for 0/1 targets, each on the features that a model gave it. Needs scikit-learn."""

from __future__ import annotations

import numpy as np
from scipy.special import expit, log_expit, softmax
from sklearn.linear_model import LogisticRegression

from .._input.data import Inputs
from .._input.scalars import as_real
from .._results.model import Model
from .._results.moments import Moments
from .._types import Floats


def logistic_solver(inverse_penalty: float) -> LogisticRegression:
    """Return an exact solver with a ridge penalty."""
    if not as_real(inverse_penalty, "C") > 0:
        raise ValueError(f"C must be positive; found {inverse_penalty}")
    solver = LogisticRegression(solver="newton-cholesky", tol=1e-10)
    # scikit-learn 1.10 replaces C by its inverse.
    solver.set_params(**({"alpha": 1 / inverse_penalty} if hasattr(solver, "alpha") else {"C": inverse_penalty}))
    return solver


def fit_logistic(inputs: Inputs, selection: Model, inverse_penalty: float) -> tuple[Floats, Floats]:
    """Return the coefficients, of shape (q, p), and the intercepts. The ridge is on the standardized features."""
    targets, logistic = inputs.source[1], logistic_solver(inverse_penalty)
    weights = np.ones(len(targets)) if inputs.weights is None else inputs.weights
    coef = np.zeros((selection._layout.q, selection._layout.p))
    taken = np.zeros(coef.shape, dtype=bool)
    taken[:, selection._entered] = selection._values.T != 0
    # A target without features gets its base rate, kept off 0 and 1 by half a sample.
    intercept = np.log((weights @ targets + 0.5) / (weights @ (1 - targets) + 0.5))
    for t, chosen in enumerate(taken):
        if chosen.any():
            x = inputs.dense(np.flatnonzero(chosen).tolist())
            moments = Moments.from_data(x, targets[:, t], sample_weight=weights, n_threads=1)
            mean, scale = moments.x_mean, moments._state["rms"][:-1]
            logistic.fit((x - mean) / scale, targets[:, t], sample_weight=weights)
            coef[t, chosen] = logistic.coef_[0] / scale
            intercept[t] = logistic.intercept_[0] - mean @ coef[t, chosen]
    folded, intercept = inputs.layout.folded(coef.T, intercept)
    return folded.T, intercept


def probabilities(log_odds: Floats, exclusive: bool) -> Floats:
    """Return each target's probability. A vector is the second of two classes; `exclusive` ones sum to 1."""
    if log_odds.ndim == 1:
        return np.asarray(expit(np.column_stack([-log_odds, log_odds])))
    return np.asarray(softmax(log_expit(log_odds), axis=1) if exclusive else expit(log_odds))
