import pickle
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import multisel as ms
import numpy as np
import oracles
import pandas as pd
import pytest
from designs import in_odd_units, simulate
from methods import METHODS, answer, assert_same, models_of, unpickle
from multisel._results.formats import FORMAT
from numpy.testing import assert_allclose

WITH_RESULTS = [method for method in METHODS if method.name != "uncorrelation"]


def awkwardly_named(method):
    X, Y = simulate(60, 4, 2, snr=50)
    return pd.DataFrame(X, columns=["<b>", "$x$", "a&b", "line\nbreak"]), pd.DataFrame(method.targets(Y)).add_prefix(
        "<i>"
    )


class Tags(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("method", WITH_RESULTS, ids=repr)
def test_results_pickle_print_and_make_frames(method):
    X, Y = awkwardly_named(method)
    result = method(X, Y, **{"step": 0.12} if method.name == "stagewise_path" else {})
    blob = pickle.dumps(result)
    assert b"multisel._" not in blob
    assert_same(answer(pickle.loads(blob)), answer(result), 0)
    assert result.feature_names == list(X)
    assert len(result.to_frame()) > 0
    page = Tags(result._repr_html_())
    assert page.tags <= {"div", "p", "strong", "table", "thead", "tbody", "tr", "th", "td", "span"}
    assert "$x$" not in result._repr_html_()
    assert "line\nbreak" not in repr(result)
    for text in (page.text, repr(result)):
        assert "<b>" in text
        assert "$x$" in text


@pytest.mark.parametrize("name", ["mrsr_path", "ridge_path", "svs", "association_test", "mic"])
def test_large_results_print_short(name):
    lines = repr(
        next(method for method in METHODS if method.name == name)(*simulate(80, 700, 18, 0.9, informative=9))
    ).splitlines()
    assert len(lines) < 28
    assert max(map(len, lines)) < 130


def test_a_pickle_from_a_later_release_is_refused():
    state = ms.svs(*simulate(20, 3, 1), 1).__getstate__() | {"_format": 999}
    with pytest.raises(ValueError, match="upgrade multisel"):
        ms.Model.__new__(ms.Model).__setstate__(state)


@pytest.mark.parametrize(
    "stored", sorted((Path(__file__).parent / "pickles").glob("format_*.pickle")), ids=lambda path: path.stem
)
def test_pickles_of_every_released_format_open_whole(stored):
    X, results, estimators = unpickle(stored.read_bytes())
    public = {kind for kind in vars(ms).values() if isinstance(kind, type) and hasattr(kind, "to_frame")}
    assert stored.stem != f"format_{FORMAT}" or {type(result) for result, _, _ in results} == public - {
        ms.Discoveries,
        ms.Evidence,
    }
    for result, expected, rows in results:
        assert_same(answer(ms.mrsr_path(result) if isinstance(result, ms.Moments) else result), expected)
        assert len(result.to_frame()) == rows
        assert type(result).__name__ in repr(result)
        assert all(np.isfinite(model.predict(X)).all() for model in models_of(result))
    for state, predictions in estimators:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                "sklearn.base.warnings.warn", lambda *_, **__: None
            )  # scikit-learn's notice of its own version
            assert_allclose(unpickle(state).predict(X), predictions)


def test_subsets_of_format_1_gain_their_objective():
    results = unpickle((Path(__file__).parent / "pickles/format_1.pickle").read_bytes())[1]
    Y = ms.datasets.make_sparse_regression(20, 4, 2, 2, snr=30)[1]
    old = next(result for result, _, _ in results if isinstance(result, ms.Subsets))
    assert old.ridge == 0
    assert_allclose([old.objective(k) for k in old.sizes], [np.sum(old[k].rss / Y.var(axis=0)) for k in old.sizes])


