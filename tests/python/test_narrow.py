"""A large X of narrow numbers is read where it lies. The answers are those of a copy in doubles."""

import subprocess
import sys

import multisel as ms
import numpy as np
import pytest
from multisel.estimators import MRSR
from numpy.testing import assert_allclose, assert_array_equal

N, P, TRUE = 403, 10007, [5, 4000, 10006]


@pytest.fixture(scope="module")
def study():
    rng = np.random.default_rng(0)
    X = rng.binomial(2, rng.uniform(0.05, 0.5, P), (N, P)).astype(np.int8)
    X[:, 9], X[:, 10], X[:, 11] = 2, X[:, 5], 2 - X[:, 4000]
    covariates = np.c_[rng.normal(size=N), X[:, 20], X[:, 21] + 0.01 * rng.normal(size=N)]
    Y = X[:, TRUE] @ rng.choice([-1.0, 1.0], (3, 3)) + covariates[:, :1] + rng.normal(size=(N, 3))
    return X, Y, covariates, rng.integers(3, size=N), rng.random(X.shape) < 0.02, rng.random(Y.shape) < 0.1


def stored(X, kind, gaps):
    """Return the narrow X, its copy in doubles, and whether it has missing values."""
    order = "F" if kind.endswith("by columns") else "C"
    if kind.startswith("masked"):
        return np.ma.array(np.asarray(X, order=order), mask=gaps), np.where(gaps, np.nan, X), True
    if kind.startswith("float32"):
        own = np.asarray(np.where(gaps, np.nan, X + 1000 * (np.arange(P) % 7 == 5)), np.float32, order=order)
        return own, own.astype(float), True
    own = np.asarray(X > 0 if kind == "bool" else X, order=order)
    own = own.astype(np.uint8) * 120 if kind == "uint8" else own
    return (np.repeat(own, 2, axis=1)[::-1, ::2][::-1] if kind == "strided" else own), own.astype(float), False


KINDS = ["int8", "int8 by columns", "uint8", "bool", "strided"]
KINDS += [f"{kind}{order}" for kind in ("masked", "float32") for order in ("", " by columns")]
METHODS = {
    "mrsr": lambda X, Y, **options: ms.mrsr_path(X, Y, max_features=12, **options)[-1],
    "lasso": lambda X, Y, **options: ms.lars_path(X, Y[:, 0], max_features=40, **options)[-1],
    "stepwise": lambda X, Y, **options: ms.stepwise_path(X, Y, max_features=6, **options)[-1],
    "mic": ms.mic,
}


def assert_same_model(found, expected):
    assert_array_equal(found.support, expected.support)
    assert_allclose(found.coef, expected.coef, atol=1e-9)
    assert_allclose(found.intercept, expected.intercept, rtol=1e-9, atol=1e-9)


