"""Every function and every estimator reads labels, missing values and objects by the same rules."""

import inspect
from dataclasses import dataclass
from decimal import Decimal

import dask.array as da
import dask.dataframe as dd
import multisel as ms
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
import xarray as xr
from methods import METHODS, answer, assert_same, models_of
from multisel import estimators
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.compose import ColumnTransformer
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

pytestmark = pytest.mark.slow

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(60, 6)).round(3), columns=list("abcdef"))
y = (2 * X.b - 2 * X.d + 0.1 * rng.normal(size=60)).rename("fat")


@dataclass(frozen=True)
class Estimator:
    """An estimator, called as a function is."""

    function: type

    def __repr__(self):
        return self.function.__name__

    def target(self, y):
        return y > 0 if "Classifier" in repr(self) else y

    def fit(self, X, y, sample_weight=None, **options):
        return self.function(**options).fit(X, y, sample_weight=sample_weight)

    def __call__(self, *data, **options):
        return self.fit(*data, **options).model_


ESTIMATORS = [Estimator(getattr(estimators, name)) for name in estimators.__all__]
SUBJECTS = [*METHODS, *ESTIMATORS]


def each(subjects):
    return pytest.mark.parametrize("subject", subjects, ids=repr)


def taking(*options):
    """Each subject with each of the options that it has. cross_validate passes them to its method."""
    cases = [(s, name) for s in SUBJECTS for name in options if name in inspect.signature(s.function).parameters]
    for method in (ms.best_subset, ms.group_lasso_path):
        folds = type(METHODS[0])(f"cv_{method.__name__}", lambda *a, m=method, **k: ms.cross_validate(m, *a, **k))
        cases += [(folds, name) for name in options if name in inspect.signature(method).parameters]
    return pytest.mark.parametrize(("subject", "option"), cases, ids=str)


def target(subject):
    return subject.target(y) if isinstance(subject, Estimator) else y


def same(found, expected):
    assert_same(answer(found), answer(expected), 1e-12)


TABLES = {
    "pandas": lambda frame: frame,
    "polars": pl.from_pandas,
    "arrow": lambda frame: pa.Table.from_pandas(frame, preserve_index=False),
    "arrow batch": lambda frame: pa.RecordBatch.from_pandas(frame, preserve_index=False),
    "xarray": lambda frame: xr.DataArray(frame, dims=("sample", "band")),
    "xarray dataset": lambda frame: frame.to_xarray(),
}
LABELS = {
    "text": list("abcdef"),
    "floats": [900.5 + 2 * j for j in range(6)],
    "integers": list(range(1100, 1112, 2)),
    "shuffled positions": [3, 1, 5, 0, 2, 4],
    "tuples": pd.MultiIndex.from_product([["nir", "mir"], [1, 2, 3]]),
    "mixed": ["a", 2, "c", 4.5, ("e", 1), "f"],
}


@each(SUBJECTS)
def test_every_library_keeps_its_names(subject):
    expected = subject(X.to_numpy(), target(subject).to_numpy())
    for table in TABLES.values():
        found = subject(table(X), table(target(subject).to_frame()) if subject in METHODS else target(subject))
        assert_same([np.ravel(a) for a in answer(found)], [np.ravel(a) for a in answer(expected)], 1e-12)
        if not isinstance(found, float):
            assert found.feature_names == list(X)
            assert found.target_names == (["True"] if "Classifier" in repr(subject) else ["fat"])
        for model in models_of(found)[-1:]:
            assert type(model.transform(table(X))) is type(table(X))
            assert_allclose(model.predict(table(X.iloc[:, ::-1])), model.predict(X.to_numpy()))


@each(SUBJECTS)
def test_labels_come_back_as_they_went_in(subject):
    for labels in LABELS.values():
        frame = X.set_axis(labels, axis=1)
        for model in models_of(subject(frame, target(subject)))[-1:]:
            assert_array_equal(frame[model.columns], X.iloc[:, model.support])
            assert model.transform(frame.iloc[:, ::-1]).equals(frame[model.columns])
            assert model.selected == [str(label) for label in model.columns]
            assert_allclose(model.predict(frame.iloc[:, ::-1]), model.predict(X.to_numpy()))
            with pytest.raises(ValueError, match="columns of the fit"):
                model.predict(X.add_prefix("other"))


