"""Reproduce the papers' experiments, and print our figures beside the published ones."""

from __future__ import annotations

import argparse

from ..common import MissingError
from . import prostate, simila_tikka, tomasik, tomasik_variants, turlach, wang

EXPERIMENTS = {
    "mrsr-simulation": simila_tikka.simulation,
    "mrsr-table": simila_tikka.real_data,
    "mrsr-images": simila_tikka.images,
    "svs-soil": turlach.soil,
    "uncorrelation-cost": wang.cost,
    "mic-prediction": tomasik.prediction,
    "mic-posterior": tomasik.beside_the_posterior,
    "mic-breast-cancer": tomasik.breast_cancer,
    "mic-testing": tomasik.testing,
    "mic-variants": tomasik_variants.variants,
    "prostate": prostate.prostate,
}

parser = argparse.ArgumentParser(prog="python -m bench.papers", description=__doc__)
parser.add_argument("names", nargs="*", metavar="name", help=f"all by default: {', '.join(EXPERIMENTS)}")
parser.add_argument("--quick", action="store_true", help="few draws, to check that they run")
options = parser.parse_args()
if unknown := set(options.names) - set(EXPERIMENTS):
    parser.error(f"unknown experiments {sorted(unknown)}; choose from {', '.join(EXPERIMENTS)}")
for name in options.names or EXPERIMENTS:
    print(f"\n## {name}")
    try:
        EXPERIMENTS[name](options.quick)
    except MissingError as error:
        print(f"Not run: {error} is missing.")
