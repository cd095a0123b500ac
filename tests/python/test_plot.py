import matplotlib as mpl
import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import frames, simulate
from multisel import estimators
from numpy.testing import assert_allclose

mpl.use("Agg")
import matplotlib.pyplot as plt

pytestmark = pytest.mark.slow

# Matplotlib fails to typeset the second name, so it must stay text.
NAMES = ["<b>", r"$\nonsense{$", "_hidden", "d"]
X, Y = (pd.DataFrame(a, columns=NAMES[: a.shape[1]]) for a in simulate(60, 4, 3, snr=30))
PLOTS = {
    "path": lambda X, Y, ax: ms.plot.path(ms.mrsr_path(X, Y), ax=ax),
    "selection": lambda X, Y, ax: ms.plot.selection(ms.group_lasso_path(X, Y), ax=ax),
    "spectrum": lambda X, Y, ax: ms.plot.selection(ms.svs(X, Y, 5), X, ax=ax),
    "subsets": lambda X, Y, ax: ms.plot.subsets(ms.best_subset(X, Y), ax=ax),
    "cross_validation": lambda X, Y, ax: ms.plot.cross_validation(ms.cross_validate(ms.mrsr_path, X, Y), ax=ax),
    "diagnostics": lambda X, Y, ax: ms.plot.diagnostics(ms.least_squares(X, Y), ax=ax),
    "stability": lambda X, Y, ax: ms.plot.stability(ms.split_test(ms.mrsr_path, X, Y, 4), ax=ax),
    "discoveries": lambda X, Y, ax: ms.plot.discoveries(ms.association_test(X, Y), ax=ax),
}


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("name", PLOTS)
def test_draws_on_the_given_axes_and_keeps_names_as_text(name):
    figure, ax = plt.subplots()
    assert PLOTS[name](X, Y, ax) is ax
    figure.canvas.draw()
    assert ax.has_data()
    texts = {text.get_text().removeprefix("fitted ") for text in figure.findobj(mpl.text.Text)}
    assert name == "cross_validation" or NAMES[1] in texts


@pytest.mark.parametrize("name", PLOTS)
def test_draws_a_result_with_nothing_in_it(name):
    ax = PLOTS[name](X.to_numpy(), np.ones(60), None)
    ax.figure.canvas.draw()
    assert ax.get_xlabel()


def test_the_lines_are_the_standardized_coefficients():
    path = ms.lars_path(X * [1, 10, 100, 1000], 5 * Y.iloc[:, 0])
    drawn = sorted(line.get_ydata()[-1] for line in ms.plot.path(path).lines[:4])
    assert_allclose(drawn, sorted(ms.least_squares(X, Y.iloc[:, 0]).coef))


def test_the_map_has_a_mark_for_each_discovery():
    found = ms.mic_test(*simulate(80, 700, 18, 0.98))
    assert len(found.support) > 40
    assert sorted(map(tuple, ms.plot.discoveries(found).collections[0].get_offsets())) == sorted(
        map(tuple, np.argwhere(found.mask))
    )


def labels_of(axis):
    return [label.get_text() for label in axis.get_ticklabels()]


@pytest.mark.parametrize("method", [ms.association_test, ms.mic, lambda *data: estimators.MIC().fit(*data)])
def test_the_map_names_every_target_with_hits_and_no_other(method):
    x, y = simulate(100, 30, 150, 0, informative=0)
    y[:, ::2] += 2 * x[:, [4]]
    y[:, 1::2] = 0
    ax = ms.plot.discoveries(method(x, y))
    assert labels_of(ax.yaxis) == [f"y{t}" for t in range(0, 150, 2)]
    small = ms.plot.discoveries(method(x, y), ax=plt.subplots(figsize=(4, 2))[1])
    assert len(labels_of(small.yaxis)) == len(set(small.collections[0].get_offsets()[:, 1])) < 20


@pytest.mark.parametrize("labels", [np.arange(1100, 1300, 2), [f"cm{4000 - 2.5 * j}" for j in range(100)]])
def test_numeric_labels_are_the_x_axis_and_bands_are_shaded(labels):
    x, y = frames("tecator")
    x, ends = x.set_axis(labels, axis=1), [float(str(each).removeprefix("cm")) for each in (labels[0], labels[-1])]
    model, bands = ms.best_subset(x, y, 2)[2], np.arange(100) // 2
    ax = ms.plot.selection(model, x, bands=bands)
    assert (list(ax.get_xlim()), len(ax.patches)) == (ends, len(set(bands[model.support])))
    found = ms.stability_selection(ms.stepwise_path, x, y, 4, bands=bands)
    ax = ms.plot.stability(found, x)
    assert (list(ax.get_xlim()), len(ax.patches)) == (ends, len(found.representatives))


