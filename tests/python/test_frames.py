import datetime

import multisel as ms
import numpy as np
import pandas as pd
import polars as pl
import pytest
from designs import simulate
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = pytest.mark.slow

X, Y = simulate(40, 5, 2, informative=5, snr=30)
COLUMNS = dict(zip("abcde", X.T, strict=True))
TARGETS = {"fat": Y[:, 0], "water": Y[:, 1]}


@pytest.fixture(params=[pd, pl], ids=["pandas", "polars"])
def library(request):
    return request.param


@pytest.mark.brief
def test_names_stand_wherever_positions_do(library):
    x, y = library.DataFrame(COLUMNS), library.DataFrame(TARGETS)
    by_name = ms.best_subset(x, y, 2, include="b", exclude=["a"], groups={"pair": ["b", "e"]}).model(2)
    assert_array_equal(
        by_name.coef, ms.best_subset(X, Y, 2, include=[1], exclude=[0], groups=list("abcdb")).model(2).coef
    )
    assert {"b", "e"} < set(by_name.selected) == set(by_name.to_frame().index)
    assert list(by_name.to_frame()) == ["fat", "water"]
    assert ms.stepwise_path(x, y["fat"], include=["d"])[0].selected == ms.least_squares(x, y, "d").selected == ["d"]
    assert set(ms.association_test(x, y, covariates=x[["a"]]).to_frame()["target"]) <= {"fat", "water"}
    assert "c" in ms.cross_validate(ms.best_subset, x, y, include=["c"]).one_se.selected
    with pytest.raises(ValueError, match="include names the column 'z'"):
        ms.best_subset(x, y, include=["z"])


@pytest.mark.brief
def test_predict_and_refit_match_columns_by_name(library):
    x, y = library.DataFrame(COLUMNS), library.DataFrame(TARGETS)
    path = ms.mrsr_path(x, y)
    shuffled = library.DataFrame({"note": ["text"] * 40, **dict(reversed(COLUMNS.items()))})
    assert_allclose(path.predict(shuffled), path.predict(X))
    assert_allclose(path[3].predict(shuffled), path[3].predict(X))
    assert_allclose(path[3].refit(shuffled, y[["water", "fat"]]).coef, path[3].refit(X, Y).coef)
    with pytest.raises(ValueError, match=r"missing \['c'\]"):
        path[3].predict(x[["a", "b", "d", "e"]])
    with pytest.raises(ValueError, match="5 columns of the fit"):
        path[3].predict(X[:, :4])
    with pytest.raises(ValueError, match="X must be finite"):
        path[3].predict(X * np.nan)


def test_a_series_of_penalties_is_matched_by_name():
    x, factor = pd.DataFrame(COLUMNS), pd.Series([0, 1, 2, 3, 4], index=list("edcba"))
    assert_array_equal(
        ms.group_lasso_path(x, Y, penalty_factor=factor).coefs,
        ms.group_lasso_path(X, Y, penalty_factor=[4, 3, 2, 1, 0]).coefs,
    )


def test_integer_boolean_and_nullable_columns():
    columns = {"count": np.round(9 * X[:, 0]).astype(int), "flag": X[:, 1] > 0, "value": X[:, 2]}
    expected = ms.least_squares(np.column_stack(list(columns.values())), Y).coef
    for frame in (pd.DataFrame(columns), pd.DataFrame(columns).convert_dtypes(), pl.DataFrame(columns)):
        assert_array_equal(ms.least_squares(frame, Y).coef, expected)


@pytest.mark.parametrize(
    ("values", "kind", "message"),
    [
        (["1.5", "2", "3,1", "n/a"] * 10, TypeError, "reads as numbers, apart from 'n/a'"),
        ([f"mouse {i}" for i in range(40)], TypeError, "nearly all different"),
        (["u", "v", "w", None] * 10, ValueError, "missing value at row 3.*impute"),
        ([datetime.datetime(2020, 1, 1)] * 40, TypeError, "days since"),
        ([1.0] * 39 + [None], ValueError, "missing value .* row 39.*impute"),
        ([1.0] * 39 + [np.inf], ValueError, "infinity"),
    ],
)
def test_an_unusable_column_is_named_with_the_remedy(library, values, kind, message):
    with pytest.raises(kind, match=f"column 'odd' .*{message}"):
        ms.mrsr_path(library.DataFrame({**COLUMNS, "odd": values}), Y)


def test_nulls_are_missing_values_where_missing_values_are_allowed(library):
    y = library.DataFrame({"fat": [None, *Y[1:, 0]], "water": Y[:, 1]})
    missing_cells = np.where(np.arange(80).reshape(40, 2) == 0, np.nan, Y)
    for given in (y, np.ma.masked_invalid(missing_cells)):
        assert_array_equal(
            ms.svs(X, given, 1, missing="ignore").coef, ms.svs(X, missing_cells, 1, missing="ignore").coef
        )


def test_row_indexes_that_disagree_are_an_error():
    x, y = pd.DataFrame(COLUMNS), pd.Series(Y[:, 0])
    with pytest.raises(ValueError, match="row indexes of X and Y"):
        ms.mrsr_path(x, y[::-1])
    with pytest.raises(ValueError, match="row indexes of X and sample_weight"):
        ms.mrsr_path(x, y, sample_weight=y.abs()[::-1])


def test_repeated_names_are_an_error():
    with pytest.raises(ValueError, match="distinct column names; found 'a'"):
        ms.mrsr_path(pd.DataFrame(X, columns=list("abcda")), Y)


def test_integer_labels_are_matched_too():
    counted, turned = pd.DataFrame(X), pd.DataFrame(X).iloc[:, ::-1]
    for fitted in (counted, turned):
        model = ms.least_squares(fitted, Y)
        assert_allclose(model.predict(counted), model.fitted)
        assert_allclose(model.predict(turned), model.fitted)


def test_covariates_by_name():
    assert_array_equal(
        ms.association_test(pd.DataFrame(COLUMNS), Y, covariates="b").pvalues,
        ms.association_test(X, Y, covariates=X[:, 1]).pvalues,
    )
