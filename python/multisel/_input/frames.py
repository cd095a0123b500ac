"""One view of the tables of pandas, Polars, Arrow and xarray, and of arrays that hold more than numbers.

A view says what type a column has, and hands over its entries; `meaning.py` decides what they are. No table library is
imported unless the caller has done so. Narwhals reads Polars and Arrow. pandas has a view of its own, for its index,
its labels that are not text, and its blocks of one type, which are read in place.
"""

from __future__ import annotations

import abc
import sys
from collections.abc import Hashable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from .._types import Floats, Objects

#: What a column's type says of it. "objects" are judged by their entries, and any "other" is refused.
Kind: TypeAlias = Literal["number", "category", "objects", "other"]


def is_a(value: object, library: str, *kinds: str) -> bool:
    """Return whether a value is of one of a library's classes. While another thread imports it, some may be absent."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, kind, ()) for kind in kinds))


def _kind_of(dtype: Any) -> Kind:
    return "number" if dtype.kind in "biuf" else "other" if dtype.kind in "cmM" else "objects"


def _extension_name(dtype: Any) -> str:
    """Return the name of an extension type of Arrow's or Polars', which would hand over what it is stored as."""
    name = dtype.ext_name() if hasattr(dtype, "ext_name") else getattr(dtype, "extension_name", "")
    return "" if name == "arrow.bool8" else str(name)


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
        if dtype.name == "category" or dtype.name.startswith("dictionary<"):
            return "category"
        if _extension_name(getattr(dtype, "pyarrow_dtype", None)):
            return "other"
        return "objects" if dtype.name.startswith(("string", "binary")) else _kind_of(dtype)

    def levels(self, j: int) -> list[Any] | None:
        if self.dtypes[j].name == "category":
            return list(self.dtypes[j].categories)
        return _Columnar(sys.modules["pyarrow"].array(self.table.iloc[:, j])).levels(0)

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
        column = self.table.iloc[:, j]
        if column.dtype.name.startswith("dictionary<"):
            return _Columnar(sys.modules["pyarrow"].array(column)).objects(0)
        return _objects(list(column)) if "_view" in column.dtype.name else np.asarray(column.astype(object))


class _Columnar(Frame):
    """A table or a column of Polars or Arrow."""

    def __init__(self, value: Any) -> None:
        import narwhals.stable.v2 as nw  # noqa: PLC0415 - keeps the import of multisel quick

        self._nw, self._batch = nw, is_a(value, "pyarrow", "RecordBatch")
        flat = not hasattr(value, "schema")
        if is_a(value, "polars", "Series"):
            value = value.to_frame()
        elif not is_a(value, "polars", "DataFrame"):
            value = _arrow_table({"": value} if flat else value)
        table = nw.from_native(value, eager_only=True)
        labels: list[Hashable] = list(table.columns)
        super().__init__(table, None if labels == [""] else labels, list(table.schema.values()), flat)

    def kind(self, j: int) -> Kind:
        dtype, nw = self.dtypes[j], self._nw
        if dtype.is_numeric() or dtype == nw.Boolean:
            return "number"
        if dtype in (nw.Categorical, nw.Enum):
            return "category"
        native = self.table.to_native().schema[self.table.columns[j] if self.table.implementation.is_polars() else j]
        extension = _extension_name(getattr(native, "type", native))
        return "other" if extension or dtype.is_temporal() or dtype.is_nested() else "objects"

    def levels(self, j: int) -> list[Any] | None:
        if self.table.implementation.is_polars():  # Only some pairs of versions agree on a Polars column's categories.
            return list(self.dtypes[j].categories) if self.dtypes[j] == self._nw.Enum else None
        column = self.table.to_native().column(j)
        return [level for chunk in column.chunks for level in _dictionary(chunk)] if column.type.ordered else None

    def uniform(self) -> Any:
        alike = len(set(self.dtypes)) == 1 and (self.dtypes[0].is_integer() or self.dtypes[0].is_float())
        alike = alike and "128" not in str(self.dtypes[0])
        return self.table.to_numpy() if alike and not self.flat and self.table.implementation.is_polars() else None

    def take(self, columns: list[int]) -> Any:
        if self.table.implementation.is_polars():
            return self.table.to_native()[:, columns]
        table = self.table.to_native().select(columns)
        if not self._batch:
            return table
        return (table.to_batches() or [sys.modules["pyarrow"].RecordBatch.from_pylist([], table.schema)])[0]

    def numbers(self, columns: list[int]) -> Floats:
        # Narwhals would take three times as long over thousands of columns.
        if self.table.implementation.is_polars():
            return np.asarray(self.take(columns).cast(sys.modules["polars"].Float64).to_numpy())
        out, table = np.empty((len(self), len(columns)), order="F"), self.table.to_native()
        for k, j in enumerate(columns):
            out[:, k] = table.column(j).cast("float64", safe=False)
        return out

    def objects(self, j: int) -> Objects:
        if self.kind(j) != "category" or self.table.implementation.is_polars():
            return _objects(self.table[:, j].to_list())
        chunks = [(_dictionary(chunk), chunk.indices.to_pylist()) for chunk in self.table.to_native().column(j).chunks]
        return _objects([None if code is None else levels[code] for levels, codes in chunks for code in codes])


def _dictionary(chunk: Any) -> list[Any]:
    """Return the levels of an Arrow array. Only pandas can say what its own types, such as intervals, stand for."""
    values = chunk.dictionary
    return list(values.to_pandas() if _extension_name(values.type).startswith("pandas.") else values.to_pylist())


def _arrow_table(value: Any) -> Any:
    """Return an Arrow table, less the columns in which pandas has stored its index."""
    arrow = sys.modules["pyarrow"]
    table = arrow.Table.from_batches([value]) if is_a(value, "pyarrow", "RecordBatch") else arrow.table(value)
    index, names = (table.schema.pandas_metadata or {}).get("index_columns", ()), table.schema.names
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"an Arrow table must have distinct column names; found {repeated!r} more than once")
    return table.select([name for name in names if name not in index] or names) if index else table


class ArrayFrame(Frame):
    """A NumPy array of objects or text, which may be masked, of one or two dimensions."""

    def __init__(self, array: Any) -> None:
        table = array if array.ndim == 2 else array[:, None]
        super().__init__(table, None, [array.dtype] * table.shape[1], array.ndim == 1)

    def kind(self, j: int) -> Kind:
        return "objects"

    def take(self, columns: list[int]) -> Any:
        return self.table[:, columns]

    def numbers(self, columns: list[int]) -> Floats:
        return np.asarray(self.take(columns), dtype=np.float64)

    def objects(self, j: int) -> Objects:
        column = self.table[:, j]
        return _objects(list(column) if column.dtype.kind in "mM" else column.tolist())


class _Foreign(ArrayFrame):
    """A table of some other library, of which only the column labels and the values can be had."""

    def __init__(self, value: Any) -> None:
        super().__init__(np.asarray(value))
        self.labels = list(value.columns)

    def kind(self, j: int) -> Kind:
        return _kind_of(self.dtypes[j])


def decoded(variable: Any) -> Any:
    """Return an xarray variable with NaN for the value that its attributes declare missing."""
    for name in {"_FillValue", "missing_value"} & variable.attrs.keys():
        variable = variable.where(~variable.isin(variable.attrs[name]))
    return variable


class _DataArray(Frame):
    """Samples along the first dimension; the second's coordinate labels the columns."""

    def __init__(self, value: Any) -> None:
        flat, value = value.ndim == 1, decoded(value)
        columns = ([] if value.name is None else [value.name]) if flat else list(value.indexes.get(value.dims[1], ()))
        super().__init__(value, columns or None, [value.dtype] * (1 if flat else value.shape[1]), flat)
        self.index = value.indexes.get(value.dims[0])

    def kind(self, j: int) -> Kind:
        return _kind_of(self.dtypes[j])

    def take(self, columns: list[int]) -> Any:
        return self.table[:, columns]

    def uniform(self) -> Any:
        return self.table.to_numpy() if self.dtypes and self.kind(0) == "number" and not self.flat else None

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
        super().__init__(value[list(value.data_vars)].map(decoded).to_dataframe()[list(value.data_vars)])
        self._dataset, self.index = value, value.indexes.get(dims[0])

    def take(self, columns: list[int]) -> Any:
        return self._dataset[[self.label(j) for j in columns]]

    def numbers(self, columns: list[int]) -> Floats:
        return _Pandas(self.table).numbers(columns)


