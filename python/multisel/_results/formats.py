"""The pickled form of the results, and the upgrades of older ones."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from types import ModuleType

import numpy as np

from .._native import core
from .._types import Fields, Floats

#: The version of the pickled state. A change to what a result stores raises it, and adds a step to _UPGRADES.
FORMAT = 9


def _objectives(result: Fields, n: float, scaled: bool) -> list[float]:
    """Recover what was minimised. The scales of the targets were not kept, but one target's follows from its best."""
    sums = [float(model[3].sum()) for model in result["models"]]
    if not scaled:
        return sums
    best, single = n * sum(result["scaled_rss"]), len(result["models"][0][3]) == 1 and sums[0] > 0
    return [best, *(best * rss / sums[0] if single else math.nan for rss in sums[1:])]


def _from_format_1(kind: str, state: Fields) -> None:
    layout = state["_layout"]
    # Only the text of the labels was kept.
    state["_layout"] = {**layout, "column_labels": layout["feature_names"], "target_labels": layout["target_names"]}
    if kind == "Subsets":
        state["_crowded"] = False
        state["_fit"] = {**state["_fit"], "supports": state["_fit"]["targets"] if len(state["_boards"]) > 1 else 1}
        fit = state["_fit"]
        state["ridge"], state["_scaled"] = 0.0, math.isclose(fit["total"], fit["targets"], rel_tol=1e-12)
        state["_results"] = {
            size: {**result, "hits": (0, 0), "objectives": _objectives(result, fit["n"], state["_scaled"])}
            for size, result in state["_results"].items()
        }
    elif kind == "BestModel":
        state["hits"] = (0, 0)
    elif kind == "CrossValidation":
        state["at_edge"], state["ridge_errors"] = False, {}


def _sums(result: Fields, state: Fields) -> Floats:
    """Recover each subset's sums in the prepared problem. Without the columns' scales, a ridge's share is unknown."""
    best, objectives = sum(result["scaled_rss"]), np.array(result["objectives"])
    proportional = objectives[0] > 0 and (state["_scaled"] or len(state["_boards"]) == 1)
    scaled = np.r_[best, objectives[1:] * (best / objectives[0] if proportional else math.nan)]
    coefs = [sum(result["coefs"]), *(np.count_nonzero(model[1]) for model in result["models"][1:])]
    return np.column_stack([scaled, scaled * (math.nan if state["ridge"] else 1), np.array(coefs, dtype=float)])


def _add_overall_tests(state: Fields) -> None:
    r2, q = np.asarray(state["r2"]), state["_layout"]["q"]
    df = np.where(np.asarray(state["df"]) > 0, state["df"], math.nan)
    count = np.isfinite(np.reshape(state["stderr"], (-1, q))).sum(axis=0).reshape(r2.shape)
    with np.errstate(all="ignore"):
        f = np.where(count > 0, r2 / count / ((1 - r2) / df), math.nan)
        tails = np.vectorize(core.f_tail, otypes=[float])(f, count, df)
    found = {"sigma": np.sqrt(state["rss"] / df), "adj_r2": 1 - (1 - r2) * (df + count) / df, "exact": r2 == 1}
    state.update({name: values[()] for name, values in {**found, "fvalue": f, "f_pvalue": tails}.items()})


def _from_format_2(kind: str, state: Fields) -> None:
    if kind == "Subsets":
        state["_results"] = {size: {**each, "sums": _sums(each, state)} for size, each in state["_results"].items()}
    elif kind == "LeastSquares":
        _add_overall_tests(state)
        state["_spreads"], state["_row_names"] = None, {}
    elif kind == "MICDiscoveries":
        state["shrinkage"] = 1.0
    elif kind == "MICModel":
        state["shrinkage"] = math.nan  # It was not kept.


def _from_format_3(kind: str, state: Fields) -> None:
    if "coef" in state:
        state["_unfolded"] = None
    if "intercepts" in state:
        state["_intercepts"] = state["intercepts"]
    if kind == "MICModel":
        state["_steps"] = state["order"], state["bits_saved"]
    elif kind == "CrossValidation":
        state["fit_index"] = state["_fitted"] = None
    elif kind == "Moments":
        state["_unjudged"] = []


def _from_format_4(kind: str, state: Fields) -> None:
    if kind in ("Subsets", "BestModel"):
        state["work"] = {}
    if kind == "Subsets":
        state["_target_sets"] = state.pop("_boards")
        state["_limited_by"] = "min_distance" if state.pop("_crowded") else ""


def _from_format_5(_: str, state: Fields) -> None:
    if "coef" in state:
        unfolded = state.pop("_unfolded")
        matrix = np.reshape(state["coef"], (-1, state["_layout"]["q"])) if unfolded is None else unfolded
        state["_entered"] = np.flatnonzero(matrix.any(axis=1))
        state["_values"] = matrix[state["_entered"]]


def _from_format_6(kind: str, state: Fields) -> None:
    if "_entered" in state:
        state["_spread"] = None
    elif kind == "Subsets":
        state["_spreads"] = state["_costs"] = None


def _from_format_7(kind: str, state: Fields) -> None:
    if kind in ("Associations", "BestModel", "LeastSquares", "MICDiscoveries", "MICModel", "Posterior"):
        state["kinship_share"] = None
    if kind == "Subsets":
        state["_fit"] = {"covariates": 0.0, **state["_fit"]}
        state["_target_sets"] = [{"covariates": 0.0, **fit} for fit in state["_target_sets"]]
    elif kind == "Posterior":
        record, none = dict(state["_record"]), np.zeros(0, dtype=np.int64)
        scales = np.repeat(record.pop("lambdas"), np.diff(record["starts"]))
        record.update(scales=scales, copies=none, originals=none, copy_shares=np.zeros(0), scored=none, level=1.0)
        record["observed_shares"] = record["noise_shares"] = np.ones(len(record["y_mean"]))
        state["_record"], state["outliers"] = record, none.reshape(0, 2)
    elif "_stored" in state:
        state["_stored"] = {**state["_stored"], "fit": {"covariates": 0.0, **state["_stored"]["fit"]}}


def _from_format_8(kind: str, state: Fields) -> None:
    if kind == "Posterior":
        none = np.zeros(0, dtype=np.int64)
        added = {"sets": none, "set_starts": none, "set_targets": none, "left_out_pairs": False, "mismatched": False}
        state["_record"], state["_domain"] = {**state["_record"], **added}, None
    elif kind == "CredibleSet":
        state["targets"] = None
    elif kind == "Moments":
        state["mismatch"], state["suspects"] = None, []


#: Each takes the name of a class and its state in one format, and brings that to the next.
_UPGRADES: dict[int, Callable[[str, Fields], None]] = {
    1: _from_format_1,
    2: _from_format_2,
    3: _from_format_3,
    4: _from_format_4,
    5: _from_format_5,
    6: _from_format_6,
    7: _from_format_7,
    8: _from_format_8,
}


def upgraded(kind: str, stored: Fields) -> Fields:
    """Return a stored state in the current format."""
    state = dict(stored)
    found = state.pop("_format")
    if found > FORMAT:
        raise ValueError(f"this pickle has format {found}, and this multisel reads up to {FORMAT}; upgrade multisel")
    for version in range(found, FORMAT):
        _UPGRADES[version](kind, state)
    return state


def answer_for_old_modules(**homes: ModuleType) -> None:
    """Let pickles of format 1 find functions and summaries, which they name by the private modules of that time."""
    sys.modules.update({f"multisel.{name}": home for name, home in homes.items()})
