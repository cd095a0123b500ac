"""The summary of a least-squares fit."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from .._text import counted, listing, spread_of
from .._types import Floats
from .display import Display
from .regression import Regression

#: Up to this many targets get a table each.
_FEW_TARGETS = 4


def _stars(p: float) -> str:
    return "***" if p < 0.001 else "** " if p < 0.01 else "*  " if p < 0.05 else "   "


def _terms(fit: Regression) -> tuple[list[str], Floats]:
    """Return the terms' names, and by term and target: the coefficient, its error, t, p and its interval."""
    layout, columns = fit._layout, fit._columns
    parts = [fit.coef, fit.stderr, fit.tvalues, fit.pvalues, *np.moveaxis(fit.conf_int(), -1, 0)]
    values = np.stack([part.reshape(layout.p, layout.q)[columns] for part in parts], axis=-1)
    names = [layout.feature(j) for j in columns]
    if not fit._fit_intercept:
        return names, values
    with np.errstate(all="ignore"):
        t = np.divide(fit.intercept, fit.intercept_stderr)
    own = [fit.intercept, fit.intercept_stderr, t, fit.intercept_pvalues, *np.moveaxis(fit.intercept_conf_int(), -1, 0)]
    return ["(intercept)", *names], np.concatenate([np.stack(own, axis=-1).reshape(1, layout.q, -1), values])


def _of_target(values: Any, t: int) -> Any:
    return np.ravel(values)[t if np.ndim(values) else 0]


def _exact_coef(coef: float, p: float) -> str:
    return "0" if p == 1 else f"{coef:.6g}"


def _full_table(fit: Regression, t: int, names: list[str], values: Floats) -> Display:
    sigma, df, r2, adjusted, f, f_pvalue = (
        _of_target(each, t) for each in (fit.sigma, fit.df, fit.r2, fit.adj_r2, fit.fvalue, fit.f_pvalue)
    )
    title = f"Target {fit._layout.targets()[t]}"
    if _of_target(fit.exact, t) or df <= 0:
        rows: list[list[str]] = [
            [name, _exact_coef(each[0], each[3])] for name, each in zip(names, values, strict=True)
        ]
        note = (
            "An exact fit: there is no noise to test against."
            if df > 0
            else "An exact fit, with no degrees of freedom left."
        )
        return Display(title, ["feature", "coef"], len(rows), rows.__getitem__, note, len(rows))
    rows = [
        [name, f"{coef:.4g}", f"{error:.3g}", f"{tvalue:.2f}", f"{p:.2g} {_stars(p)}", f"{lower:.4g}", f"{upper:.4g}"]
        for name, (coef, error, tvalue, p, lower, upper) in zip(names, values, strict=True)
    ]
    notes = [f"sigma {sigma:.4g} on {df:g} degrees of freedom. R2 {r2:.4f}, adjusted {adjusted:.4f}."]
    if not np.isnan(f):
        count = np.count_nonzero(~np.isnan(values[int(fit._fit_intercept) :, 1]))
        notes.append(f"F {f:.4g} on {count} and {df:g} degrees of freedom, p {f_pvalue:.2g}.")
    header = ["feature", "coef", "std err", "t", "p    ", "2.5%", "97.5%"]
    return Display(title, header, len(rows), rows.__getitem__, "\n".join(notes), len(rows), panels=True)


def _compact_table(fit: Regression, names: list[str], values: Floats) -> Display:
    labels = fit._layout.targets()

    def cell(coef: float, p: float, exact: bool) -> str:
        return f"{_exact_coef(coef, p)}    " if exact else f"{coef:.4g} {_stars(p)}"

    rows = [[name, *map(cell, each[:, 0], each[:, 3], fit.exact)] for name, each in zip(names, values, strict=True)]
    rows.append(["R2", *(f"{value:.3f}    " for value in fit.r2)])
    rows.append(["sigma", *(f"{value:.3g}    " for value in np.where(fit.exact, 0, fit.sigma))])
    exact = listing([labels[t] for t in np.flatnonzero(fit.exact)])
    note = f"An exact fit, with no noise to test against: {exact}." if exact else ""
    header = ["feature", *(f"{label}    " for label in labels)]
    return Display("Coefficients", header, len(rows), rows.__getitem__, note, len(rows), panels=True)


def regression_tables(fit: Regression) -> list[Display]:
    """Return a table for each of a few targets, or one for many."""
    names, values = _terms(fit)
    q = fit._layout.q
    tables = (
        [_full_table(fit, t, names, values[:, t]) for t in range(q)]
        if q <= _FEW_TARGETS
        else [_compact_table(fit, names, values)]
    )
    title = f"Least squares: {counted(len(fit._columns), 'feature')}, {spread_of(fit.df)} residual degrees of freedom"
    notes = [
        "*** p < 0.001, ** p < 0.01, * p < 0.05.",
        "After selection on these same rows the p-values are optimistic; see split_test.",
    ]
    notes = [tables[-1].note, *(() if np.all(fit.exact) else notes), fit._note()]
    tables[-1] = dataclasses.replace(tables[-1], note="\n".join(filter(None, notes)))
    tables[0] = dataclasses.replace(tables[0], title=f"{title}. {tables[0].title}" if q <= _FEW_TARGETS else title)
    return tables
