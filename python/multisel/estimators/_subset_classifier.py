"""The classifier on the best subset for discriminant analysis."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import log_softmax, softmax

from .._call import Call
from .._input.data import Inputs
from .._input.factors import Factor
from .._input.folds import stratified_splits
from .._input.new_rows import on_levels
from .._input.scalars import as_real, as_seed, as_text
from .._methods.choice import Chooser
from .._methods.classes import CLASSIFIERS, Candidate, ClassSearch, on_class_scores
from .._methods.resampling import read_ridges, selector_call, unpaid_factors
from .._methods.subset import best_subset, subsets_result
from .._native import core
from .._results.model import Model, sparse_fields
from .._text import listing
from .._types import Columns, Fields, Floats, Integers, Table
from ._classifier import Classifier
from ._sized import read_size, warn_if_cut_short

#: Among thousands of genes some subset parts the classes by chance, and a ridge prefers features that each do.
_WIDE_RIDGES = [0.0, 1.0]


def _class_weights(given: Any, classes: Factor, weights: Floats | None) -> Floats | None:
    """Return the rows' weights times their classes', scaled so that the number of samples stays."""
    if given is None:
        return weights
    counts = np.asarray(classes.counts(weights), dtype=np.float64)
    if isinstance(given, str) and given == "balanced":
        factors = 1 / counts
    elif isinstance(given, Mapping):
        factors = np.ones(len(counts))
        places = on_levels(list(given), classes.levels).codes
        if (places < 0).any() and len(set(places[places >= 0])) < len(counts):
            strange = [repr(label) for label, k in zip(given, places, strict=True) if k < 0]
            raise ValueError(f"class_weight names {listing(strange)}, and y has the classes {listing(classes.levels)}")
        for k, value in zip(places, given.values(), strict=True):
            if not 0 < as_real(value, "class_weight") < np.inf:
                raise ValueError(f"class_weight must be positive and finite; found {value}")
            factors[k : k + 1] = value
    else:
        raise ValueError(f"class_weight must be None, 'balanced' or a dict from classes to weights; found {given!r}")
    factors *= counts.sum() / (factors @ counts)
    return np.asarray(factors[classes.codes] * (1 if weights is None else weights))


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
        options = self._options()
        size, given = read_size(options), options.pop("ridge")
        ridges = [0.0] if given is None else read_ridges(given)
        inputs = self._read_classes(X, y, sample_weight, {**options, "ridge": ridges})
        if given is None and size is None and inputs.layout.p > inputs.n:
            ridges = _WIDE_RIDGES
            if inputs.layout.levels:  # Under a ridge, a factor's first level needs a feature too.
                inputs = self._read_classes(X, y, sample_weight, {**options, "ridge": ridges})
        if (classes := inputs.classes) is None:
            raise ValueError("y must be one column of labels; MICClassifier takes a matrix of 0/1 targets")
        core.require_samples("BestSubsetClassifier", inputs.n)
        weights = _class_weights(options.pop("class_weight"), classes, inputs.weights)
        splits = stratified_splits(options.pop("cv"), options.pop("repeats"), groups, self.random_state, inputs)
        scored, most = on_class_scores(inputs, classes.codes, weights), read_size(options, "max_features")
        criterion = as_text(options.pop("criterion"), "criterion").lower()
        options.update(random_state=as_seed(self.random_state, "random_state"), fit_intercept=True)
        options["method"] = "quick" if as_text(self.method, "method") == "auto" else self.method

        search = ClassSearch(self._search_call(scored, options, chooses=size is None), classes.codes, splits)
        validates = criterion in ("auto", "cv")
        if size is None and not (validates and search.has_folds):
            if not validates and given is not None and len(ridges) > 1:
                raise ValueError(f"ridge must be one number with criterion={criterion!r}; use criterion='cv'")
            chooser = Chooser(scored, "ebic" if validates else criterion, None, 1, None, 0, most, refit=False)
            size, ridges = int(chooser.choose(best_subset, {**options, "ridge": ridges[0]}).param), ridges[:1]
        chosen = search.choose(size, most, ridges)
        size, self.ridge_ = (chosen.size, chosen.ridge) if chosen else (size or 0, ridges[0])
        self.cv_results_ = search.table()
        self._fit_rule(inputs, search, self._select(search, size), chosen)
        return self

    @staticmethod
    def _search_call(scored: Inputs, options: Fields, *, chooses: bool) -> Call:
        """Read the search's options. If it `chooses` the size, factors that do not pay are left out."""
        call = selector_call(best_subset, scored, None, "BestSubsetClassifier", dict(options))
        unpaid = unpaid_factors(call).tolist() if chooses else []
        call.options["exclude"] = [*call.options["exclude"], *(k for j in unpaid for k in call.layout.features_of(j))]
        for name in ("selector", "factors"):
            del call.options[name]
        return call

    def _select(self, search: ClassSearch, size: int) -> Integers:
        """Search all the rows, and return the subset's features."""
        self._result = found = subsets_result(*search.search([size], self.ridge_))
        if not len(found.sizes):
            raise ValueError(
                f"n_features must allow a subset that keeps to {found._limited_by}; none of {size} was found"
            )
        self.gap_ = found.gap(size)
        warn_if_cut_short(self, found.status)
        return found[size]._entered

    def _fit_rule(self, inputs: Inputs, search: ClassSearch, features: Integers, chosen: Candidate | None) -> None:
        self.classifier_ = chosen.classifier if chosen else "discriminant"
        sample, sharpness = search.sample(features, self.ridge_), chosen.held_out.sharpness if chosen else 1.0
        rule, self.pillai_ = CLASSIFIERS[self.classifier_](sample), sample.pillai()
        scores = np.vstack([sharpness * rule.slopes, sharpness * rule.offsets + rule.log_priors])
        misses = softmax(sample.x @ scores[:-1] + scores[-1], axis=1) - np.eye(sample.classes)[sample.codes]
        # Only differences between the classes matter.
        scores = np.diff(scores) if sample.classes == 2 else scores - scores.mean(axis=1, keepdims=True)
        fields = sparse_fields(features, scores[:-1], scores[-1], (sample.weights @ misses**2)[-scores.shape[1] :])
        self.model_ = Model(replace(inputs.layout, flat=False), fields, fit_intercept=True)
        self.support_, self.intercept_ = self.model_.support, self.model_.intercept
        self.coef_ = self.model_.coef.T

    def predict_log_proba(self, X: Table) -> Floats:
        """Return the logarithm of each class's probability."""
        scores = self._linear(X)
        return np.asarray(log_softmax(np.c_[np.zeros(len(scores)), scores] if scores.shape[1] == 1 else scores, axis=1))

    def predict_proba(self, X: Table) -> Floats:
        """Return the probability of each class."""
        return np.exp(self.predict_log_proba(X))
