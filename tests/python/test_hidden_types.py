"""Tables whose types hide what they hold, and errors whose advice has to work."""

import io

import multisel as ms
import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from designs import simulate
from numpy.testing import assert_allclose

pytestmark = pytest.mark.slow

X, Y = simulate(60, 4, 2)
FRAME = pd.DataFrame(X, columns=list("abcd"))


def arrow_backed(frame):
    return pa.table(frame).to_pandas(types_mapper=pd.ArrowDtype)


@pytest.mark.parametrize("convert", [pd.DataFrame, pa.table, arrow_backed, pl.from_pandas])
def test_periods_are_refused_in_every_library(convert):
    table = convert(FRAME.assign(p=pd.period_range("2000", periods=60, freq="M")))
    if convert is pl.from_pandas and table.dtypes[-1].is_integer():
        pytest.skip("this Polars drops the extension type itself")
    with pytest.raises(TypeError, match=r"'p'.*convert it to (a number|numbers)"):
        ms.least_squares(table, Y)


@pytest.mark.parametrize("convert", [pa.table, arrow_backed])
@pytest.mark.parametrize(
    "column", [pd.cut(X[:, 1], 3), pd.Categorical(pd.period_range("2000", periods=3, freq="M").repeat(20))]
)
def test_categories_of_pandas_own_types_are_the_same_levels_in_arrow(convert, column):
    frame = FRAME.assign(g=column)
    found, expected = ms.least_squares(convert(frame), Y), ms.least_squares(frame, Y)
    assert found.feature_names == expected.feature_names
    assert_allclose(expected.predict(convert(frame)), found.predict(frame))


class OtherLibrary:
    def __init__(self, frame):
        self.columns, self._values = frame.columns, frame.to_numpy()

    def __array__(self, dtype=None, copy=None):
        return self._values


@pytest.mark.parametrize("wrap", [nw.from_native, lambda frame: nw.from_native(pl.from_pandas(frame)), OtherLibrary])
def test_a_wrapped_frame_is_matched_by_name(wrap):
    model = ms.least_squares(wrap(FRAME), Y)
    assert model.feature_names == list("abcd")
    assert_allclose(model.predict(wrap(FRAME[list("dcba")])), model.predict(FRAME))


def test_an_empty_record_batch_can_be_transformed():
    batch = pa.RecordBatch.from_pandas(FRAME)
    assert ms.least_squares(batch, Y, ["b"]).transform(batch.slice(0, 0)).shape == (0, 1)


@pytest.mark.parametrize("dtype", [bool, np.uint16, np.int8, float])
@pytest.mark.parametrize("layout", [sp.coo_array, sp.csr_array, sp.csc_array])
def test_repeated_entries_mean_what_they_do_in_scipy(dtype, layout):
    rng = np.random.default_rng(0)
    major = (2, 60) if layout is sp.csc_array else (60, 2)
    parts = np.ones(120, dtype), rng.integers(0, major[1], 120), np.linspace(0, 120, major[0] + 1).astype(int)
    if layout is sp.coo_array:
        matrix = layout((parts[0], (np.arange(120) // 2, parts[1])), shape=(60, 2))
    else:
        matrix = layout(parts, shape=(60, 2))
    dense = matrix.toarray()
    assert_allclose(ms.least_squares(X, matrix).coef, ms.least_squares(X, dense).coef)
    model = ms.ridge_path(matrix, Y, alphas=[1.0])[0]
    assert_allclose(model.predict(matrix), ms.ridge_path(dense, Y, alphas=[1.0])[0].predict(dense))
    assert matrix.nnz == 120


@pytest.mark.parametrize("mark", ["\x00", "\x1a", "\u200b", "\ufe0f", "\u3164"])
def test_a_level_with_an_invisible_character_warns(mark):
    with pytest.warns(UserWarning, match="one spelt in several ways"):
        ms.best_model(FRAME.assign(region=["north", "south", "west"] * 19 + ["north", "south", "west" + mark]), Y)


@pytest.mark.parametrize(("written", "read"), [(";", ","), ("\t", ","), ("|", ","), (",", ";"), (" ", ",")])
def test_a_file_read_with_the_wrong_separator_is_told_the_right_one(written, read):
    lines = FRAME.assign(site="north").round(3).to_csv(sep=written, index=False)
    table = pd.read_csv(io.StringIO(lines), sep=read)
    for features, targets in ((table.iloc[:, :-1], table.iloc[:, -1]), (table, Y)):
        with pytest.raises(TypeError, match="wrong separator") as error:
            ms.best_model(features, targets)
        assert f"sep={written!r}" in str(error.value)


@pytest.mark.parametrize("code", [-2, -18, 18])
def test_the_sum_of_two_missing_alleles_warns(code):
    rng = np.random.default_rng(0)
    calls = rng.binomial(2, 0.3, (60, 20)).astype(np.int8)
    with pytest.warns(UserWarning, match=f"also {code},"):
        ms.association_test(np.where(rng.random(calls.shape) < 0.03, code, calls), Y)
    assert ms.association_test(rng.choice([-2, 0, 2], (60, 20), p=[0.1, 0.4, 0.5]), Y).mask.shape == (20, 2)


def test_the_advice_where_no_row_is_complete_works():
    gaps = np.where((np.arange(60)[:, None] < 30) == [True, False], np.nan, Y)
    with pytest.raises(ValueError, match=r"missing='ignore', which is an option of stepwise_path") as error:
        ms.best_subset(X, gaps, 1, missing="drop")
    assert "impute" not in str(error.value)
    assert len(ms.stepwise_path(X, gaps, missing="ignore")) == 5
    with pytest.raises(ValueError, match="impute=True"):
        ms.best_subset(gaps, Y, 1, missing="drop")
    assert ms.best_subset(gaps, Y, 1, missing="drop", impute=True).optimal
