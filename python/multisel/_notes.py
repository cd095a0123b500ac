"""Puts the caller's labels into the kernels' notes, and raises them; see cpp/include/multisel/core/notes.hpp."""

from __future__ import annotations

import importlib
from typing import cast

from ._input.data import Inputs
from ._input.layout import Layout
from ._text import ConvergenceWarning, listing, warn
from ._types import Fields

_CATEGORIES = {"warning": UserWarning, "convergence": ConvergenceWarning}


def _sentence(note: Fields, layout: Layout, inputs: Inputs | None = None) -> str:
    rows = inputs.row_names(note["rows"]) if inputs and len(note["rows"]) else []
    return str(note["pattern"]).format(
        features=listing([layout.feature(j) for j in note["features"]], 20),
        columns=listing([repr(label) for label in layout.column_keys(note["features"])]),
        targets=listing([layout.targets()[t] for t in note["targets"]], 3),
        rows=f"{'rows' if len(rows) > 1 else 'row'} {listing(rows, 5)}",
    )


def _category(note: Fields) -> type[Warning]:
    # Only an estimator has this note, and scikit-learn's users filter on its own class.
    if note["code"] == "cut_short":
        return cast("type[Warning]", importlib.import_module("sklearn.exceptions").ConvergenceWarning)
    return _CATEGORIES[note["kind"]]


def raise_notes(notes: list[Fields], layout: Layout, inputs: Inputs | None = None) -> None:
    """Warn of each note that is more than a remark. One that names rows needs the `inputs`."""
    for note in notes:
        if note["kind"] in _CATEGORIES:
            warn(_sentence(note, layout, inputs), _category(note))


def remarks(notes: list[Fields], layout: Layout) -> list[str]:
    """Return the notes as sentences, to print under a table."""
    return [f"{text[0].upper()}{text[1:]}." for text in (_sentence(note, layout) for note in notes)]
