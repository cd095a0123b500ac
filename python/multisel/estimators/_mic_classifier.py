"""MIC for 0/1 targets."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import expit, log_expit, softmax

from .._call import Call
from .._input.scalars import as_real
from .._methods.mdl import mic
from .._native import core
from .._signatures import declared
from .._types import Columns, Floats, Table
from ._classifier import Classifier


class MICClassifier(Classifier):
    """Select by MIC on the 0/1 targets, then fit a logistic regression for each (Tomasik 2009, section 2.4).

    y is a matrix of 0/1 targets, or a vector of labels. More than two labels become one target each, and the
    most probable wins.

    Parameters
    ----------
    coding, bits_per_coef, shrinkage, likelihood, max_features
        As in `multisel.mic`.
    include, exclude, missing, impute
        As in `multisel.mic`.
    C : float
        The inverse of the ridge penalty on the standardized coefficients. The default is weak: it only keeps
        them finite when the selected features separate the classes.
    n_threads : int, optional

    Attributes
    ----------
    classes_ : ndarray
        The labels or, for a matrix of targets, their positions.
    coef_ : ndarray of shape (q, p)
    intercept_ : ndarray of shape (q,)
    support_ : ndarray of int
    model_ : multisel.MICModel
        The selection.
    """

    _method = "mic"

    @declared
    def __init__(
        self,
        *,
        coding: str = "partial",
        bits_per_coef: float = 2.0,
        shrinkage: float | str = 1.0,
        likelihood: str = "step",
        max_features: int | None = None,
        C: float = 100.0,
        include: Columns = (),
        exclude: Columns = (),
        missing: str = "raise",
        impute: bool = False,
        n_threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_label = True
        return tags

    def fit(self, X: Table, y: Table, sample_weight: Table = None, groups: Any = None) -> MICClassifier:
        """Select features and fit them. Weights count repeats. The `groups` are the ``row_groups`` of `mic`."""
        with self._fitting() as options:
            inverse_ridge = as_real(options.pop("C"), "C")
            inputs = self._read_classes(X, y, sample_weight, options)
            self.model_ = model = mic(inputs, row_groups=groups, **options)
            call = Call(inputs, n_threads=self.n_threads, rows=model._entered, values=model._values, C=inverse_ridge)
            fields, coef = call.run(core.logistic_refit), np.zeros((inputs.layout.p, inputs.layout.q))
            coef[fields["rows"]] = fields["values"]
            coef, self.intercept_ = inputs.layout.folded(coef, fields["intercept"])
            self.support_, self.coef_ = model.support, coef.T
        return self

    def predict_proba(self, X: Table) -> Floats:
        """Return the probability of each class or, for a matrix of targets, that each is 1."""
        odds = self.decision_function(X)
        if odds.ndim == 1:
            return np.asarray(expit(np.column_stack([-odds, odds])))
        return np.asarray(expit(odds) if self.multilabel_ else softmax(log_expit(odds), axis=1))
