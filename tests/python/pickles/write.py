"""Writes the pickles of the current format, which every later release must open. Run it once for each format."""

import pickle
import sys
from pathlib import Path

import multisel as ms
import numpy as np
import pandas as pd
from multisel import estimators
from multisel._results.formats import FORMAT

sys.path.insert(0, str(Path(__file__).parents[1]))
from methods import METHODS, answer

X, Y, _ = ms.datasets.make_sparse_regression(20, 4, 2, 2, snr=30)
frame = pd.DataFrame(X, columns=list("abcd"))
results = [method(frame, method.targets(Y)) for method in METHODS if method.name != "uncorrelation"]
results += [results[0][2], ms.Moments.from_data(frame, Y)]
results += [
    ms.stability_selection(ms.mrsr_path, frame, Y, 1),
    posterior := ms.posterior(frame, Y, effort=0.02),
    posterior.credible_sets()[0],
    ms.posterior(frame, Y, shared=False, effort=0.02),
    ms.split_test(ms.mrsr_path, frame, Y, 2, bands=[0, 0, 1, 2]),
]
entries = [
    (each, answer(ms.mrsr_path(each) if isinstance(each, ms.Moments) else each), len(each.to_frame()))
    for each in results
]
targets = {"MICClassifier": Y > 0, "BestSubsetClassifier": Y[:, 0] > 0}
fitted = [getattr(estimators, name)().fit(X, targets.get(name, Y)) for name in estimators.__all__]
with (Path(__file__).parent / f"format_{FORMAT}.pickle").open("xb") as file:
    pickle.dump((X, entries, [(pickle.dumps(each, 4), np.asarray(each.predict(X), float)) for each in fitted]), file, 4)
