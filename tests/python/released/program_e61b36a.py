"""A user's program, written against release e61b36a. It must run on every later one, so it is never edited."""

import multisel as ms
import numpy as np
import pandas as pd
import scipy.sparse
from multisel.estimators import MIC, BayesianSubset, BestSubset, BestSubsetClassifier, MICClassifier, Stepwise

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(150, 6)), columns=list("abcdef"))
Y = pd.DataFrame({"u": 2 * X.b - X.e, "v": X.b + 2 * X.e}) + 0.1 * rng.normal(size=(150, 2))
TRUE = ["b", "e"]

post = ms.posterior(X, Y, max_features=4, prior_weights=np.ones(6), exclude="f", covariates="a", effort=0.2)
assert sorted(each.likeliest for each in post.credible_sets(0.9, 0.4)) == TRUE
assert all(each.probability > 0.9 and each.purity > 0.9 and len(each.inclusion) == 1 for each in post.credible_sets())
assert post.inclusion.shape == (6,)
assert np.isclose(post.size_probabilities.sum(), 1)
assert post.disagreement < 0.2
assert post.predict_interval(X[:3], 0.9).shape == (3, 2, 2)
assert np.allclose(post.predict(X), post.mean.predict(X))
assert list(post.to_frame()) == ["feature", "inclusion", "set"]
assert post.project(max_features=3, min_distance=2, noise=0.01).columns == TRUE
assert BayesianSubset(2).fit(X, Y).posterior_.project(2, include="b").columns == TRUE

# An instrument: noisy readings, a budget, and a model of the chosen sensors alone.
found = ms.best_subset(X, Y, [1, 2], noise=0.05, costs=np.arange(1, 7), budget=7)
best = found[2]
assert found.to_frame().cost.max() == 7
assert set(found.work) == {"enumeration", "tree", "relaxation", "swap"}
assert np.allclose(best.restrict().predict(best.transform(X)), best.predict(X))
assert Stepwise(2, costs=np.ones(6), budget=2).fit(X, Y).model_.columns == TRUE
fitted = BestSubset(method="swap").fit(X, Y)
assert fitted.cv_.params[fitted.cv_.fit_index] == 2
assert ms.mrsr_path(scipy.sparse.csr_array(X.to_numpy()), Y.to_numpy(), max_features=2)[-1].columns == [1, 4]

labels = np.where(Y.u > 1, "high", np.where(Y.v > 0, "middle", "low"))
cage = np.arange(150) // 3
classifier = BestSubsetClassifier(2, class_weight="balanced", ridge=[0, 0.1], repeats=1).fit(X, labels, groups=cage)
assert classifier.get_feature_names_out().tolist() == TRUE
assert classifier.coef_.shape == (3, 6)
assert classifier.classifier_ in ("discriminant", "logistic")
assert 0 < classifier.pillai_ < 2
assert (classifier.gap_, classifier.ridge_ in (0, 0.1)) == (0, True)
assert set(classifier.cv_results_) == {"size", "ridge", "log_loss", "stderr", "accuracy"}
assert np.allclose(np.exp(classifier.predict_log_proba(X)), classifier.predict_proba(X))
assert classifier.score(X, labels) > 0.8
assert MICClassifier(C=10).fit(X, labels).predict_proba(X).shape == (150, 3)
assert MIC(covariates=X[["a"]]).fit(X, Y).model_.columns == TRUE
