"""A user's program, written against release 394bc2f. It must run on every later one, so it is never edited."""

import multisel as ms
import numpy as np
import pandas as pd

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.binomial(2, 0.4, size=(200, 6)).astype(float), columns=list("abcdef"))
Y = pd.DataFrame({"u": 2 * X.b - X.e, "v": X.b + 2 * X.e}) + 0.3 * rng.normal(size=(200, 2))
labels = np.where(Y.u > 1.5, "high", np.where(Y.v > 2.5, "middle", "low"))
TRUE = ["b", "e"]

post = ms.posterior(X, Y.u, effort=0.2)
assert sorted(each.likeliest for each in post.credible_sets()) == TRUE
path = ms.mrsr_path(ms.Moments.from_data(X, Y))
best = ms.best_model(X, Y)
