"""How far small errors in the readings would move a model's predictions."""

from __future__ import annotations

import numpy as np

from .._input.data import Inputs
from .._input.layout import Layout
from .._types import Fields, Floats, Integers

#: A model is fragile if errors of this share of each feature's spread would double the error of some prediction,
_SMALL_ERROR = 0.05
#: and its standardized coefficients have this norm. So large a norm takes cancelling; an exact fit alone is no fault.
_LARGE_NORM = 10


def spreads_of(fields: Fields, n: float, noise: Floats | None = None) -> Fields:
    """Return each feature's and target's root mean square, the number of samples, and whether noise was declared."""
    return {"x": fields["x"], "y": fields["y"], "n": n, "declared": noise is not None and bool(noise.any())}


def measured_spreads(inputs: Inputs, rows: Integers) -> Fields:
    """Return the spreads of some features and of the targets, for a kernel that does not report them."""
    if not inputs.has_rows:
        rms = inputs.source["rms"]
        return spreads_of({"x": rms[rows], "y": rms[inputs.layout.p :]}, inputs.n)

    def spread(values: Floats) -> Floats:
        weights = np.isfinite(values) * (1.0 if inputs.weights is None else inputs.weights[:, None])
        with np.errstate(all="ignore"):
            shares, known = weights / weights.sum(axis=0), np.where(weights > 0, values, 0)
            return np.asarray(np.sqrt((shares * (known - (shares * known).sum(axis=0)) ** 2).sum(axis=0)))

    x = spread(inputs.dense(rows.tolist())) if len(rows) else np.empty(0)
    return spreads_of({"x": x, "y": spread(inputs.source[1])}, inputs.n)


def ruinous_error(layout: Layout, rows: Integers, values: Floats, rss: Floats, spreads: Fields | None) -> float | None:
    """Return the relative error in the readings that would double the prediction error, if the model is fragile.

    `spreads` has the features in `rows`. A factor's levels are no readings.
    """
    if spreads is None or spreads["declared"]:
        return None
    readings = ~np.isin(layout.owners[rows], list(layout.levels))
    with np.errstate(all="ignore"):
        norms = np.linalg.norm((values / spreads["y"] * spreads["x"][:, None])[readings], axis=0)
        # Independent errors add their variance to the error's, so three times as much doubles its root.
        doubling = np.sqrt(3 * rss / spreads["n"]) / spreads["y"] / norms
        fragile = (norms > _LARGE_NORM) & (doubling < _SMALL_ERROR)
    return float(doubling[fragile].min()) if fragile.any() else None


def at_rows(spreads: Fields | None, rows: Integers) -> Fields | None:
    """Return the spreads of some of the features."""
    return spreads and {**spreads, "x": spreads["x"][rows]}


def fragility_note(share: float, spreads: Fields) -> str:
    """Say what error would ruin a model, and what to do."""
    size = f"{share * np.median(spreads['x']):.1g}"
    return (
        f"Sensitive to noise: large coefficients cancel, so errors of about {size} in new readings would double the "
        "prediction error. Declare the instrument's error with noise=, in BestSubset or best_subset."
    )
