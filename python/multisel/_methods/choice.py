"""Has the size of an estimator's model chosen; the rules are in cpp/include/multisel/resampling/detail/chooser.hpp."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._call import Call
from .._input.data import Inputs
from .._input.folds import DEFAULT_FOLDS, numbered_row_groups, read_folds
from .._input.scalars import as_integer
from .._native import core
from .._results.cross_validation import CrossValidation
from .._results.method_models import BestModel
from .._results.model import Model
from .._results.path import Path
from .._results.subsets import Subsets
from .._text import warn
from .._types import Fields
from .resampling import method_result, run_on_folds, selector_call, validation_result


@dataclass(frozen=True)
class Choice:
    """A model, its parameter, and the cross-validation and the path or subsets behind it, if there were any."""

    model: Model
    param: float
    validation: CrossValidation | None = None
    result: Path | Subsets | None = None
    #: The model's position among the validation's parameters; or each target's own.
    index: int | list[int] = 0
    #: For subsets: the proven gap, and the ridge that was taken.
    gap: float = 0.0
    ridge: float = 0.0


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

    def choose(self, method: Callable[..., Any], options: Fields, size: int | None = None) -> Choice:
        """Choose a point of a path, or a subset. Given a subset's `size`, only its ridge may be left to choose."""
        call = selector_call(method, self.inputs, None, "the choice of a size", dict(options))
        settings = {"criterion": self.criterion, "max_features": self.max_features, "refit": self.refit}
        given = {} if size is None else {"size": size}
        fields = run_on_folds(
            core.choose_model, call, self._folds(call, size), repeats=self.repeats, **settings, **given
        )
        criterion = "ebic" if self.criterion == "auto" else self.criterion
        validation = result = None
        if "best" in fields:
            model: Model = BestModel(call, fields["best"], criterion)
        else:
            validation = validation_result(call, fields["validation"]) if "validation" in fields else None
            result = validation.result if validation else method_result(call, fields["result"])
            points = fields["points"].tolist()
            model = result[points[0]] if isinstance(result, Path) else result._joined(points)
        places = fields["places"].tolist() or [0]
        index = places if len(places) > 1 else places[0]
        return Choice(model, fields["param"], validation, result, index, fields["gap"], fields["ridge"])

    def given(self, model: Model, param: float, name: str) -> Choice:
        """Take the model of a penalty that the caller has fixed, which max_features cannot then limit."""
        if self.max_features is not None and len(model._entered) > as_integer(self.max_features, "max_features"):
            warn(
                f"{name}={param:g} selects {len(model._entered)} features, more than max_features={self.max_features}, "
                f"which limits only the choice of the {name}"
            )
        return Choice(model, param)

    def _folds(self, call: Call, size: int | None) -> Fields:
        """Read the folds, unless nothing would use them."""
        own = not (self.cv is None or (isinstance(self.cv, numbers.Integral) and int(self.cv) == DEFAULT_FOLDS))
        validates, to_choose = self.criterion in ("auto", "cv"), size is None or "ridges" in call.options
        if own and to_choose and not validates:
            warn(f"cv has no effect with criterion={self.criterion!r}; use criterion='cv'")
        if validates and to_choose:
            return read_folds(self.cv, self.row_groups, self.random_state, self.inputs)
        folds = read_folds(None, None, 0, self.inputs)
        if self.row_groups is not None and not validates:
            folds["row_groups"] = numbered_row_groups(self.row_groups, self.inputs)
        return folds
