"""Checks the types of options. Their ranges are checked by the kernels, once for both languages."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from typing import Any

import numpy as np

from ._types import Fields


def as_flag(value: object, name: str) -> bool:
    """Accept True or False, and nothing that is merely truthy."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; found {value!r}")
    return bool(value)


def as_integer(value: object, name: str) -> int:
    """Accept an integer. One beyond 64 bits is as good as the largest that fits."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer; found {value!r}")
    return max(-(2**62), min(int(value), 2**62))


def as_real(value: object, name: str) -> float:
    """Accept a real number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number; found {value!r}")
    return float(value)


def as_text(value: object, name: str) -> str:
    """Accept a string."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string; found {value!r}")
    return value


def ignores_holes(missing: object) -> bool:
    """Read the option `missing`, on which the conversion of Y depends."""
    if as_text(missing, "missing") not in ("raise", "ignore"):
        raise ValueError(f"missing must be one of 'raise', 'ignore'; found {missing!r}")
    return missing == "ignore"


def _as_threads(value: object, name: str) -> int:
    count = as_integer(value, name)
    if count < 1:
        raise ValueError(f"{name} must be at least 1, or None for every available core; found {count}")
    return min(count, 2**20)


def _optional(check: Callable[[object, str], Any]) -> Callable[[object, str], Any]:
    return lambda value, name: None if value is None else check(value, name)


_CHECKS: dict[str, Callable[[object, str], Any]] = {
    **dict.fromkeys(("fit_intercept", "scale_x", "scale_y", "positive", "shared"), as_flag),
    **dict.fromkeys(("norm", "step", "l1_ratio", "tol", "radius", "bits_per_coef", "shrinkage", "alpha"), as_real),
    **dict.fromkeys(("method", "direction", "rule", "missing", "criterion", "coding", "correction", "scope"), as_text),
    **dict.fromkeys(("max_features", "max_steps"), _optional(as_integer)),
    "top": as_integer,
    "time_limit": _optional(as_real),
    "n_threads": _optional(_as_threads),
}


def checked(options: Fields) -> Fields:
    """Return the options with each scalar one in the type that the kernels read."""
    return {name: _CHECKS[name](value, name) if name in _CHECKS else value for name, value in options.items()}
