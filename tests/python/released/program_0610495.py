"""A user's program, written against release 0610495. It must run on every later one, so it is never edited."""

import multisel as ms
import numpy as np
import pandas as pd
from multisel.estimators import BayesianSubset

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.binomial(2, 0.3, (200, 8)).astype(np.int8), columns=list("abcdefgh"))
Y = pd.DataFrame({"u": 2.0 * X.b - X.e, "v": X.b + 2.0 * X.e}) + 0.3 * rng.normal(size=(200, 2))
labels = np.where(Y.u > 1, "high", np.where(Y.v > 1, "middle", "low"))
TRUE = ["b", "e"]

scan = ms.association_test(X, Y, correction="holm")
assert scan.support.tolist() == [1, 4]
assert scan.tvalues.shape == (8, 2)
gaps = Y.mask(rng.random(Y.shape) < 0.2)
post = ms.posterior(X, gaps, missing="ignore", shared=False, effort=0.2)
assert sorted(each.likeliest for each in post.credible_sets()) == TRUE
ridge = ms.ridge_path(X, Y, [0.1, 10.0])
best = ms.best_model(X, Y)
fit = BayesianSubset(2, missing="ignore").fit(X, gaps)
assert fit.model_.columns == TRUE