def test_an_overfitted_tail_does_not_flatten_the_start():
    path = ms.mrsr_path(*frames("tecator"))
    ax = ms.plot.path(path)
    height = max(
        ax.transLimits.transform(ax.transScale.transform((1, line.get_ydata()[10])))[1] for line in ax.lines[:-1]
    )
    assert height > 0.1


def test_a_factor_is_one_column():
    frame = X.assign(site=np.resize(list("abcde"), 60))
    y = Y + 3 * (frame[["site"]] > "b").to_numpy()
    assert labels_of(ms.plot.subsets(ms.best_subset(frame, y)).xaxis) == [*NAMES, "site"]
    assert labels_of(ms.plot.selection(ms.stepwise_path(frame, y)).yaxis) == [*NAMES, "site"]
    assert sorted(text.get_text() for text in ms.plot.path(ms.mrsr_path(frame, y)).texts) == sorted([*NAMES, "site"])


def test_the_curve_shows_feature_counts():
    found = ms.cross_validate(ms.group_lasso_path, X, Y)
    counts = labels_of(ms.plot.cross_validation(found).child_axes[0].xaxis)
    assert [counts[0], counts[-1]] == ["0", "4"]


def test_outliers_are_named_by_the_callers_rows():
    x, y = (each.set_axis([f"s{i}" for i in range(60)]) for each in (X, Y))
    y.iloc[17, 0], y.iloc[3, 1] = 100, np.nan
    for data, name in (((x, y), "s17"), ((x.to_numpy(), y.to_numpy()), "17")):
        ax = ms.plot.diagnostics(ms.least_squares(*data, missing="drop"))
        assert [text.get_text() for text in ax.texts] == [name]


def test_an_estimator_stands_for_its_results():
    for fit in (
        estimators.MRSR().fit(X, Y),
        estimators.Stepwise(2).fit(X, Y),
        estimators.SVS(criterion="bic").fit(X, Y),
    ):
        for ax in (
            ms.plot.path(fit),
            ms.plot.selection(fit, X),
            ms.plot.discoveries(fit),
            ms.plot.diagnostics(fit, X, Y),
        ):
            assert ax.has_data()
    fit = estimators.BestSubset().fit(X, Y)
    assert ms.plot.subsets(fit).get_title() == f"the fit chooses size {len(fit.support_)}"
    assert ms.plot.cross_validation(fit).has_data()
    with pytest.raises(TypeError, match="BestSubset made none"):
        ms.plot.path(fit)
    with pytest.raises(ValueError, match="must be fitted"):
        ms.plot.path(estimators.MRSR())


def test_the_wrong_result_is_refused():
    with pytest.raises(TypeError, match="must be a Path"):
        ms.plot.path(ms.svs(X, Y, 1))


def test_a_map_marks_the_sensors_and_colours_a_field_by_its_errors():
    xy = np.array([(x, y) for x in range(6) for y in range(4)], dtype=float)
    field = np.random.default_rng(0).normal(size=(60, 24)) @ np.exp(-((xy[:, None] - xy) ** 2).sum(axis=2) / 4)
    model = ms.best_subset(field[:40], field[:40], 3, noise=0.1)[3]
    for rows, given in ((field[:40], None), (field[40:], field[40:])):
        ax = ms.plot.selection(model, given, coordinates=pd.DataFrame(xy, columns=["east", "north"]))
        np.testing.assert_allclose(ax.collections[0].get_array(), np.sqrt(((model.predict(rows) - rows) ** 2).mean(0)))
        assert (ax.lines[0].get_xydata().tolist(), ax.get_xlabel()) == (xy[model.support].tolist(), "east")
    other = ms.stepwise_path(field, field[:, :2], max_features=2)
    assert ms.plot.selection(other, coordinates=xy).collections[0].get_array() is None
    assert ms.plot.selection(other, coordinates=np.arange(24) * 2).get_xlim() == (0, 46)
    with pytest.raises(ValueError, match="one or two columns"):
        ms.plot.selection(model, coordinates=np.ones((24, 3)))


@pytest.mark.parametrize("method", [ms.mrsr_path, ms.group_lasso_path, ms.stepwise_path])
def test_the_sizes_along_the_top_stand_over_their_models(method):
    X, Y, _ = ms.datasets.make_sparse_regression(60, 10, 2, 8, correlation=0.99, snr=1000)
    found = ms.cross_validate(method, X, Y)
    ax = ms.plot.cross_validation(found)
    ax.set_xlim(ax.get_xlim()[::-1])
    ax.figure.canvas.draw()
    pixels, (top,) = ax.get_xaxis_transform().transform(np.c_[found.params, found.params])[:, 0], ax.child_axes
    for tick, label in zip(top.get_xticks(), top.get_xticklabels(), strict=True):
        distances = np.abs(pixels - top.transData.transform((tick, 0))[0])
        assert distances.min() < 0.5
        assert str(found.n_features[distances.argmin()]) == label.get_text()
