"""Pickles what a release's program has fitted, with the predictions. Run it on that release: python store.py NAME."""

import pickle
import runpy
import sys
from pathlib import Path

import multisel as ms
from multisel import estimators

HERE = Path(__file__).parent

if __name__ == "__main__":
    made = runpy.run_path(str(HERE / f"program_{sys.argv[1]}.py"))
    X, Y, labels = made["X"], made["Y"], made["labels"]
    fits = [each for each in made.values() if hasattr(each, "predict") and not isinstance(each, type)]
    fits += [ms.least_squares(X, Y), ms.mic(X, Y, covariates="a"), ms.svs(X, Y, 1.0), ms.ridge_path(X, Y, [1.0, 9.0])]
    for name in estimators.__all__:
        fits.append(getattr(estimators, name)().fit(X, labels if name.endswith("Classifier") else Y))
    stored = [(pickle.dumps(each, 4), getattr(each, "predict_proba", each.predict)(X)) for each in fits]
    with (HERE / f"{sys.argv[1]}.pickle").open("xb") as file:
        pickle.dump((X.to_dict("list"), stored), file, 4)
