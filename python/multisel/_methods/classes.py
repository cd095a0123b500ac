"""The best subset for telling classes apart, and the classifier on it. Needs scikit-learn.

The search runs on class scores, where the least RSS is the greatest Pillai's trace. The size is chosen here and not in
the kernels, because it is judged by a classifier's log loss.
"""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace

import numpy as np

from .._call import Call
from .._input.data import Inputs
from .._input.folds import Split
from .._native import core
from .._results.subsets import Subsets
from .._text import warn
from .._types import Fields, Floats, Integers
from .discriminant import Calibration, Rule, Sample, calibrate
from .subset import run_search

#: The folds try this many sizes first, and more while the best lies among the last third.
_FIRST_SIZES = 18
#: The share of a search's work that each fold gets, as for the regressor.
_FOLD_EFFORT = 0.02
#: What a feature must add to the held-out log likelihood. The loss is nearly flat near its least, where this decides.
_PRICE = 0.5
#: What the logistic fit must add to it. On few rows it is the less stable of the two, and a narrow lead is mostly luck.
_LEAST_LEAD = 4.0
CLASSIFIERS: dict[str, Callable[[Sample], Rule]] = {"discriminant": Sample.discriminant, "logistic": Sample.logistic}


def on_class_scores(inputs: Inputs, codes: Integers, weights: Floats | None) -> Inputs:
    """Return the data with these weights, and with the classes' contrasts as the targets."""
    scores = core.class_scores(codes, {"sample_weight": weights})["scores"]
    names = [f"contrast {k + 1}" for k in range(scores.shape[1])]
    layout = replace(inputs.layout, q=scores.shape[1], flat=False, target_names=names, target_labels=None)
    return replace(inputs, source=(inputs.source[0], scores), weights=weights, layout=layout)


def _readings(x: Floats, features: Integers, noise: Floats, fold: int) -> list[Floats]:
    """Return a fold's held-out rows as a noisy instrument would read them, twice over: with errors of either sign.

    A feature has the same errors in every subset, so that luck in the draws favours no size.
    """
    if not noise.any():
        return [x]
    errors = noise * np.column_stack([np.random.default_rng([fold, j]).normal(size=len(x)) for j in features])
    return [x + errors, x - errors]


@dataclass(frozen=True)
class Candidate:
    """A size and a ridge, with the classifier that was tried on them."""

    size: int
    ridge: float
    classifier: str
    held_out: Calibration


