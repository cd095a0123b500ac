"""The data of the tests: public sets with published answers, and seeded designs that trip solvers up."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from multisel.datasets import make_sparse_regression

DATA = Path(os.environ.get("MULTISEL_DATA", Path(__file__).resolve().parents[3] / "shared" / "data"))
TARGETS = {
    "chemical_reaction": 3,
    "ldpe": 6,
    "cookie": 4,
    "corn_m5": 4,
    "tecator": 3,
    "soil_mir_yamsys": 18,
    "yeast": 18,
}


def table(name):
    if not (DATA / f"{name}.csv").exists():
        pytest.skip(f"reference data {name}.csv is not in {DATA}; its terms keep it out of the project")
    return pd.read_csv(DATA / f"{name}.csv")


def frames(name):
    data, q = table(name), TARGETS.get(name, 1)
    return data.iloc[:, q:], (data.iloc[:, :q] if q > 1 else data.iloc[:, 0])


def load(name):
    return tuple(part.to_numpy(float) for part in frames(name))


def standardize(a, ddof=0):
    centred = a - a.mean(axis=0)
    spread = centred.std(axis=0, ddof=ddof)
    return centred / np.where(spread > 1e-13, spread, np.inf)


def simulate(n, p, q, rho=0.5, seed=0, informative=None, snr=3):
    informative = min(p, 4) if informative is None else informative
    return make_sparse_regression(n, p, q, informative, rho, snr, random_state=seed)[:2]


def halves(n, count, seed=0):
    """The (selecting, testing) rows that stability_selection and split_test draw."""
    rng, out = np.random.default_rng(seed), []
    while len(out) < count:
        first, second = (np.sort(part) for part in np.array_split(rng.permutation(n), 2))
        out += [(second, first), (first, second)]
    return out[:count]


def in_odd_units(X, Y, seed=0):
    rng = np.random.default_rng(seed)
    return tuple(a * 10 ** rng.uniform(-1, 1, a.shape[1:]) + rng.normal(0, 3, a.shape[1:]) for a in (X, Y))


def orthonormal(n, p, q, seed=0):
    """Centred columns with X'X = n I, so that scaling leaves them alone."""
    rng = np.random.default_rng(seed)
    X = np.sqrt(n) * np.linalg.qr(standardize(rng.standard_normal((n, p))))[0]
    return X, standardize(X @ rng.standard_normal((p, q)) + rng.standard_normal((n, q)))


KINDS = ["plain", "wide", "collinear", "binary", "binary_wide", "duplicates", "low_rank", "exact", "factorial"]


def design(kind, q, seed):
    """A standardized problem of one of the KINDS."""
    rng = np.random.default_rng(seed)
    X, Y = simulate(*{"wide": (14, 30)}.get(kind, (40, 12)), q, 0.999 if kind == "collinear" else 0.6, seed)
    if kind.startswith("binary"):
        X = rng.integers(0, 2, (8, 20) if kind == "binary_wide" else (12, 8)).astype(float)
        Y = rng.integers(0, 3, (len(X), q)).astype(float)
    elif kind == "duplicates":
        X[:, 5], X[:, 7], X[:, 9], X[:, 10] = X[:, 1], -3 * X[:, 2], X[:, 0] + X[:, 3], 0.1
    elif kind == "low_rank":
        X = X[:, :5] @ rng.standard_normal((5, 12))
    elif kind == "exact":
        Y = X[:, [1, 4, 8]] @ rng.standard_normal((3, q))
    elif kind == "factorial":
        base = (np.arange(16)[:, None] >> np.arange(4)) & 1
        X = np.column_stack([base, *(base[:, i] * base[:, j] for i in range(4) for j in range(i))]).astype(float)
        Y = X @ rng.integers(-1, 2, (10, q)) + rng.integers(0, 2, (16, q))
    return standardize(X), standardize(Y)


def chemical_reaction():
    """The quadratic model of Similä and Tikka (2006), standardized once over all rows."""
    X, Y = load("chemical_reaction")
    terms = [X[:, i] * X[:, j] for i in range(3) for j in range(i, 3)]
    return standardize(np.column_stack([X, *terms]), 1), standardize(Y, 1)


def leave_one_out(X, Y, fit):
    """The mean squared error and the mean size at each point of `fit(X, Y, **options)`, a list of models."""
    errors, sizes = [], []
    for i in range(len(X)):
        rest = np.arange(len(X)) != i
        models = fit(X[rest], Y[rest], fit_intercept=False, scale_x=False, scale_y=False)
        errors.append([np.mean((model.predict(X[[i]]) - Y[i]) ** 2) for model in models])
        sizes.append([len(model.support) for model in models])
    return np.mean(errors, axis=0), np.mean(sizes, axis=0)
