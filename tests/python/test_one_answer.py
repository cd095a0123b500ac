"""A table has one answer: in every library and role, in any chunks, under any names of its levels and in any order."""

import io
import itertools
import warnings

import dask
import dask.dataframe as dd
import multisel as ms
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest
from methods import assert_same, models_of
from multisel import estimators
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import KFold, PredefinedSplit, ShuffleSplit, StratifiedKFold, check_cv

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:X (does not have valid|has) feature names")]
each_seed = pytest.mark.parametrize("seed", range(4))


def draw(seed, n=130):
    """Numbers, factors of 2 to 6 levels, and missing values in all of them. A first level stands out."""
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.normal(size=(n, 3)).round(4), columns=list("abc"))
    y = X.a - 0.5 * X.b + 0.5 * rng.normal(size=n)
    for name, count in zip("ghk", rng.permutation([2, 3, 6]), strict=True):
        codes = rng.integers(0, count, n)
        X[name] = [f"{name}{code}" for code in codes]
        y += 1.5 * (codes == 0) * (name != "k")
    X = X[list(rng.permutation(X.columns))]
    return X.mask(rng.random(X.shape) < 0.02), y.round(4).mask(rng.random(n) < 0.02).rename("y")


def renamed(X, seed):
    """Each factor's levels get names that sort in another order."""
    rng, out = np.random.default_rng(seed), X.copy()
    for name in "ghk":
        levels = sorted(X[name].dropna().unique())
        out[name] = X[name].map(dict(zip(np.roll(levels, rng.integers(1, len(levels))), levels, strict=True)))
    return out


def libraries(X):
    text = X.to_csv(index=False)
    yield pd.read_csv(io.StringIO(text), dtype=dict.fromkeys("ghk", "category"))
    yield pd.read_csv(io.StringIO(text), dtype_backend="pyarrow")
    yield pd.read_csv(io.StringIO(text), keep_default_na=False, na_values={name: [""] for name in "abc"})
    yield pl.read_csv(io.StringIO(text))
    yield pl.read_csv(io.StringIO(text), schema_overrides=dict.fromkeys("ghk", pl.Categorical))
    for encode in (False, True):
        options = pyarrow.csv.ConvertOptions(auto_dict_encode=encode)
        yield (table := pyarrow.csv.read_csv(io.BytesIO(text.encode()), convert_options=options))
    yield table.to_pandas(types_mapper=pd.ArrowDtype)
    yield pa.Table.from_pandas(X.set_axis(X.index**2))
    yield X.assign(g=X.g.map(lambda level: level.encode() if isinstance(level, str) else b" "))
    yield X.to_numpy()
    yield X.to_numpy().tolist()


def folds(X):
    """Folds that follow the rows, whatever their order."""
    fold = X.index.to_numpy() % 3
    return [(fold != k, fold == k) for k in range(3)]


FITS = {
    "least_squares": ms.least_squares,
    "mrsr_path": lambda *data, **options: ms.mrsr_path(*data, max_features=4, **options)[-1],
    "lars_path": lambda *data, **options: ms.lars_path(*data, **options).at(0.05),
    "stagewise_path": lambda *data, **options: ms.stagewise_path(*data, max_steps=100, **options)[-1],
    "stepwise_path": lambda *data, **options: ms.stepwise_path(*data, rule="correlation", **options)[3],
    "ridge_path": lambda *data, **options: ms.ridge_path(*data, alphas=[30], **options)[0],
    "group_lasso_path": lambda *data, **options: ms.group_lasso_path(*data, alphas=[0.05], tol=1e-14, **options)[0],
    "svs": lambda *data, **options: ms.svs(*data, radius=1.2, **options),
    "best_model": ms.best_model,
    "best_subset": lambda *data, **options: ms.best_subset(*data, sizes=4, ridge=0.2, **options)[4],
    "mic": ms.mic,
}


