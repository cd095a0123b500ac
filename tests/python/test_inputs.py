"""Input as people really have it, for every public function."""

import inspect

import multisel as ms
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
from designs import simulate
from methods import METHODS, Method, answer, assert_same, models_of
from numpy.testing import assert_allclose, assert_array_equal

# The draws of the posterior follow the order of the features, so the tests of invariance leave it out.
READERS = [*METHODS, Method("posterior", ms.posterior, {"effort": 0.05})]


@pytest.fixture(params=READERS, ids=repr)
def method(request):
    return request.param


@pytest.fixture
def data(method):
    """Small whole numbers, which every type and every shift holds exactly."""
    X, Y = simulate(40, 6, 3, seed=4)
    return np.round(8 * X), method.targets(np.round(8 * Y))


def test_every_public_function_is_covered():
    takes_data = {
        name
        for name in ms.__all__
        if inspect.isfunction(f := getattr(ms, name)) and "X" in inspect.signature(f).parameters
    }
    # Those depend on the order of the rows or take no Y, and have their own tests.
    own = {"stability_selection", "split_test", "bands"}
    assert (takes_data - own) | {"Moments"} == {method.name for method in READERS}


def read_only(a, _):
    a = a.copy()
    a.flags.writeable = False
    return a


def mapped(a, folder):
    np.save(folder / f"{a.shape[1]}.npy", a)
    return np.load(folder / f"{a.shape[1]}.npy", mmap_mode="r")


def packed_field(a, _):
    records = np.zeros(a.shape, dtype=[("flag", "u1"), ("value", "f8")])
    records["value"] = a
    return records["value"]


FORMS = {
    "list": lambda a, _: a.tolist(),
    "float32": lambda a, _: a.astype(np.float32),
    "int8": lambda a, _: a.astype(np.int8),
    "int64": lambda a, _: a.astype(np.int64),
    "object": lambda a, _: a.astype(object),
    "fortran": lambda a, _: np.asfortranarray(a),
    "strided": lambda a, _: a.repeat(2, axis=0).repeat(3, axis=1)[::2, ::3],
    "negative strides": lambda a, _: a[::-1, ::-1].copy()[::-1, ::-1],
    "big-endian": lambda a, _: a.astype(">f8"),
    "unaligned": packed_field,
    "read-only": read_only,
    "memory-mapped": mapped,
    "masked without missing values": lambda a, _: np.ma.array(a, mask=False),
    "sparse": lambda a, _: scipy.sparse.csr_array(a),
    "pandas": lambda a, _: pd.DataFrame(a).add_prefix("c").astype("Int64"),
    "polars": lambda a, _: pl.DataFrame(a.astype(np.int32)),
}


def test_the_same_answer_from_every_form(method, data, tmp_path):
    before = [a.copy() for a in data]
    expected = answer(method(*data))
    for form in FORMS.values():
        assert_same(answer(method(*(form(a, tmp_path) for a in data))), expected, 0)
    assert_same(data, before, 0)
    X, Y = data[0] > 0, data[1] > 0
    assert_same(answer(method(X, Y)), answer(method(1.0 * X, 1.0 * Y)), 0)


def test_a_stride_of_zero(method, data):
    X, Y = np.broadcast_to(data[0][:, :1], (40, 3)), data[1]
    assert_same(answer(method(X, Y)), answer(method(X.copy(), Y)), 0)


def test_a_shift_of_1e8(method, data):
    X, Y = data
    assert_same(
        answer(method(X + 1e8, Y - 1e8)), answer(method(X, Y)), 1e-6 if method.name == "cross_validate" else 1e-9
    )


@pytest.mark.parametrize(
    ("x_scale", "y_scale"),
    [
        (1e160, 1),
        (1e-160, 1),
        (1, 1e160),
        (1, 1e-160),
        (1e160, 1e160),
        (1e-160, 1e-160),
        (np.array([1e160, 1, 1e-160] * 2)[:, None], 1),
    ],
)
def test_extreme_scales(method, data, x_scale, y_scale):
    X, Y = data
    assert_same(answer(method(X * np.transpose(x_scale), Y * y_scale), x_scale, y_scale), answer(method(X, Y)))


@pytest.mark.parametrize("scale", [1e160, 1e-160])
def test_extreme_scales_without_scaling(scale):
    X, Y = simulate(40, 6, 3)
    for function, options in [
        (ms.mrsr_path, {}),
        (ms.stepwise_path, {"rule": "correlation"}),
        (ms.svs, {"radius": 1.0}),
    ]:
        found = function(X * scale, Y * scale, scale_x=False, scale_y=False, **options)
        assert_same(answer(found), answer(function(X, Y, **options)))


