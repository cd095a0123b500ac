"""Chooses among models by an information criterion, for paths and subsets alike."""

from __future__ import annotations

from .._input.scalars import as_text
from .._native import core
from .._text import warn
from .._types import Fields, Floats


def score_models(criterion: str, fit: Fields, scaled_rss: Floats, coefs: Floats) -> Fields:
    """Return each model's ``scores``, and the position of the ``best``."""
    return core.score_models(fit, {"criterion": as_text(criterion, "criterion"), "rss": scaled_rss, "coefs": coefs})


def select_model(criterion: str, fit: Fields, scaled_rss: Floats, coefs: Floats) -> int:
    """Return the position of the best model, with a warning if it only wins by interpolating."""
    best: int = score_models(criterion, fit, scaled_rss, coefs)["best"]
    if fit["features"] >= fit["n"] - 1 and coefs[best] > 0.75 * fit["cells"]:
        warn(
            f"{criterion!r} chose a model that nearly interpolates, as criteria do when there are as many features as "
            "samples. Limit the model's size, or use cross_validate"
        )
    return best
