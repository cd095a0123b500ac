"""The example scripts, and the examples in the docstrings and the docs."""

import doctest
import importlib
import runpy
from pathlib import Path

import matplotlib as mpl
import multisel
import pytest

pytestmark = pytest.mark.slow
mpl.use("Agg")
ROOT = Path(__file__).resolve().parents[2]
EXPECTED = {
    "demo": "best subset",
    "wavelengths": "optimistic",
    "stable_bands": "bands kept",
    "exact_subsets": "misses the best subset at sizes [7",
    "posterior_wavelengths": "Model: 8 of 100 features",
    "credible_sets": "3 credible sets among 600 features",
    "digit_pixels": "32 pixels explain 9",
}


@pytest.mark.parametrize("script", sorted((ROOT / "python/examples").glob("*.py")), ids=lambda path: path.stem)
def test_example_scripts(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script))
    assert EXPECTED[script.stem] in capsys.readouterr().out
    assert script.stem == "demo" or (tmp_path / f"{script.stem}.png").exists()


def test_docstring_examples():
    runner = doctest.DocTestRunner()
    for module in (
        multisel,
        *(importlib.import_module(f"multisel.{name}") for name in ("dask", "datasets", "estimators", "plot")),
    ):
        for name in module.__all__:
            for case in doctest.DocTestFinder(recurse=False).find(getattr(module, name), name, module=False, globs={}):
                runner.run(case)
    assert (runner.failures, runner.tries > 40) == (0, True)


PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if ">>>" in page.read_text() and page.stem != "reference"
]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_examples_in_the_docs(page):
    text = page.read_text().replace("```", "\n")
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    assert runner.run(doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)).failed == 0


def test_the_reference_page_is_current():
    assert runpy.run_path(str(ROOT / "docs/make_reference.py"))["page"]() == (ROOT / "docs/reference.md").read_text(), (
        "run make reference"
    )