def assert_same_scan(X, copy, Y, **options):
    found, expected = (ms.association_test(each, Y, **options) for each in (X, copy))
    assert_array_equal(found.mask, expected.mask)
    assert len(found) >= 9
    assert_allclose(found.tvalues, expected.tvalues, rtol=1e-9, atol=1e-9)
    assert_allclose(found.slope, expected.slope, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_every_storage_gives_the_answers_of_the_copy(study, kind):
    X, Y, covariates, weights, gaps, lacking = study
    X, copy, impute = stored(X, kind, gaps)
    for options in ({}, {"covariates": covariates, "sample_weight": weights}):
        for method in METHODS.values():
            assert_same_model(*(method(each, Y, impute=impute, **options) for each in (X, copy)))
        assert_same_scan(X, copy, Y, impute=impute, **options)
        assert_same_scan(X, copy, np.where(lacking, np.nan, Y), impute=impute, missing="ignore", **options)


@pytest.mark.parametrize("kind", ["int8", "masked by columns"])
def test_the_other_options_give_the_answers_of_the_copy(study, kind):
    X, Y, covariates, _, gaps, lacking = study
    X, copy, impute = stored(X, kind, gaps)
    for options in ({"include": [7], "exclude": [5], "covariates": covariates}, {"fit_intercept": False}):
        for method in METHODS.values():
            assert_same_model(*(method(each, Y, impute=impute, **options) for each in (X, copy)))
    assert_same_model(*(METHODS["mrsr"](each, Y, impute=impute, scale_x=False) for each in (X, copy)))
    assert_same_model(*(METHODS["stepwise"](each, Y, impute=impute, groups=np.arange(P) // 2) for each in (X, copy)))
    assert_same_model(*(MRSR(max_features=6, impute=impute).fit(each, Y).model_ for each in (X, copy)))
    assert_same_scan(X, copy, Y, impute=impute, fit_intercept=False)
    options = {"impute": impute, "missing": "ignore", "covariates": covariates}
    for name in ("stepwise", "mic"):
        assert_same_model(*(METHODS[name](each, np.where(lacking, np.nan, Y), **options) for each in (X, copy)))


@pytest.mark.parametrize(("kind", "shared"), [("int8", False), ("int8 by columns", True), ("masked", True)])
def test_the_posterior_is_that_of_the_copy(study, kind, shared):
    X, Y, covariates, weights, gaps, _ = study
    X, copy, impute = stored(X, kind, gaps)
    # A weight of 2 would repeat a row, noise and all.
    options = {"shared": shared, "impute": impute, "covariates": covariates, "sample_weight": 0.5 + weights / 4}
    found, expected = (ms.posterior(each, Y, **options) for each in (X, copy))
    assert sorted(each.columns for each in found.credible_sets()) == sorted(
        each.columns for each in expected.credible_sets()
    )
    assert len(found.credible_sets()) == 3
    assert_allclose(found.inclusion, expected.inclusion, atol=0.03)
    assert_allclose(found.project().coef, expected.project().coef, atol=0.01)


@pytest.mark.parametrize("kind", ["int8", "uint8"])
def test_the_posterior_of_one_target_is_the_same_from_rows_and_from_columns(study, kind):
    X, Y, _, weights, gaps, _ = study
    X = stored(X, kind, gaps)[0]
    y = np.where(weights == 0, np.nan, Y[:, 0])
    found, expected = (ms.posterior(each, y, missing="drop", effort=0.3) for each in (X, np.asfortranarray(X)))
    assert len(found.credible_sets()) == 3
    assert_allclose(found.inclusion, expected.inclusion, atol=1e-6)
    assert_allclose(found.mean.coef, expected.mean.coef, atol=1e-6)


def test_the_threads_do_not_matter_and_a_fault_is_named(study):
    X, Y = study[0].astype(np.float32), study[1]
    assert_array_equal(*(METHODS["mrsr"](X, Y, n_threads=count).coef for count in (1, 3)))
    for bad, word in ((np.nan, "NaN"), (-np.inf, "an infinity")):
        X[400, 9000] = bad
        for method in (ms.mic, ms.posterior, ms.association_test):
            with pytest.raises(ValueError, match=f"found {word} at row 400, column 9000"):
                method(X, Y, impute=word != "NaN")


MAPPED = """
import sys, numpy as np, multisel as ms
X = np.lib.format.open_memmap(sys.argv[1], "w+", np.int8, (2000, 50000), fortran_order=sys.argv[2] == "F")
rng = np.random.default_rng(0)
for top in range(0, 2000, 100):
    X[top : top + 100] = rng.integers(3, size=(100, 50000), dtype=np.int8)
y = X[:, 7] + rng.normal(size=2000)
peak = lambda: int(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1]) / 1000
before = peak()
found = [call(X, y, max_features=3)[1] for call in (ms.mrsr_path, ms.lars_path, ms.stepwise_path)]
found += [ms.mic(X, y), ms.posterior(X, y, effort=0.1).project()]
print(all(each.support.tolist() == [7] for each in found), peak() - before < 300)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("order", "CF")
def test_a_mapped_file_is_not_copied(tmp_path, order):
    """The copy would take 800 MB."""
    done = subprocess.run([sys.executable, "-c", MAPPED, tmp_path / "x.npy", order], capture_output=True, text=True)
    assert done.stdout.split() == ["True", "True"], done.stderr
