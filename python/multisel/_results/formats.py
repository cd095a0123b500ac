"""The pickled form of the results, and the upgrades of older ones."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from types import ModuleType

from .._types import Fields

#: The version of the pickled state. A change to what a result stores raises it, and adds a step to _UPGRADES.
FORMAT = 2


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


#: Each takes the name of a class and its state in one format, and brings that to the next.
_UPGRADES: dict[int, Callable[[str, Fields], None]] = {1: _from_format_1}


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