@each(ESTIMATORS)
@pytest.mark.filterwarnings("ignore:X (does not have valid|has) feature names")
def test_an_estimator_matches_new_columns_by_label_or_refuses(subject):
    tables = [X.set_axis(labels, axis=1) for labels in LABELS.values()]
    pairs = [(frame, frame.iloc[:, ::-1]) for frame in tables]
    pairs += [(table(X), table(X.iloc[:, ::-1])) for table in TABLES.values()]
    matched = 0
    for ordered, turned in pairs:
        fitted = subject.fit(ordered, target(subject))
        for method in (fitted.predict, fitted.transform):
            assert_array_equal(method(ordered), method(X.to_numpy()))
            try:
                found = method(turned)
            except ValueError as error:
                assert "same order" in str(error)  # noqa: PT017 - scikit-learn's rule for text labels
            else:
                assert_array_equal(found, method(ordered))
                matched += 1
    assert matched >= 2 * 9


@each(ESTIMATORS)
def test_score_matches_targets_and_rows_by_label(subject):
    Y = subject.target(pd.DataFrame({"fat": y, "water": -3 * y}))
    Y = Y[["fat"]] if subject.function is estimators.BestSubsetClassifier else Y
    fitted = subject.fit(X, Y)
    assert fitted.score(X, Y.iloc[:, ::-1]) == fitted.score(X, Y) > 0.9
    with pytest.raises(ValueError, match="row indexes"):
        fitted.score(X, Y[::-1])


@each(SUBJECTS)
def test_rows_whose_labels_disagree_are_refused(subject):
    turned = target(subject)[::-1]
    for x, targets, weights in [
        (X, turned, None),
        (X, target(subject), y.abs()[::-1]),
        (X.set_axis(X.index + 5), turned, None),
        (TABLES["xarray"](X), turned, None),
        (X, turned.to_xarray(), None),
    ]:
        with pytest.raises(ValueError, match="row indexes"):
            subject(x, targets, sample_weight=weights)


def test_xarray_dimensions_in_the_wrong_order_are_refused():
    square = xr.DataArray(X[:6].to_numpy(), dims=("band", "sample"))
    with pytest.raises(ValueError, match="X must have the samples along its first dimension"):
        ms.mrsr_path(square, xr.DataArray(y[:6].to_numpy(), dims="sample"))


SEQUENCES = [tuple, set, iter, np.array, pd.Index, pd.Series, pl.Series, pa.array, xr.DataArray, dict.fromkeys]


@taking("include", "exclude", "support", "covariates")
def test_any_sequence_of_names_is_a_list(subject, option):
    for labels in ("text", "floats"):
        frame = X.set_axis(LABELS[labels], axis=1)
        names = [LABELS[labels][j] for j in (0, 4)]
        expected = subject(X, target(subject), **{option: ["a", "e"]})
        for sequence in SEQUENCES:
            same(subject(frame, target(subject), **{option: sequence(names)}), expected)
    frame = X.set_axis(LABELS["tuples"], axis=1)
    same(subject(frame, target(subject), **{option: frame.columns[[0, 4]]}), expected)
    same(subject(frame, target(subject), **{option: ("mir", 2)}), subject(X, target(subject), **{option: "e"}))


@taking("include", "exclude", "support")
def test_masks(subject, option):
    mask = pd.Series([True, False, False, False, False, False], index=X.columns).sort_values()
    expected = subject(X, target(subject), **{option: "a"})
    ones = np.array([1, 0, 0, 0, 0, 0])
    for given in (mask, mask.astype(int), mask.astype("boolean"), mask.to_dict(), mask.to_xarray(), ones, 1.0 * ones):
        same(subject(X, target(subject), **{option: given}), expected)
    counted = pd.Series(ones > 0).sort_values()
    same(subject(X.to_numpy(), target(subject), **{option: counted}), expected)
    with pytest.raises(ValueError, match=r"missing \['b'\]"):
        subject(X, target(subject), **{option: mask.drop("b")})
    with pytest.warns(UserWarning, match="no column names to match"):
        subject(X.to_numpy(), target(subject), **{option: mask})


@taking("include", "exclude", "support")
def test_an_integer_that_is_also_another_columns_label(subject, option):
    with pytest.warns(UserWarning, match="labelled 6, though the column at position 4 is labelled 5"):
        found = subject(X.set_axis(range(1, 7), axis=1), target(subject), **{option: [5]})
    same(found, subject(X, target(subject), **{option: "f"}))


