"""Describes the public interface. Run on a release, it writes that release's record: python interface.py NAME."""

import importlib
import inspect
import json
import sys
from pathlib import Path

MODULES = ["multisel", "multisel.estimators", "multisel.plot", "multisel.dask", "multisel.datasets"]


def _parameters(function):
    return [
        f"{p.kind.name} {p.name}" + ("" if p.default is p.empty else f"={p.default!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def _members(kind):
    """What a class of ours defines. What it inherits from elsewhere changes with that library."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("multisel")]
    names = {name for base in ours for name in vars(base) if not name.endswith("_request")}
    public = {name for name in names if not name.startswith("_") or inspect.isfunction(getattr(kind, name))}
    return sorted(name for name in public if name[0] != "_" or (name.endswith("__") and name not in PROTOCOL))


PROTOCOL = {"__init__", "__getstate__", "__setstate__", "__sklearn_tags__", "__replace__"}


def describe():
    """Each public name, with its parameters, its public bases, or nothing for an attribute."""
    out = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            item, key = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(item):
                out[key] = _parameters(item)
                continue
            out[key] = _parameters(item) if hasattr(item, "fit") else []
            for base in item.__mro__[1:]:
                if base.__name__ in module.__all__ or base.__module__ == "builtins":
                    out[f"{key} is a {base.__name__}"] = []
            for member in _members(item):
                value = getattr(item, member)
                out[f"{key}.{member}"] = _parameters(value) if callable(value) else []
    return out


if __name__ == "__main__":
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in describe().items())
    with (Path(__file__).parent / f"{sys.argv[1]}.json").open("x") as file:
        file.write(f"{{\n{lines}\n}}\n")
