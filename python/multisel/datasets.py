"""Seeded simulations from the papers. Each returns ``X``, ``Y`` and the true coefficients, of shape (p, q)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ._input.scalars import as_flag, as_integer, as_real
from ._types import Floats

__all__ = ["Dataset", "make_mic_scenario", "make_mrsr_simulation", "make_sparse_regression"]


class Dataset(NamedTuple):
    """Simulated rows, and the coefficients behind them."""

    X: Floats
    Y: Floats
    coef: Floats


def _count(value: object, name: str, least: int, most: float = np.inf) -> int:
    count = as_integer(value, name)
    if not least <= count <= most:
        limits = f"at least {least}" if most == np.inf else f"from {least} to {most}"
        raise ValueError(f"{name} must be {limits}; found {count}")
    return count


def _chain(rng: np.random.Generator, n: int, width: int, correlation: float) -> Floats:
    """Draw Gaussian rows of unit variance, in which columns i and j have the correlation ** |i - j|."""
    if not -1 < as_real(correlation, "correlation") < 1:
        raise ValueError(f"correlation must be between -1 and 1; found {correlation}")
    columns = rng.standard_normal((width, _count(n, "n_samples", 1)))
    for j in range(1, width):
        columns[j] = correlation * columns[j - 1] + np.sqrt(1 - correlation**2) * columns[j]
    return np.ascontiguousarray(columns.T)


def _row_sparse(rng: np.random.Generator, p: int, q: int, rows: int) -> Floats:
    coef = np.zeros((_count(p, "n_features", 1), _count(q, "n_targets", 1)))
    coef[rng.choice(p, _count(rows, "n_informative", 0, p), replace=False)] = rng.standard_normal((rows, q))
    return coef


def make_sparse_regression(
    n_samples: int,
    n_features: int,
    n_targets: int,
    n_informative: int,
    correlation: float = 0.5,
    snr: float = 3.0,
    *,
    random_state: int | np.random.Generator | None = 0,
) -> Dataset:
    """Draw the row-sparse regression that the benchmarks use. Every column of X and Y is standardized.

    Parameters
    ----------
    n_samples, n_features, n_targets : int
    n_informative : int
        How many random rows of the coefficients are standard normal. With 0, Y is pure noise.
    correlation : float
        Features i and j have the correlation ``correlation ** abs(i - j)``.
    snr : float
        Each target's signal variance over its noise variance.
    random_state : int, Generator or None
    """
    if not as_real(snr, "snr") > 0:
        raise ValueError(f"snr must be positive; found {snr}")
    rng = np.random.default_rng(random_state)
    coef = _row_sparse(rng, n_features, n_targets, n_informative)
    X = _chain(rng, _count(n_samples, "n_samples", 2), n_features, correlation)
    X -= X.mean(axis=0)
    X /= np.sqrt(np.einsum("ij,ij->j", X, X) / n_samples)
    signal = X @ coef
    noise = signal.std(axis=0) / np.sqrt(snr) if n_informative else 1.0
    Y = signal + noise * rng.standard_normal(signal.shape)
    return Dataset(X, (Y - Y.mean(axis=0)) / Y.std(axis=0), coef / Y.std(axis=0))


def make_mrsr_simulation(
    correlation: float = 0.5,
    *,
    n_samples: int = 50,
    n_features: int = 100,
    n_targets: int = 5,
    n_informative: int = 20,
    random_state: int | np.random.Generator | None = 0,
) -> Dataset:
    """Draw the simulation of Similä and Tikka (2006, section IV.A).

    Each target's signal has variance 1. The noise has the standard deviation 0.2, and the correlation
    ``0.6 ** abs(i - j)`` between targets i and j.

    Parameters
    ----------
    correlation : float
        Features i and j have the correlation ``correlation ** abs(i - j)``. The paper uses 0, 0.5 and 0.9.
    n_samples, n_features, n_targets, n_informative : int
        The paper's by default.
    random_state : int, Generator or None
    """
    rng = np.random.default_rng(random_state)
    coef = _row_sparse(rng, n_features, n_targets, _count(n_informative, "n_informative", 1))
    X = _chain(rng, n_samples, n_features, correlation)
    rows = np.flatnonzero(coef.any(axis=1))
    covariance = float(correlation) ** np.abs(rows[:, None] - rows)
    coef /= np.sqrt(np.einsum("it,ij,jt->t", coef[rows], covariance, coef[rows]))
    return Dataset(X, X @ coef + 0.2 * _chain(rng, n_samples, n_targets, 0.6), coef)


def make_mic_scenario(
    scenario: str = "partial",
    *,
    n_samples: int = 100,
    n_features: int = 2000,
    n_targets: int = 20,
    binary: bool = False,
    random_state: int | np.random.Generator | None = 0,
) -> Dataset:
    """Draw one of the three scenarios of Tomasik (2009, section 2.4.1).

    Features and non-zero coefficients are standard normal, the noise has the variance 0.1, and every target
    has four features. The coefficients are drawn first, so they do not depend on ``n_samples``.

    Parameters
    ----------
    scenario : {"partial", "full", "independent"}
        In ``"full"`` all targets share features 0 to 3. In ``"partial"`` those four go to all, three
        quarters, half and a quarter of the targets, and random features fill up the rest. In
        ``"independent"`` all are random.
    n_samples, n_features, n_targets : int
        The thesis's by default. Its tests of hypotheses use 1000 features.
    binary : bool
        Turn each target into 1 at or above its mean, and 0 below.
    random_state : int, Generator or None
    """
    quarters = {"partial": (4, 3, 2, 1), "full": (4, 4, 4, 4), "independent": ()}
    if scenario not in quarters:
        raise ValueError(f"scenario must be one of {list(quarters)}; found {scenario!r}")
    rng = np.random.default_rng(random_state)
    coef = np.zeros((_count(n_features, "n_features", 8), _count(n_targets, "n_targets", 1)))
    others = np.arange(len(quarters[scenario]), n_features)
    for t in range(n_targets):
        shared = [j for j, share in enumerate(quarters[scenario]) if 4 * t < share * n_targets]
        coef[[*shared, *rng.choice(others, 4 - len(shared), replace=False)], t] = rng.standard_normal(4)
    X = rng.standard_normal((_count(n_samples, "n_samples", 1), n_features))
    Y = X @ coef + np.sqrt(0.1) * rng.standard_normal((n_samples, n_targets))
    return Dataset(X, np.greater_equal(Y, Y.mean(axis=0)).astype(np.float64) if as_flag(binary, "binary") else Y, coef)
