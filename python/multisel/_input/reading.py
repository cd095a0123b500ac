"""How a method wants its data read."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .._types import Columns, Fields
from .missing import MissingValueError
from .scalars import as_flag, as_missing

#: The methods that take missing="ignore".
_IGNORING = frozenset(
    ("stepwise_path", "group_lasso_path", "svs", "svs_path", "mic", "mic_test", "association_test", "least_squares")
)
#: These select a factor's levels one by one, or penalise their coefficients. If the first level had no feature, their
#: answer would depend on which level sorts first.
_BY_LEVEL = _IGNORING - {"stepwise_path", "least_squares"} | {
    "mrsr_path",
    "lars_path",
    "stagewise_path",
    "ridge_path",
    "posterior",
}


def _needs_every_level(method: str, options: Fields) -> bool:
    # What is to be positive is a level's difference from the first.
    if options.get("positive") is True:
        return False
    ridge = options.get("ridge", 0.0)
    penalised = ridge != 0 if type(ridge) is float else any(np.ravel(list(ridge) if type(ridge) is set else ridge) != 0)
    by_correlation = isinstance(rule := options.get("rule"), str) and rule == "correlation"
    return method in _BY_LEVEL or penalised or by_correlation


@dataclass(frozen=True)
class Reading:
    """How the data are to be read."""

    missing: str = "raise"
    can_ignore: bool = False  #: Whether the method takes missing="ignore".
    impute: bool | None = None  #: None if the method cannot.
    intercept: bool | None = True  #: None reads a chunk for Moments, which keeps every declared level of a factor.
    target: str = "Y"
    every_level: bool = False  #: Whether a factor has a feature for its first level too.
    exclude: Columns = ()
    support: Columns = None  #: If given, the only columns that are used.
    covariates: Any = None
    #: Who takes a target that is text or categorical as classes.
    classes: Literal["regressor", "classifier"] | None = None

    @classmethod
    def of(cls, method: str, options: Fields, *, target: str) -> Reading:
        """Take it from a function's arguments, or an estimator's parameters. Iterators among them become lists."""
        for name in ("exclude", "support", "covariates", "ridge"):
            if name in options and isinstance(options[name], Iterator):
                options[name] = list(options[name])
        return cls(
            as_missing(options.get("missing", "raise"), can_ignore=method in _IGNORING),
            method in _IGNORING,
            as_flag(options["impute"], "impute") if "impute" in options else None,
            as_flag(options["fit_intercept"], "fit_intercept") if "fit_intercept" in options else None,
            target,
            _needs_every_level(method, options),
            options.get("exclude", ()),
            options.get("support"),
            options.get("covariates"),
        )

    @contextlib.contextmanager
    def remedies(self) -> Iterator[None]:
        """End the error for a missing value with the options that would deal with it."""
        try:
            yield
        except MissingValueError as error:
            ways = ["missing='drop' to drop those rows"]
            if error.argument in ("Y", "y"):
                ways += ["missing='ignore' to leave them out of the loss"] * self.can_ignore
            else:
                fill = "make them a level" if error.in_factor else "fill each with its column's mean"
                ways += [f"impute=True to {fill}"] * (self.impute is not None)
            remedy = "Fill them" if error.argument == "sample_weight" else f"Pass {', or '.join(ways)}"
            raise ValueError(f"{error.fault}. {remedy}") from None
