"""A user's program, written against release e845c93. It must run on every later one, so it is never edited."""

import multisel as ms
import numpy as np
import pandas as pd

rng = np.random.default_rng(1)
X = pd.DataFrame(rng.binomial(2, 0.3, size=(240, 6)).astype(float), columns=list("abcdef"))
Y = pd.DataFrame({"u": 2 * X.b - X.e, "v": X.b + 2 * X.e}) + 0.3 * rng.normal(size=(240, 2))
labels = np.where(Y.u > 1.5, "high", np.where(Y.v > 2.5, "middle", "low"))
TRUE = ["b", "e"]

post = ms.posterior(X, Y.mask(rng.random(Y.shape) < 0.3), missing="ignore", effort=0.2)
assert sorted(each.likeliest for each in post.credible_sets()) == TRUE
path = ms.mrsr_path(X, Y)
best = ms.best_model(X, Y)
