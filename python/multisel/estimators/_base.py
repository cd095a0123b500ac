"""What the estimators share: validation, feature selection, and the choice of a model."""

from __future__ import annotations

import contextlib
import dataclasses
import inspect
from collections.abc import Iterator
from functools import cached_property
from statistics import fmean
from typing import Any, ClassVar, TypeVar

import numpy as np
from sklearn.base import BaseEstimator, MultiOutputMixin, RegressorMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.metrics import r2_score
from sklearn.utils.validation import check_is_fitted, validate_data

from .._input.data import Inputs, class_targets, read_weights
from .._input.labels import require_same_rows
from .._input.new_rows import in_target_order, read_features, weightless_rows
from .._input.numbers import as_columns, as_floats, as_table, lacking_rows
from .._input.reading import Reading
from .._input.scalars import as_flag, as_text
from .._input.table import shape_of
from .._methods.choice import Choice, Chooser
from .._results.domain import distances, domain_of, warn_if_far
from .._results.model import Model
from .._text import warn
from .._types import Booleans, Fields, Floats, Integers, Table
from ._conventions import as_output, fitted_classes, has_foreign_labels, plain, warn_of_numbered_classes, with_index_of

_Self = TypeVar("_Self", bound="Regressor")


class Selector(SelectorMixin, MultiOutputMixin, BaseEstimator):  # type: ignore[misc]
    """An estimator whose fit selects features."""

    support_: Integers
    model_: Model
    #: The name of the function behind the estimator.
    _method: ClassVar[str]
    # Under metadata routing, the groups that keep replicates together outside do so inside too.
    __metadata_request__fit: ClassVar[Fields] = {"groups": True}

    def _keep(self, parameters: Fields) -> None:
        """Store a constructor's ``locals()``, as they are."""
        for name, value in parameters.items():
            if name != "self":
                setattr(self, name, value)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.impute is True or self.missing == "drop"
        tags.target_tags.required = True
        # scikit-learn's validation refuses a missing value in any column, and ours reads only the selected ones.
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

    @contextlib.contextmanager
    def _fitting(self) -> Iterator[Fields]:
        """Give a fit its options. If it fails or is interrupted, the estimator is left as it was."""
        options, before = self._options(), dict(vars(self))
        try:
            yield options
        except BaseException:
            self.__dict__.clear()
            self.__dict__.update(before)
            raise

    def _read(self, X: Table, y: Table, sample_weight: Table, options: Fields, **changes: Any) -> Inputs:
        """Read the training data, and record its columns."""
        how = Reading.of(self._method, {"fit_intercept": True, **options}, target="y")
        inputs = Inputs.read(plain(X, "X", self), y, sample_weight, dataclasses.replace(how, **changes))
        labels = inputs.layout.column_labels
        self.n_features_in_ = inputs.layout.width
        if labels and all(isinstance(label, str) for label in labels):
            self.feature_names_in_ = np.array(labels, dtype=object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_
        return inputs

    def _options(self) -> Fields:
        """Return the parameters. An iterator among them is read more than once, and must outlast this fit."""
        options: Fields = self.get_params(deep=False)
        for name, value in options.items():
            if isinstance(value, Iterator) and name != "cv":
                options[name] = list(value)
                setattr(self, name, iter(options[name]))
        return options

    def _new_rows(self, X: Table) -> Table:
        """Check the number of columns, and their names where scikit-learn does."""
        check_is_fitted(self)
        X = plain(X, "X", self)
        return X if has_foreign_labels(X) else validate_data(self, X, reset=False, skip_check_array=True)

    def _linear(self, X: Table, domain: Fields | None = None, **rows: Booleans | None) -> Floats:
        """Return ``X @ coef_.T + intercept_``, and warn far from a `domain`. `rows` are as in `read_features`."""
        X = self._new_rows(X)
        if "coef_" in vars(self):
            used = np.flatnonzero(np.atleast_2d(self.coef_).any(axis=0))
            values = self.coef_.T[used]
        else:
            used, values = self.model_.support, self.model_._selected_coef
        x = read_features(layout := self.model_._layout.reported, X, used, **rows)
        warn_if_far(domain, layout, X, x, used)
        return np.asarray(x @ values + self.intercept_)

    def transform(self, X: Table) -> Any:
        """Return the selected columns, as an array unless ``set_output`` asks for a frame."""
        X = self._new_rows(X)
        if not len(self.support_):
            warn("No features were selected: the data are too noisy, or the criterion too strict")
        return as_output(self.model_.transform(X), shape_of(as_table(X, "X"))[0], self)

    def _truth(self, X: Table, y: Table, sample_weight: Table) -> Table:
        """Return the targets to score against, in the order of the fit."""
        check_is_fitted(self)
        require_same_rows(X=with_index_of(X, y, sample_weight, self), y=y, sample_weight=sample_weight)
        return in_target_order(self.model_._layout, y, "y")

    def _scored(self, X: Table, lacking: Booleans, sample_weight: Table) -> tuple[Floats, Booleans, Floats | None]:
        """Return `_linear` and the weights on the rows that a score counts, and which those are.

        With ``missing="drop"`` they are the rows that have the selected columns, and are not `lacking` a target.
        """
        drops = self.missing == "drop"
        values = self._linear(X, dropped=lacking if drops else None, weightless=weightless_rows(sample_weight))
        if len(values) != len(lacking):
            raise ValueError(f"X and y must have the same number of rows; found {len(values)} and {len(lacking)}")
        kept = ~(drops & (lacking | lacking_rows(values, "y")))
        return values[kept], kept, None if sample_weight is None else read_weights(sample_weight, len(kept), kept)

    def _get_support_mask(self) -> Booleans:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.model_._layout.reported.columns_of(self.support_))