@pytest.mark.parametrize("intercept", [True, False])
def test_weights_count_rows(method, data, intercept):
    X, Y = data
    weights = np.random.default_rng(0).integers(0, 4, len(X))
    source = np.arange(len(X)).repeat(weights)
    weighted, repeated = {"fit_intercept": intercept}, {"fit_intercept": intercept}
    if method.name == "cross_validate":
        weighted["cv"], repeated["cv"] = (
            [(rows % 4 != k, rows % 4 == k) for k in range(4)] for rows in (np.arange(len(X)), source)
        )
    found, expected = method(X, Y, sample_weight=weights, **weighted), method(X[source], Y[source], **repeated)
    assert_same(answer(found), answer(expected), 1e-7)
    for a, b in zip(models_of(found), models_of(expected), strict=True):
        assert_same([a.intercept, a.rss], [b.intercept, b.rss], 1e-6)
    for name in ("stderr", "score") if method.name == "posterior" else ("mean", "stderr", "score"):
        assert_allclose(getattr(found, name, 0), getattr(expected, name, 0))


def test_zero_weights_drop_rows(method, data):
    X, Y = data
    kept = np.arange(len(X)) % 5 > 0
    wild = np.where(kept[:, None], X, 1e300)
    assert_same(answer(method(wild, Y, sample_weight=kept)), answer(method(X[kept], Y[kept])), 1e-7)


@pytest.mark.parametrize("intercept", [True, False])
def test_moments_stand_in_for_the_rows(method, data, intercept):
    X, Y = np.column_stack([data[0], data[0][:, 1], np.full(40, 0.1 * intercept)]), data[1]
    weights = np.arange(40) % 3
    moments = sum(
        ms.Moments.from_data(X[i : i + 7], Y[i : i + 7], sample_weight=weights[i : i + 7]) for i in range(0, 40, 7)
    )
    if not method.takes_moments:
        with pytest.raises(TypeError, match="needs the rows"):
            method(moments)
        return
    found, expected = (
        method(moments, fit_intercept=intercept),
        method(X, Y, sample_weight=weights, fit_intercept=intercept),
    )
    assert_same(answer(found), answer(expected), 1e-7)
    for a, b in zip(models_of(found), models_of(expected), strict=True):
        assert_same([a.intercept, a.rss], [b.intercept, b.rss], 1e-6)


def test_a_constant_column_is_never_chosen_and_shifts_no_index(method, data):
    X, Y = data
    constant = np.where(np.arange(40) % 2, 0.1 + 0.2, 0.3)
    found, expected = method(np.column_stack([np.full(40, 0.1), X[:, :3], constant, X[:, 3:]]), Y), method(X, Y)
    if isinstance(found, float):
        assert_allclose(found, expected)
    elif isinstance(found, ms.Discoveries):
        assert not found.mask[[0, 4]].any()
        assert found.mask.any()
        assert_allclose(np.delete(answer(found)[1], [0, 4], axis=0), answer(expected)[1])
    for a, b in zip(models_of(found), models_of(expected), strict=True):
        assert not a.coef[[0, 4]].any()
        assert_allclose(np.delete(a.coef, [0, 4], axis=0), b.coef, atol=1e-7)


def test_constant_targets_get_their_constant(method, data):
    X, Y = data
    Y[:, 0] = 0.1
    for targets in (Y, Y[:, :1]):
        result = method(X, targets)
        assert (
            result == 0
            if isinstance(result, float)
            else not isinstance(result, ms.Discoveries) or not result.mask[:, 0].any()
        )
        for model in models_of(result):
            assert not model.coef[:, 0].any()
            assert_allclose([model.intercept[0], model.rss[0]], [0.1, 0], atol=1e-16)


def test_a_duplicate_column_changes_no_fit(method, data):
    X, Y = data
    doubled = np.hstack([X, -2 * X])
    found, expected = method(doubled, Y), method(X, Y)
    if isinstance(found, float):
        assert_allclose(found, expected)
    elif isinstance(found, ms.Discoveries):
        assert_array_equal(found.mask[:6], found.mask[6:])
    elif method.name == "ridge_path":
        assert_allclose(found.coefs[:, :6], -2 * found.coefs[:, 6:])
    elif method.name == "mic":
        # A feature is offered once, so its twin may still serve the targets that it passed over.
        assert not (found.coef[:6] * found.coef[6:]).any()
        assert found.order[0] == expected.order[0]
    else:
        assert not any(model.coef[6:].any() for model in models_of(found))
        assert_allclose(
            [m.predict(doubled) for m in models_of(found)], [m.predict(X) for m in models_of(expected)], atol=1e-6
        )


