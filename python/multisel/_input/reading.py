"""How a method wants its data read."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .._native import core
from .._text import listing
from .._types import Columns, Fields
from .missing import MissingValueError
from .scalars import as_flag, as_text

#: What each method supports; see cpp/include/multisel/core/detail/prepare/support.hpp.
SUPPORTS = core.supports()
IGNORING = [method for method, abilities in SUPPORTS.items() if "missing" in abilities]


def as_missing(value: Any, *, can_ignore: bool) -> str:
    """Return the option ``missing``."""
    name, known = as_text(value, "missing"), ["raise", "drop", *["ignore"] * can_ignore]
    if name not in known:
        others = f". It is an option of {listing(IGNORING, 20)}" * (name == "ignore")
        raise ValueError(f"missing must be one of {', '.join(map(repr, known))}; found {name!r}{others}")
    return name


def _needs_every_level(method: str, options: Fields) -> bool:
    # What is to be positive is a level's difference from the first.
    if options.get("positive") is True:
        return False
    ridge = options.get("ridge", 0.0)
    penalised = ridge != 0 if type(ridge) is float else any(np.ravel(list(ridge) if type(ridge) is set else ridge) != 0)
    by_correlation = isinstance(rule := options.get("rule"), str) and rule == "correlation"
    return "by_level" in SUPPORTS.get(method, ()) or penalised or by_correlation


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
    can_drop: bool = True  #: Whether the method takes missing="drop".

    @classmethod
    def of(cls, method: str, options: Fields, *, target: str) -> Reading:
        """Take it from a function's arguments, or an estimator's parameters. Iterators among them become lists."""
        for name in ("exclude", "support", "covariates", "ridge"):
            if name in options and isinstance(options[name], Iterator):
                options[name] = list(options[name])
        return cls(
            as_missing(options.get("missing", "raise"), can_ignore=method in IGNORING),
            method in IGNORING,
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
            ways = ["missing='drop' to drop those rows"] * self.can_drop
            if error.argument in ("Y", "y"):
                ways += ["missing='ignore' to leave them out of the loss"] * self.can_ignore
            else:
                fill = "make them a level" if error.in_factor else "fill each with its column's mean"
                ways += [f"impute=True to {fill}"] * (self.impute is not None)
            remedy = "Fill them" if error.argument == "sample_weight" else f"Pass {', or '.join(ways)}"
            raise ValueError(f"{error.fault}. {remedy}") from None
