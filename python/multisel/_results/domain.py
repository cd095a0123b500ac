"""The training rows' domain in a model's features; see cpp/include/multisel/inference/domain.hpp."""

from __future__ import annotations

import numpy as np

from .._input.data import Inputs
from .._input.instruments import read_noise
from .._input.layout import Layout
from .._native import core
from .._notes import raise_notes
from .._types import Fields, Floats, Integers, Table


def domain_of(inputs: Inputs, features: Integers, noise: Table = None) -> Fields | None:
    """Return the domain in some of the reported features, for readings with some noise; or None, without rows."""
    if not inputs.has_rows:
        return None
    columns = np.flatnonzero(inputs.layout.is_reported)[features]
    errors = None if noise is None else read_noise(inputs.layout, noise, "noise")[columns]
    options = {"columns": columns, "noise": errors, "sample_weight": inputs.weights, "n_threads": 1}
    return {**core.domain(inputs.for_kernel, options), "features": features}


def distances(domain: Fields, x: Floats) -> Floats:
    """Return the distance of each row of `x`, which has the domain's features."""
    return np.asarray(core.distances(domain, {"x": x})["values"])


def warn_if_far(domain: Fields | None, layout: Layout, X: Table, x: Floats, features: Integers) -> None:
    """Warn of rows far outside the domain. `x` has the sorted `features` of the caller's X."""
    if domain is not None and np.count_nonzero(own := np.isin(features, domain["features"])) == len(domain["features"]):
        notes = core.distances(domain, {"x": x[:, own]})["notes"]
        raise_notes(notes, layout, Inputs(None, layout, None, {"X": X}))
