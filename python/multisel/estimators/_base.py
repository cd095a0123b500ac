"""What the estimators share: validation, feature selection, and the choice of a model."""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from sklearn.base import BaseEstimator, MultiOutputMixin, RegressorMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .._arrays import as_floats
from .._call import Inputs
from .._cross_validation import cross_validate
from .._frames import as_frame, column_names, require_same_rows
from .._model import Model
from .._options import as_integer
from .._types import Booleans, Fields, Floats, Integers, Table

_Self = TypeVar("_Self", bound="Regressor")


class Selector(SelectorMixin, MultiOutputMixin, BaseEstimator):  # type: ignore[misc]
    """An estimator whose fit selects features."""

    support_: Integers

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.target_tags.required = True
        return tags

    def _validated(self, X: Table, y: Table, sample_weight: Table, *, numeric: bool) -> tuple[Any, Any]:
        # Our own reading of a frame comes first, since its errors name the column.
        for name, value in {"X": X, "y": y if numeric else None}.items():
            if as_frame(value) is not None:
                as_floats(value, name)
        require_same_rows(X=X, y=y, sample_weight=sample_weight)
        X, y = validate_data(self, X, y, accept_sparse="csr", multi_output=True, y_numeric=numeric, dtype=np.float64)
        return as_floats(X, "X")[0], y

    def _linear(self, X: Table) -> Floats:
        check_is_fitted(self)
        X = validate_data(self, X, accept_sparse="csr", reset=False, dtype=np.float64)
        return np.asarray(X @ self.coef_.T + self.intercept_)

    def _get_support_mask(self) -> Booleans:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.support_)


@dataclasses.dataclass(frozen=True)
class Training:
    """Validated data, and the options that every call on it shares."""

    inputs: Inputs
    options: Fields

    @property
    def n(self) -> float:
        """The sum of the weights."""
        return float(len(self.inputs.source[0]) if self.inputs.weights is None else self.inputs.weights.sum())

    def distinct_rows(self, enough: int) -> int:
        """Count the different rows of positive weight, up to `enough`. Repeats add nothing to the rank."""
        seen: set[bytes] = set()
        for i, row in enumerate(self.inputs.source[0]):
            if len(seen) == enough:
                break
            if self.inputs.weights is None or self.inputs.weights[i : i + 1].any():
                seen.add(hashlib.blake2b(row.tobytes()).digest())
        return len(seen)

    def call(self, method: Callable[..., Any], *first: Any, **options: Any) -> Any:
        """Call ``method(*first, X, y, ...)``."""
        x, y = self.inputs.source
        return method(
            *first, x, self.inputs.layout.shaped(y), sample_weight=self.inputs.weights, **self.options, **options
        )


class Regressor(RegressorMixin, Selector):  # type: ignore[misc]
    """A linear regressor on the features that `_select` chooses."""

    def _select(self, data: Training) -> Model:
        raise NotImplementedError

    def fit(self: _Self, X: Table, y: Table, sample_weight: Table = None) -> _Self:
        """Select features and fit them. Weights count repeats."""
        frames = as_frame(X), as_frame(y)
        inputs = Inputs.read(*self._validated(X, y, sample_weight, numeric=True), sample_weight)
        features, targets = (
            None if frame is None else column_names(frame, name) for frame, name in zip(frames, "Xy", strict=True)
        )
        layout = dataclasses.replace(inputs.layout, feature_names=features, target_names=targets)
        params = self.get_params(deep=False)
        shared = {name: params[name] for name in ("fit_intercept", "scale_x", "scale_y", "n_threads") if name in params}
        model = self._select(Training(dataclasses.replace(inputs, layout=layout), shared))
        if params.get("refit"):
            model = model.refit(*inputs.source, sample_weight=inputs.weights, n_threads=self.n_threads)
        model._layout = layout
        self.model_, self.support_ = model, model.support
        self.coef_, self.intercept_ = model.coef.T, model.intercept
        return self

    def predict(self, X: Table) -> Floats:
        """Predict the targets."""
        return self._linear(X)

    def _largest(self, data: Training, cap: int, least: int = 1) -> int:
        """Return the size of the largest model to consider. Near n features every criterion interpolates."""
        if self.max_features is not None:
            return as_integer(self.max_features, "max_features")
        return max(least, 1, min(cap, data.distinct_rows(2 * cap) // 2))

    def _criterion(self, data: Training) -> str:
        if self.criterion != "auto":
            return str(self.criterion)
        return "bic" if data.n >= 2 * data.inputs.layout.p else "ebic"

    def _choose(self, data: Training, method: Callable[..., Any], **options: Any) -> tuple[Model, float]:
        """Return the best point of a path, and its parameter."""
        if self.criterion == "cv":
            found = data.call(cross_validate, method, cv=self.cv, refit=getattr(self, "refit", False), **options)
            return found.best, float(found.params[found.best_index])
        path = data.call(method, **options)
        # One sample leaves nothing to score.
        k = path._best(self._criterion(data)) if len(data.inputs.source[0]) > 1 else 0
        return path[k], float(path.params[k])
