"""Every public function that takes data, with what it answers in a form that tests can compare."""

import io
import pickle
import warnings
from dataclasses import dataclass, field

import multisel as ms
import numpy as np
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal


def _from_moments(X, Y, sample_weight=None, **options):
    return ms.stepwise_path(ms.Moments.from_data(X, Y, sample_weight=sample_weight), **options)


@dataclass(frozen=True)
class Method:
    name: str
    function: object
    options: dict = field(default_factory=dict)
    one_target: bool = False
    takes_moments: bool = True

    def __repr__(self):
        return self.name

    def __call__(self, X, Y=None, **options):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Left out as constant")
            return self.function(X, Y, **{**self.options, **options})

    def targets(self, Y):
        return Y[:, :1] if self.one_target else Y


def _cross_validate(X, Y, **options):
    return ms.cross_validate(ms.mrsr_path, X, Y, **options)


METHODS = [
    Method("mrsr_path", ms.mrsr_path),
    Method("lars_path", ms.lars_path, one_target=True),
    Method("stagewise_path", ms.stagewise_path, {"step": 0.05}, one_target=True),
    Method("stepwise_path", ms.stepwise_path),
    Method("ridge_path", ms.ridge_path, {"alphas": [10, 0.1]}),
    Method("group_lasso_path", ms.group_lasso_path, {"alphas": [0.3, 0.05], "tol": 1e-13}),
    Method("svs", ms.svs, {"radius": 1.0}),
    Method("svs_path", ms.svs_path),
    Method("best_subset", ms.best_subset),
    Method("best_model", ms.best_model),
    Method("uncorrelation", ms.uncorrelation, one_target=True),
    Method("mic", ms.mic),
    Method("mic_test", ms.mic_test),
    Method("association_test", ms.association_test),
    Method("least_squares", ms.least_squares),
    Method("cross_validate", _cross_validate, {"cv": "loo"}, takes_moments=False),
    Method("Moments", _from_moments, takes_moments=False),
]


def models_of(result):
    if isinstance(result, ms.Path):
        return list(result)
    if isinstance(result, ms.Subsets):
        return [result.model(size) for size in result.sizes]
    if isinstance(result, ms.CrossValidation):
        return [result.best, result.one_se]
    return [result] if isinstance(result, ms.Model) else []


def answer(result, x_scale=1.0, y_scale=1.0):
    """Arrays whose first axis is the features (but for a number), for data divided by the given scales."""
    if isinstance(result, float):
        return [np.array([result])]
    if isinstance(result, ms.Posterior):
        return [result.inclusion, result.mean.coef * x_scale / y_scale]
    if isinstance(result, ms.CredibleSet):
        return [result.support, result.inclusion]
    if isinstance(result, ms.Evidence):
        return [result.frequencies, getattr(result, "pvalues", result.bands)]
    if isinstance(result, ms.Associations):
        return [result.mask, result.slope * x_scale / y_scale, result.tvalues, result.adjusted]
    if isinstance(result, ms.Discoveries):
        return [result.mask, result.bits_saved]
    extras = [result.tvalues] if isinstance(result, ms.LeastSquares) else []
    return [
        *extras,
        *(part for model in models_of(result) for part in (model.coef != 0, model.coef * x_scale / y_scale)),
    ]


def assert_same(found, expected, tol=1e-9):
    assert len(found) == len(expected) > 0
    for a, b in zip(found, expected, strict=True):
        assert_allclose(a, b, rtol=tol, atol=tol)


def engines(found):
    """The engines that a search ran."""
    return {name for name, count in found.work.items() if count > 0}


def assert_same_subsets(found, expected):
    frames = (each.to_frame().drop(columns=["hits", "starts"]) for each in (found, expected))
    assert_frame_equal(*frames, rtol=1e-11, atol=0)


class _Unpickler(pickle.Unpickler):
    def find_class(self, module, name):
        old = np.lib.NumpyVersion(np.__version__) < "2.0.0"
        return super().find_class(module.replace("numpy._core", "numpy.core") if old else module, name)


def unpickle(stored):
    """The stored pickles were written under NumPy 2, whose modules have other names in NumPy 1."""
    return _Unpickler(io.BytesIO(stored)).load()


_RELAX = {"least_relaxed_columns": 4, "least_relaxed_cost": 0, "columns_per_added_term": 1}
#: For each route of the subset search: the method, the tuning, and the engines that must run.
ROUTES = {
    "enumeration": ("enumerate", {}, {"enumeration"}),
    "enumeration in small pieces": ("enumerate", {"piece_cost": 50, "least_threaded_cost": 0}, {"enumeration"}),
    "tree": ("bound", {}, {"tree"}),
    "relaxation": ("bound", _RELAX, {"relaxation"}),
    "relaxation without a Gram matrix": (
        "bound",
        {**_RELAX, "small_gram": 4, "largest_spare_gram": 4},
        {"relaxation"},
    ),
    "swap": ("swap", {}, {"swap"}),
    "swap on a shortlist": ("swap", {"small_gram": 4}, {"swap"}),
}
