"""Knows which method takes which option, so that the error for a misplaced one can say where it belongs."""

from __future__ import annotations

import difflib
import functools
import inspect
from collections.abc import Callable, Collection
from typing import ParamSpec, TypeVar

from ._text import listing

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

#: The options of each public function, and of each estimator once those are imported.
OPTIONS: dict[str, frozenset[str]] = {}


def require_known(method: str, given: Collection[str]) -> None:
    """Refuse an option that the method lacks, and name the methods that have it."""
    for name in sorted(set(given) - OPTIONS[method]):
        having = [other for other, options in OPTIONS.items() if name in options]
        # An estimator's name is capitalised, and its user is best served by other estimators.
        alike = [other for other in having if other[0].isupper() == method[0].isupper()]
        close = difflib.get_close_matches(name, OPTIONS[method], 1)
        hint = (
            f"It is an option of {listing(alike or having, 20)}"
            if having
            else f"Did you mean {close[0]!r}?"
            if close
            else ""
        )
        raise TypeError(f"{method}() got an unexpected keyword argument {name!r}. {hint}".strip())


def declared(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Record the options of a function, or of an estimator's constructor, and check those that it is given."""
    method = function.__qualname__.partition(".")[0]
    OPTIONS[method] = known = frozenset(inspect.signature(function).parameters) - {"self"}

    @functools.wraps(function)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        if not known.issuperset(kwargs):
            require_known(method, kwargs)
        return function(*args, **kwargs)

    return checked
