"""A user's program, written against release 3e972db. It must run on every later one, so it is never edited."""

import multisel as ms
import numpy as np
import pandas as pd
from multisel.estimators import MIC, MRSR, BayesianSubset, GroupLasso

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(150, 6)), columns=list("abcdef"))
cage = np.arange(150) // 3
Y = pd.DataFrame({"u": 2 * X.b - X.e, "v": X.b + 2 * X.e}) + 0.1 * (
    rng.normal(size=(150, 2)) + rng.normal(size=(50, 2))[cage]
)
labels = np.where(Y.u > 1, "high", np.where(Y.v > 0, "middle", "low"))
TRUE = ["b", "e"]

kinship = ms.Kinship((cage[:, None] == cage).astype(float))
assert (len(kinship), kinship.labels) == (150, None)
assert len(ms.Kinship.from_features(X, impute=True)) == 150
gaps = Y.mask(rng.random(Y.shape) < 0.1)
post = ms.posterior(X, gaps, kinship=kinship, missing="ignore", robust=True, effort=0.2)
assert sorted(each.likeliest for each in post.credible_sets()) == TRUE
assert post.probability(["b", "c"]) > 0.99
assert post.outliers.shape == (0, 2)
assert post.kinship_share.min() > 0.2
by_cage = ms.posterior(X, Y, row_groups=cage, robust=False, effort=0.2)
assert by_cage.project().columns == TRUE
assert ms.association_test(X, Y, kinship=kinship).support.tolist() == [1, 4]
mixed = ms.least_squares(X, Y, row_groups=cage)
assert mixed.kinship_share.shape == (2,)
best = ms.best_model(X, Y, row_groups=cage, covariates="a")
background = BayesianSubset(2, kinship="features", robust=False).fit(X, Y, groups=cage)
assert background.model_.columns == TRUE
assert MIC(kinship=kinship).fit(X, Y).model_.columns == TRUE
assert MRSR(2, covariates="a", include="b").fit(X, Y).model_.columns == TRUE
assert set(TRUE) <= set(GroupLasso(include="b").fit(X, Y).model_.columns)
