"""Moments of Dask arrays and frames. Needs the ``dask`` extra.

For an exact search on a Dask cluster, pass the client as ``executor`` to `multisel.best_subset`.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ._extras import require
from ._input.frames import as_frame, decoded, is_a
from ._input.labels import column_labels, require_same_rows
from ._input.numbers import as_floats
from ._input.reading import as_missing
from ._results.moments import Moments

_dask = require("dask", "dask", "multisel.dask")

__all__ = ["moments"]


def _chunk(X: Any, Y: Any, sample_weight: Any = None, *, missing: str) -> Moments | None:
    if not (X.shape[0] or Y.shape[0]):
        return None
    # Dask runs a chunk on each core already.
    return Moments.from_data(X, Y, missing=missing, sample_weight=sample_weight, n_threads=1)


def _boxed_chunk(*parts: Any, missing: str) -> Any:
    return require("pandas", "dask", "multisel.dask").Series([_chunk(*parts, missing=missing)], dtype=object)


def _unbox(series: Any) -> Any:
    return series.iloc[0]


def _merge(*parts: Moments | None) -> Moments | None:
    kept = [part for part in parts if part is not None]
    return sum(kept[1:], kept[0]) if kept else None


def _is_frame(collection: Any) -> bool:
    return hasattr(collection, "map_partitions")


def _partitioned_like(X: Any, other: Any, name: str) -> Any:
    """Return a frame whose partitions pair off with X's. Each pair's row labels are compared when it is read."""
    if X.known_divisions and other.known_divisions and X.divisions != other.divisions:
        ours, theirs = ((each.divisions[0], each.divisions[-1]) for each in (X, other))
        if ours != theirs:
            raise ValueError(f"the row indexes of X and {name} must agree; they span {ours} and {theirs}")
        return other.repartition(divisions=list(X.divisions))
    if X.npartitions != other.npartitions:
        raise ValueError(
            f"X and {name} must be partitioned alike when their divisions are unknown; found {X.npartitions} and "
            f"{other.npartitions} partitions. Take both from one frame, or give both an index with set_index"
        )
    return other


def _frame_chunks(given: dict[str, Any], missing: str) -> list[Any]:
    for name, collection in given.items():
        if not _is_frame(collection):
            raise TypeError(f"{name} must be a Dask frame or series, as X is; found {type(collection).__name__}")
    X = given.pop("X")
    others = [_partitioned_like(X, other, name) for name, other in given.items()]
    if any(each.optimize().npartitions != each.npartitions for each in (X, *others)):
        # Dask joins the partitions of a Parquet read that takes few columns, and each argument's in its own way.
        columns = [each.to_delayed(optimize_graph=False) for each in (X, *others)]
        return [_dask.delayed(_chunk)(*parts, missing=missing) for parts in zip(*columns, strict=True)]
    # One graph over all the arguments, so that what they have in common is read once.
    boxed = X.map_partitions(_boxed_chunk, *others, missing=missing, meta=(None, object), enforce_metadata=False)
    return [_dask.delayed(_unbox)(part) for part in boxed.to_delayed()]


def _numbers(value: Any, name: str, allow_missing: bool) -> Any:
    """Return a Dask array as it is, also from under xarray's labels, and read whatever is in memory."""
    if _is_frame(value):
        raise TypeError(f"{name} must be an array, as X is; found a Dask frame. Convert it with to_dask_array")
    inner = decoded(value).data if is_a(value, "xarray", "DataArray") else value
    # Anything else with a shape, such as an array on disk, is left for Dask to read in chunks.
    in_memory = as_frame(inner) is not None or hasattr(inner, "filled") or not hasattr(inner, "shape")
    return as_floats(inner, name, allow_missing=allow_missing) if in_memory else inner


def _array_chunks(given: dict[str, Any], missing: str) -> list[Any]:
    library = require("dask.array", "dask", "multisel.dask")
    arrays = {name: library.asarray(_numbers(value, name, missing == "drop")) for name, value in given.items()}
    first = arrays["X"]
    columns = []
    for name, array in arrays.items():
        if array.ndim not in ((2,) if name == "X" else (1, 2)):
            raise ValueError(f"{name} must have a row for each sample, and X two dimensions; found shape {array.shape}")
        known = not np.isnan([array.shape[0], first.shape[0]]).any()
        if known and array.shape[0] != first.shape[0]:
            raise ValueError(
                f"X and {name} must have the same number of rows; found {first.shape[0]} and {array.shape[0]}"
            )
        if not known and array.numblocks[0] != first.numblocks[0]:
            raise ValueError(
                f"X and {name} must be chunked alike when their lengths are unknown; call compute_chunk_sizes"
            )
        chunks = {0: first.chunks[0]} if known else {}
        array = array.rechunk({**chunks, 1: -1} if array.ndim == 2 else chunks)
        # Optimising each graph by itself would fuse, and so repeat, what the arguments have in common.
        columns.append(array.to_delayed(optimize_graph=False).ravel())
    return [_dask.delayed(_chunk)(*blocks, missing=missing) for blocks in zip(*columns, strict=True)]


def moments(X: Any, Y: Any, *, missing: str = "raise", sample_weight: Any = None) -> Moments:
    """Reduce Dask arrays or frames to their `Moments`, in one pass over the data.

    It runs on the current Dask scheduler, and merges the chunks in a fixed tree. The rows of frames are paired by
    their index: frames with known divisions may be partitioned differently, and others must be partitioned alike.

    Parameters
    ----------
    X : Dask array or frame of shape (n, p)
    Y : Dask array, frame or series of shape (n, q) or (n,)
    missing : {"raise", "drop"}
    sample_weight : Dask array or series of shape (n,), optional

    Examples
    --------
    >>> import dask.array as da, multisel.dask
    >>> X = da.random.default_rng(0).normal(size=(1000, 5), chunks=(100, 5))
    >>> multisel.best_subset(multisel.dask.moments(X, X[:, 3]), sizes=1).model(1).support
    array([3])
    """
    given = {"X": X, "Y": Y} | ({} if sample_weight is None else {"sample_weight": sample_weight})
    require_same_rows(**given)
    parts = (_frame_chunks if _is_frame(X) else _array_chunks)(given, as_missing(missing, can_ignore=False))
    while len(parts) > 1:
        parts = [_dask.delayed(_merge)(*parts[first : first + 8]) for first in range(0, len(parts), 8)]
    total: Moments | None = parts[0].compute()
    if total is None:
        raise ValueError("X must not be empty; it has no rows")
    found = total._layout
    labels = (
        column_labels(as_frame(X), "X") or found.column_labels,
        column_labels(as_frame(Y), "Y") or found.target_labels,
    )
    out = Moments(found.relabelled(*labels), total._state)
    out._unjudged = total._unjudged
    return out
