"""Chooses among models by an information criterion or by R^2, for paths and subsets alike."""

from __future__ import annotations

import numpy as np

from .._input.scalars import as_real, as_text
from .._native import core
from .._text import warn
from .._types import Fields, Floats

#: A model that uses more than this share of the data's degrees of freedom nearly interpolates.
_CROWDED = 0.75
#: From this many columns on, a factor of noise can keep a clear effect out of a model.
WIDE_FACTOR = 5


def interpolates(features: float, n: float, coefs: float, cells: float) -> bool:
    """Return whether a model is so large, on data so wide, that its fit is no evidence."""
    return features >= n - 1 and coefs > _CROWDED * cells


def warn_of_interpolation(chooser: str) -> None:
    """Say that a model won only by nearly interpolating."""
    warn(
        f"{chooser} chose a model that nearly interpolates, as criteria do when there are as many features as "
        "samples. Limit the model's size, or use cross_validate"
    )


def score_models(criterion: str, fit: Fields, scaled_rss: Floats, coefs: Floats) -> Fields:
    """Return each model's ``scores``, and the position of the ``best``."""
    return core.score_models(fit, {"criterion": as_text(criterion, "criterion"), "rss": scaled_rss, "coefs": coefs})


def r_squared(fit: Fields, scaled_rss: Floats) -> Floats:
    """Return the share of the scaled targets' variance that some models explain."""
    return np.asarray(1 - scaled_rss / (fit["total"] or 1))


def fit_measures(fit: Fields, scaled_rss: Floats, coefs: Floats, plain_rss: Floats | None = None) -> dict[str, Floats]:
    """Return R^2 and the usual criteria of some models. One that cannot be had, as Cp on wide data, is NaN."""
    out = {"r2": r_squared(fit, scaled_rss if plain_rss is None else plain_rss)}
    for name in ("adjr2", "cp", "aic", "bic"):
        known = len(coefs) and fit["n"] > 1 + 1e-6 and fit["total"] > 0 and (name != "cp" or not np.isnan(fit["noise"]))
        out[name] = score_models(name, fit, scaled_rss, coefs)["scores"] if known else np.full(len(coefs), np.nan)
    return out


def warn_if_blocked(criterion: str, fit: Fields, scaled_rss: Floats, coefs: Floats, best: int) -> None:
    """Say if a feature that is worth its place enters only after a wide factor that is not."""
    order = np.argsort(coefs, kind="stable")
    later = order[coefs[order] >= coefs[best]]
    scores = score_models(criterion, fit, scaled_rss, coefs)["scores"][later] * (-1 if criterion == "adjr2" else 1)
    wide = np.diff(coefs[later]) >= WIDE_FACTOR * max(fit["targets"], 1)
    if (np.logical_or.accumulate(wide) & (scores[1:] < scores[:-1])).any():
        warn(
            f"{criterion!r} rejects a factor of many levels. A useful feature enters only after that factor, which "
            "keeps it out of the model. Use best_model or an estimator, which charge a factor for its columns"
        )


def select_model(criterion: str, fit: Fields, scaled_rss: Floats, coefs: Floats, within: float | None = None) -> int:
    """Return the position of the best model, with a warning if it only wins by interpolating."""
    if within is None:
        best: int = score_models(criterion, fit, scaled_rss, coefs)["best"]
    else:
        best = core.score_models(fit, {"within": as_real(within, "within"), "rss": scaled_rss, "coefs": coefs})["best"]
    if interpolates(fit["features"], fit["n"], coefs[best], fit["cells"]):
        warn_of_interpolation(repr(criterion) if within is None else f"within={within:g}")
    return best
