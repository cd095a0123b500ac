"""What the estimators share: validation, feature selection, and the choice of a model."""

from __future__ import annotations

import dataclasses
import hashlib
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from sklearn.base import BaseEstimator, MultiOutputMixin, RegressorMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .._input.data import Inputs
from .._input.labels import require_same_rows
from .._input.new_rows import features_of, in_target_order
from .._input.numbers import as_floats, as_vector
from .._input.scalars import as_integer
from .._methods.resampling import cross_validate
from .._results.model import Model
from .._text import warn
from .._types import Booleans, Fields, Floats, Integers, Table
from ._conventions import as_output, has_foreign_labels, plain, with_index_of

_Self = TypeVar("_Self", bound="Regressor")


class Selector(SelectorMixin, MultiOutputMixin, BaseEstimator):  # type: ignore[misc]
    """An estimator whose fit selects features."""

    support_: Integers
    model_: Model

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.target_tags.required = True
        # scikit-learn's validation refuses a hole in any column, and ours reads only the selected ones.
        tags.no_validation = True
        return tags

    def __setstate__(self, state: Fields) -> None:
        # A parameter that is newer than the pickle takes its default.
        parameters = inspect.signature(type(self)).parameters
        defaults = {name: each.default for name, each in parameters.items() if each.default is not each.empty}
        super().__setstate__({**defaults, **state})
        names = state.get("feature_names_in_")
        if names is not None and "model_" in state and self.model_.feature_names is None:
            # In format 1, a classifier's model and the runners-up had no names.
            self.model_._layout = dataclasses.replace(
                self.model_._layout, feature_names=list(names), column_labels=list(names)
            )

    def _read(self, X: Table, y: Table, sample_weight: Table) -> Inputs:
        """Read the training data, and record its columns."""
        inputs = Inputs.read(plain(X, "X", self), y, sample_weight, target="y")
        labels = inputs.layout.column_labels
        self.n_features_in_ = inputs.layout.p
        if labels and all(isinstance(label, str) for label in labels):
            self.feature_names_in_ = np.array(labels, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_
        return inputs

    def _new_rows(self, X: Table) -> Table:
        """Check the number of columns, and their names where scikit-learn does."""
        check_is_fitted(self)
        X = plain(X, "X", self)
        return X if has_foreign_labels(X) else validate_data(self, X, reset=False, skip_check_array=True)

    def _linear(self, X: Table) -> Floats:
        X = self._new_rows(X)
        used = np.flatnonzero(np.atleast_2d(self.coef_).any(axis=0))
        return np.asarray(features_of(self.model_._layout, X, used) @ self.coef_.T[used] + self.intercept_)

    def transform(self, X: Table) -> Any:
        """Return the selected columns, as an array unless ``set_output`` asks for a frame."""
        X = self._new_rows(X)
        if not len(self.support_):
            warn("No features were selected: the data are too noisy, or the criterion too strict")
        return as_output(self.model_.transform(X), self)

    def _truth(self, X: Table, y: Table, sample_weight: Table) -> tuple[Table, Floats | None]:
        """Return the targets to score against, in the order of the fit, and the weights."""
        check_is_fitted(self)
        require_same_rows(X=with_index_of(X, y, sample_weight), y=y, sample_weight=sample_weight)
        weights = None if sample_weight is None else as_vector(sample_weight, "sample_weight")
        return in_target_order(self.model_._layout, y, "y"), weights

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
        """Call a function on the data."""
        return method(*first, self.inputs, **self.options, **options)


class Regressor(RegressorMixin, Selector):  # type: ignore[misc]
    """A linear regressor on the features that `_select` chooses."""

    def _select(self, data: Training) -> Model:
        raise NotImplementedError

    def fit(self: _Self, X: Table, y: Table, sample_weight: Table = None) -> _Self:
        """Select features and fit them. Weights count repeats."""
        inputs = self._read(with_index_of(X, y, sample_weight), plain(y, "y", self), sample_weight)
        params = self.get_params(deep=False)
        shared = {name: params[name] for name in ("fit_intercept", "scale_x", "scale_y", "n_threads") if name in params}
        model = self._select(Training(inputs, shared))
        if params.get("refit"):
            model = model.refit(inputs, n_threads=self.n_threads)
        self.model_, self.support_ = model, model.support
        self.coef_, self.intercept_ = model.coef.T, model.intercept
        return self

    def predict(self, X: Table) -> Floats:
        """Predict the targets."""
        return self._linear(X)

    def score(self, X: Table, y: Table, sample_weight: Table = None) -> float:
        """Return R^2, averaged over the targets. Labelled targets are matched by label."""
        y, weights = self._truth(X, y, sample_weight)
        return float(super().score(X, as_floats(plain(y, "y", self), "y"), weights))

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
