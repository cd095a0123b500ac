"""What the classifiers share: their labels, their decisions and their score."""

from __future__ import annotations

import dataclasses
from numbers import Number
from typing import Any

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.metrics import accuracy_score
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from .._input.data import Inputs
from .._input.factors import Factor, as_level
from .._input.frames import ArrayFrame, as_frame, is_a
from .._input.labels import require_same_rows
from .._input.meaning import entries_of
from .._input.new_rows import on_levels
from .._input.numbers import as_floats, lacking_rows
from .._input.reading import as_missing
from .._text import listing
from .._types import Fields, Floats, Table
from ._base import Selector
from ._conventions import plain, with_index_of


class Classifier(ClassifierMixin, Selector):  # type: ignore[misc]
    """A linear classifier on selected features."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = False
        # The tag covers predict, which has no class to give a row that a fit would drop.
        tags.input_tags.allow_nan = self.impute is True
        return tags

    def _labels(self, y: Table) -> tuple[Factor | Floats, Any]:
        """Return y as a column of classes or as a 0/1 matrix, and the type that predictions are to have."""
        y = plain(y, "y", self, numeric=False)
        frame = as_frame(y)
        if (y.ndim == 2 and y.shape[1] > 1) if frame is None else len(frame.dtypes) > 1:
            values = as_floats(y, "y", allow_missing=self.missing == "drop")
            dtype = np.asarray(y).dtype if frame is None or is_a(y, "pandas", "DataFrame") else values.dtype
            check_classification_targets(np.nan_to_num(values))
            if not np.isin(np.nan_to_num(values), (0, 1)).all():
                raise ValueError("y must hold only 0 and 1 when it has several columns; encode other labels first")
            return values, dtype if dtype.kind in "biuf" else np.float64
        column = frame or ArrayFrame(np.ma.ravel(y) if hasattr(y, "filled") else column_or_1d(y, warn=True))
        classes = Factor.of(entries_of(column, 0), text=column.kind(0) == "objects")
        if not all(isinstance(level, Number) for level in classes.levels):
            return classes, y.dtype if frame is None else object
        if column.kind(0) != "category":
            check_classification_targets(np.array(classes.levels)[classes.codes[classes.codes >= 0]])
        return dataclasses.replace(classes, text=False), y.dtype if frame is None and y.dtype != object else None

    def _read_classes(self, X: Table, y: Table, sample_weight: Table, options: Fields) -> Inputs:
        """Read the training data, and record its classes."""
        X, (labels, label_type) = with_index_of(X, y, sample_weight, self), self._labels(y)
        as_missing(self.missing, can_ignore=False)
        require_same_rows(X=X, y=y, sample_weight=sample_weight)
        self.multilabel_ = not isinstance(labels, Factor)
        targets = y if self.multilabel_ else labels
        inputs = self._read(X, targets, sample_weight, options, classes="classifier", can_ignore=False)
        if inputs.classes is None:
            self.classes_, self._label_type = np.arange(inputs.layout.q), label_type
        else:
            levels = inputs.classes.levels  # They may be tuples, which np.array would take for rows.
            self.classes_ = np.array(levels) if label_type is None else np.fromiter(levels, object).astype(label_type)
            if len(self.classes_) < 2:
                raise ValueError(f"y must have at least two classes; found one class, {listing(levels)}")
        for row in np.flatnonzero(lacking_rows(inputs.source[1], "y"))[:1]:
            raise ValueError(
                f"y must be finite; found NaN at row {row}, or a missing label. Pass missing='drop' to drop it"
            )
        return inputs

    def score(self, X: Table, y: Table, sample_weight: Table = None) -> float:
        """Return the accuracy. Labelled targets are matched by label, and missing values are as in ``fit``."""
        labels = self._labels(self._truth(X, y, sample_weight))[0]
        lacking = labels.codes < 0 if isinstance(labels, Factor) else lacking_rows(labels, "y")
        if lacking.any() and self.missing != "drop":
            raise ValueError(f"y must be finite; found NaN at row {lacking.argmax()}, or a missing label")
        scores, kept, weights = self._scored(X, lacking, sample_weight)
        if isinstance(labels, Factor):
            known = on_levels(labels.levels, list(map(as_level, self.classes_))).codes
            return float(accuracy_score(known[labels.codes[kept]], self._winners(scores), sample_weight=weights))
        return float(accuracy_score(labels[kept], scores > 0, sample_weight=weights))

    @staticmethod
    def _winners(scores: Floats) -> Any:
        return (scores[:, 0] > 0).astype(int) if scores.shape[1] == 1 else scores.argmax(axis=1)

    def decision_function(self, X: Table) -> Floats:
        """Return the score of each class or target; for two classes, the log odds of the second."""
        scores = self._linear(X)
        return scores[:, 0] if scores.shape[1] == 1 else scores

    def predict(self, X: Table) -> Any:
        """Return the most probable class or, for a matrix of targets, a 0/1 matrix."""
        scores = self._linear(X)
        return (scores > 0).astype(self._label_type) if self.multilabel_ else self.classes_[self._winners(scores)]
