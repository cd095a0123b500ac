"""Each method declares its options once. The signatures, the errors and the manual must follow that declaration."""

import inspect
from pathlib import Path

import multisel as ms
import numpy as np
import pytest
from designs import simulate
from multisel import estimators
from multisel._input.reading import SUPPORTS

X, Y = simulate(40, 5, 1)
STAGED = ("covariates", "include", "exclude", "groups")


def options_of(function):
    return set(inspect.signature(function).parameters)


@pytest.mark.parametrize("name", SUPPORTS)
def test_a_function_takes_what_it_declares_and_names_those_that_take_the_rest(name):
    function, required = getattr(ms, name), {"radius": 1} if name == "svs" else {}
    assert options_of(function) & set(STAGED) == SUPPORTS[name] & set(STAGED)
    for option in set(STAGED) - SUPPORTS[name]:
        with pytest.raises(TypeError, match=rf"{name}\(\).*'{option}'") as error:
            function(X, Y, **{option: [0]})
        assert {each for each in SUPPORTS if option in SUPPORTS[each]} == set(listed(error))
    gaps = np.where(np.arange(40)[:, None] == 3, np.nan, Y)
    if "missing" in SUPPORTS[name]:
        assert function(X, gaps, missing="ignore", **required).n_dropped == 0
    else:
        with pytest.raises(ValueError, match="found 'ignore'") as error:
            function(X, gaps, missing="ignore")
        assert {each for each in SUPPORTS if "missing" in SUPPORTS[each]} == set(listed(error))


def listed(error):
    return str(error.value).partition("It is an option of ")[2].split(", ")


@pytest.mark.parametrize("name", [each for each in estimators.__all__ if "Classifier" not in each])
def test_a_regressor_takes_the_options_of_its_function(name):
    kind = getattr(estimators, name)
    assert options_of(kind) & set(STAGED) == SUPPORTS[kind._method] & set(STAGED)


@pytest.mark.parametrize(
    ("call", "hint"),
    [
        (lambda: ms.best_subset(X, Y, positive=True), "It is an option of lars_path$"),
        (lambda: ms.cross_validate(ms.mrsr_path, X, Y, top=2), "It is an option of best_subset, best_model$"),
        (lambda: estimators.MRSR(l1_ratio=0.5), "It is an option of GroupLasso$"),
        (lambda: estimators.MRSR(positive=True), "It is an option of lars_path$"),
        (lambda: ms.mic(X, Y, covariate=X), r"Did you mean 'covariates'\?$"),
    ],
)
def test_a_misplaced_option_is_sent_to_its_method(call, hint):
    with pytest.raises(TypeError, match=hint):
        call()


def test_the_manual_has_the_declared_table():
    page = Path(__file__).parents[2] / "docs" / "choosing.md"
    lines = page.read_text(encoding="utf-8").partition("## Which method takes which option")[2].split("\n## ")[0]
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines.splitlines() if "|" in line)
    columns = [cell.replace("`", "").split("=")[0].split()[0].lower() for cell in header[1:]]
    columns = [column.replace("row_groups,", "related_rows") for column in columns]
    shown = {
        name.strip("` "): {column for column, cell in zip(columns, row[1:], strict=True) if cell}
        for row in rows
        for name in row[0].split(",")
    }
    assert shown == {name: abilities - {"by_level"} for name, abilities in SUPPORTS.items()}
