"""MIC for 0/1 targets."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.metrics import accuracy_score
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from .._input.factors import Factor
from .._input.frames import ArrayFrame, as_frame, is_a
from .._input.labels import require_same_rows
from .._input.meaning import entries_of
from .._input.new_rows import on_levels
from .._input.numbers import as_floats, lacking_rows
from .._input.scalars import as_missing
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

    _method = "mic"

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
        # The tag covers predict, which has no class to give a row that a fit would drop.
        tags.input_tags.allow_nan = self.impute is True
        return tags

    def _labels(self, y: Table) -> tuple[Factor | Floats, Any]:
        """Return y as a column of classes or as a 0/1 matrix, and the type that predictions are to have."""
        y = plain(y, "y", self, numeric=False)
        frame = as_frame(y)
        if (y.ndim == 2 and y.shape[1] > 1) if frame is None else len(frame.dtypes) > 1:
            values = as_floats(y, "y", holes=self.missing == "drop")
            dtype = np.asarray(y).dtype if frame is None or is_a(y, "pandas", "DataFrame") else values.dtype
            check_classification_targets(np.nan_to_num(values))
            if not np.isin(np.nan_to_num(values), (0, 1)).all():
                raise ValueError("y must hold only 0 and 1 when it has several columns; encode other labels first")
            return values, dtype if dtype.kind in "biuf" else np.float64
        column = frame or ArrayFrame(np.ma.ravel(y) if hasattr(y, "filled") else column_or_1d(y, warn=True))
        classes = Factor.of(entries_of(column, 0), text=column.kind(0) == "objects")
        check_classification_targets(np.array(classes.levels)[classes.codes[classes.codes >= 0]])
        if any(isinstance(level, str) for level in classes.levels):
            return classes, y.dtype if frame is None and y.dtype.kind == "U" else object
        return dataclasses.replace(classes, text=False), y.dtype if frame is None and y.dtype != object else None

    def fit(self, X: Table, y: Table, sample_weight: Table = None, groups: Any = None) -> MICClassifier:
        """Select features and fit them. Weights count repeats. MIC holds out no rows, so `groups` has no effect."""
        X, (labels, label_type), options = with_index_of(X, y, sample_weight, self), self._labels(y), self._options()
        as_missing(self.missing, can_ignore=False)
        require_same_rows(X=X, y=y, sample_weight=sample_weight)
        self.multilabel_ = not isinstance(labels, Factor)
        targets = y if self.multilabel_ else labels
        inputs = self._read(X, targets, sample_weight, options, classes="classifier", can_ignore=False)
        if inputs.classes is None:
            self.classes_, self._label_type = np.arange(inputs.layout.q), label_type
        else:
            self.classes_ = np.array(inputs.classes.levels, dtype=label_type)
            if len(self.classes_) < 2:
                raise ValueError(f"y must have at least two classes; found one class, {listing(inputs.classes.levels)}")
        for row in np.flatnonzero(lacking_rows(inputs.source[1], "y"))[:1]:
            raise ValueError(f"y must be finite; found NaN at row {row}. Pass missing='drop' to drop those rows")
        self.model_ = mic(inputs, **{name: value for name, value in options.items() if name != "C"})
        self.support_ = self.model_.support
        self.coef_, self.intercept_ = fit_logistic(inputs, self.model_, self.C)
        return self

    def score(self, X: Table, y: Table, sample_weight: Table = None) -> float:
        """Return the accuracy. Labelled targets are matched by label, and missing values are as in ``fit``."""
        labels = self._labels(self._truth(X, y, sample_weight))[0]
        lacking = labels.codes < 0 if isinstance(labels, Factor) else lacking_rows(labels, "y")
        if lacking.any() and self.missing != "drop":
            raise ValueError(f"y must be finite; found NaN at row {lacking.argmax()}")
        scores, kept, weights = self._scored(X, lacking, sample_weight)
        if isinstance(labels, Factor):
            known = on_levels(labels.levels, self.classes_.tolist()).codes
            return float(accuracy_score(known[labels.codes[kept]], self._winners(scores), sample_weight=weights))
        return float(accuracy_score(labels[kept], scores > 0, sample_weight=weights))

    @staticmethod
    def _winners(scores: Floats) -> Any:
        return (scores[:, 0] > 0).astype(int) if scores.shape[1] == 1 else scores.argmax(axis=1)

    def decision_function(self, X: Table) -> Floats:
        """Return the log odds of each target; a vector for two classes."""
        scores = self._linear(X)
        return scores[:, 0] if scores.shape[1] == 1 else scores

    def predict_proba(self, X: Table) -> Floats:
        """Return the probability of each class or, for a matrix of targets, that each is 1."""
        return probabilities(self.decision_function(X), exclusive=not self.multilabel_)

    def predict(self, X: Table) -> Any:
        """Return the most probable class or, for a matrix of targets, a 0/1 matrix."""
        scores = self._linear(X)
        return (scores > 0).astype(self._label_type) if self.multilabel_ else self.classes_[self._winners(scores)]
