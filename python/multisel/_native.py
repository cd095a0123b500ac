"""Loads the extension module for the best instruction set that this machine runs."""

from __future__ import annotations

import importlib
import importlib.util
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _cpu


def usable_isas() -> list[str]:
    """Return the instruction sets that are both built and supported, the fastest first."""
    supported = {"avx512": _cpu.avx512, "avx2": _cpu.avx2, "baseline": True}
    return [isa for isa, runs in supported.items() if runs and importlib.util.find_spec(f"multisel._core_{isa}")]


def _chosen_isa() -> str:
    usable = usable_isas()
    if not usable:
        raise ImportError("multisel has no extension module that this CPU can run; reinstall it with a full build")
    wanted = os.environ.get("MULTISEL_ISA", "").strip().lower() or usable[0]
    if wanted not in usable:
        raise ImportError(f"MULTISEL_ISA must be one of {usable} on this machine and build; found {wanted!r}")
    return wanted


if TYPE_CHECKING:
    from . import _core as core
else:
    core = importlib.import_module(f"multisel._core_{_chosen_isa()}")

__all__ = ["build_info", "core", "get_cmake_dir", "get_include", "usable_isas"]


def build_info() -> dict[str, Any]:
    """Describe the build in use.

    Returns
    -------
    dict
        ``version``; ``isa``, the instruction set in use; ``isas``, those that ``MULTISEL_ISA`` may name;
        ``openmp``; ``threads``, the default number right now; and the ``eigen`` version.
    """
    return {**core.build_info(), "isas": usable_isas()}


def get_include() -> str:
    """Return the directory that holds ``multisel/multisel.hpp``, for a compiler's include path."""
    return str(Path(_cpu.__file__).parent / "include")


def get_cmake_dir() -> str:
    """Return the directory that holds ``multiselConfig.cmake``, for ``-Dmultisel_DIR``."""
    return str(Path(_cpu.__file__).parent / "share" / "cmake" / "multisel")
