"""BestSubsetClassifier beside MICClassifier and glmnet, on three stratified folds of real data."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from multisel.estimators import BestSubsetClassifier, MICClassifier
from sklearn import datasets
from sklearn.metrics import log_loss
from sklearn.model_selection import StratifiedKFold

from .common import Array, MissingError, data_file, print_table, seconds
from .peers.external import glmnet

SETS = ["mayonnaise", "srbct", "breast_cancer", "wine"]


def labelled(name: str) -> tuple[Array, Any, Any]:
    """Return X, the classes numbered from zero, and the sample that each row is a scan of."""
    if hasattr(datasets, f"load_{name}"):
        X, y = getattr(datasets, f"load_{name}")(return_X_y=True)
        return X, y, np.arange(len(y))
    table = pd.read_csv(data_file(name))
    y = np.unique(table.pop(table.columns[0]), return_inverse=True)[1]
    samples = table.pop("sample").to_numpy() if "sample" in table else np.arange(len(y))
    return table.to_numpy(float), y, samples


def folds(y: Any, samples: Any, seed: int) -> Iterator[Any]:
    """Yield the mask of each fold's held-out rows."""
    names, first = np.unique(samples, return_index=True)
    for _, test in StratifiedKFold(3, shuffle=True, random_state=seed).split(first, y[first]):
        yield np.isin(samples, names[test])


def _ours(kind: Any, X: Array, y: Any, samples: Any, new: Array) -> tuple[Array, int, float]:
    start = time.perf_counter()
    fit = kind().fit(X, y, groups=samples)
    return fit.predict_proba(new), len(fit.support_), time.perf_counter() - start


METHODS: dict[str, Callable[..., tuple[Array, int, float]]] = {
    "BestSubsetClassifier": partial(_ours, BestSubsetClassifier),
    "MICClassifier": partial(_ours, MICClassifier),
    "glmnet": lambda X, y, _, new: glmnet(X, y, new),
}


def _cell(method: str, name: str, seeds: int) -> str:
    try:
        X, y, samples = labelled(name)
        found = []
        for test in (mask for seed in range(seeds) for mask in folds(y, samples, seed)):
            probabilities, size, took = METHODS[method](X[~test], y[~test], samples[~test], X[test])
            loss = log_loss(y[test], probabilities, labels=np.unique(y))
            found.append([np.mean(probabilities.argmax(axis=1) == y[test]), loss, size, took])
    except MissingError as error:
        return f"missing: {error}"
    accuracy, loss, size, took = np.mean(found, axis=0)
    return f"{accuracy:.3f}, {loss:.3f}, {size:.0f}, {seconds(took)}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.classes", description=__doc__)
    parser.add_argument("--sets", nargs="+", default=SETS)
    parser.add_argument("--methods", nargs="+", default=list(METHODS))
    parser.add_argument("--seeds", type=int, default=3, help="how many times the rows are shuffled into folds")
    options = parser.parse_args()
    print("A cell has the accuracy, the log loss, the features and the time of one fit.\n")
    rows = ([name, *(_cell(method, name, options.seeds) for method in options.methods)] for name in options.sets)
    print_table(["Data", *options.methods], rows)