class ClassSearch:
    """Searches and classifiers on all the rows, or on a fold's. `call` is one of `best_subset` on the class scores."""

    def __init__(self, call: Call, codes: Integers, splits: list[Split]) -> None:
        self._call, self._codes, self._classes = call, codes, int(codes.max()) + 1
        self._weights = np.ones(len(codes)) if call.inputs.weights is None else call.inputs.weights
        self._folds = [fold for train, test in splits if (fold := self._fold(train, test)) is not None]
        if splits and not self._folds:
            warn(
                "no fold holds out a class that its training rows have, as when each of the groups is one class. So "
                "the folds choose nothing, and the probabilities are not calibrated"
            )
        self._labels = np.array(call.options["groups"] or range(call.layout.p))
        self._least = len(set(self._labels[call.options["include"]]))
        self.tried: list[Candidate] = []
        #: The features of each fold's best subset, by ridge and size.
        self._supports: dict[tuple[float, int], list[Integers]] = {}

    @property
    def has_folds(self) -> bool:
        """Whether any fold can both be fitted and be scored."""
        return bool(self._folds)

    def _fold(self, train: Integers, test: Integers) -> tuple[Floats, Integers] | None:
        """Return the training weights, and the held-out rows whose class they have."""
        weights = self._weights * np.bincount(train, minlength=len(self._codes))
        known = np.bincount(self._codes, weights, self._classes) > 0
        test = test[known[self._codes[test]] & (self._weights[test] > 0)]
        return (weights, test) if known.sum() > 1 and len(test) else None

    def search(self, sizes: list[int], ridge: float, weights: Floats | None = None) -> tuple[Call, Fields]:
        """Search all the rows with the whole effort or, given a fold's weights, those briefly."""
        call = copy.copy(self._call)
        call.options = {**call.options, "sizes": sizes, "ridge": ridge}
        if weights is not None:
            call.inputs = on_class_scores(call.inputs, self._codes, weights)
            call.layout = call.inputs.layout
            call.options.update(effort=call.options["effort"] * _FOLD_EFFORT, include=self._varying(weights))
        return call, run_search(call, "best_subset")

    def _varying(self, weights: Floats) -> list[int]:
        """Return the included features that are not constant on a fold's rows."""
        include = self._call.options["include"]
        spread = np.ptp(self._call.inputs.dense(include)[weights > 0], axis=0) if include else []
        return [j for j, each in zip(include, spread, strict=True) if each > 0]

    def sample(self, features: Integers, ridge: float, weights: Floats | None = None) -> Sample:
        """Return the rows that have weight, of some features."""
        weights, noise = self._weights if weights is None else weights, self._call.options["noise"]
        rows, added = weights > 0, np.zeros(len(features)) if noise is None else noise[features]
        return Sample(self._columns(features)[rows], self._codes[rows], weights[rows], self._classes, added, ridge)

    def _columns(self, features: Integers) -> Floats:
        return self._call.inputs.dense(features.tolist()) if len(features) else np.empty((len(self._codes), 0))

    def _search_folds(self, sizes: list[int], ridge: float) -> list[int]:
        """Find each fold's subsets, and return the sizes that some fold reached. In the others a smaller stands in."""
        found = []
        for weights, _ in self._folds:
            call, fields = self.search(sorted({self._least, *sizes}), ridge, weights)
            found.append(Subsets(call.layout, fields, call.options))
        reached = [size for size in sizes if any(size in each.sizes for each in found)]
        for size in reached:
            self._supports[ridge, size] = [each[each.sizes[each.sizes <= size].max()]._entered for each in found]
        return reached

    def _judge(self, size: int, ridge: float, classifier: str) -> Candidate:
        """Fit a classifier in each fold, and calibrate it on the held-out rows, with any declared noise added."""
        evidence, priors, held_out = [], [], []
        for fold, ((weights, test), features) in enumerate(zip(self._folds, self._supports[ridge, size], strict=True)):
            sample = self.sample(features, ridge, weights)
            rule = CLASSIFIERS[classifier](sample)
            for x in _readings(self._columns(features)[test], features, sample.noise, fold):
                evidence.append(rule.evidence(x))
                priors.append(np.tile(rule.log_priors, (len(test), 1)))
                held_out.append(test)
        rows = np.concatenate(held_out)
        n = self._weights[np.unique(rows)].sum()
        found = calibrate(np.vstack(evidence), np.vstack(priors), self._codes[rows], self._weights[rows], n)
        return Candidate(size, ridge, classifier, found)

    def _best(self, candidates: list[Candidate]) -> Candidate:
        price = _PRICE / self._weights.sum()
        return min(candidates, key=lambda each: each.held_out.log_loss + price * each.size)

    def _try_sizes(self, sizes: range, ridge: float) -> None:
        """Judge the discriminant at each size, for as long as a larger one may be the best of all."""
        done = 0
        while stretch := list(sizes[done : done + max(_FIRST_SIZES, done // 2)]):
            reached = self._search_folds(stretch, ridge)
            self.tried += [self._judge(size, ridge, "discriminant") for size in reached]
            done += len(stretch)
            if len(reached) < len(stretch):
                return
            best = self._best(self.tried)
            if best.ridge != ridge or 3 * (best.size - sizes.start) < 2 * done:
                return

    def choose(self, size: int | None, most: int | None, ridges: list[float]) -> Candidate | None:
        """Return the size, the ridge and the classifier that the folds prefer, unless they have none to offer."""
        terms = len(set(self._labels))
        cap = max(self._least, min(terms, int(self._weights.sum()) // 2 if most is None else most))
        for ridge in ridges if self.has_folds else ():
            self._try_sizes(range(self._least, cap + 1) if size is None else range(size, size + 1), ridge)
        if not self.tried:
            return None
        best, noise = self._best(self.tried), self._call.options["noise"]
        if size is None and best.size == most and self._least < best.size < terms:
            warn(f"the folds chose {most} features, all that max_features allows, so a better model may lie beyond")
        # Only the discriminant allows for noise and for a ridge.
        if best.ridge > 0 or (noise is not None and noise.any()):
            return best
        logistic = self._judge(best.size, best.ridge, "logistic")
        lead = (best.held_out.log_loss - logistic.held_out.log_loss) * self._weights.sum()
        return logistic if lead > _LEAST_LEAD else best

    def table(self) -> Fields:
        """Return a column for each of the candidates' figures."""
        rows = [{"size": each.size, "ridge": each.ridge, **asdict(each.held_out)} for each in self.tried]
        names = ("size", "ridge", "log_loss", "stderr", "accuracy") if rows else ()
        return {name: np.array([row[name] for row in rows]) for name in names}