def test_a_path_is_a_sequence_of_models():
    X, Y = in_odd_units(*simulate(30, 5, 2))
    path = ms.mrsr_path(X, Y)
    assert "coefs" not in vars(path)
    assert (path.coefs.shape, path.intercepts.shape, path.rss.shape) == ((6, 5, 2), (6, 2), (6, 2))
    assert "coefs" not in vars(pickle.loads(pickle.dumps(path)))
    assert_allclose(path.predict(X), X @ path.coefs + path.intercepts[:, None])
    assert [len(model.support) for model in (*path[1:3], path[-1], path[np.int64(0)], path.at(99))] == [1, 2, 5, 0, 0]
    with pytest.raises(IndexError):
        path[6]
    with pytest.raises(ValueError, match="range that this path covers"):
        ms.mrsr_path(X, Y, max_features=2).at(0)


def test_a_long_path_on_many_targets_is_stored_compactly():
    path = ms.mrsr_path(*simulate(200, 150, 150))
    assert len(path) == 151
    assert len(pickle.dumps(path)) < 8 * 8 * 151 * 150


@pytest.mark.parametrize("name", ["aic", "aicc", "bic", "ebic", "ric", "cp", "adjr2"])
def test_a_path_selects_by_the_stated_formulas(name):
    X, Y = simulate(40, 9, 2, snr=1)
    path = ms.stepwise_path(*in_odd_units(X, Y))
    S = [oracles.rss(X, Y, path.order[:k]) for k in range(10)]
    scores = np.array([oracles.criterion(name, S[k], 2 * k, 40, 9, 2, 80, S[-1] / 60) for k in range(10)])
    assert_allclose(path.scores(name), -scores if name == "adjr2" else scores, atol=1e-12)
    assert len(path.select(name).support) == scores.argmin()


def test_selecting_an_interpolating_model_warns():
    with pytest.warns(UserWarning, match="nearly interpolates"):
        ms.stepwise_path(*simulate(20, 50, 1)).select("aic")


def test_refit_is_least_squares_on_each_targets_own_features():
    X, Y = simulate(50, 8, 3, informative=6)
    model = ms.best_subset(X, Y, 2, shared=False).model(2)
    missing_cells = np.where(np.arange(150).reshape(50, 3) % 7 == 0, np.nan, Y)
    refits = (
        model.refit(X[:30], Y[:30]),
        model.refit(ms.Moments.from_data(X, Y)),
        model.refit(X, missing_cells, missing="ignore"),
    )
    for t in range(3):
        own = np.flatnonzero(model.coef[:, t])
        for refit, rows in zip(refits, (slice(30), slice(50), ~np.isnan(missing_cells[:, t])), strict=True):
            expected = oracles.lstsq(np.column_stack([X[:, own], np.ones(50)])[rows], Y[rows, t])
            assert_allclose([*refit.coef[own, t], refit.intercept[t]], expected, atol=1e-12)
            assert np.count_nonzero(refit.coef[:, t]) == 2


def test_progress_shows_the_work_and_the_gap(capsys):
    X, Y = simulate(100, 30, 2)
    ms.mrsr_path(X, Y, progress=True)
    assert "100%" in capsys.readouterr().err
    ms.best_subset(X, Y, progress=True)
    assert "gap 0" in capsys.readouterr().err


@pytest.mark.slow
def test_importing_needs_numpy_alone_and_a_missing_extra_is_named():
    script = """
import sys
import multisel
assert not {"scipy", "sklearn", "pandas", "polars", "matplotlib", "dask", "tqdm"} & set(sys.modules)
sys.modules.update(dict.fromkeys(["sklearn", "pandas", "matplotlib", "dask"]))
model = multisel.svs([[1.0], [2.0], [4.0]], [1, 2, 3], 1.0)
for use in (lambda: multisel.estimators, lambda: multisel.plot, lambda: multisel.dask, model.to_frame):
    try:
        use()
    except ImportError as error:
        print(str(error).split("multisel[")[1].split("]")[0])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == [
        "sklearn",
        "plot",
        "dask",
        "frames",
    ]
