"""The classifier on the best subset for discriminant analysis."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import log_softmax

from .._input.data import Inputs
from .._input.factors import Factor
from .._input.folds import read_folds
from .._input.new_rows import on_levels
from .._input.scalars import as_integer, as_real, as_seed, as_text
from .._methods.resampling import read_ridges, selector_call
from .._methods.subset import best_subset
from .._native import core
from .._results.model import Model
from .._results.subsets import Subsets
from .._signatures import declared
from .._text import listing
from .._types import Columns, Fields, Floats, Table
from ._classifier import Classifier
from ._sized import read_size

#: The parameters that the kernel takes beside those of `best_subset`.
_OWN = ("class_weight", "criterion", "cv", "repeats", "max_features")


def _class_weights(given: Any, classes: Factor) -> Fields:
    """Return the kernel's options for ``class_weight``."""
    if given is None or (isinstance(given, str) and given == "balanced"):
        return {"balanced": given is not None, "class_weight": {}}
    if not isinstance(given, Mapping):
        raise ValueError(f"class_weight must be None, 'balanced' or a dict from classes to weights; found {given!r}")
    places = on_levels(list(given), classes.levels).codes.tolist()
    weights = {k: as_real(value, "class_weight") for k, value in zip(places, given.values(), strict=True) if k >= 0}
    # A fold may lack a class that has a weight, but then every class that it has must have one too.
    if len(weights) < min(len(given), len(classes.levels)):
        strange = [repr(label) for label, k in zip(given, places, strict=True) if k < 0]
        raise ValueError(f"class_weight names {listing(strange)}, and y has the classes {listing(classes.levels)}")
    return {"class_weight": weights}


