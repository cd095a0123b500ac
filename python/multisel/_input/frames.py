"""One view of the labelled tables of pandas, Polars, Arrow and xarray.

No library is imported unless the caller has done so.
"""

from __future__ import annotations

import abc
import sys
from collections.abc import Hashable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from .._types import Floats, Objects

#: What a column's type says of it. Anything but numbers and categories is judged by its entries.
Kind: TypeAlias = Literal["number", "category", "objects"]


def is_a(value: object, library: str, *kinds: str) -> bool:
    """Return whether a value is of one of a library's classes."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, kind) for kind in kinds))


def _objects(items: Sequence[object]) -> Objects:
    return np.fromiter(items, dtype=object, count=len(items))


class Frame(abc.ABC):
    """A table, or with `flat` a single column."""

    #: The row labels as a pandas index, in the libraries that have them.
    index: Any = None

    def __init__(self, table: Any, labels: list[Hashable] | None, dtypes: list[Any], flat: bool) -> None:
        self.table = table
        self.labels = labels
        self.dtypes = dtypes
        self.flat = flat

    def __len__(self) -> int:
        return len(self.table)

    def label(self, j: int) -> Hashable:
        """Return a column's label, or else its position."""
        return self.labels[j] if self.labels else j

    def levels(self, j: int) -> list[Any] | None:
        """Return a categorical column's levels, if its type puts them in an order."""
        return None

    def uniform(self) -> Any:
        """Return the whole table as an array of its own type, if all its columns have one."""
        return None

    @abc.abstractmethod
    def kind(self, j: int) -> Kind:
        """Say what column j holds."""

    @abc.abstractmethod
    def take(self, columns: list[int]) -> Any:
        """Return some columns, in the library's own type."""

    @abc.abstractmethod
    def numbers(self, columns: list[int]) -> Floats:
        """Return columns of numbers as a matrix, with NaN for whatever is missing."""

    @abc.abstractmethod
    def objects(self, j: int) -> Objects:
        """Return any column's entries as Python objects."""


class _Pandas(Frame):
    def __init__(self, value: Any) -> None:
        table = value if value.ndim == 2 else value.to_frame()
        super().__init__(table, list(table.columns), list(table.dtypes), value.ndim == 1)
        self.index = table.index

    def kind(self, j: int) -> Kind:
        dtype = self.dtypes[j]
        return "number" if dtype.kind in "biuf" else "category" if dtype.name == "category" else "objects"

    def levels(self, j: int) -> list[Any] | None:
        return list(self.dtypes[j].categories) if self.kind(j) == "category" else None

    def uniform(self) -> Any:
        alike = len(set(self.dtypes)) == 1 and isinstance(self.dtypes[0], np.dtype) and self.kind(0) == "number"
        return self.table.to_numpy() if alike and not self.flat else None

    def take(self, columns: list[int]) -> Any:
        return self.table.iloc[:, columns]

    def numbers(self, columns: list[int]) -> Floats:
        part = self.table if columns == list(range(len(self.dtypes))) else self.take(columns)
        plain = all(isinstance(self.dtypes[j], np.dtype) for j in columns)
        return np.asarray(part.to_numpy(dtype=np.float64, **({} if plain else {"na_value": np.nan})))

    def objects(self, j: int) -> Objects:
        return np.asarray(self.table.iloc[:, j].astype(object))


class _Polars(Frame):
    def __init__(self, value: Any) -> None:
        flat = is_a(value, "polars", "Series")
        table = value.to_frame() if flat else value
        super().__init__(table, None if table.columns == [""] else table.columns, table.dtypes, flat)

    def kind(self, j: int) -> Kind:
        dtype, polars = self.dtypes[j], sys.modules["polars"]
        if dtype.is_numeric() or dtype == polars.Boolean:
            return "number"
        return "category" if dtype in (polars.Categorical, polars.Enum) else "objects"

    def take(self, columns: list[int]) -> Any:
        return self.table[:, columns]

    def levels(self, j: int) -> list[Any] | None:
        return list(self.dtypes[j].categories) if self.dtypes[j] == sys.modules["polars"].Enum else None

    def uniform(self) -> Any:
        alike = len(set(self.dtypes)) == 1 and (self.dtypes[0].is_integer() or self.dtypes[0].is_float())
        return self.table.to_numpy() if alike and not self.flat else None

    def numbers(self, columns: list[int]) -> Floats:
        return np.asarray(self.take(columns).cast(sys.modules["polars"].Float64).to_numpy())

    def objects(self, j: int) -> Objects:
        return _objects(self.table.to_series(j).to_list())


