"""A user's program, written against release 4d63ce3. It must run on every later one, so it is never edited."""

import multisel as ms
import numpy as np
import pandas as pd
from multisel.estimators import BayesianSubset, BestSubset

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(200, 40)), columns=[*"abcdef", *(f"m{j}" for j in range(34))])
Y = pd.DataFrame({"u": X.b, "v": X.b + X.e, "w": 0}) + rng.normal(size=(200, 3))
labels = np.where(Y.u > 1, "high", np.where(Y.v > 0, "middle", "low"))
TRUE = ["b", "e"]

partial = ms.posterior(X, Y, shared=False, effort=0.2)
assert {each.likeliest: (each.targets > 0.9).tolist() for each in partial.credible_sets()} == {
    "b": [True, True, False],
    "e": [False, True, False],
}
assert partial.target_inclusion.shape == (40, 3)
assert BayesianSubset(2, shared=False).fit(X, Y).model_.columns == TRUE

z = pd.DataFrame(ms.association_test(X, Y).tvalues.round(2), X.columns, Y.columns)
moments = ms.Moments.from_z_scores(200, X.corr(), z, target_correlation=Y.corr())
assert moments.mismatch < 0.1
assert not moments.suspects
published = ms.posterior(moments, effort=0.2)
assert sorted(each.likeliest for each in published.credible_sets()) == TRUE

best = ms.best_model(X[list("abcdef")], Y)
fit = BestSubset(2).fit(X, Y)
assert fit.distance(X).max() <= 1 + 1e-9 < fit.distance(10 * X).max()
assert ms.plot.predicted(fit, X, Y) is not None
