"""scikit-learn estimators. Needs the ``sklearn`` extra.

Each is also a feature selector, with ``get_support``, ``transform`` and ``get_feature_names_out``. A fitted
regressor has ``coef_`` of shape (q, p), or (p,) for a one-dimensional y; ``intercept_``; ``support_``; and
``model_``, the `multisel.Model`. One that cross-validated has ``cv_``, the `multisel.CrossValidation`.

With factors, ``coef_`` and ``support_`` are over the 0/1 features, and ``get_support`` and ``transform`` over the
caller's columns. A regressor takes class labels that are text as a 0/1 target for each class, so it can stand before a
classifier; if the labels spell numbers, it warns.

Unless given a size or a penalty, a regressor chooses one. These parameters say how:

criterion : {"auto", "cv", "aic", "aicc", "bic", "ebic", "ric", "cp", "adjr2"}
    ``"cv"`` takes the least cross-validated error, on a grid that it extends until the error has turned. ``"auto"``
    does the same, but takes EBIC's choice where that can be trusted and is within one standard error. Given its
    own ``cv``, ``repeats`` or ``groups``, it is ``"cv"``; on under ten rows, it is EBIC.
cv, repeats, random_state
    As in `multisel.cross_validate`. ``fit`` takes its ``row_groups`` as ``groups``. A criterion holds out
    no rows, and takes them for replicates or random intercepts, as `multisel` describes.
max_features : int, optional
    The largest model considered; a choice at that edge warns. Without it, a named criterion considers all the
    features, or half as many as there are samples where all would fit any data.
refit : bool
    Return least squares on the selected features.

``fit_intercept``, ``scale_x``, ``scale_y`` and ``n_threads`` are the shared arguments; see `multisel`.
"""

from .._extras import require as _require

_require("sklearn", "sklearn", "multisel.estimators")

from ._bayesian import BayesianSubset  # noqa: E402
from ._mic_classifier import MICClassifier  # noqa: E402
from ._penalised import SVS, GroupLasso  # noqa: E402
from ._sized import MIC, MRSR, BestSubset, Stepwise  # noqa: E402
from ._subset_classifier import BestSubsetClassifier  # noqa: E402

__all__ = [
    "MIC",
    "MRSR",
    "SVS",
    "BayesianSubset",
    "BestSubset",
    "BestSubsetClassifier",
    "GroupLasso",
    "MICClassifier",
    "Stepwise",
]

# Pickles name the public place of a class, so that the private modules stay free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