CLOSEST = {
    "ridge_path": {"alphas": [0]},
    "group_lasso_path": {"alphas": [1e-9], "tol": 1e-9},
    "svs": {"radius": 100},
    "stagewise_path": {"step": 1e-3},
}


@pytest.mark.parametrize("case", ["exact fit", "one feature", "two samples"])
def test_the_smallest_and_the_exact(method, data, case):
    X = {"exact fit": data[0], "one feature": data[0][:, :1], "two samples": np.array([[1.0, 5, 2], [3, 4, 2]])}[case]
    Y = method.targets(1 + X[:, :1] * [2, -1, 0.5])
    result = method(X, Y, **CLOSEST.get(method.name, {}))
    if isinstance(result, float):
        assert result == 0
    elif isinstance(result, ms.Discoveries):
        assert result.mask[0].all() == (case != "two samples")
    elif isinstance(result, ms.Posterior):
        assert (result.inclusion[0] > 0.99) == (case != "two samples")
        assert case == "two samples" or np.allclose(result.mean.predict(X), Y, atol=1e-3 * Y.std())
    else:
        # Two samples are no evidence, so the methods that weigh evidence keep the mean.
        cautious = case == "two samples" and method.name in ("best_model", "mic", "cross_validate")
        expected = np.broadcast_to(Y.mean(axis=0), Y.shape) if cautious else Y
        assert_allclose(
            models_of(result)[-1].predict(X), expected, atol=0.03 if method.name == "stagewise_path" else 1e-5
        )


def test_a_vector_y_has_no_target_axis(method, data):
    X, Y = data
    flat, column = method(X, Y[:, 0]), method(X, Y[:, :1])
    assert_same(answer(flat), [part[:, 0] if part.ndim == 2 else part for part in answer(column)], 0)
    for model in models_of(flat):
        assert (model.predict(X).shape, np.shape(model.intercept), np.shape(model.rss)) == ((40,), (), ())


def spoiled(a, value):
    a = a.astype(np.result_type(a, value))
    a[7, -1] = value
    return a


BAD = {
    "NaN in X": (
        lambda X, Y: (spoiled(X, np.nan), Y, None),
        ValueError,
        "X must be finite; found NaN at row 7, column 5",
    ),
    "infinity in Y": (
        lambda X, Y: (X, spoiled(Y, -np.inf), None),
        ValueError,
        "[Yy] must be finite; found an infinity at row 7",
    ),
    "NaN under no weight": (lambda X, Y: (spoiled(X, np.nan), Y, np.arange(40) != 7), ValueError, "X must be finite"),
    "no rows": (lambda X, Y: (X[:0], Y[:0], None), ValueError, "X must not be empty"),
    "no features": (lambda X, Y: (X[:, :0], Y, None), ValueError, "X must not be empty"),
    "no targets": (lambda X, Y: (X, Y[:, :0], None), ValueError, "Y must not be empty"),
    "complex": (lambda X, Y: (spoiled(X, 1j), Y, None), TypeError, "X must hold real numbers; found complex"),
    "text": (lambda X, Y: (X, Y.astype(str), None), TypeError, "[Yy] must hold real numbers"),
    "masked": (lambda X, Y: (np.ma.masked_less(X, 0), Y, None), ValueError, "X must have no masked entries"),
    "ragged": (lambda X, Y: ([[1, 2], [3]], Y, None), ValueError, "X must be rectangular"),
    "vector X": (lambda X, Y: (X[:, 0], Y, None), ValueError, "X must be two-dimensional"),
    "three axes": (lambda X, Y: (X, Y[:, :, None], None), ValueError, "[Yy] must have one or two dimensions"),
    "rows differ": (lambda X, Y: (X, Y[1:], None), ValueError, "same number of rows; found 40 and 39"),
    "negative weight": (
        lambda X, Y: (X, Y, np.arange(40) - 1),
        ValueError,
        "sample_weight must be finite and not negative",
    ),
    "NaN weight": (lambda X, Y: (X, Y, np.full(40, np.nan)), ValueError, "sample_weight must be finite"),
    "short weights": (lambda X, Y: (X, Y, np.ones(39)), ValueError, "sample_weight must have one entry for each"),
    "no weight": (lambda X, Y: (X, Y, np.zeros(40)), ValueError, "positive"),
    "huge sparse": (
        lambda X, Y: (X, scipy.sparse.coo_array((10**7, 10**7)), None),
        MemoryError,
        "[Yy] is a SciPy sparse matrix",
    ),
}


@pytest.mark.parametrize("case", BAD)
def test_bad_input_is_named(method, data, case):
    spoil, kind, message = BAD[case]
    X, Y, weights = spoil(*data)
    with pytest.raises(kind, match=message):
        method(X, Y, sample_weight=weights)
