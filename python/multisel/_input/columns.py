"""Options that name some columns of X, or give something for each."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._text import warn
from .._types import Columns, Floats, Labels
from .frames import as_frame
from .labels import counts, find, line_up
from .layout import Layout
from .missing import is_missing


def is_collection(value: object) -> bool:
    """Return whether a value holds several things. Text and arrays of no dimension are one thing."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def _plain(item: Any) -> Any:
    if is_missing(item):
        return None
    return item.item() if isinstance(item, np.number | np.bool_ | np.str_ | np.ndarray) and item.ndim == 0 else item


def entries(value: Any, argument: str, *, allow_missing: bool = False) -> tuple[list[Any], Labels]:
    """Return the items of any sequence or mapping as Python objects, with their labels if they have any.

    With `allow_missing`, a missing one is None.
    """
    labels, frame = None, as_frame(value)
    if isinstance(value, Mapping):
        value, labels = value.values(), list(value)
    elif frame is not None and frame.flat:
        value, labels = frame.objects(0), None if frame.index is None else list(frame.index)
    elif frame is not None:
        raise TypeError(f"{argument} must be one sequence, not a table; pass one of its columns, or its column names")
    items = [_plain(item) for item in (value if is_collection(value) else [value])]
    for k, item in enumerate(items):
        if item is None and not allow_missing:
            where = labels[k] if labels else k
            raise ValueError(f"{argument} must have no missing or masked entries; found one at {where!r}")
    return items, labels


def in_column_order(layout: Layout, items: list[Any], labels: Labels, argument: str) -> list[Any]:
    """Match labelled items to the columns of X."""
    at = line_up(labels, layout.column_labels, layout.width, argument, "an entry for every feature")
    if at is None and labels and not counts(labels):
        warn(f"{argument} has labels, but X has no column names to match them to; its entries are taken in order")
    return items if at is None else [items[k] for k in at]


def for_each_column(layout: Layout, value: Any, argument: str) -> list[Any]:
    """Return an entry for each column. Labelled entries are matched by label."""
    return in_column_order(layout, *entries(value, argument), argument)


def by_feature(layout: Layout, values: Floats, argument: str) -> Floats:
    """Repeat each factor's entry for its features. Without factors, the kernels check the length."""
    if layout.levels and len(values) != layout.width:
        raise ValueError(f"{argument} must have an entry for each of the {layout.width} columns; found {len(values)}")
    return values[layout.owners] if layout.levels else values


def _is_mask(layout: Layout, items: list[Any], labels: Labels) -> bool:
    """Booleans are a mask. So are zeros and ones that make no sense as positions."""
    if not items or not all(isinstance(item, int | float) and item in (0, 1) for item in items):
        return False
    if all(isinstance(item, bool) for item in items):
        return True
    named = labels is not None and layout.column_labels is not None and None not in find(labels, layout.column_labels)
    return (named and not counts(labels or [])) or (len(items) == layout.width and len(set(items)) < len(items))


def _masked(layout: Layout, items: list[Any], labels: Labels, argument: str) -> list[int]:
    mask = in_column_order(layout, items, labels, argument)
    if len(mask) != layout.width:
        raise ValueError(f"{argument}, as a mask, must have {layout.width} entries; found {len(mask)}")
    if sum(mask) != sum(items):
        raise ValueError(f"{argument}, as a mask, must mark only columns of X; it marks labels that X lacks")
    return [j for j, item in enumerate(mask) if item]


def _position(layout: Layout, item: object, labelled: int | None, argument: str) -> int:
    """Resolve one column. `labelled` is the column that has the item for a label, if there is one."""
    if isinstance(item, numbers.Integral) and not isinstance(item, bool):
        j = int(item)
        hint = "" if labelled is None else f". To mean the column of that name, pass {str(layout.column(labelled))!r}"
        if not 0 <= j < layout.width:
            raise ValueError(f"{argument} must hold columns from 0 to {layout.width - 1}; found {j}{hint}")
        if labelled not in (None, j):
            warn(
                f"{argument} takes {j} as a position, which is the column labelled {layout.column(j)!r}, "
                f"though the column at position {labelled} is labelled {j}{hint}"
            )
        return j
    if labelled is not None:
        return labelled
    if isinstance(item, str) or (layout.column_labels and isinstance(item, float | tuple)):
        reason = "X has no such column" if layout.column_labels else "X has no column names"
        raise ValueError(f"{argument} names the column {item!r}, but {reason}")
    raise TypeError(f"{argument} must hold column positions or names; found {item!r}")


