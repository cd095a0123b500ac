"""What every result shares: its names, its printing and its pickled form."""

from __future__ import annotations

import abc
import dataclasses
from typing import Any, ClassVar

from .._extras import require
from .._input.layout import Layout
from .._types import Fields, Names
from .display import Display
from .formats import FORMAT, upgraded


def kinship_share(layout: Layout, fields: Fields) -> Any:
    """Return the attribute of that name, which is None for independent rows."""
    shares = fields.get("kinship_share", ())
    return layout.shaped(shares) if len(shares) else None


class Result(abc.ABC):
    """The base of the result classes.

    A pickle refers to its class as ``multisel.<Name>`` and holds only built-in types, arrays and other
    results, so private modules can move without breaking it.
    """

    _layout: Layout
    #: Attributes that are rebuilt on demand, and so are not pickled.
    _caches: ClassVar[tuple[str, ...]] = ()

    @property
    def feature_names(self) -> Names:
        """The column names of X, with one for each level of a factor; or None if it had none."""
        return self._layout.reported.feature_names

    @property
    def target_names(self) -> Names:
        """The column names of Y, or None if it had none."""
        return self._layout.target_names

    @property
    def n_dropped(self) -> int:
        """The number of rows that ``missing="drop"`` left out."""
        return self._layout.n_dropped

    @abc.abstractmethod
    def _display(self) -> Display: ...

    @abc.abstractmethod
    def _frame(self, pandas: Any) -> Any: ...

    def to_frame(self) -> Any:
        """Return the result as a pandas data frame, whose layout the class describes."""
        return self._frame(require("pandas", "frames", "to_frame"))

    def __repr__(self) -> str:
        return self._display().text()

    def _repr_html_(self) -> str:
        return self._display().html()

    def __getstate__(self) -> Fields:
        state = {name: value for name, value in vars(self).items() if name not in self._caches}
        layout = {field.name: getattr(self._layout, field.name) for field in dataclasses.fields(Layout)}
        return {**state, "_layout": layout, "_format": FORMAT}

    def __setstate__(self, state: Fields) -> None:
        fields = upgraded(type(self).__name__, state)
        vars(self).update(fields, _layout=Layout(**fields["_layout"]))
