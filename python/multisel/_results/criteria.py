"""Chooses among models by an information criterion or by R^2, for paths and subsets alike."""

from __future__ import annotations

import numpy as np

from .._input.layout import Layout
from .._input.scalars import as_real, as_text
from .._native import core
from .._notes import raise_notes
from .._types import Fields, Floats


def score_models(criterion: str, fit: Fields, scaled_rss: Floats, coefs: Floats) -> Floats:
    """Return each model's score."""
    options = {"criterion": as_text(criterion, "criterion"), "rss": scaled_rss, "coefs": coefs}
    return np.asarray(core.score_models(fit, options)["scores"])


def r_squared(fit: Fields, scaled_rss: Floats) -> Floats:
    """Return the share of the scaled targets' variance that some models explain."""
    return np.asarray(1 - scaled_rss / (fit["total"] or 1))


def fit_measures(fit: Fields, scaled_rss: Floats, coefs: Floats, plain_rss: Floats | None = None) -> dict[str, Floats]:
    """Return R^2 and the usual criteria of some models. One that cannot be had, as Cp on wide data, is NaN."""
    out = {"r2": r_squared(fit, scaled_rss if plain_rss is None else plain_rss)}
    for name in ("adjr2", "cp", "aic", "bic"):
        known = (
            len(coefs)
            and fit["n"] - fit["covariates"] > 1 + 1e-6
            and fit["total"] > 0
            and (name != "cp" or not np.isnan(fit["noise"]))
        )
        out[name] = score_models(name, fit, scaled_rss, coefs) if known else np.full(len(coefs), np.nan)
    return out


def select_model(
    layout: Layout, criterion: str, within: float | None, fit: Fields, rss: Floats, coefs: Floats, *, counted: bool
) -> int:
    """Return the position of the best model, and raise the notes on that choice. A factor may be `counted` as one."""
    rule = {
        "criterion": as_text(criterion, "criterion"),
        "within": None if within is None else as_real(within, "within"),
    }
    found = core.select_model(fit, {**rule, "rss": rss, "coefs": coefs, "grouped": counted and bool(layout.levels)})
    raise_notes(found["notes"], layout)
    return int(found["best"])
