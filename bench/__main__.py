"""Run cases beside their peers, check the answers and print the ratios: python -m bench [case ...]."""

from __future__ import annotations

import argparse
import statistics

import multisel as ms

from .cases import CASES, Settings
from .common import MissingError, print_table, seconds

WRONG = "ANSWERS DIFFER"


def _ratio(value: float | None) -> str:
    return "" if value is None else f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def _row(name: str, options: argparse.Namespace) -> list[str]:
    case = CASES[name]
    try:
        runs = [
            case.measure(Settings(seed, options.quick, options.patience))
            for seed in range(options.seeds if case.seeded else 1)
        ]
    except MissingError as error:
        return [name, "", f"{error}: missing", "", "", _ratio(case.target), "not measured"]
    ratios = [peer.seconds / ours for ours, peer, _ in runs]
    bound = "> " if any(peer.seconds == options.patience for _, peer, _ in runs) else ""
    spread = f" ({_ratio(min(ratios))} to {_ratio(max(ratios))})" if len(runs) > 1 else ""
    target = None if options.quick else case.target
    verdict = "agree" if target is None else "met" if statistics.median(ratios) >= target else "missed"
    return [
        name,
        seconds(statistics.median(run[0] for run in runs)),
        " or ".join(sorted({peer.name for _, peer, _ in runs})),
        bound + seconds(statistics.median(peer.seconds for _, peer, _ in runs)),
        bound + _ratio(statistics.median(ratios)) + spread,
        _ratio(case.target),
        verdict if all(run[2] for run in runs) else WRONG,
    ]


def main() -> None:
    """Exit with an error if any answer differs from its peer's."""
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="case", help=f"all by default: {', '.join(CASES)}")
    parser.add_argument("--seeds", type=int, default=3, help="data sets for each simulated case")
    parser.add_argument("--patience", type=float, default=300, help="seconds after which a peer is stopped")
    parser.add_argument("--quick", action="store_true", help="small data, to check the answers only")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"unknown cases {sorted(unknown)}; choose from {', '.join(CASES)}")
    options.seeds = 1 if options.quick else options.seeds
    print(ms.build_info())
    header = ["Case", "Ours", "Peer", "Its time", "Ratio (range over seeds)", "Target", "Result"]
    rows = print_table(header, (_row(name, options) for name in options.cases or CASES))
    if any(row[-1] == WRONG for row in rows):
        raise SystemExit("some answers differ from the peer's")


main()