@each_seed
@pytest.mark.parametrize("name", FITS)
@pytest.mark.parametrize("options", [{"missing": "drop"}, {"missing": "drop", "impute": True}], ids=["drop", "impute"])
def test_a_fit_is_the_same_in_every_form(seed, name, options):
    (X, y), fit = draw(seed), FITS[name]
    rows = X.notna().all(axis=1).to_numpy()
    model = fit(X, y, **options)
    expected = [model.predict(X[rows]), model.refit(X, y, missing="drop").predict(X[rows])]
    for table in libraries(X):
        assert_same([fit(table, y.to_numpy(), **options).predict(X[rows])], expected[:1], 1e-6)
    other, order = renamed(X, seed), np.random.default_rng(seed).permutation(len(X))
    found = fit(other.iloc[order], y.iloc[order], **options)
    assert found.columns == model.columns
    assert found.feature_names == model.feature_names == ms.least_squares(X, y, **options).feature_names
    assert_same(
        [found.predict(other[rows]), found.refit(other, y, missing="drop").predict(other[rows])], expected, 1e-6
    )


@each_seed
def test_chunks_equal_the_whole(seed):
    (X, y), rng = draw(seed), np.random.default_rng(seed)
    X.loc[:3, "g"] = np.nan
    lines = X.assign(y=y).to_csv(index=False).splitlines(keepends=True)
    cuts = [0, 4, 4, 5, *np.sort(rng.integers(5, len(X), 6)), len(X)]
    chunks = [pd.read_csv(io.StringIO("".join([lines[0], *lines[1 + a : 1 + b]]))) for a, b in itertools.pairwise(cuts)]
    parts = [ms.Moments.from_data(each.drop(columns="y"), each["y"], missing="drop") for each in chunks]
    with dask.config.set(scheduler="sync"):
        table = dd.from_pandas(X.assign(y=y), chunksize=4 + seed)
        sums = [sum(parts), sum(parts[::-1]), ms.dask.moments(table.drop(columns="y"), table["y"], missing="drop")]
    complete = X.dropna()
    for moments in sums:
        for fit in FITS.values():
            found, expected = fit(moments), fit(X, y, missing="drop")
            assert (found.feature_names, found.n_dropped) == (expected.feature_names, expected.n_dropped)
            assert_allclose(found.predict(complete), expected.predict(complete), atol=1e-6)
            assert_allclose(found.refit(moments).rss, expected.refit(X.dropna(), y[complete.index], missing="drop").rss)


@each_seed
@pytest.mark.parametrize("scan", [ms.association_test, ms.mic_test])
def test_a_scan_tests_every_level(seed, scan):
    X, y = draw(seed)
    X, y = X.dropna()[y.notna()[X.dropna().index]], y.dropna()[X.notna().all(axis=1)[y.dropna().index]]
    dummies = (
        pd.get_dummies(X, prefix_sep="[", dtype=float).add_suffix("]").rename(columns=lambda c: c if "[" in c else c[0])
    )
    found = scan(X, y)
    assert len(found.feature_names) == 3 + 1 + 3 + 6
    assert_array_equal(found.mask, scan(dummies[found.feature_names], y).mask)
    assert len(scan(renamed(X, seed), y)) == len(found) > 1


@each_seed
@pytest.mark.parametrize(
    "name", ["Stepwise", "BestSubset", "MRSR", "GroupLasso", "MIC", "MICClassifier", "BestSubsetClassifier"]
)
def test_an_estimator_with_a_rare_first_level(seed, name):
    """One fold lacks that level, and must not predict it as whichever level has no column."""
    X, y = draw(seed)
    X.loc[X.dropna().index[0], "g"] = "a rare one"
    y = y.gt(1).mask(y.isna()) if "Classifier" in name else y
    other = X.replace("a rare one", "the rare one")
    one, two = (getattr(estimators, name)(missing="drop").fit(x, y) for x in (X, other))
    assert_array_equal(one.get_support(), two.get_support())
    assert one.score(X, y) == pytest.approx(two.score(other, y), abs=1e-6)
    if hasattr(one, "cv_"):
        assert_allclose(one.cv_.mean, two.cv_.mean, rtol=1e-5)


