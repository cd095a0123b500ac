"""What was released keeps working: its signatures, a program written against it, and what it stored."""

import json
import pickle
import runpy
from pathlib import Path

import matplotlib as mpl
import multisel as ms
import numpy as np
import pandas as pd
import pytest
from methods import unpickle
from numpy.testing import assert_allclose
from released.interface import describe
from sklearn.base import clone

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")]
mpl.use("Agg")
HERE = Path(__file__).parent
# The one default that has changed, since no clock may decide a default answer.
CHANGED = {"multisel.estimators.BestSubset": {"KEYWORD_ONLY time_limit=5.0"}}


def files(pattern):
    return pytest.mark.parametrize("file", sorted(HERE.glob(pattern)), ids=lambda path: path.stem)


@files("released/*.json")
def test_every_released_call_still_binds_as_it_did(file):
    now = describe()
    for name, before in json.loads(file.read_text()).items():
        assert name in now
        positional = [each for each in before if each.startswith("POSITIONAL")]
        assert now[name][: len(positional)] == positional, name
        assert set(before) - CHANGED.get(name, set()) <= set(now[name]), name
        assert all("=" in each or each.startswith("VAR") for each in set(now[name]) - set(before)), name


@files("released/program_*.py")
def test_a_released_program_runs(file):
    assert runpy.run_path(str(file))["best"].selected == ["b", "e"]


@files("released/*.pickle")
def test_what_a_released_program_stored_predicts_as_it_did(file):
    columns, stored = unpickle(file.read_bytes())
    assert len(stored) > 15
    for state, predictions in stored:
        old = unpickle(state)
        assert_allclose(getattr(old, "predict_proba", old.predict)(pd.DataFrame(columns)), predictions)
        assert type(old).__name__ in repr(old)
        assert len(getattr(old, "model_", old).to_frame())


@files("pickles/format_*.pickle")
def test_a_stored_estimator_prints_clones_predicts_and_refits(file):
    X, _, estimators = unpickle(file.read_bytes())
    for state, predictions in estimators:
        old = unpickle(state)
        # An estimator keeps the parameters that it was stored with.
        stored = {"time_limit": 5.0} if type(old).__name__ == "BestSubset" and file.stem < "format_4" else {}
        assert repr(old) == repr(type(old)(**stored))
        assert type(old).__name__ in old._repr_html_()
        assert clone(old).get_params() == type(old)(**stored).get_params()
        assert_allclose(old.predict(X), predictions)
        assert old.transform(X).shape == (len(X), len(old.support_))
        y = X[:, 0] > 0
        assert_allclose(old.fit(X, y).coef_, type(old)().fit(X, y).coef_)


@files("pickles/format_*.pickle")
def test_stored_results_gain_what_later_formats_hold(file):
    X, Y, _ = ms.datasets.make_sparse_regression(20, 4, 2, 2, snr=30)
    stored = {type(entry[0]): entry[0] for entry in unpickle(file.read_bytes())[1]}
    old, new = stored[ms.LeastSquares], ms.least_squares(X, Y)
    for name in ("sigma", "adj_r2", "fvalue", "f_pvalue", "exact"):
        assert_allclose(getattr(old, name), getattr(new, name))
    assert_allclose(old.conf_int(), new.conf_int())
    assert "sigma" in old.summary()
    measures = ["r2", "adjr2", "cp", "aic", "bic"]
    assert_allclose(stored[ms.Subsets].to_frame()[measures], ms.best_subset(X, Y).to_frame()[measures])


def test_a_stored_kinship_opens():
    old, group = unpickle((HERE / "pickles/kinship_8.pickle").read_bytes()), np.arange(12) // 3
    X, Y, _ = ms.datasets.make_sparse_regression(12, 2, 1, 1)
    expected = ms.least_squares(X, Y, kinship=(group[:, None] == group) + np.eye(12)).coef
    for kinship in (old, unpickle(pickle.dumps(old))):
        assert_allclose(ms.least_squares(X, Y, kinship=kinship).coef, expected)


def test_a_stored_summary_and_stored_functions_open():
    summary, functions = unpickle((HERE / "pickles/by_private_name.pickle").read_bytes())
    assert "(intercept)" in summary
    assert "<table>" in summary._repr_html_()
    assert len(functions) > 20
    for function in functions:
        assert any(getattr(module, function.__name__, None) is function for module in (ms, ms.plot))
