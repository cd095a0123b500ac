"""Checks the types of options that are one value."""

from __future__ import annotations

import numbers
from typing import Any, cast

import numpy as np

# Each check takes the built-in type first: asking an abstract class is slow enough to show in a small fit.


def as_flag(value: object, name: str) -> bool:
    """Accept True or False, and nothing that is merely truthy."""
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False; found {value!r}")
    return bool(value)


def as_integer(value: object, name: str) -> int:
    """Accept an integer. One beyond 64 bits is as good as the largest that fits."""
    if type(value) is not int and (isinstance(value, bool) or not isinstance(value, numbers.Integral)):
        raise TypeError(f"{name} must be an integer; found {value!r}")
    return max(-(2**62), min(int(value), 2**62))


def as_real(value: object, name: str) -> float:
    """Accept a real number."""
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0 and not getattr(value, "mask", False):
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number; found {value!r}")
    # np.float32(0.2) means 0.2, and not 0.200000003.
    return float(str(value) if isinstance(value, np.float32 | np.float16) else value)


def as_text(value: object, name: str) -> str:
    """Accept a string."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string; found {value!r}")
    return value


def as_threads(value: object, name: str) -> int:
    """Accept a number of threads."""
    count = as_integer(value, name)
    if count < 1:
        raise ValueError(f"{name} must be at least 1, or None for every available core; found {count}")
    return min(count, 2**20)


def as_generator(value: Any, name: str) -> np.random.Generator | np.random.RandomState:
    """Accept a seed, a generator, or None for a fresh one."""
    if not isinstance(value, numbers.Integral | np.random.Generator | np.random.RandomState | None):
        raise TypeError(f"{name} must be an integer, a Generator or None; found {value!r}")
    if isinstance(value, numbers.Integral) and int(value) < 0:
        raise ValueError(f"{name} must not be negative; found {value}")
    return value if isinstance(value, np.random.RandomState) else np.random.default_rng(cast("Any", value))


def as_seed(value: Any, name: str) -> int:
    """Return the seed for a kernel. An integer is that seed, as in C++."""
    if (type(value) is int or isinstance(value, numbers.Integral)) and int(value) >= 0:
        return int(value) % 2**64
    return int.from_bytes(as_generator(value, name).bytes(8), "little")
