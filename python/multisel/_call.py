"""One call of a kernel: its data and options in, its progress and warnings out."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ._input.data import Inputs
from ._input.options import read_options
from ._input.reading import Reading
from ._notes import raise_notes
from ._progress import Update, on_main_thread, progress_bar
from ._types import Fields, Floats, Table

#: The options that Python acts on itself. A kernel refuses any other that it does not read.
_FACADE_OPTIONS = ("impute", "executor", "band_labels")


class Call:
    """A public function's arguments, read. The function starts with ``Call(function=..., **locals())``."""

    def __init__(self, X: Table, sample_weight: Table = None, *, function: str = "", **given: Any) -> None:
        """`function` is its name, by which `Reading` knows its needs."""
        self.reading = how = Reading.of(function, given, target="y" if "y" in given else "Y")
        self.inputs = Inputs.read(X, given.pop(how.target, None), sample_weight, how)
        self.options = read_options(given, self.inputs)
        if how.can_ignore:
            self.options["missing"] = "ignore" if how.missing == "ignore" else "raise"
        else:
            self.options.pop("missing", None)
        self.layout = self.inputs.layout

    def kernel_options(self, update: Update | None) -> Fields:
        """Return the options for a kernel, which reports its progress to `update`."""
        own = {name: value for name, value in self.options.items() if name not in _FACADE_OPTIONS}
        return {**own, "sample_weight": self.inputs.weights, "progress": update, "main_thread": on_main_thread()}

    def run(self, kernel: Callable[[object, Fields], Fields]) -> Fields:
        """Call a kernel, and raise its notes."""
        with progress_bar(self.options.get("progress", False), kernel.__name__) as update, self.reading.remedies():
            fields = kernel(self.inputs.for_kernel, self.kernel_options(update))
        raise_notes(fields.get("notes", []), self.layout, self.inputs)
        return fields

    def degrees_of_freedom(self, each: Floats) -> Any:
        """Return each target's where missing values may make them differ, and else the one that all have."""
        return self.layout.shaped(each) if self.reading.missing == "ignore" else float(each[0])
