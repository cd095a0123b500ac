"""Least squares, the best subset, ridge and the lasso on the prostate data of Stamey et al. (1989)."""

from __future__ import annotations

import multisel as ms
import numpy as np

from ..common import data_file, print_table, standardize
from ..peers import installed


def prostate(quick: bool) -> None:
    """Fit the usual 67 rows, choose by ten folds and one standard error, and test on the other 30."""
    table = installed("pandas").read_csv(data_file("prostate"))
    train = np.loadtxt(data_file("prostate_split"), skiprows=1) == 1
    X, y = standardize(table.iloc[:, 1:], ddof=1), table.iloc[:, 0]
    options = {"cv": 10, "repeats": 1 if quick else 20}
    methods = {"Best subset": ms.best_subset, "Ridge": ms.ridge_path, "Lasso": ms.lars_path}
    models = {"Least squares": ms.least_squares(X[train], y[train])}
    models |= {
        name: ms.cross_validate(method, X[train], y[train], **options).one_se for name, method in methods.items()
    }

    def row(name: str) -> list[str]:
        model = models[name]
        error = np.mean((model.predict(X[~train]) - y[~train]) ** 2)
        return [name, *(f"{value:.3f}" if value else "" for value in (model.intercept, *model.coef, error))]

    print_table(["Method", "Intercept", *X.columns, "Test error"], map(row, models))