class _Arrow(Frame):
    def __init__(self, value: Any) -> None:
        flat = is_a(value, "pyarrow", "Array", "ChunkedArray")
        table = sys.modules["pyarrow"].table({"": value}) if flat else value
        super().__init__(table, None if flat else table.schema.names, table.schema.types, flat)

    def kind(self, j: int) -> Kind:
        dtype, types = self.dtypes[j], sys.modules["pyarrow"].types
        if types.is_integer(dtype) or types.is_floating(dtype) or types.is_boolean(dtype):
            return "number"
        return "category" if types.is_dictionary(dtype) else "objects"

    def levels(self, j: int) -> list[Any] | None:
        if self.kind(j) != "category" or not self.dtypes[j].ordered:
            return None
        column = self.table.column(j)
        chunks = getattr(column, "chunks", [column])
        return list(dict.fromkeys(level for chunk in chunks for level in chunk.dictionary.to_pylist()))

    def take(self, columns: list[int]) -> Any:
        return self.table.select(columns)

    def numbers(self, columns: list[int]) -> Floats:
        out = np.empty((len(self), len(columns)), order="F")
        for k, j in enumerate(columns):
            out[:, k] = self.table.column(j).cast("float64", safe=False)
        return out

    def objects(self, j: int) -> Objects:
        return _objects(self.table.column(j).to_pylist())


class _DataArray(Frame):
    """Samples along the first dimension; the second's coordinate labels the columns."""

    def __init__(self, value: Any) -> None:
        flat = value.ndim == 1
        columns = ([] if value.name is None else [value.name]) if flat else list(value.indexes.get(value.dims[1], ()))
        super().__init__(value, columns or None, [value.dtype] * (1 if flat else value.shape[1]), flat)
        self.index = value.indexes.get(value.dims[0])

    def kind(self, j: int) -> Kind:
        return "number" if self.dtypes[j].kind in "biuf" else "objects"

    def take(self, columns: list[int]) -> Any:
        return self.table[:, columns]

    def uniform(self) -> Any:
        return None if self.flat else self.table.to_numpy()

    def _values(self, columns: list[int]) -> Any:
        whole = columns == list(range(len(self.dtypes)))
        return (self.table if whole else self.take(columns)).to_numpy().reshape(len(self), len(columns))

    def numbers(self, columns: list[int]) -> Floats:
        return np.asarray(self._values(columns), dtype=np.float64)

    def objects(self, j: int) -> Objects:
        return _objects(list(self._values([j])[:, 0]))


class _Dataset(_Pandas):
    """Variables along one dimension, as columns."""

    def __init__(self, value: Any) -> None:
        shapes = {variable.dims for variable in value.data_vars.values()}
        if len(shapes) != 1 or len(dims := shapes.pop()) != 1:
            raise TypeError("an xarray Dataset must have all its variables along one dimension; pass a DataArray")
        super().__init__(value[list(value.data_vars)].to_dataframe()[list(value.data_vars)])
        self._dataset, self.index = value, value.indexes.get(dims[0])

    def take(self, columns: list[int]) -> Any:
        return self._dataset[[self.label(j) for j in columns]]

    def numbers(self, columns: list[int]) -> Floats:
        return _Pandas(self.table).numbers(columns)


def as_frame(value: Any) -> Frame | None:
    """Return the view of a labelled table or column, and None for anything else."""
    if type(value) is np.ndarray:
        return None
    if is_a(value, "pandas", "DataFrame", "Series"):
        return _Pandas(value)
    if is_a(value, "polars", "DataFrame", "Series"):
        return _Polars(value)
    if is_a(value, "polars", "LazyFrame"):
        raise TypeError("a Polars LazyFrame holds no data yet; call collect() on it first")
    if is_a(value, "pyarrow", "Table", "RecordBatch", "Array", "ChunkedArray"):
        return _Arrow(value)
    if is_a(value, "xarray", "DataArray") and value.ndim in (1, 2):
        return _DataArray(value)
    return _Dataset(value) if is_a(value, "xarray", "Dataset") else None