SPLITTERS = [5, KFold(3), ShuffleSplit(3, test_size=20, train_size=60, random_state=0), "groups"]


@each_seed
@pytest.mark.parametrize("cv", SPLITTERS, ids=str)
def test_a_row_that_is_dropped_or_weighs_nothing_is_not_there(seed, cv):
    X, y = draw(seed)
    X, y = X.dropna().reset_index(drop=True), y[X.dropna().index].fillna(0).reset_index(drop=True)
    rng = np.random.default_rng(seed)
    out = rng.random(len(X)) < 0.1
    X.loc[out, "g"] = "a level of those rows"
    weights, groups = rng.integers(1, 3, len(X)).astype(float), pd.Series(np.arange(len(X)) // 4).mask(out)

    def fit(x, target, sample_weight, labels):
        estimator = estimators.Stepwise(cv=3 if cv == "groups" else cv, missing="drop")
        estimator.fit(x, target, sample_weight, labels if cv == "groups" else None)
        return [estimator.coef_, estimator.cv_.mean, estimator.score(x, target, sample_weight)]

    expected = fit(X[~out], y[~out], weights[~out], groups[~out])
    assert_same(fit(X, y, weights * ~out, groups), expected)
    assert_same(fit(X.assign(a=X.a.mask(out, np.inf)), y.mask(out), np.where(out, np.nan, weights), groups), expected)


def test_a_splitter_of_fixed_positions_counts_the_callers_rows():
    X, y = draw(0)
    pairs = [(np.arange(50), np.arange(50, 70)), (np.arange(70), np.arange(70, 90))]
    half = np.array_split(np.arange(len(X.assign(y=y).dropna())), 2)
    halves = [half, half[::-1]]
    for listed, splitter in (
        (pairs, check_cv(pairs)),
        (halves, check_cv(halves)),
        (folds(X), PredefinedSplit(X.index % 3)),
    ):
        one, two = (ms.cross_validate(ms.mrsr_path, X, y, cv=cv, missing="drop") for cv in (listed, splitter))
        assert_array_equal(one.mean, two.mean)


COLUMNS = [pd.Series, pd.Categorical, pd.CategoricalIndex, pd.Index, pd.array, pl.Series, pa.array, np.array, list]


@pytest.mark.parametrize("container", COLUMNS, ids=lambda kind: kind.__name__)
def test_a_column_of_words_is_a_factor_in_every_role(container):
    X, y = draw(1)
    x, y, words = X[list("abc")].fillna(0), y.fillna(0), X.g.fillna("").tolist()
    rows = X.g.notna()
    expected = ms.association_test(x[rows], y[rows], covariates=pd.get_dummies(X.g[rows]))
    found = ms.association_test(x, y, covariates=container(words), missing="drop")
    assert_allclose(found.pvalues, expected.pvalues)
    for kind in (estimators.MRSR(cv=StratifiedKFold(3), missing="drop"), estimators.MICClassifier(missing="drop")):
        assert_array_equal(kind.fit(x.assign(y=y), container(words)).coef_, kind.fit(x.assign(y=y), X.g).coef_)
    with pytest.raises(TypeError, match="sample_weight must hold real numbers"):
        ms.least_squares(x, y, sample_weight=container(words))


def test_a_level_of_rows_that_a_covariate_drops_is_no_feature():
    X, y = draw(2)
    z = np.where(X.g == "g0", np.nan, np.cos(np.arange(len(X))))
    found, expected = (ms.mic(X[rows], y[rows], covariates=z[rows], missing="drop") for rows in (y.index >= 0, z == z))
    assert found.feature_names == expected.feature_names
    assert_allclose(found.coef, expected.coef)


@pytest.mark.parametrize("name", [name for name in FITS if name != "least_squares"])
def test_an_excluded_column_is_not_read(name):
    X, y = draw(3)
    junk = X.assign(id=[f"S{i}" for i in X.index], day=pd.Timestamp("2020"), blank=np.nan, odd=np.inf)
    expected = FITS[name](X, y, missing="drop")
    found = FITS[name](junk, y, exclude=list(junk)[-4:], missing="drop")
    assert (found.feature_names[:-4], found.n_dropped) == (expected.feature_names, expected.n_dropped)
    assert_allclose(found.coef, [*expected.coef, 0, 0, 0, 0], atol=1e-9)
    numbers = X[list("abc")].fillna(0).assign(blank=np.nan, odd=np.inf, d=y.fillna(0), e=np.cos(X.index))
    for array in (numbers, numbers.to_numpy(), np.ma.masked_invalid(numbers)):
        assert not {3, 4} & set(models_of(FITS[name](array, y.fillna(1), exclude=[3, 4]))[0].support)


def test_a_column_outside_the_support_is_not_read():
    X, y = draw(0)
    found = ms.least_squares(X.assign(id=X.index.astype(str)), y, ["a", "g[g1]"], missing="drop")
    assert found.n_dropped == (X.a.isna() | X.g.isna() | y.isna()).sum()


def test_including_a_whole_factor_where_each_level_has_a_feature():
    X, y = draw(0)
    wide = max("ghk", key=lambda name: X[name].nunique())
    model = ms.mic(X, y, include=wide, missing="drop")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert wide in model.summary(X, y, missing="drop")
    assert wide in ms.group_lasso_path(X, y, [9], penalty_factor=X.columns != wide, missing="drop")[0].columns
    assert sorted(model.order) == list(model.support)


def test_uncorrelation_does_not_depend_on_the_first_level():
    X = draw(0)[0].dropna()
    assert 0.5 < ms.uncorrelation(X) == pytest.approx(ms.uncorrelation(renamed(X, 0)))
    assert ms.uncorrelation(X[["g"]]) == pytest.approx(1)


def test_a_new_level_is_the_average_of_the_known_ones():
    X, y = draw(0)
    for fit in (FITS["least_squares"], FITS["ridge_path"]):
        model, still = fit(X, y.fillna(0), impute=True), X.assign(a=0, b=0, c=0, h="h0", k="k0")
        assert model.predict(still[:1].assign(g="new"))[0] == pytest.approx(model.predict(still).mean())


def test_levels_by_name():
    X, y = draw(0)
    X, wide = X.assign(y=y).dropna(), max("ghk", key=lambda name: X[name].nunique())
    y = X.pop("y") + 2 * (X[wide] == f"{wide}0")
    for method in (ms.lars_path, ms.ridge_path):
        assert f"{wide}[{wide}2]" not in method(X, y, exclude=[f"{wide}[{wide}2]"])[-1].selected
    found = list(ms.association_test(X, y).to_frame()["feature"])
    assert f"{wide}[{wide}0]" in found
    assert wide in ms.least_squares(X, y, found).columns
    assert ms.lars_path(X, y, positive=True).coefs.min() == 0


def test_levels_that_another_reader_has_made_numbers():
    X, y = draw(0)
    X = X[["a", "g"]].fillna({"a": 0, "g": "g0"}).assign(g=lambda t: t.g.str.replace("g", "0").astype("category"))
    fit = ms.least_squares(X, y.fillna(0), impute=True)
    assert_array_equal(fit.predict(pd.read_csv(io.StringIO(X.to_csv(index=False)))), fit.predict(X))
    with pytest.warns(UserWarning, match="holds numbers"):
        fit.predict(X.assign(g=99))


def test_a_level_of_dropped_rows_does_not_stop_a_score():
    X, y = draw(0)
    X.loc[3, ["g", "c"]] = ["rare", np.nan]
    fit = estimators.Stepwise(2, include=["a", "g"], missing="drop").fit(X, y)
    assert fit.score(X, y) == fit.score(X.drop(3), y.drop(3))