@taking("groups", "penalty_factor")
def test_an_entry_for_each_column_is_matched_by_label(subject, option):
    values = [1, 1, 2, 3, 4, 2]
    expected = subject(X, target(subject), **{option: values})
    for labels in ("text", "integers", "shuffled positions", "tuples"):
        frame = X.set_axis(LABELS[labels], axis=1)
        series = pd.Series(values, index=frame.columns).iloc[::-1]
        for given in (series, series.to_dict(), series.sort_index()):
            same(subject(frame, target(subject), **{option: given}), expected)
    with pytest.raises(ValueError, match="an entry for every feature"):
        subject(X, target(subject), **{option: pd.Series(values, index=list("abcdez"))})


@taking("covariates")
def test_the_rows_of_covariates_are_matched(subject, option):
    with pytest.raises(ValueError, match="row indexes of X and covariates"):
        subject(X, target(subject), **{option: X[["a"]][::-1]})


def test_a_target_covariance_is_matched_by_label():
    Y = pd.DataFrame({"fat": y, "water": X.a + y, "salt": X.c})
    expected = ms.svs(X, Y, 1, target_covariance=Y.cov().to_numpy())
    for given in (Y.cov().iloc[::-1], Y.cov().iloc[:, ::-1], pl.from_pandas(Y.cov().iloc[::-1, ::-1])):
        same(ms.svs(X, Y, 1, target_covariance=given), expected)


def test_a_mask_of_rows_in_cv_is_matched():
    with pytest.raises(ValueError, match="row indexes of X and cv"):
        ms.cross_validate(ms.mrsr_path, X, y, cv=[((y > 0)[::-1], (y <= 0)[::-1])])


def test_moments_with_labels_in_another_order_do_not_merge():
    counted = pd.DataFrame(X.to_numpy())
    with pytest.raises(ValueError, match="same feature_names"):
        ms.Moments.from_data(counted, y) + ms.Moments.from_data(counted.iloc[:, ::-1], y)


def with_a_missing_value(frame, column):
    """The table in every form that can have a missing value, with one in row 3."""
    absent = pd.DataFrame(False, frame.index, frame.columns)
    absent.loc[3, column] = True
    masked = np.ma.array(frame.to_numpy(float), mask=absent.to_numpy())
    yield from (table(frame.astype(float).mask(absent)) for table in TABLES.values())
    yield from (frame.astype("Float64").mask(absent), masked, list(masked))
    for nothing in (None, pd.NA, pd.NaT, np.ma.masked):
        objects = frame.to_numpy(object, copy=True)
        objects[3, frame.columns.get_loc(column)] = nothing
        yield from (objects, pd.DataFrame(objects, columns=frame.columns, dtype=object))


@each(SUBJECTS)
@pytest.mark.filterwarnings("ignore:A column-vector y")
def test_a_missing_value_in_the_data_is_never_a_value(subject):
    for x in with_a_missing_value(X, "b"):
        with pytest.raises(ValueError, match=r"X must (be finite|have no masked)"):
            subject(x, target(subject))
    for targets in with_a_missing_value(target(subject).to_frame(), "fat"):
        with pytest.raises(ValueError, match=r"[Yy] must (be finite|have no masked)"):
            subject(X, targets)
    for weights in (np.ma.masked_less(y.abs().to_numpy(), 1), [None] + [1] * 59, y.abs().astype("Float64").shift()):
        with pytest.raises(ValueError, match="sample_weight must"):
            subject(X, target(subject), sample_weight=weights)


@taking("include", "exclude", "support", "groups", "penalty_factor", "alphas", "radii", "sizes")
def test_a_missing_value_in_an_option_is_never_a_value(subject, option):
    values = [1, 2, 3, 4, 5, 1]
    for given in (
        np.ma.array(values, mask=[0, 0, 1, 0, 0, 0]),
        pd.array([*values[:5], None], dtype="Int64"),
        pl.Series([*values[:5], None]),
        [*values[:5], np.nan],
        pd.array([True] * 5 + [None]),
    ):
        with pytest.raises(ValueError, match=f"{option} must"):
            subject(X, target(subject), **{option: given})


@taking("radius", "alpha", "norm", "time_limit", "shrinkage", "max_features", "fit_intercept")
def test_a_masked_number_is_never_a_value(subject, option):
    with pytest.raises((TypeError, ValueError), match=f"{option}s? must"):
        subject(X, target(subject), **{option: np.ma.masked})


