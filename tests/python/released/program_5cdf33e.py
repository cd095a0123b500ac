"""A user's program, written against release 5cdf33e. It must run on every later one, so it is never edited."""

import warnings

import multisel as ms
import numpy as np
import pandas as pd
from multisel.estimators import BayesianSubset

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(160, 6)), columns=list("abcdef"))
shared_noise = rng.normal(size=160)
Y = pd.DataFrame({"u": 2 * X.b - X.e + shared_noise, "v": X.b + 2 * X.e - shared_noise})
Y += 0.05 * rng.normal(size=Y.shape)
labels = np.where(Y.u > 1, "high", np.where(Y.v > 0, "middle", "low"))
TRUE = ["b", "e"]

slipped = Y.copy()
slipped.loc[7, "u"] += 30
slipped.loc[20:30, "v"] = np.nan
with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    post = ms.posterior(X, slipped, missing="ignore", effort=0.2)
    fit = BayesianSubset(2, missing="ignore").fit(X, slipped)
assert sorted(each.likeliest for each in post.credible_sets()) == TRUE
assert [7, 0] in post.outliers.tolist()
assert fit.model_.columns == TRUE
best = ms.best_model(X, Y)