def as_frame(value: Any) -> Frame | None:
    """Return the view of a labelled table or column, and None for anything else."""
    if type(value) is np.ndarray:
        return None
    if is_a(value, "narwhals", "DataFrame", "Series", "LazyFrame"):
        return as_frame(value.to_native())
    if is_a(value, "pandas", "DataFrame", "Series"):
        return _Pandas(value)
    if is_a(value, "pandas", "Index") or is_a(value, "pandas.api.extensions", "ExtensionArray"):
        column = _Pandas(
            sys.modules["pandas"].Series(value.to_flat_index() if is_a(value, "pandas", "MultiIndex") else value)
        )
        column.index = None
        return column
    if is_a(value, "polars", "DataFrame", "Series"):
        return _Columnar(value)
    if is_a(value, "polars", "LazyFrame"):
        raise TypeError("a Polars LazyFrame holds no data yet; call collect() on it first")
    if is_a(value, "pyarrow", "Table", "RecordBatch", "Array", "ChunkedArray"):
        return _Columnar(value)
    if is_a(value, "xarray", "DataArray") and value.ndim in (1, 2):
        return _DataArray(value)
    if is_a(value, "xarray", "Dataset"):
        return _Dataset(value)
    # To read it as a plain array would drop its labels, and then match columns by position.
    tabular = hasattr(type(value), "__array__") and hasattr(value, "columns") and getattr(value, "ndim", 2) == 2
    return _Foreign(value) if tabular and not type(value).__module__.startswith("dask") else None
