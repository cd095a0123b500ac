"""The other implementations. Each returns an Outcome, or raises MissingError."""

from __future__ import annotations

import importlib
from dataclasses import dataclass
from typing import Any

from ..common import MissingError


@dataclass(frozen=True)
class Outcome:
    """A peer's time and answer. One that was stopped has no answer, and its time is a lower bound."""

    name: str
    seconds: float
    answer: Any = None


def installed(module: str) -> Any:
    """Import a peer."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise MissingError(module) from None
