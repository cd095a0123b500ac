"""The subsets that a search kept, as a printed table and as a frame."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np

from .._input.layout import Layout
from .._text import counted, listing, proof
from .._types import Fields, Floats, Integers
from .criteria import fit_measures
from .display import Display
from .fragility import at_rows, fragility

#: A list of features that is longer than this, in characters, is shown as a change.
_LONG_ROW = 36
#: No row lists more features than this.
_MOST_LISTED = 12


class Found(Protocol):
    """What the tables read of a `Subsets`."""

    _layout: Layout
    _fit: Fields
    _scaled: bool
    _spreads: Fields | None
    _costs: Floats | None
    _target_sets: list[Fields]
    _results: dict[int, Fields]
    sizes: Integers
    unreachable: Integers
    ridge: float
    optimal: bool
    status: str

    def count(self, size: int) -> int: ...
    def gap(self, size: int) -> float: ...
    def hits(self, size: int) -> tuple[int, int]: ...
    def objective(self, size: int, rank: int = 0) -> float: ...
    def _saturated(self) -> list[int]: ...
    def _shortfall(self) -> str: ...


def _in_brief(features: list[Any], before: list[Any] | None) -> tuple[str, bool]:
    """Return a subset's features or, if that is long and this is shorter, its change from another; and which it is."""
    if before is not None and len(", ".join(map(str, features))) > _LONG_ROW:
        now, then = set(features), set(before)
        change = [f"+{each}" for each in features if each not in then]
        change += [f"-{each}" for each in before if each not in now]
        if 0 < len(change) < len(features):
            return listing(change, _MOST_LISTED), True
    return listing(features, _MOST_LISTED), False


def _places(found: Found) -> list[tuple[int, int]]:
    return [(int(size), rank) for size in found.sizes for rank in range(found.count(size))]


def _features(found: Found, size: int, rank: int, target: int | None = None) -> list[Any]:
    rows, values, *_ = found._results[size]["models"][rank]
    return found._layout.terms(rows[values.any(axis=1) if target is None else values[:, target] != 0], whole=True)


def _measures(found: Found) -> dict[str, Floats]:
    objective, plain, coefs = np.concatenate([np.empty((0, 3)), *(found._results[k]["sums"] for k in found.sizes)]).T
    return fit_measures(found._fit, objective, coefs, plain)


def _is_noisy(found: Found) -> bool:
    return bool(found._spreads and found._spreads["declared"])


def _is_fragile(found: Found, size: int) -> bool:
    rows, values, _, rss = found._results[size]["models"][0]
    return bool(fragility(found._layout, rows, values, rss, at_rows(found._spreads, rows)))


def _cost(found: Found, size: int, rank: int, target: int | None = None) -> list[float]:
    """Return what a subset's columns cost, for each column of the costs."""
    if found._costs is None:
        return []
    rows, values, *_ = found._results[size]["models"][rank]
    owners = found._layout.owners
    paid = np.isin(owners, owners[rows if target is None else rows[values[:, target] != 0]])
    return list(found._costs[paid].sum(axis=0).tolist())


def _notes(found: Found) -> list[str]:
    notes = [f"{found._shortfall().capitalize().replace('of x', 'of X')}."] if found.unreachable.size else []
    if saturated := found._saturated():
        notes.append(f"From size {saturated[0]} the groups fit anything: they have a column for each sample.")
    parts = ["the scaled targets' RSS" if found._scaled else "the RSS", *["the ridge's penalty"] * (found.ridge > 0)]
    parts += ["the error that the noise adds"] * _is_noisy(found)
    if fragile := [size for size in found.sizes if _is_fragile(found, size)]:
        which = f"size {fragile[0]}" if len(fragile) == 1 else f"sizes {listing(fragile)}"
        notes.append(f"Sensitive to noise in new readings: {which}. Declare the instrument's error with noise=.")
    return notes + [f"objective: what was minimised, {' and '.join(parts)}."] * _has_objective(found)


