"""MIC for 0/1 targets."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import expit, log_expit, softmax
from sklearn.base import ClassifierMixin
from sklearn.linear_model import LogisticRegression
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from .._arrays import as_floats, as_vector
from .._mdl import mic
from .._types import Floats, Table
from ._base import Selector


class MICClassifier(ClassifierMixin, Selector):  # type: ignore[misc]
    """Select by MIC on the 0/1 targets, then fit a logistic regression for each (Tomasik 2009, section 2.4).

    y is a matrix of 0/1 targets, or a vector of labels. More than two labels become one target each, and the
    most probable wins.

    Parameters
    ----------
    coding, bits_per_coef, shrinkage, max_features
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

    def __init__(
        self,
        *,
        coding: str = "partial",
        bits_per_coef: float = 2.0,
        shrinkage: float = 1.0,
        max_features: int | None = None,
        C: float = 100.0,
        n_threads: int | None = None,
    ) -> None:
        self.coding = coding
        self.bits_per_coef = bits_per_coef
        self.shrinkage = shrinkage
        self.max_features = max_features
        self.C = C
        self.n_threads = n_threads

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_label = True
        tags.target_tags.multi_output = False
        return tags

    def _indicators(self, y: Any) -> Floats:
        check_classification_targets(y)
        self.multilabel_ = y.ndim == 2 and y.shape[1] > 1
        if self.multilabel_:
            targets = as_floats(y, "y")[0]
            if not np.isin(targets, (0, 1)).all():
                raise ValueError("y must hold only 0 and 1 when it has several columns; encode other labels first")
            self.classes_, self._label_type = np.arange(y.shape[1]), y.dtype
            return targets
        y = column_or_1d(y, warn=True)
        self.classes_ = np.unique(y)
        if len(self.classes_) < 2:
            raise ValueError(f"y must have at least two classes; found one class, {self.classes_[0]!r}")
        return np.asarray(y[:, None] == self.classes_[1 if len(self.classes_) == 2 else 0 :], dtype=np.float64)

    def fit(self, X: Table, y: Table, sample_weight: Table = None) -> MICClassifier:
        """Select features and fit them. Weights count repeats."""
        x, y = self._validated(X, y, sample_weight, numeric=False)
        targets, given = self._indicators(y), as_vector(sample_weight, "sample_weight")
        options = {name: value for name, value in self.get_params().items() if name != "C"}
        self.model_ = mic(x, targets, sample_weight=given, **options)
        self.support_ = self.model_.support
        weights = np.ones(len(x)) if given is None else given
        self.coef_ = np.zeros(self.model_.coef.T.shape)
        # A target without features gets its base rate, kept off 0 and 1 by half a sample.
        self.intercept_ = np.log((weights @ targets + 0.5) / (weights @ (1 - targets) + 0.5))
        for t, chosen in enumerate(self.model_.coef.T != 0):
            if chosen.any():
                mean = np.average(x[:, chosen], axis=0, weights=weights)
                unit = np.abs(x[:, chosen][weights > 0] - mean).max(axis=0)  # Keeps the squares in range.
                scale = unit * np.sqrt(np.average(((x[:, chosen] - mean) / unit) ** 2, axis=0, weights=weights))
                logistic = LogisticRegression(C=self.C, solver="newton-cholesky", tol=1e-10)
                logistic.fit((x[:, chosen] - mean) / scale, targets[:, t], sample_weight=weights)
                self.coef_[t, chosen] = logistic.coef_[0] / scale
                self.intercept_[t] = logistic.intercept_[0] - mean @ self.coef_[t, chosen]
        return self

    def decision_function(self, X: Table) -> Floats:
        """Return the log odds of each target; a vector for two classes."""
        scores = self._linear(X)
        return scores[:, 0] if scores.shape[1] == 1 else scores

    def predict_proba(self, X: Table) -> Floats:
        """Return the probability of each class or, for a matrix of targets, that each is 1."""
        scores = self.decision_function(X)
        if scores.ndim == 1:
            return np.asarray(expit(np.column_stack([-scores, scores])))
        return np.asarray(expit(scores) if self.multilabel_ else softmax(log_expit(scores), axis=1))

    def predict(self, X: Table) -> Any:
        """Return the most probable class or, for a matrix of targets, a 0/1 matrix."""
        scores = self.decision_function(X)
        if self.multilabel_:
            return (scores > 0).astype(self._label_type)
        return self.classes_[(scores > 0).astype(int) if scores.ndim == 1 else scores.argmax(axis=1)]
