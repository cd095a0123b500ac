"""Phrases for messages and tables, and warnings that point at the caller's line."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

#: A larger gap than this says nothing that a reader could use, and is not shown.
TELLING_GAP = 0.5


class ConvergenceWarning(UserWarning):
    """A solver stopped short of its tolerance. The result holds the best point, and its gap."""


def _calling_modules() -> Iterator[str]:
    """Yield the module of each frame of the stack, from the caller's outwards."""
    frame = inspect.currentframe()
    while frame is not None and (frame := frame.f_back) is not None:
        yield frame.f_globals.get("__name__", "")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the first frame outside this package."""
    level = 1
    for module in _calling_modules():
        if module.partition(".")[0] != "multisel":
            break
        level += 1
    warnings.warn(message, category, stacklevel=level)


def listing(names: Sequence[object], most: int = 8) -> str:
    """Join the first few names."""
    more = f", ... ({len(names) - most} more)" if len(names) > most else ""
    return ", ".join(map(str, names[:most])) + more


def counted(count: int, noun: str) -> str:
    """Return, say, '1 target' or '3 targets'."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def proof(gap: float) -> str:
    """Say what a gap proves."""
    if gap == 0:
        return "proven"
    return f"within {100 * gap:.2g}%" if gap < TELLING_GAP else "not proven"


def spread_of(values: Any) -> str:
    """Return a number, or say '3 to 5' of several."""
    least, most = np.min(values), np.max(values)
    return f"{least:g}" if least == most else f"{least:g} to {most:g}"
