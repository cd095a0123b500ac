"""Print reference.md, the Python reference, from the docstrings."""

from __future__ import annotations

import functools
import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import Any

MODULES = ["multisel", "multisel.estimators", "multisel.plot", "multisel.dask", "multisel.datasets"]


def _entries(text: str) -> str:
    """Turn `name : type` lines, each with an indented description, into a list."""
    items = []
    for entry in re.split(r"\n(?=\S)", text):
        head, _, description = entry.partition("\n")
        name, _, kind = head.partition(" : ")
        items.append(
            f"- `{name}`"
            + (f" ({kind})" if kind else "")
            + (f": {' '.join(description.split())}" if description else "")
        )
    return "\n".join(items)


def _markdown(docstring: str) -> str:
    blocks = []
    for block in docstring.replace("``", "`").split("\n\n"):
        title, rule, body = [*block.split("\n", 2), "", ""][:3]
        if title == "Examples":
            blocks.append(f"```python\n{body}\n```")
        elif rule.startswith("---"):
            blocks.append(f"{title}:\n\n{_entries(body)}")
        else:
            blocks.append(_entries(block) if re.match(r"\w+ : ", block) else block)
    return "\n\n".join(blocks)


def _signature(name: str, function: Any) -> str:
    empty = inspect.Parameter.empty
    parameters = [
        p.replace(annotation=empty) for p in inspect.signature(function).parameters.values() if p.name != "self"
    ]
    return f"{name}{inspect.Signature(parameters)}"


def _members(kind: type) -> Iterator[str]:
    for name, member in vars(kind).items():
        if (
            name.startswith("_")
            or not (doc := inspect.getdoc(getattr(kind, name)))
            or re.fullmatch(r"set_\w+_request", name)
        ):
            continue
        if isinstance(member, property | functools.cached_property):
            yield f"**`{name}`**: {_markdown(doc)}"
        elif inspect.isroutine(member):
            yield f"**`{_signature(name, getattr(kind, name))}`**: {_markdown(doc)}"


def _sections() -> Iterator[str]:
    yield "# Python reference\n\n`make reference` writes this page from the docstrings."
    for module in map(importlib.import_module, MODULES):
        yield f"## {module.__name__}\n\n{_markdown(inspect.getdoc(module) or '')}"
        for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
            item = getattr(module, name)
            yield f"### {name}"
            if inspect.isfunction(item) or hasattr(item, "fit"):
                yield "```python\n" + textwrap.fill(_signature(name, item), 110, subsequent_indent="    ") + "\n```"
            yield _markdown(inspect.getdoc(item) or "")
            if inspect.isclass(item):
                yield from _members(item)


def page() -> str:
    """Return the page."""
    return "\n\n".join(_sections()) + "\n"


if __name__ == "__main__":
    print(page(), end="")
