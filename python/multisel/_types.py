"""Type aliases for the annotations."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Booleans: TypeAlias = NDArray[np.bool_]
Objects: TypeAlias = NDArray[np.object_]
#: An array, a list, a SciPy sparse matrix, or a table or column of pandas, Polars, Arrow or xarray.
Table: TypeAlias = Any
#: One column or several, by position or by name, or a boolean mask.
Columns: TypeAlias = Hashable | Iterable[Hashable]
Names: TypeAlias = list[str] | None
#: A table's own column labels, which may be numbers or tuples.
Labels: TypeAlias = list[Hashable] | None
Fields: TypeAlias = dict[str, Any]