class BestSubsetClassifier(Classifier):
    """The few features that best tell some classes apart, and a linear classifier on them.

    The subset of each size is the one of greatest Pillai's trace, which is what discriminant analysis asks for.
    Stratified folds, each with its own search, choose the size by log loss. They also choose between linear
    discriminant analysis and logistic regression, and calibrate the probabilities.

    Parameters
    ----------
    n_features : int, optional
        How many to select. By default the size with the least held-out log loss, after a small charge for each feature.
    class_weight : "balanced" or dict, optional
        Multiplies the weights of each class's rows, in the search and in the classifier. The probabilities are then
        those of a population with the classes in the weighted proportions.
    ridge : float or list of float, optional
        As in `multisel.best_subset`; the discriminant is regularised by it too. Of several, the folds choose one.
        By default it is 0; with more features than rows and no ``n_features``, the folds also try 1.
    include, exclude, groups, min_distance, coordinates, noise, costs, budget, effort, missing, impute
        As in `multisel.best_subset`. With noise or a ridge the classifier is the discriminant, which allows for them.
    method, time_limit
        As in `BestSubset`: by default a proof where one is cheap, and else the local search.
    criterion : {"auto", "cv", "aic", "aicc", "bic", "ebic", "ric", "cp", "adjr2"}
        The first two use the folds. A named one chooses the size from the fit to the class scores.
    cv : int, "loo", splitter or iterable of (train, test)
        A count gives stratified folds, which keep the rows of each of ``fit``'s ``groups`` together.
    repeats : int, optional
        How many times to shuffle them. By default three times under 1,000 rows, and else once.
    random_state, max_features, n_threads
        See `multisel.estimators`.

    Attributes
    ----------
    classes_ : ndarray
    coef_ : ndarray of shape (K, p), or (1, p) for two classes
    intercept_ : ndarray of shape (K,), or (1,)
    support_ : ndarray of int
    model_ : multisel.Model
        Predicts the decision function. Its ``rss`` is that of the classes' 0/1 columns about their probabilities.
    classifier_ : {"discriminant", "logistic"}
    pillai_ : float
        The subset's Pillai's trace, from 0 to K - 1.
    gap_ : float
        As in `BestSubset`: 0 if the subset is proven the best of its size.
    ridge_ : float
    cv_results_ : dict of arrays
        The ``size`` and ``ridge`` of each candidate, and the discriminant's held-out ``log_loss``, its ``stderr`` and
        its ``accuracy``. Empty where the rows are too few for folds; the probabilities are then not calibrated.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> from multisel.estimators import BestSubsetClassifier
    >>> X, y = load_wine(return_X_y=True, as_frame=True)
    >>> BestSubsetClassifier(3).fit(X, y).get_feature_names_out().tolist()
    ['flavanoids', 'color_intensity', 'proline']
    """

    _method = "best_subset"

    @declared
    def __init__(
        self,
        n_features: int | None = None,
        *,
        class_weight: str | Mapping[Any, float] | None = None,
        ridge: float | Iterable[float] | None = None,
        include: Columns = (),
        exclude: Columns = (),
        min_distance: float | None = None,
        coordinates: Table = None,
        noise: Table = None,
        costs: Table = None,
        budget: Table = None,
        groups: Any = None,
        method: str = "auto",
        effort: float = 1.0,
        time_limit: float | None = None,
        criterion: str = "auto",
        cv: Any = 5,
        repeats: int | None = None,
        random_state: int | np.random.Generator | None = 0,
        max_features: int | None = None,
        missing: str = "raise",
        impute: bool = False,
        n_threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def fit(self, X: Table, y: Table, sample_weight: Table = None, groups: Any = None) -> BestSubsetClassifier:
        """Select features and fit them. Weights count repeats. Rows of one of the `groups` are held out together."""
        with self._fitting() as options:
            size, own = read_size(options, self.max_features), {name: options.pop(name) for name in _OWN}
            ridges = [] if options["ridge"] is None else read_ridges(options["ridge"])
            options["ridge"] = ridges or 0.0
            inputs = self._read_classes(X, y, sample_weight, options)
            if not ridges and size is None and inputs.layout.levels and inputs.layout.p > inputs.n:
                # The folds will try a ridge, under which a factor's first level needs a feature too.
                inputs = self._read_classes(X, y, sample_weight, {**options, "ridge": 1.0})
            if inputs.classes is None:
                raise ValueError("y must be one column of labels; MICClassifier takes a matrix of 0/1 targets")
            options["random_state"] = as_seed(self.random_state, "random_state")
            call = selector_call(best_subset, inputs, None, "BestSubsetClassifier", options)
            del call.options["selector"], call.options["sizes"]
            call.options.update(
                read_folds(own["cv"], groups, self.random_state, inputs),
                **_class_weights(own["class_weight"], inputs.classes),
                **{name: None if own[name] is None else as_integer(own[name], name) for name in _OWN[-2:]},
                criterion=as_text(own["criterion"], "criterion").lower(),
                codes=inputs.classes.codes,
                ridges=ridges,
                size=size,
            )
            self._keep_fit(inputs, call.run(core.best_subset_classifier), call.options)
        return self

    def _keep_fit(self, inputs: Inputs, fields: Fields, options: Fields) -> None:
        self.model_ = Model(replace(inputs.layout, flat=False), fields, fit_intercept=True)
        self.support_, self.intercept_, self.coef_ = self.model_.support, self.model_.intercept, self.model_.coef.T
        self.classifier_, self.pillai_ = fields["classifier"], fields["pillai"]
        self.gap_, self.ridge_, tried = fields["gap"], fields["ridge"], fields["candidates"]
        self.cv_results_ = {name: np.array([each[name] for each in tried]) for name in (tried[0] if tried else ())}
        names = [f"contrast {k}" for k in range(1, len(self.classes_))]
        scored = replace(inputs.layout, q=len(names), flat=False, target_names=names, target_labels=None)
        self._result = Subsets(scored, fields["subsets"], {**options, "ridge": self.ridge_})

    def predict_log_proba(self, X: Table) -> Floats:
        """Return the logarithm of each class's probability."""
        scores = self._linear(X)
        return np.asarray(log_softmax(np.c_[np.zeros(len(scores)), scores] if scores.shape[1] == 1 else scores, axis=1))

    def predict_proba(self, X: Table) -> Floats:
        """Return the probability of each class."""
        return np.exp(self.predict_log_proba(X))