class Regressor(RegressorMixin, Selector):  # type: ignore[misc]
    """A linear regressor on the features that `_select` chooses."""

    #: An estimator that was stored before format 9 has none.
    _domain: Fields | None = None

    @cached_property
    def coef_(self) -> Floats:
        """The coefficients, of shape (q, p). Built on first use: until then a fit holds only the selected ones."""
        return self.model_.coef.T

    def _select(self, chooser: Chooser, options: Fields) -> Choice:
        """Return the model. `options` are the parameters that the function behind the estimator takes as they are."""
        raise NotImplementedError

    def fit(self: _Self, X: Table, y: Table, sample_weight: Table = None, groups: Any = None) -> _Self:
        """Select features and fit them. Weights count repeats.

        The `groups` are ``row_groups``: folds keep each together, and a criterion counts them as `multisel` describes.
        """
        with self._fitting() as options:
            self._fit(X, y, sample_weight, groups, options)
        return self

    def _fit(self, X: Table, y: Table, sample_weight: Table, groups: Any, options: Fields) -> None:
        inputs = self._read(
            with_index_of(X, y, sample_weight, self), plain(y, "y", self), sample_weight, options, classes="regressor"
        )
        warn_of_numbered_classes(inputs.classes, self)
        self._classes = inputs.classes and inputs.classes.levels
        refit = as_flag(options.pop("refit", False), "refit")
        chooser = Chooser(
            inputs,
            criterion=as_text(options.pop("criterion", "auto"), "criterion").lower(),
            cv=options.pop("cv", None),
            repeats=options.pop("repeats", 1),
            row_groups=groups,
            random_state=options.pop("random_state", 0),
            max_features=options.pop("max_features", None),
            refit=refit,
        )
        noise = options.get("noise")
        choice = self._select(chooser, options)
        self.model_ = (
            choice.model.refit(inputs, missing=self.missing, n_threads=self.n_threads) if refit else choice.model
        )
        self.support_, self.intercept_ = self.model_.support, self.model_.intercept
        self.__dict__.pop("coef_", None)
        self._domain = domain_of(inputs, self.support_, noise)
        self._result = choice.result
        if choice.validation is not None:
            self.cv_ = choice.validation
            self.cv_._record_fit(self.model_, choice.index)
        elif hasattr(self, "cv_"):
            del self.cv_

    def predict(self, X: Table) -> Floats:
        """Predict the targets. It warns of rows whose `distance` is above 3.

        With ``missing="drop"``, a row that lacks a selected column gets NaN.
        """
        return self._linear(X, self._domain, dropped=self._none_dropped())

    def _none_dropped(self) -> Booleans | None:
        return np.zeros(0, dtype=bool) if self.missing == "drop" else None

    def distance(self, X: Table) -> Floats:
        """Return how far each row lies from the training rows in the selected features, where 1 is their edge.

        It is the Mahalanobis distance, over that of the farthest training row. A new row of the same kind is seldom
        much above 1. A fault in a feature that was not selected does not show, and does not change a prediction.
        """
        X = self._new_rows(X)
        if self._domain is None:
            raise ValueError("this estimator was stored without what distance needs; fit it again")
        layout = self.model_._layout.reported
        return distances(self._domain, read_features(layout, X, self._domain["features"], dropped=self._none_dropped()))

    def score(self, X: Table, y: Table, sample_weight: Table = None) -> float:
        """Return the targets' mean R^2. Labelled targets are matched by label, and missing values are as in ``fit``."""
        known = getattr(self, "_classes", None)
        y = plain(self._truth(X, y, sample_weight), "y", self, numeric=not known)
        truth = (
            class_targets(fitted_classes(y, known))
            if known
            else as_floats(y, "y", allow_missing=self.missing != "raise")
        )
        predicted, kept, weights = self._scored(X, lacking_rows(truth, "y"), sample_weight)
        if self.missing != "ignore":
            return float(r2_score(truth[kept], predicted, sample_weight=weights))
        scores = []
        for a, b in zip(as_columns(truth, "y").T, as_columns(predicted, "y").T, strict=True):
            rows = ~np.isnan(a)
            scores.append(r2_score(a[rows], b[rows], sample_weight=None if weights is None else weights[rows]))
        return fmean(scores)
