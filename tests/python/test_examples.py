"""The example scripts, and the examples in the docstrings and the docs."""

import doctest
import importlib
import re
import runpy
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import multisel
import pytest

pytestmark = pytest.mark.slow
mpl.use("Agg")
ROOT = Path(__file__).resolve().parents[2]
EXPECTED = {
    "demo": "best subset",
    "classes_from_spectra": "of the other samples correctly",
    "credible_sets": "3 credible sets among 600 features",
    "digit_pixels": "32 pixels explain 9",
    "equation_terms": "28.0",
    "exact_subsets": "misses the best subset at sizes [7",
    "few_wavelengths": "Model: 8 of 100 features",
    "fine_mapping": "From z-scores",
    "filters": "With the noise declared",
    "how_many_wavelengths": "one_se",
    "marker_scan": "1500",
    "order_of_entry": "SVS takes them in the order",
    "sensors_on_a_map": "buoys cost",
    "stable_bands": "bands kept",
}
SCRIPTS = sorted((ROOT / "python/examples").glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_example_scripts(script, monkeypatch, capsys):
    shown = []
    monkeypatch.setattr(plt, "show", lambda: shown.append(plt.gcf()))
    runpy.run_path(str(script))
    assert EXPECTED[script.stem] in capsys.readouterr().out
    assert [figure.axes[0].has_data() for figure in shown] == [True] * (script.stem != "demo")
    plt.close("all")


def test_docstring_examples():
    runner = doctest.DocTestRunner()
    for module in (
        multisel,
        *(importlib.import_module(f"multisel.{name}") for name in ("dask", "datasets", "estimators", "plot")),
    ):
        for name in module.__all__:
            for case in doctest.DocTestFinder(recurse=name == "Moments").find(
                getattr(module, name), name, module=False, globs={}
            ):
                runner.run(case)
    assert (runner.failures, runner.tries > 40) == (0, True)


PAGES = [page for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))) if ">>>" in page.read_text()]
NUMBER, LIST = re.compile(r"\d+(?:\.\d+)?"), re.compile(r"\[[\d, ]*\]")
VARIES = doctest.register_optionflag("VARIES")


class Checker(doctest.OutputChecker):
    """What may vary by machine must have the same words, and numbers within a factor of 1.5. A list may differ."""

    def check_output(self, want, got, optionflags):
        if not optionflags & VARIES:
            return super().check_output(want, got, optionflags)
        want, got = (LIST.sub("[]", text) for text in (want, got))
        pairs = zip(*(map(float, NUMBER.findall(text)) for text in (want, got)), strict=False)
        return NUMBER.sub("", want) == NUMBER.sub("", got) and all(a <= 1.5 * b and b <= 1.5 * a for a, b in pairs)


@pytest.mark.filterwarnings("ignore:.*far outside")  # The tutorial says where it warns.
@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_examples_in_the_docs(page):
    text = page.read_text().replace("```", "\n").replace("# may vary by machine", "# doctest: +VARIES")
    runner = doctest.DocTestRunner(Checker(), optionflags=doctest.NORMALIZE_WHITESPACE)
    assert runner.run(doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)).failed == 0
    plt.close("all")


def test_the_reference_lists_every_public_name():
    listed = set((ROOT / "docs/api.md").read_text().split())
    for module in (multisel, multisel.dask, multisel.datasets, multisel.estimators, multisel.plot):
        assert set(module.__all__) <= listed
