"""MIC for 0/1 targets."""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from .._input.factors import Factor
from .._input.frames import as_frame, is_a
from .._input.numbers import as_floats, holes_as_none
from .._methods.logistic import fit_logistic, probabilities
from .._methods.mdl import mic
from .._text import listing
from .._types import Columns, Floats, Table
from ._base import Selector
from ._conventions import plain, with_index_of


class MICClassifier(ClassifierMixin, Selector):  # type: ignore[misc]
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
        tags.target_tags.multi_output = False
        return tags

    def _labels(self, y: Table) -> Any:
        """Return y as an array of labels, or as a 0/1 matrix."""
        y = plain(y, "y", self, numeric=False)
        frame = as_frame(y)
        if (y.ndim == 2 and y.shape[1] > 1) if frame is None else len(frame.dtypes) > 1:
            values = as_floats(y, "y", holes=self.missing == "drop")
            dtype = np.asarray(y).dtype if frame is None or is_a(y, "pandas", "DataFrame") else values.dtype
            check_classification_targets(np.nan_to_num(values))
            if not np.isin(np.nan_to_num(values), (0, 1)).all():
                raise ValueError("y must hold only 0 and 1 when it has several columns; encode other labels first")
            return values.astype(dtype if dtype.kind in "biuf" else np.float64)
        column = (
            np.ma.ravel(y)
            if hasattr(y, "filled")
            else column_or_1d(y, warn=True)
            if frame is None
            else frame.objects(0)
        )
        items = holes_as_none(column)
        known = np.array([item for item in items if item is not None])
        check_classification_targets(known)
        if len(known) < len(items):
            return np.array(items, dtype=object)
        return known if column.dtype == object and known.dtype.kind != "U" else np.asarray(column)

    def fit(self, X: Table, y: Table, sample_weight: Table = None, groups: Any = None) -> MICClassifier:
        """Select features and fit them. Weights count repeats. MIC holds out no rows, so `groups` has no effect."""
        X, labels = with_index_of(X, y, sample_weight), self._labels(y)
        self.multilabel_ = labels.ndim == 2
        if self.multilabel_:
            self.classes_, self._label_type = np.arange(labels.shape[1]), labels.dtype
            inputs = self._read(X, y, sample_weight)
        else:
            classes = Factor.of(labels.tolist())
            text = labels.dtype == object and any(isinstance(level, str) for level in classes.levels)
            self.classes_ = np.array(classes.levels, dtype=labels.dtype if text or labels.dtype != object else None)
            if len(self.classes_) < 2:
                raise ValueError(f"y must have at least two classes; found one class, {listing(classes.levels)}")
            inputs = self._read_classes(X, y, classes, sample_weight)
        holes = np.flatnonzero(np.isnan(inputs.source[1]).any(axis=1))
        if len(holes):
            raise ValueError(f"y must be finite; found NaN at row {holes[0]}. Pass missing='drop' to drop those rows")
        self.model_ = mic(inputs, **{name: value for name, value in self.get_params().items() if name != "C"})
        self.support_ = self.model_.support
        self.coef_, self.intercept_ = fit_logistic(inputs, self.model_, self.C)
        return self

    def score(self, X: Table, y: Table, sample_weight: Table = None) -> float:
        """Return the accuracy. Labelled targets are matched by label."""
        y, weights = self._truth(X, y, sample_weight)
        return float(super().score(X, self._labels(y), weights))

    def decision_function(self, X: Table) -> Floats:
        """Return the log odds of each target; a vector for two classes."""
        scores = self._linear(X)
        return scores[:, 0] if scores.shape[1] == 1 else scores

    def predict_proba(self, X: Table) -> Floats:
        """Return the probability of each class or, for a matrix of targets, that each is 1."""
        return probabilities(self.decision_function(X), exclusive=not self.multilabel_)

    def predict(self, X: Table) -> Any:
        """Return the most probable class or, for a matrix of targets, a 0/1 matrix."""
        scores = self.decision_function(X)
        if self.multilabel_:
            return (scores > 0).astype(self._label_type)
        return self.classes_[(scores > 0).astype(int) if scores.ndim == 1 else scores.argmax(axis=1)]