def _has_objective(found: Found) -> bool:
    """Return whether the plain RSS could rank otherwise than the search. On one target, scaling changes no order."""
    return found.ridge > 0 or _is_noisy(found) or (found._scaled and found._layout.q > 1)


def subsets_display(found: Found) -> Display:
    """Return a row for each subset or, where targets have their own, for each target of each."""
    layout, places, measures = found._layout, _places(found), _measures(found)
    targets: list[int | None] = [*range(layout.q)] if len(found._target_sets) > 1 else [None]
    searched = not found.optimal and any(found.hits(size)[1] for size in found.sizes)
    proven = not any(map(found.gap, found.sizes))
    minimised = "objective" if _has_objective(found) else "rss"

    def features(i: int) -> tuple[str, bool]:
        (size, rank), target = places[i // len(targets)], targets[i % len(targets)]
        other = size - (rank == 0)
        before = _features(found, other, 0, target) if other in found.sizes else None
        return _in_brief(_features(found, size, rank, target), before)

    def cells(i: int) -> dict[str, object]:
        at, target = divmod(i, len(targets))
        size, rank = places[at]
        first = not rank and not target
        shared = {
            minimised: found.objective(size, rank)
            if _has_objective(found)
            else found._results[size]["models"][rank][3].sum(),
            "R2": f"{measures['r2'][at]:.4f}",
            "AIC": measures["aic"][at],
            "BIC": measures["bic"][at],
        }
        return {
            "size": size,
            "rank": rank,
            **{name: "" if target else value for name, value in shared.items()},
            "cost": "/".join(f"{each:g}" for each in _cost(found, size, rank, targets[target])),
            "proof": proof(found.gap(size)) if first else "",
            "hits": "{}/{}".format(*found.hits(size)) if first and found.hits(size)[1] else "",
            "target": layout.targets()[target],
            "features": features(i)[0],
        }

    shown = {
        "size": True,
        "rank": len(places) > len(found.sizes),
        minimised: True,
        "R2": True,
        "AIC": proven and len(targets) == 1,
        "BIC": True,
        "cost": found._costs is not None,
        "proof": not proven,
        "hits": searched,
        "target": len(targets) > 1,
        "features": True,
    }
    header = [name for name, wanted in shown.items() if wanted]
    count = len(places) * len(targets)
    notes = ["The best subset of each size is proven."] * (proven and count > 0) + _notes(found)
    notes += ["hits: the independent starts of the local search that ended at this subset."] * searched
    if any(features(i)[1] for i in range(count)):
        notes.append("+, -: the change from the size before; for a runner-up, from the best of its size.")
    return Display(
        f"Subsets: {counted(len(found.sizes), 'size')} of {layout.describe()}, {found.status}",
        header,
        count,
        lambda i: list(map(cells(i).get, header)),
        "\n".join(notes),
        most_rows=21 if len(targets) == 1 else 60,
        left=tuple(j for j, name in enumerate(header) if name in ("proof", "target", "features")),
    )


def subsets_frame(found: Found, pandas: Any) -> Any:
    """Return a row for each subset."""
    places = _places(found)
    records = [
        (
            size,
            rank,
            float(found._results[size]["models"][rank][3].sum()),
            found.gap(size),
            _features(found, size, rank),
        )
        for size, rank in places
    ]
    frame = pandas.DataFrame(records, columns=["size", "rank", "rss", "gap", "features"])
    hits = np.array([found.hits(size) for size, _ in places], dtype=np.int64).reshape(-1, 2)
    frame = frame.assign(
        objective=[found.objective(*place) for place in places],
        proven=(frame["gap"] == 0) & ((frame["rank"] == 0) | found.optimal),
        hits=hits[:, 0] * (frame["rank"] == 0),
        starts=hits[:, 1],
        **_measures(found),
    )
    if found._costs is not None:
        costs = [_cost(found, *place) for place in places]
        frame["cost"] = [each[0] if len(each) == 1 else each for each in costs]
    if len(found._target_sets) > 1:
        labels = found._layout.targets()
        frame["by_target"] = [{name: _features(found, *place, t) for t, name in enumerate(labels)} for place in places]
    return frame