def _resolved(layout: Layout, columns: Columns, argument: str) -> tuple[list[int], list[str]]:
    """Return the columns given by position, by name or as a mask; and the names that may be those of levels."""
    if columns is None or (isinstance(columns, tuple) and not columns):
        return [], []
    known = layout.column_labels or []
    if isinstance(columns, tuple) and (whole := find(known, [columns])[0]) is not None:
        return [whole], []
    if isinstance(columns, Mapping) and not _is_mask(
        layout, [_plain(each) for each in columns.values()], list(columns)
    ):
        columns = list(columns)
    items, labels = entries(columns, argument)
    if isinstance(columns, Mapping):
        items = [label for label, item in columns.items() if item]
    elif _is_mask(layout, items, labels):
        return _masked(layout, items, labels, argument), []
    elif len(items) > 3 and all(isinstance(item, int) and item in (0, 1) for item in items):
        warn(f"{argument} is read as positions; as a mask it would have {layout.width} entries, not {len(items)}")
    whole_columns, levels = [], []
    for item, column in zip(items, find(known, items), strict=True):
        if column is None and isinstance(item, str) and item.endswith("]"):
            levels.append(item)
        else:
            whole_columns.append(_position(layout, item, column, argument))
    return whole_columns, levels


def positions(layout: Layout, columns: Columns, argument: str) -> list[int]:
    """Resolve columns given by position, by name or as a mask, to their features."""
    whole, names = _resolved(layout, columns, argument)
    levels = []
    # A first level that has no feature is what the others leave, and so stands for them all.
    firsts = {f"{layout.column(j)}[{own[0]}]": j for j, own in layout.levels.items() if own} if names else {}
    for name, k in zip(names, find(layout.feature_names or [], names) if names else [], strict=True):
        if k is None and name in firsts:
            whole.append(firsts[name])
        else:
            levels.append(_position(layout, name, k, argument))
    return [*(k for j in whole for k in layout.features_of(j)), *levels] if layout.levels else whole


def columns_named(layout: Layout, columns: Columns, argument: str, *, by_level: bool) -> set[int]:
    """Resolve columns before their levels are known. With `by_level`, ``Region[West]`` names its column."""
    whole, names = _resolved(layout, columns, argument)
    if not (by_level and names):
        return set(whole)
    return {*whole, *(j for j in range(layout.width) if any(name.startswith(f"{layout.column(j)}[") for name in names))}


def names_columns(layout: Layout, value: Any, n: int) -> bool:
    """Tell the names of columns from a column of data for n rows. Integers are data, since they could be either."""
    frame, known = as_frame(value), layout.column_labels or []
    if getattr(value, "ndim", 1) > 1 or (frame is not None and not frame.flat):
        return False
    if isinstance(value, tuple) and find(known, [value])[0] is not None:
        return True
    items = list(value if frame is None else frame.objects(0)) if is_collection(value) else [value]
    if len(items) == n:
        return all(isinstance(item, str) for item in items) and None not in find(known, items)
    labelled = None not in find(known, items) and not any(isinstance(item, int | np.integer) for item in items)
    return labelled or all(isinstance(item, str) for item in items)


def band_labels(layout: Layout, bands: Any) -> tuple[list[int], list[Any]]:
    """Give each feature the number of its band, or -1 if its label is a negative number. Also returns the labels."""
    if not is_collection(bands):
        raise TypeError(f"bands must be a label for each feature, as multisel.bands returns; found {bands!r}")
    items, labels = entries(bands, "bands")
    if labels is None and layout.levels and len(items) in {layout.p, layout.reported.p} - {layout.width}:
        # A first level that the caller's features lack is in the band of the second.
        owners = np.arange(layout.p) if len(items) == layout.p else np.cumsum(layout.is_reported) - layout.is_reported
    else:
        items, owners = in_column_order(layout, items, labels, "bands"), layout.owners
        if len(items) != layout.width or any(isinstance(item, list | np.ndarray | set | dict) for item in items):
            raise ValueError(f"bands must have one label for each of the {layout.width} features; found {len(items)}")
    numbered: dict[Any, int] = {}
    codes = [
        -1 if isinstance(item, int | float) and item < 0 else numbered.setdefault(item, len(numbered)) for item in items
    ]
    return [codes[j] for j in owners], list(numbered)


def group_labels(layout: Layout, groups: Any) -> list[int] | None:
    """Give each feature the number of its group. A factor is one, or lies within one."""
    labels = _column_groups(layout, groups)
    return [labels[j] if labels else int(j) for j in layout.owners] if layout.levels else labels


def _column_groups(layout: Layout, groups: Any) -> list[int] | None:
    """Number the groups, given as a label for each column or as collections of columns."""
    if groups is None:
        return None
    if not is_collection(groups):
        raise TypeError(f"groups must be a label for each feature, or lists of features; found {groups!r}")
    items, labels = entries(groups, "groups")
    by_column = not any(map(is_collection, items))
    if isinstance(groups, Mapping):
        by_column = by_column and None not in find(labels or [], map(layout.column, range(layout.width)))
    if by_column:
        items = in_column_order(layout, items, labels, "groups") if items else items
        if items and len(items) != layout.width:
            raise ValueError(f"groups must have a label for each of the {layout.width} features; found {len(items)}")
        numbered: dict[object, int] = {}
        return [numbered.setdefault(item, len(numbered)) for item in items] or None
    out = list(range(layout.width))
    for number, members in enumerate(items, start=layout.width):
        for j in layout.columns_of(positions(layout, members, "groups")).tolist():
            if out[j] not in (j, number):
                raise ValueError(f"groups must not overlap; column {layout.column(j)} is in two")
            out[j] = number
    return out
