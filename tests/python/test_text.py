"""What looks like a factor or a dosage, and is not, is refused or named. What is one passes in silence."""

import io
from decimal import Decimal

import multisel as ms
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import xarray as xr
from multisel import estimators
from numpy.testing import assert_allclose

pytestmark = pytest.mark.slow

rng = np.random.default_rng(0)
N = 120
X = pd.DataFrame(rng.normal(size=(N, 2)), columns=["a", "b"])
y = X.a + rng.normal(size=N)
AMOUNTS = rng.integers(10, 60, N) * 250


def in_each_role(column):
    yield lambda: ms.least_squares(X.assign(odd=column), y)
    yield lambda: ms.least_squares(pl.from_pandas(X.assign(odd=column)), y)
    yield lambda: ms.association_test(X, y, covariates=pd.DataFrame({"odd": column}))
    chunks = [(X.assign(odd=column)[i : i + 7], y[i : i + 7]) for i in range(0, N, 7)]
    yield lambda: ms.least_squares(sum(ms.Moments.from_data(*chunk) for chunk in chunks))


@pytest.mark.parametrize(
    "form",
    [
        "{:,.2f}",
        "${:,}",
        "{} \N{EURO SIGN}",
        "CHF {:_}",
        "{}%",
        "({})",
        "\N{MINUS SIGN}{}",
        "{}-",
        "{}\N{NO-BREAK SPACE}000,5",
    ],
)
def test_formatted_numbers_are_refused(form):
    column = [form.format(amount // (100 if "000" in form else 1)).replace("_", "'") for amount in AMOUNTS]
    for call in [*in_each_role(column), lambda: estimators.MRSR().fit(X, pd.Series(column))]:
        with pytest.raises(TypeError, match="reads as numbers"):
            call()


@pytest.mark.parametrize("word", ["n.d.", "<10000", "NA"])
@pytest.mark.parametrize("share", [0.01, 0.7])
def test_numbers_with_a_word_among_them_are_refused(word, share):
    column = np.where(np.arange(N) < share * N, word, AMOUNTS.astype(str))
    fits = [lambda kind=kind: estimators.Stepwise().fit(X, kind(column)) for kind in (pd.Series, np.array, list)]
    for call in [*in_each_role(column), *fits, lambda: ms.least_squares(X, column)]:
        with pytest.raises(TypeError, match=f"reads as numbers, apart from '{word}'"):
            call()


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%b %d, %Y", "%d-%b-%y", "%Y-%m-%dT%H:%M:%SZ"])
def test_dates_are_named(form):
    days = pd.Timestamp("2024") + pd.to_timedelta(AMOUNTS // 1000, "D")
    for call in in_each_role(days.strftime(form)):
        with pytest.warns(UserWarning, match="'odd' of .* reads as dates"):
            call()
    with pytest.raises(TypeError, match="reads as dates"):
        ms.least_squares(X.assign(day=pd.date_range("2024", periods=N).strftime(form)), y)


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        (["north", "south", "North"], "spelt"),
        (["New York", "Paris", "new_york "], "spelt"),
        (["Z\u00fcrich", "Bern", "Zu\u0308rich"], "spelt"),
        (["m", "f", "M."], "spelt"),
        (["yes", "no", "N/A"], "means missing"),
        (["0/0", "0/1", "./."], "means missing"),
        (["10%", "20%"], "numbers"),
        *(([form.format(k) for k in range(12)], "numbers") for form in ("${}k", "{} minutes", "{}h30m", "<{}")),
        *(([form.format(k) for k in range(10, 22)], "dates") for form in ("2020-W{}", "Q1 19{}", "May {}th, 2001")),
        ([f"{k} kg" for k in range(12)], "numbers"),
    ],
)
def test_doubtful_levels_are_named_unless_declared(levels, message):
    for call in in_each_role(np.resize(levels, N)):
        with pytest.warns(UserWarning, match=f"'odd' of .*{message}"):
            call()
    assert len(ms.least_squares(X.assign(odd=pd.Categorical(np.resize(levels, N))), y).coef) == 1 + len(levels)


@pytest.mark.parametrize(
    "levels",
    [
        ["AA", "Aa", "aa"],
        ["0/0", "0/1", "1/1"],
        ["A+", "A-", "B+", "O"],
        ["<18", "18-24", "25-64", "65+"],
        ["1st", "2nd", "3rd"],
        ["10 mg", "20 mg", "placebo"],
        ["1:10", "1:20", "1:50"],
        [f"{k}{letter}" for k in range(1, 5) for letter in "AB"],
        ["\u304b", "\u304c"],
        ["None", "Some"],
        ["Jan", "Feb", "Mar"],
        [f"site {k}" for k in range(12)],
        ["1-2", "12", "x", "y", "z"],
    ],
    ids=str,
)
def test_sound_factors_pass_in_silence(levels):
    for call in list(in_each_role(np.resize(levels, N)))[::3]:
        assert len(call().coef) == 1 + len(levels)


def test_an_identifier_is_judged_on_all_the_chunks():
    for call in in_each_role([f"S{i}" for i in range(N)]):
        with pytest.raises(TypeError, match="identifier"):
            call()
    with pytest.raises(TypeError, match="identifier"):
        ms.least_squares(X.assign(id=[f"S{i}" for i in range(N)]), y, sample_weight=2)


@pytest.mark.parametrize(
    "nothing", ["", "  ", b"", "nan", "<NA>", pd.NaT, np.datetime64("NaT"), Decimal("NaN")], ids=repr
)
def test_every_way_to_say_missing(nothing):
    for values in (["u", "v", "w"], [1.5, 2, Decimal(7)]):
        cells = pd.Series([nothing, *np.resize(np.array(values, dtype=object), N - 1)], dtype=object)
        found = ms.least_squares(X.assign(odd=cells), y, missing="drop")
        assert found.n_dropped == 1
        assert_allclose(found.coef, ms.least_squares(X.assign(odd=cells)[1:], y[1:]).coef)


def test_xarrays_fill_value_is_missing():
    filled = xr.DataArray(np.where(np.arange(N)[:, None] == 3, -999, X), attrs={"_FillValue": -999})
    assert ms.least_squares(filled, y, missing="drop").n_dropped == 1
    assert ms.dask.moments(filled.chunk(50), y, missing="drop").n_dropped == 1


def test_a_level_called_missing_beside_missing_values():
    found = ms.least_squares(X.assign(g=np.resize(np.array(["a", "missing", None]), N)), y, impute=True)
    assert found.feature_names[2:] == ["g[missing]", "g[(missing)]"]


def test_the_columns_that_leave_no_row_are_named():
    with pytest.raises(ValueError, match=r"Most are in column 'blank' of X \(120\)"):
        ms.least_squares(X.shift().assign(blank=None), y, missing="drop")


@pytest.mark.parametrize("code", [-127, -9, -1, 9])
def test_a_code_for_a_missing_genotype_is_named(code):
    clean = rng.binomial(2, 0.4, (N, 30)).astype(np.int8)
    calls = np.where(rng.random(clean.shape) < 0.03, code, clean).astype(np.int8)
    imputed = np.where(calls == code, code, 0.9 * clean + 0.05)
    sparse = [scipy.sparse.csr_array(calls)] * (code <= -9)
    for x in (calls, calls.astype(float), imputed, pd.DataFrame(calls).assign(age=50 + X.a), *sparse):
        with pytest.warns(UserWarning, match=f"also {code}, "):
            ms.association_test(x, y)
    with pytest.warns(UserWarning, match=f"also {code}, "):
        ms.least_squares(clean, y).predict(calls)
    assert ms.association_test(np.ma.masked_equal(calls, code), y, impute=True).n_dropped == 0


def test_other_small_integers_are_values():
    for x in (rng.integers(-1, 2, (N, 30)), rng.poisson(1.5, (N, 30)), 255 * rng.integers(0, 2, (N, 30))):
        assert_allclose(ms.least_squares(x, y).coef, np.linalg.lstsq(x - x.mean(axis=0), y, rcond=None)[0])


def test_the_types_of_other_libraries():
    expected = ms.least_squares((X > 0).astype(float), y).coef
    flags = np.where(X > 0, 255, 0).astype(np.uint8).view(bool)
    for x in (flags, pd.DataFrame(flags), np.ma.array(flags)):
        assert_allclose(ms.least_squares(x, y).coef, expected)
    with pytest.raises(TypeError, match="'month'"):
        ms.least_squares(pa.Table.from_pandas(X.assign(month=pd.period_range("2020", periods=N, freq="M"))), y)
    with pytest.raises(ValueError, match="first dimension"):
        ms.least_squares(xr.Dataset({"a": ("row", y[:5])}), xr.DataArray(np.eye(5), dims=("target", "row")))
    index = pd.date_range("2020", periods=N, tz="UTC")
    assert_allclose(
        ms.least_squares((X > 0).set_axis(index), y.set_axis(index.tz_convert("Asia/Tokyo"))).coef, expected
    )


def test_levels_that_are_integers_in_one_chunk_and_floats_in_another():
    text = X.assign(site=pd.array([*np.resize([10, 20, 70], N - 1), None], "Int64"), y=y).to_csv(index=False)

    def parts(table):
        return table.drop(columns="y").astype({"site": "category"}), table["y"]

    merged = sum(ms.Moments.from_data(*parts(t), missing="drop") for t in pd.read_csv(io.StringIO(text), chunksize=50))
    found, whole = ms.least_squares(merged), ms.least_squares(*parts(pd.read_csv(io.StringIO(text))), missing="drop")
    assert found.feature_names == whole.feature_names
    assert_allclose(found.coef, whole.coef)


@pytest.mark.parametrize("container", [np.array, pd.Series, pl.Series, pa.array, list])
def test_float32_coordinates_keep_their_spacing(container):
    x = np.random.default_rng(0).normal(size=(60, 12))
    grid = container(np.float32(1100) + np.float32(0.1) * np.arange(12, dtype=np.float32))
    for j in range(9):
        found = ms.best_subset(x, x[:, j] + x[:, j + 2], 2, min_distance=np.float32(0.2), coordinates=grid)
        assert found[2].support.tolist() == [j, j + 2]
    assert ms.best_subset(x, x[:, 0] + x[:, 1], 2, min_distance=0.2, coordinates=grid)[2].support.tolist() != [0, 1]


@pytest.mark.parametrize(("source", "wanted"), [(lambda t: t, "polars"), (pl.from_pandas, "pandas")])
def test_a_selection_keeps_its_types_in_another_library(source, wanted):
    table = X.assign(site=pd.Categorical(np.resize(["u", "v"], N)))
    out = estimators.Stepwise(3).set_output(transform=wanted).fit_transform(source(table), y)
    assert_allclose(ms.least_squares(out, y).coef, ms.least_squares(table, y).coef)
    with pytest.warns(UserWarning, match="No features"):
        assert estimators.MRSR(0).fit_transform(source(table), y).shape == (N, 0)


@pytest.mark.parametrize("container", [np.asarray, list, np.ndarray.tolist])
def test_unlabelled_digits_of_many_values_are_numbers_to_a_regressor(container):
    x, y = np.random.default_rng(1).normal(size=(N, 3)), np.arange(N) % 25
    expected = estimators.Stepwise(2).fit(x, y).predict(x)
    assert_allclose(estimators.Stepwise(2).fit(x, container(y.astype(str))).predict(x), expected)
