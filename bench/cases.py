"""The benchmark cases. Each runs us beside a peer on the same data, and compares the answers."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import multisel as ms
import numpy as np

from .common import Array, MissingError, load, ones, real, sim, standardize, timed
from .peers import Outcome, installed
from .peers.external import penalised_path, r_subsets, ridge_subset
from .peers.plain_mic import plain_mic

#: The arguments of `sim`, or the name of a real set.
Source = tuple[Any, ...] | str


@dataclass(frozen=True)
class Settings:
    """How to run a case."""

    seed: int
    quick: bool
    patience: float

    def sim(self, n: int, p: int, q: int, s: int, rho: float, snr: float) -> tuple[Array, Array]:
        """Return the case's data, or a small version of it."""
        if self.quick:
            n, p, q, s = min(n, 60), min(p, 16), min(q, 4), min(s, 4)
        return sim(n, p, q, s, rho, snr, self.seed)

    def data(self, source: Source) -> tuple[Array, Array]:
        """Return a simulation, or a real set with standardized columns, none of which is a copy of another."""
        if not isinstance(source, str):
            return self.sim(*source)
        X, Y = map(standardize, real(source))
        X = X[:, ~np.triu(np.abs(X.T @ X) > len(X) * (1 - 1e-9), 1).any(axis=0)]
        return (X[:, :: -(-X.shape[1] // 16)], Y[:, :4]) if self.quick else (X, Y)

    def corn(self) -> tuple[Array, Array]:
        """Return the standardized corn spectra."""
        X, Y = load("corn_m5", 4)
        return standardize(X[:, ::50] if self.quick else X), standardize(Y)

    def time(self, call: Callable[[], Any]) -> tuple[float, Any]:
        """Time a call."""
        return timed(call, 0 if self.quick else 1.5)


#: Our time, the peer's outcome, and whether the answers agree.
Measurement = tuple[float, Outcome, bool]


def _subsets(data: tuple[Array, Array], sizes: range | None, peer: str, method: str, s: Settings) -> Measurement:
    sizes = sizes or range(1, data[0].shape[1] + 1)
    if peer == "lmSelect":
        ours, best = s.time(lambda: ms.best_model(*data))
        rss, proven = best.rss, best.status == "optimal"
    else:
        ours, found = s.time(lambda: ms.best_subset(*data, sizes, method=method))
        rss, proven = [found.model(size).rss[0] for size in sizes], found.optimal
    theirs = r_subsets(peer, *data, sizes, s.patience)
    return (
        ours,
        theirs,
        proven
        and (theirs.answer is None or (len(rss) == len(theirs.answer) and np.allclose(rss, theirs.answer, rtol=1e-8))),
    )


def _first_target(source: Source, sizes: range | None, peer: str, method: str, s: Settings) -> Measurement:
    X, Y = s.data(source)
    return _subsets((X, Y[:, :1]), sizes, peer, method, s)


def _ridge_subset(source: Source, ridge: float, peer: str, s: Settings) -> Measurement:
    X, Y = (
        s.data(source) if isinstance(source, str) else ones(*((400, 150, *source[2:]) if s.quick else source), s.seed)
    )
    X, Y = np.asfortranarray(standardize(X)) / np.sqrt(len(X)), Y[:, :1]  # As the peers need it.
    ours, found = s.time(lambda: ms.best_subset(X, Y, 10, ridge=ridge, scale_y=False))
    # L0BnB takes a price for each feature. This one lies well between the gains of a true and a false one.
    price = (Y.var() * len(Y) - found.objective(10)) / 30
    theirs = ridge_subset(peer, X, Y[:, 0], (10, ridge, price), s.patience)
    return ours, theirs, found.optimal and (theirs.answer is None or np.array_equal(theirs.answer, found[10].support))


def _diabetes(sizes: range | None, peer: str, s: Settings) -> Measurement:
    X, Y = load("diabetes", 1)
    # Sex has two values, so its square adds nothing.
    terms = [X[:, i] * X[:, j] for i in range(10) for j in range(i, 10) if (i, j) != (1, 1)]
    return _subsets((standardize(np.column_stack([X, *terms]))[:, : 16 if s.quick else 64], Y), sizes, peer, "auto", s)


def _own_targets(s: Settings) -> Measurement:
    X, Y = s.corn()
    ours, found = s.time(lambda: ms.best_subset(X, Y, 3, shared=False, method="enumerate"))
    alone = [s.time(partial(ms.best_subset, X, y, 3, method="enumerate")) for y in Y.T]
    agree = np.allclose(found.model(3).coef.T, [each.model(3).coef for _, each in alone])
    return ours, Outcome("ours on one target", float(np.mean([time for time, _ in alone]))), agree


def _threads(s: Settings) -> Measurement:
    data = s.sim(500, 400, 1, 10, 0.7, 1)
    (ours, two), (theirs, one) = (
        s.time(partial(ms.best_subset, *data, 4, method="enumerate", n_threads=n)) for n in (2, 1)
    )
    return ours, Outcome("ours on one thread", theirs), np.array_equal(one.model(4).coef, two.model(4).coef)


def _svs(s: Settings) -> Measurement:
    cp, (X, Y) = installed("cvxpy"), s.sim(24, 770, 14, 5, 0.99, 5)
    ours, model = s.time(lambda: ms.svs(X, Y, 1))
    W = cp.Variable((X.shape[1], Y.shape[1]))
    problem = cp.Problem(cp.Minimize(cp.sum_squares(Y - X @ W) / 2), [cp.sum(cp.max(cp.abs(W), axis=1)) <= 1])
    problem.solve(cp.CLARABEL)
    return (
        ours,
        Outcome("Clarabel", problem.solver_stats.solve_time),
        bool(np.isclose(model.rss.sum() / 2, problem.value, rtol=1e-6)),
    )


def _no_worse(X: Array, Y: Array, path: Any, peer: Outcome, penalties: Array, norm: float) -> bool:
    """Whether our gaps are met, and our penalised objectives are as low as the peer's to within them."""

    def objectives(coefs: Array) -> Array:
        return np.sum((Y - X @ coefs) ** 2, axis=(1, 2)) / 2 + penalties * np.linalg.norm(coefs, norm, axis=2).sum(
            axis=1
        )

    return bool(path.gaps.max() <= 1e-6) and (
        peer.answer is None or bool((objectives(path.coefs) - objectives(peer.answer) <= 1e-6 * np.sum(Y**2) / 2).all())
    )


def _svs_radii(spectra: bool, s: Settings) -> Measurement:
    X, Y = s.corn() if spectra else s.sim(24, 770, 14, 5, 0.99, 5)
    ours, path = s.time(lambda: ms.svs_path(X, Y, np.linspace(0.03, 3, 100) / (6 if s.quick else 1)))
    # SPAMS solves the penalised form, so it is handed the multiplier of each radius for free.
    multipliers = np.abs(X.T @ (Y - X @ path.coefs)).sum(axis=2).max(axis=1)
    theirs = penalised_path("SPAMS", X, Y, multipliers, s.patience)
    return ours, theirs, _no_worse(X, Y, path, theirs, multipliers, np.inf)


def _group_lasso(spectra: bool, s: Settings) -> Measurement:
    X, Y = s.corn() if spectra else s.sim(200, 5000, 20, 20, 0.5, 3)
    ours, path = s.time(lambda: ms.group_lasso_path(X, Y))
    outcomes, missing = [], []
    for name in ("adelie", "celer", "scikit-learn"):
        # Only the fastest counts. The others are stopped once they are slower.
        patience = min([s.patience, *(2 + each.seconds for each in outcomes)])
        try:
            outcomes.append(penalised_path(name, X, Y, path.params, patience))
        except MissingError:
            missing.append(name)
    if not outcomes:
        raise MissingError(", ".join(missing))
    fastest = min(outcomes, key=lambda each: each.seconds)
    name = fastest.name + (f" ({', '.join(missing)} missing)" if missing else "")
    return ours, Outcome(name, fastest.seconds, fastest.answer), _no_worse(X, Y, path, fastest, len(X) * path.params, 2)


def _lasso(source: Source, steps: int | None, options: dict[str, Any], s: Settings) -> Measurement:
    peer, (X, Y) = installed("sklearn.linear_model"), s.data(source)
    ours, path = s.time(lambda: ms.lars_path(X, Y[:, 0], max_steps=steps))
    theirs, (alphas, _, coefs) = s.time(
        lambda: peer.lars_path(X, Y[:, 0], method="lasso", max_iter=steps or 10**6, **options)
    )
    agree = all(
        np.allclose(path.at(max(alphas[k], path.params[-1])).coef, coefs[:, k], atol=1e-6)
        for k in range(0, len(alphas) - 1, 7)
    )
    return ours, Outcome("scikit-learn", theirs, coefs), agree


def _lasso_spams(s: Settings) -> Measurement:
    spams, (X, Y) = installed("spams"), s.sim(442, 64, 1, 20, 0.5, 3)
    X, Y = np.asfortranarray(X), np.asfortranarray(Y)
    ours, path = s.time(lambda: ms.lars_path(X, Y))
    theirs, (last, _) = s.time(lambda: spams.lasso(Y, D=X, lambda1=0, mode=2, return_reg_path=True, numThreads=2))
    return ours, Outcome("SPAMS", theirs, last), np.allclose(last.toarray(), path[-1].coef, atol=1e-6)


def _mrsr(source: Source, norm: float, s: Settings) -> Measurement:
    X, Y = s.data(source)
    ours, path = s.time(lambda: ms.mrsr_path(X, Y, norm=norm, max_features=200))
    theirs, _ = s.time(lambda: ms.mrsr_path(X, Y[:, 0], norm=norm, max_features=200))
    sizes = np.linalg.norm(X.T @ (Y - path[-1].predict(X)), norm, axis=1) / len(X)
    return (
        ours,
        Outcome("ours on one target", theirs),
        np.allclose([sizes.max(), *sizes[path.order]], path.params[-1], atol=1e-10),
    )


def _stepwise(source: Source, s: Settings) -> Measurement:
    fastcan, (X, Y) = installed("fastcan"), s.data(source)
    steps = 5 if s.quick else 50
    ours, path = s.time(lambda: ms.stepwise_path(X, Y[:, 0], max_features=steps))
    theirs, peer = s.time(lambda: fastcan.FastCan(steps, verbose=0).fit(X, Y[:, 0]))
    return ours, Outcome("fastcan", theirs, peer), list(peer.indices_) == list(path.order)


def _association(source: Source, s: Settings) -> Measurement:
    peer, stats, (X, Y) = (
        installed("sklearn.feature_selection"),
        installed("scipy.stats"),
        s.data(source),
    )
    ours, mask = s.time(lambda: ms.association_test(X, Y).mask)
    theirs, pvalues = s.time(lambda: np.column_stack([peer.f_regression(X, y)[1] for y in Y.T]))
    return (
        ours,
        Outcome("f_regression", theirs, pvalues),
        np.array_equal(mask, stats.false_discovery_control(pvalues, axis=0) <= 0.05),
    )


def _mic(name: str | None, s: Settings) -> Measurement:
    X, Y, _ = ms.datasets.make_mic_scenario("partial", n_features=100 if s.quick else 2000, random_state=s.seed)
    X, Y = s.data(name) if name else (X, Y)
    (ours, model), (theirs, mask) = s.time(lambda: ms.mic(X, Y)), s.time(lambda: plain_mic(X, Y))
    return ours, Outcome("plain NumPy", theirs, mask), np.array_equal(model.coef != 0, mask)


def _cross_validate(source: Source, refit: bool, s: Settings) -> Measurement:
    X, Y = s.data(source)
    once, path = s.time(lambda: ms.mrsr_path(X, Y, max_features=100))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the least held-out error")
        ours, found = s.time(lambda: ms.cross_validate(ms.mrsr_path, X, Y, max_features=100, refit=refit))
    return ours, Outcome("one fit of ours", once), np.array_equal(found.params, path.params)


def _ridge(source: Source, s: Settings) -> Measurement:
    peer, (X, Y), alphas = installed("sklearn.linear_model"), s.data(source), np.geomspace(1e5, 1, 100)
    (ours, path), (theirs, fit) = (
        s.time(lambda: ms.ridge_path(X, Y, alphas)),
        s.time(lambda: peer.RidgeCV(alphas).fit(X, Y)),
    )
    return ours, Outcome("RidgeCV", theirs), np.allclose(path[path.loo_error.argmin()].coef.T, fit.coef_)


def _least_squares(source: Source, s: Settings) -> Measurement:
    peer, (X, Y) = installed("scipy.linalg"), s.data(source)
    design = np.column_stack([X, np.ones(len(X))])
    ours, fit = s.time(lambda: ms.least_squares(X, Y))
    theirs, (coef, *_) = s.time(lambda: peer.lstsq(design, Y, lapack_driver="gelsy"))
    return ours, Outcome("gelsy", theirs), np.allclose(fit.coef, coef[:-1])


def _stability(source: Source, s: Settings) -> Measurement:
    (X, Y), size = s.data(source), 3 if s.quick else 20
    once, path = s.time(lambda: ms.mrsr_path(X, Y, max_features=size))
    ours, found = s.time(lambda: ms.stability_selection(ms.mrsr_path, X, Y, size, threshold=0.9))
    return ours, Outcome("one fit of ours", once), set(found.support) <= set(path.order)


def _permutations(source: Source, s: Settings) -> Measurement:
    X, Y = s.data(source)
    ours, mask = s.time(lambda: ms.association_test(X, Y, correction="permutation").mask)
    # The products alone, fifty permutations at a time, into memory that is already there.
    permuted, out = np.tile(Y, 50), np.empty((X.shape[1], 50 * Y.shape[1]))
    theirs, _ = s.time(lambda: [np.matmul(X.T, permuted, out=out) for _ in range(20)])
    sure, possible = (ms.association_test(X, Y, correction="bonferroni", alpha=alpha).mask for alpha in (0.01, 0.25))
    return ours, Outcome("NumPy's products", theirs), bool((sure <= mask).all() and (mask <= possible).all())


@dataclass(frozen=True)
class Case:
    """A row of the benchmark table."""

    target: float | None  #: The least ratio of the peer's time to ours, if one has been set.
    measure: Callable[[Settings], Measurement]
    seeded: bool = True


CASES = {
    "enumerate": Case(200, partial(_first_target, (500, 200, 1, 10, 0.7, 1), range(4, 5), "leaps", "enumerate")),
    "enumerate-targets": Case(1 / 3, _own_targets, seeded=False),
    "enumerate-threads": Case(1.8, _threads),
    "all-sizes": Case(100, partial(_first_target, (1000, 60, 1, 10, 0.5, 1), None, "lmSubsets", "auto")),
    "all-sizes-noise": Case(50, partial(_first_target, (1000, 50, 1, 0, 0.5, 1), None, "lmSubsets", "auto")),
    "all-sizes-collinear": Case(5, partial(_first_target, (200, 50, 1, 10, 0.9, 1), None, "lmSubsets", "auto")),
    "diabetes": Case(5, partial(_diabetes, range(1, 9), "lmSubsets"), seeded=False),
    "bic": Case(100, partial(_first_target, (1000, 100, 1, 50, 0.5, 1), None, "lmSelect", "auto")),
    "proof-wide-0.5": Case(100, partial(_ridge_subset, (200, 1000, 0.3, 20), 0.5, "OKRidge")),
    "proof-wide-0.1": Case(100, partial(_ridge_subset, (200, 1000, 0.3, 20), 0.1, "OKRidge")),
    "proof-large-0.3": Case(100, partial(_ridge_subset, (1000, 3000, 0.5, 5), 0.3, "OKRidge")),
    "proof-large-0.1": Case(100, partial(_ridge_subset, (1000, 3000, 0.5, 5), 0.1, "OKRidge")),
    "proof-tall": Case(20, partial(_ridge_subset, (2000, 1000, 0.5, 5), 0.001, "OKRidge")),
    "proof-vast": Case(10, partial(_ridge_subset, (1000, 100_000, 0.5, 5), 0.3, "L0BnB")),
    "svs": Case(200, _svs),
    "svs-radii": Case(20, partial(_svs_radii, False)),
    "svs-radii-corn": Case(20, partial(_svs_radii, True), seeded=False),
    "lasso-wide": Case(4, partial(_lasso, (1000, 20000, 1, 20, 0.5, 3), 500, {})),
    "lasso-tall": Case(1.5, partial(_lasso, (20000, 500, 1, 20, 0.5, 3), None, {"Gram": "auto"})),
    "lasso-small": Case(15, partial(_lasso, (442, 64, 1, 20, 0.5, 3), None, {})),
    "lasso-small-spams": Case(1, _lasso_spams),
    **{
        f"mrsr-norm-{norm:g}": Case(1 / 2, partial(_mrsr, (1000, 5000, 20, 50, 0.5, 3), norm))
        for norm in (1, 2, np.inf)
    },
    "group-lasso": Case(4, partial(_group_lasso, False)),
    "group-lasso-corn": Case(4, partial(_group_lasso, True), seeded=False),
    "ridge": Case(1.5, partial(_ridge, (1000, 5000, 5, 10, 0.5, 3))),
    "ridge-small": Case(1, partial(_ridge, (450, 1300, 1, 10, 0.5, 3))),
    "cross-validate": Case(1 / 7, partial(_cross_validate, (300, 5000, 50, 20, 0.5, 3), False)),
    "cross-validate-refit": Case(1 / 7, partial(_cross_validate, (300, 5000, 50, 20, 0.5, 3), True)),
    "stepwise": Case(10, partial(_stepwise, (1000, 5000, 20, 50, 0.5, 3))),
    "association": Case(15, partial(_association, (500, 20000, 200, 50, 0.5, 3))),
    "permutations": Case(1 / 1.5, partial(_permutations, (500, 5000, 20, 20, 0.5, 3))),
    "stability": Case(1 / 70, partial(_stability, (200, 5000, 20, 20, 0.5, 3))),
    "least-squares": Case(1, partial(_least_squares, (5000, 1000, 5, 10, 0.5, 3))),
    "mic": Case(20, partial(_mic, None)),
}

#: Real data for each family that has none above.
_REAL = {
    "enumerate-yeast": partial(_first_target, "yeast", range(4, 5), "leaps", "enumerate"),
    "bic-diabetes": partial(_diabetes, None, "lmSelect"),
    "proof-wheat": partial(_ridge_subset, "wheat", 3, "OKRidge"),
    "lasso-wheat": partial(_lasso, "wheat", 300, {}),
    "ridge-wheat": partial(_ridge, "wheat"),
    "stepwise-wheat": partial(_stepwise, "wheat"),
    "association-wheat": partial(_association, "wheat"),
    "permutations-wheat": partial(_permutations, "wheat"),
    "least-squares-yeast": partial(_least_squares, "yeast"),
    "mic-yeast": partial(_mic, "yeast"),
    "mrsr-wheat": partial(_mrsr, "wheat", 2),
    "cross-validate-wheat": partial(_cross_validate, "wheat", False),
    "stability-wheat": partial(_stability, "wheat"),
}
CASES.update({name: Case(None, measure, seeded=False) for name, measure in _REAL.items()})
