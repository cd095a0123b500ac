"""Which few inputs explain all of these outputs?

Multi-target feature selection: solution paths, simultaneous variable selection, exact best subsets, the posterior
over subsets and description length. With n samples, p features and q targets, the methods share these arguments:

X : array or frame of shape (n, p), or Moments
    A frame's names reach the result, and stand wherever a column's position can. A `Moments` stands in for
    both X and Y. A categorical or text column is a factor: it becomes 0/1 features named as in ``Region[West]``, less
    the first level when there is an intercept; no answer depends on which level that is. A column that is excluded is
    not read. Small integers, float32 and sparse matrices are read as they are.
Y : array or frame of shape (n, q) or (n,)
    With a one-dimensional Y, results have no target axis.
covariates : array or frame of shape (n, c), or names of columns of X, optional
    Adjusted for, and never selected. They are not part of the model, which predicts at their means. Each uses up a
    degree of freedom. They need the rows, not a `Moments`.
row_groups : array of shape (n,), optional
    A label for each row. Rows of a group that share their targets are replicate scans, and count as one sample.
    Other groups, such as families, cages or batches, each get a random intercept.
kinship : Kinship, array or frame of shape (n, n), or "features", optional
    The noise of related rows is correlated in proportion to it. "features" is the kinship of X itself. With either of
    these two options, a result's ``kinship_share`` has the share of each target's noise that follows them.
missing : {"raise", "drop", "ignore"}
    A missing value is an error; or its row is dropped, and counted in the result's ``n_dropped``; or, where a method
    says that it can, a missing value in Y is left out of the loss.
impute : bool
    Fill a missing value in X with its column's mean over the training rows, here and in ``predict``. In a factor,
    missing values are a level of their own, and a new level is predicted as the average of the known ones.
fit_intercept : bool
    Centre the columns. A constant feature is then never selected.
scale_x, scale_y : bool
    Divide each column, after any centring, by its root mean square. Radii, penalties and objectives refer
    to the scaled problem; coefficients, intercepts and RSS are in the caller's units.
sample_weight : array of shape (n,), optional
    Frequency weights: 2 counts a row twice, and their sum is the n of every formula.
n_threads : int, optional
    By default every core that the process may use. The result does not depend on it.
progress : bool
    Show a progress bar.
"""

import importlib as _importlib
from types import ModuleType as _ModuleType

from ._input.kinship import Kinship
from ._methods.evidence import bands, split_test, stability_selection
from ._methods.inference import association_test, least_squares
from ._methods.mdl import mic, mic_test
from ._methods.paths import group_lasso_path, lars_path, mrsr_path, ridge_path, stagewise_path, stepwise_path
from ._methods.posterior import posterior
from ._methods.resampling import cross_validate
from ._methods.subset import best_model, best_subset, uncorrelation
from ._methods.svs import svs, svs_path
from ._native import build_info, get_cmake_dir, get_include
from ._results import display as _display
from ._results.cross_validation import CrossValidation
from ._results.discoveries import Associations, Discoveries, MICDiscoveries
from ._results.evidence import Evidence, SplitTest, Stability
from ._results.formats import answer_for_old_modules as _answer_for_old_modules
from ._results.least_squares import LeastSquares
from ._results.method_models import BestModel, MICModel, SVSModel
from ._results.model import Model
from ._results.moments import Moments
from ._results.path import CertifiedPath, Path, RidgePath
from ._results.posterior import CredibleSet, Posterior
from ._results.subsets import Subsets
from ._text import ConvergenceWarning

__version__: str = build_info()["version"]

__all__ = [
    "Associations",
    "BestModel",
    "CertifiedPath",
    "ConvergenceWarning",
    "CredibleSet",
    "CrossValidation",
    "Discoveries",
    "Evidence",
    "Kinship",
    "LeastSquares",
    "MICDiscoveries",
    "MICModel",
    "Model",
    "Moments",
    "Path",
    "Posterior",
    "RidgePath",
    "SVSModel",
    "SplitTest",
    "Stability",
    "Subsets",
    "association_test",
    "bands",
    "best_model",
    "best_subset",
    "build_info",
    "cross_validate",
    "get_cmake_dir",
    "get_include",
    "group_lasso_path",
    "lars_path",
    "least_squares",
    "mic",
    "mic_test",
    "mrsr_path",
    "posterior",
    "ridge_path",
    "split_test",
    "stability_selection",
    "stagewise_path",
    "stepwise_path",
    "svs",
    "svs_path",
    "uncorrelation",
]

# Pickles name the public place of a class or a function, so that the private modules stay free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
_answer_for_old_modules(
    _tables=_display,
    **dict.fromkeys(
        ("_association", "_cross_validation", "_least_squares", "_mdl", "_paths", "_subset", "_svs"),
        _importlib.import_module(__name__),
    ),
)


def __getattr__(name: str) -> _ModuleType:
    if name in ("dask", "datasets", "estimators", "plot"):
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
