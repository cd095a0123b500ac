"""A user's program, written against release b3d1c97. It must run on every later one, so it is never edited."""

import multisel as ms
import numpy as np
import pandas as pd
from multisel.estimators import MRSR, BestSubset, GroupLasso, MICClassifier

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(150, 6)), columns=list("abcdef"))
Y = pd.DataFrame({"u": 2 * X.b - X.e, "v": X.b + 2 * X.e}) + 0.1 * rng.normal(size=(150, 2))
TRUE = ["b", "e"]

best = ms.best_subset(X, Y, 2, ridge=0.01, min_distance=2, method="swap", effort=0.1)[2]
assert ms.stability_selection(ms.stepwise_path, X, Y, 2, n_pairs=10, threshold=0.9).selected == TRUE
assert ms.split_test(ms.mrsr_path, X, Y, 3, n_splits=10, bands=ms.bands(X)).columns == TRUE
assert ms.least_squares(X, Y, TRUE).predict_interval(X[:3]).shape == (3, 2, 2)
assert ms.association_test(X, Y, correction="permutation", n_permutations=99, covariates="a").top(2).shape == (4, 7)
published = ms.Moments.from_covariance(150, X.join(Y).cov(), 2)
assert ms.best_model(published).selected == TRUE
assert BestSubset(2, time_limit=5.0).fit(X, Y).gap_ == 0

# A model on factors has a coefficient for each level but the first.
table = X.assign(site=rng.choice(["east", "north", "west"], 150), sex=rng.choice(["f", "m"], 150))
y = Y.u + 3 * (table.site == "east") + (table.sex == "m")
dummies = pd.get_dummies(table, drop_first=True, dtype=float).to_numpy()
NAMES = [*"abcdef", "site[north]", "site[west]", "sex[m]"]
paths = [method(table, y) for method in (ms.mrsr_path, ms.lars_path, ms.ridge_path, ms.group_lasso_path, ms.svs_path)]
for path in paths:
    assert (path.feature_names, sorted(path.order)[-3:]) == (NAMES, [6, 7, 8])
    assert np.allclose(path.coefs @ dummies.T + path.intercepts[:, None], path.predict(table))
for model in (paths[0][-1], ms.mic(table, y), ms.best_subset(table, y, 4, ridge=0.01)[4], ms.svs(table, y, 1.5)):
    assert model.selected == [NAMES[j] for j in model.support]
    assert np.allclose(dummies @ model.coef + model.intercept, model.predict(table))
    assert {"b", "site"} <= set(model.refit(table, y).columns)
for estimator in (MRSR(), GroupLasso(), BestSubset(ridge=[0, 0.1])):
    estimator.fit(table, y)
    assert np.allclose(dummies @ estimator.coef_ + estimator.intercept_, estimator.predict(table))
assert MICClassifier().fit(table, y > 1).coef_.shape == (1, 9)
assert ms.stability_selection(ms.group_lasso_path, table, y, 3, n_pairs=5, threshold=0.9).frequencies.shape == (9,)
assert ms.stepwise_path(table, y, exclude="site").feature_names == NAMES

holey = table.mask(rng.random(table.shape) < 0.02)
assert ms.least_squares(holey, y, missing="drop").n_dropped == holey.isna().any(axis=1).sum()
assert np.isfinite(ms.least_squares(holey, y, impute=True).predict(holey)).all()
