"""Noisy readings, and sensors under a budget: python -m bench.instruments {noise,budget}."""

from __future__ import annotations

import argparse
from collections.abc import Iterator

import multisel as ms
import numpy as np
from multisel.estimators import BayesianSubset, BestSubset
from sklearn.model_selection import KFold

from .common import DATA, MissingError, print_table, real, seconds, timed
from .first_fit import pls
from .shapes import TRAINING_MONTHS, sea_temperature

#: In absorbance: what a cheap spectrometer might add to each reading.
NOISE = 1e-3
SPECTRA = ["soil_mir_yamsys", "tecator", "corn_m5", "cookie", "gasoline"]
FITS = {
    "BestSubset()": lambda X, Y: BestSubset().fit(X, Y),
    "with noise": lambda X, Y: BestSubset(noise=NOISE).fit(X, Y),
    "BayesianSubset with noise": lambda X, Y: BayesianSubset(noise=NOISE).fit(X, Y),
    "PLS": pls,
}


def _noise_row(name: str) -> list[object]:
    (X, Y), errors = real(name), np.zeros((len(FITS), 2))
    noisy = X + NOISE * np.random.default_rng(0).standard_normal(X.shape)
    for train, test in KFold(4, shuffle=True, random_state=1).split(X):
        y = (Y - Y[train].mean(axis=0)) / Y[train].std(axis=0)
        for k, fit in enumerate(each(X[train], y[train]) for each in FITS.values()):
            errors[k] += [np.mean((y[test] - fit.predict(x[test])) ** 2) / 4 for x in (X, noisy)]
    return [name, *(f"{clean:.3g}, {with_noise:.3g}" for clean, with_noise in errors)]


def noise() -> None:
    """Print the held-out squared error, as a share of the targets' variance, on clean and on noisy readings."""
    print_table(["Data", *FITS], map(_noise_row, SPECTRA))


def _budget_rows() -> Iterator[list[object]]:
    sea, longitude = sea_temperature(), np.load(DATA / "sea_temperature.npz")["lon_lat"][:, 0]
    X, later, costs = sea[:TRAINING_MONTHS], sea[TRAINING_MONTHS:], 1 + np.abs(longitude - 200) / 20
    options = {"costs": costs, "budget": 16, "scale_y": False}
    fits = {
        "stepwise_path": lambda: ms.stepwise_path(X, X, **options)[-1],
        'best_subset(method="swap")': lambda: ms.best_subset(X, X, method="swap", **options).select(within=0),
        "BestSubset()": lambda: BestSubset(**options).fit(X, X).model_,
    }
    for name, fit in fits.items():
        took, model = timed(fit, 0)
        error = np.sqrt(np.mean((model.predict(later) - later) ** 2))
        yield [name, len(model.support), f"{costs[model.support].sum():.1f}", f"{error:.3f}", seconds(took)]


def budget() -> None:
    """Place sensors on the sea, where one costs more the further it lies from a port at 200 degrees east."""
    print_table(["Call", "Sensors", "Cost", "Error on later months", "Time"], _budget_rows())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.instruments", description=__doc__)
    parser.add_argument("study", choices=["noise", "budget"])
    try:
        {"noise": noise, "budget": budget}[parser.parse_args().study]()
    except MissingError as error:
        print(f"missing: {error}")
