import matplotlib as mpl
import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import simulate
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
    assert name == "cross_validation" or NAMES[1] in {text.get_text() for text in figure.findobj(mpl.text.Text)}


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


def test_the_wrong_result_is_refused():
    with pytest.raises(TypeError, match="must be a Path"):
        ms.plot.path(ms.svs(X, Y, 1))
