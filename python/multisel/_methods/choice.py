"""Chooses the size of a model for an estimator: by cross-validation, by a criterion, or by both."""

from __future__ import annotations

import dataclasses
import numbers
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._input.columns import group_labels, positions
from .._input.data import Inputs
from .._input.folds import DEFAULT_FOLDS, read_folds
from .._input.scalars import as_integer, as_real
from .._results.criteria import WIDE_FACTOR
from .._results.cross_validation import CrossValidation
from .._results.model import Model
from .._results.path import Path
from .._results.subsets import Subsets
from .._text import warn
from .._types import Fields, Floats
from .paths import group_lasso_path, stepwise_path
from .resampling import read_ridges, selector_call, unpaid_factors, validate
from .subset import best_model, best_subset

#: A criterion's path is first run to this many features, and further while the choice lies in its upper half.
_FIRST_CAP = 64
#: The depth of the group lasso's grid under a criterion. Spectra need it.
_DEEP_GRID = 1e-5
#: The share of a local search's work that each fold gets. Five times more chose no better sizes on six real sets.
_FOLD_EFFORT = 0.02
#: Under this many rows the best subsets change so much from fold to fold that one shuffle is too few. Three, and
#: a mean over neighbouring sizes, lowered the held-out error on those sets by 3%.
_FEW_ROWS, _SUBSET_REPEATS = 1000, 3


@dataclass(frozen=True)
class Choice:
    """A model, its parameter, and the cross-validation and the path or subsets behind it, if there were any."""

    model: Model
    param: float
    validation: CrossValidation | None = None
    result: Path | Subsets | None = None
    #: The model's position among the validation's parameters; or each target's own.
    index: int | list[int] = 0