@each(SUBJECTS)
@pytest.mark.filterwarnings("ignore:X (does not have valid|has) feature names")
def test_a_missing_value_in_an_unused_column_does_not_stop_predict(subject):
    frame = X.assign(f=1.0)
    if isinstance(subject, Estimator):
        users = [subject.fit(frame, target(subject))]
    else:
        result = subject(frame, y)
        users = [*models_of(result)[-1:], *[result][: isinstance(result, ms.Path) and repr(subject) != "ridge_path"]]
    for user in users:
        for x in with_a_missing_value(frame, "f"):
            assert_array_equal(user.predict(x), user.predict(frame))
        for x in with_a_missing_value(frame, "b"):
            with pytest.raises(ValueError, match="X must"):
                user.predict(x)
        if isinstance(user, ms.Model):
            same(user.refit(frame.assign(f=np.nan), y), user.refit(frame, y))


@each(SUBJECTS)
def test_numbers_held_as_objects_are_numbers(subject):
    expected, decimals = subject(X, target(subject)), X.apply(lambda column: column.astype(str).map(Decimal))
    for x in (X.astype(object), decimals, decimals.to_numpy(), *(TABLES[n](decimals) for n in ("polars", "arrow"))):
        assert_same(answer(subject(x, target(subject).astype(object))), answer(expected))
    with pytest.raises(TypeError, match="column 'c'"):
        subject(X.assign(c=pd.Series([np.timedelta64(1, "ns"), 1.0] * 30, dtype=object)), target(subject))


@each(ESTIMATORS)
@pytest.mark.filterwarnings("ignore:No features were selected")
def test_what_a_pipeline_hands_over(subject):
    estimator, targets = subject.function(), target(subject)
    framed = make_pipeline(StandardScaler(), estimator).set_output(transform="pandas")
    assert cross_val_score(framed, X.to_numpy(), targets, cv=2, error_score="raise").min() > 0.8
    shuffled = targets.sample(frac=1, random_state=0)
    assert framed.fit(X.loc[shuffled.index].to_numpy(), shuffled).score(X.to_numpy(), targets) > 0.9
    assert {"x1", "x3"} <= set(framed.transform(X.to_numpy()))
    mixed = X.assign(site=["north", "south"] * 30)
    for threshold in (0, 1):
        encode = ColumnTransformer(
            [("site", OneHotEncoder(), [6])], remainder="passthrough", sparse_threshold=threshold
        )
        for x in (mixed, mixed.to_numpy()):
            assert make_pipeline(encode, subject.function()).fit(x, targets).score(x, targets) > 0.9
    expected = subject(X, targets)
    for x in (X.to_numpy().astype(str), scipy.sparse.coo_matrix(X), X.astype(pd.SparseDtype(float, 0))):
        same(subject(x, targets), expected)
    same(subject(X, targets, sample_weight=2), subject(X, targets, sample_weight=np.full(60, 2)))


def test_dask_frames_are_paired_by_their_index():
    expected = ms.Moments.from_data(X, y).cross_products
    for parts in ((4, 5), (1, 3), (3, 1)):
        found = ms.dask.moments(dd.from_pandas(X, parts[0]), dd.from_pandas(y[::-1], parts[1]))
        assert_allclose(found.cross_products, expected)
    unknown = dd.from_pandas(X, 4).clear_divisions()
    for x, targets, message in [
        (unknown, dd.from_pandas(y[:15], 1).clear_divisions(), "partitioned alike"),
        (unknown, dd.from_pandas(y[::-1], 4, sort=False), "row indexes"),
        (dd.from_pandas(X, 4), dd.from_pandas(y[:15], 1), "row indexes"),
        (dd.from_pandas(X, 4), dd.from_pandas(y.drop(20), 2), "same number of rows"),
        (X, y[::-1], "row indexes"),
        (da.from_array(X.to_numpy(), 20), np.ma.masked_less(y.to_numpy(), 0), "masked"),
    ]:
        with pytest.raises(ValueError, match=message):
            ms.dask.moments(x, targets)


def test_dask_keeps_the_names_of_every_library():
    for x in (dd.from_pandas(X, 3), TABLES["xarray"](X).chunk(20), *(table(X) for table in TABLES.values())):
        found = ms.dask.moments(x, dd.from_pandas(y, 3) if isinstance(x, dd.DataFrame) else y)
        assert (found.feature_names, found.target_names) == (list(X), ["fat"])
        assert_allclose(found.cross_products, ms.Moments.from_data(X, y).cross_products)
