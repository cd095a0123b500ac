"""Imports an optional dependency, or names the extra that installs it."""

from __future__ import annotations

import importlib
from typing import Any


def require(module: str, extra: str, user: str) -> Any:
    """Return the module that `user` needs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{user} needs the package {module.partition('.')[0]!r}. Install multisel with its {extra!r} extra, "
            f"multisel[{extra}]: in a clone, pip install '.[{extra}]'"
        ) from error