@dataclass(frozen=True)
class Chooser:
    """How an estimator was asked to choose."""

    inputs: Inputs
    criterion: str
    cv: Any
    repeats: int
    row_groups: Any
    random_state: Any
    max_features: int | None
    refit: bool

    @property
    def _rows(self) -> int:
        weights = self.inputs.weights
        return len(self.inputs.source[1]) if weights is None else int(np.count_nonzero(weights))

    @property
    def _insisted(self) -> bool:
        """Whether the caller asked for cross-validation, in so many words or by setting it up."""
        set_up = self._own_folds or self.repeats != 1 or self.row_groups is not None
        return self.criterion == "cv" or (self.criterion == "auto" and set_up)

    @property
    def _own_folds(self) -> bool:
        return not (self.cv is None or (isinstance(self.cv, numbers.Integral) and int(self.cv) == DEFAULT_FOLDS))

    @property
    def _foldable(self) -> bool:
        """Whether holding out rows can tell anything. Not on a few, or on a design whose repeats are weights."""
        p = self.inputs.layout.p
        summarised = self._rows < 2 * (p + 1) and self.inputs.n >= max(10 * p, 2 * self._rows)
        return self._rows >= 2 * DEFAULT_FOLDS and not summarised

    @property
    def named(self) -> str:
        """The criterion to use without cross-validation."""
        return "ebic" if self.criterion == "auto" else self.criterion

    def largest(self, least: int = 0) -> int:
        """Return the most features for a criterion: all, or half the samples where all could fit any data."""
        if self.max_features is not None:
            return as_integer(self.max_features, "max_features")
        n, p = self.inputs.n, self.inputs.layout.p
        return p if p < n - 2 else max(least, 1, min(p, int(n) // 2))

    def warn_at_cap(self, cap: int) -> None:
        """Say that a criterion took the largest model that it was offered."""
        warn(
            f"{self.named!r} chose the largest model on offer, of up to {cap} features; "
            "raise max_features, or use criterion='cv'"
        )

    def validated(self, method: Callable[..., Any], options: Fields) -> Choice | None:
        """Choose by cross-validation, if that is called for."""
        if self.criterion not in ("cv", "auto") and self._own_folds:
            warn(f"cv has no effect with criterion={self.criterion!r}; use criterion='cv'")
        if not self._insisted and not (self.criterion == "auto" and self._foldable):
            return None
        call = selector_call(method, self.inputs, None, "cross-validation", options)
        folds = read_folds(self.cv, self.row_groups, self.random_state, self.inputs)
        shuffles = method is best_subset and self._rows < _FEW_ROWS and not self._insisted
        repeats = _SUBSET_REPEATS if shuffles else self.repeats
        try:
            found, fields = validate(
                call, folds, repeats=repeats, refit=self.refit, stop_early=True, max_features=self.max_features
            )
        except ValueError as error:
            # A fold may lack the rows that backward elimination or the included features need.
            if self._insisted or "training rows of split" not in str(error):
                raise
            return None
        result, points = found.result, fields["points"]
        if isinstance(result, Path):
            k = self._index(found, found.mean, found.stderr, lambda: result.scores("ebic")[points])
            return Choice(result[points[k]], float(found.params[k]), found, result, k)
        curves = [(found.mean, found.stderr)]
        if len(result._boards) > 1:
            curves = list(zip(fields["target_errors"].T, fields["target_stderr"].T, strict=True))
        own = [
            self._index(found, *curve, partial(result._own_scores, "ebic", board, points))
            for board, curve in enumerate(curves)
        ]
        model = result._joined([int(found.params[k]) for k in own])
        return Choice(model, float(found.params[max(own)]), found, result, own if len(own) > 1 else own[0])

    def _index(self, found: CrossValidation, errors: Floats, stderr: Floats, ebic: Callable[[], Floats]) -> int:
        """Return the candidate of least error or, by default, EBIC's if it is no larger and within one standard error.

        The least held-out error often takes in some noise, which a criterion is good at leaving out. But on a path that
        shrinks, the criterion is too strict unless the samples far outnumber the features.
        """
        # Of several exact fits to one target, the smallest wins.
        least = found.best_index if errors is found.mean else int(np.argmax(errors <= errors.min() + 1e-18 * errors[0]))
        best = least
        if self._insisted:
            return best
        if isinstance(found.result, Subsets) and len(errors) > 2:
            logs = np.pad(np.log(np.maximum(errors, 1e-300)), 1, "edge")
            best = int((logs[:-2] + logs[1:-1] + logs[2:]).argmin())
        if self.inputs.n < self._rows / 2 or not np.isfinite(errors[best]):
            return best
        sizes = found.n_features if errors is found.mean else found.params
        smaller = np.flatnonzero(sizes <= max(sizes[best], sizes[least]))
        own = int(smaller[ebic()[smaller].argmin()])
        trusted = found.param_name == "size" or self._rows >= 2 * self.inputs.layout.p or found.n_features[own] == 0
        return own if trusted and errors[own] <= errors[least] + stderr[least] else best

    def _without_unpaid(self, method: Callable[..., Any], options: Fields) -> Fields:
        """Exclude the factors that do not pay for their columns. As one feature each, they would enter first."""
        layout = self.inputs.layout
        if not layout.levels and options["groups"] is None:
            return options
        call = selector_call(method, self.inputs, None, "the choice of a size", dict(options))
        if not (unpaid := unpaid_factors(call)).size:
            return options
        return {
            **options,
            "exclude": np.isin(range(layout.width), [*layout.columns_of(call.options["exclude"]), *unpaid]),
        }

    def _needs_own_factors(self, options: Fields) -> bool:
        """Whether a wide factor may pay for one target and block another. Then only a criterion can choose for each."""
        layout = self.inputs.layout
        left = layout.levels.keys() - set(layout.columns_of(positions(layout, options["exclude"], "exclude")).tolist())
        return not options["shared"] and layout.q > 1 and any(len(layout.features_of(j)) >= WIDE_FACTOR for j in left)

    def path_point(self, method: Callable[..., Any], options: Fields) -> Choice:
        """Choose a point of a path."""
        if method is stepwise_path:
            options = self._without_unpaid(method, options)
        if choice := self.validated(method, dict(options)):
            return choice
        forced = len(positions(self.inputs.layout, options.get("include"), "include"))
        largest, cap = self.largest(forced), _FIRST_CAP + forced
        grid = {"eps": _DEEP_GRID} if method is group_lasso_path else {}
        while True:
            cap = min(cap, largest)
            path = method(self.inputs, max_features=cap, **options, **grid)
            # One sample leaves nothing to score.
            k = path._best(self.named) if self._rows > 1 else 0
            size = len(path._support(k))
            if cap == largest or 2 * size <= cap:
                break
            cap *= 4
        if path.status == "max_features" and k == len(path) - 1 and size > forced:
            self.warn_at_cap(cap)
        return Choice(path[k], float(path.params[k]), result=path)

    def subset(self, size: int | None, options: Fields) -> tuple[Choice, float, str]:
        """Choose a subset, of the given size if there is one. Also returns its gap, and the search's status.

        The ridge that was taken stays in `options`.
        """
        layout = self.inputs.layout
        labels = group_labels(layout, options["groups"]) or list(range(layout.p))
        forced = len({labels[j] for j in positions(layout, options["include"], "include")})
        if size is None and self.criterion in ("auto", "cv"):
            options.update(self._without_unpaid(best_subset, options))
        cheaper = {**options, "effort": _FOLD_EFFORT * as_real(options["effort"], "effort")}
        ridges, choice = read_ridges(options["ridge"]), None
        if len(ridges) > 1:
            if self.criterion not in ("auto", "cv"):
                raise ValueError(f"ridge must be one number with criterion={self.criterion!r}; use criterion='cv'")
            chooser = self if self._foldable else dataclasses.replace(self, criterion="cv")
            choice = chooser.validated(best_subset, cheaper if size is None else {**cheaper, "sizes": size})
        elif size is None and (self._insisted or not self._needs_own_factors(options)):
            choice = self.validated(best_subset, cheaper)
        compared = choice and choice.validation and choice.validation.result
        options["ridge"] = compared.ridge if isinstance(compared, Subsets) else ridges[0]
        if size is None and choice is None and self._rows > 1:
            # Sizes count groups, and the cap counts columns.
            widest = max(Counter(labels).values())
            cap = (
                self.largest()
                if self.max_features is not None or self.largest() == layout.p
                else max(1, self.largest() // widest)
            )
            cap = max(forced, min(cap, len(set(labels))))
            best = best_model(self.inputs, criterion=self.named, sizes=range(forced, cap + 1), **options)
            size = len({labels[j] for j in best._entered})
            if forced < cap == size < len(set(labels)):
                self.warn_at_cap(cap)
            return Choice(best, size), best.gap, best.status
        if choice is not None and choice.validation is not None and isinstance(compared, Subsets):
            # The folds' search was brief, so a size that it did not prove is searched again.
            sizes, status = choice.validation.params[np.atleast_1d(choice.index)].astype(int).tolist(), "optimal"
            if unproven := [each for each in sizes if compared.gap(each) > 0]:
                found = best_subset(self.inputs, sizes=unproven, **options)
                compared._adopt(found)
                status = found.status
            return dataclasses.replace(choice, model=compared._joined(sizes)), max(map(compared.gap, sizes)), status
        size = forced if size is None else size
        found = best_subset(self.inputs, sizes=size, **options)
        if not len(found.sizes):
            raise ValueError(f"n_features must allow a subset that keeps min_distance; none of {size} was found")
        return Choice(found[size], size, result=found), found.gap(size), found.status
