"""A user's program, written against release e3a148b. It must run on every later one, so it is never edited."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import dask.array as da
import matplotlib.pyplot as plt
import multisel as ms
import numpy as np
import pandas as pd
from multisel.estimators import MIC, MRSR, SVS, BestSubset, GroupLasso, MICClassifier, Stepwise

rng = np.random.default_rng(0)
X = pd.DataFrame(rng.normal(size=(120, 6)), columns=list("abcdef"))
Y = pd.DataFrame({"u": 2 * X.b - X.e, "v": X.b + 2 * X.e}) + 0.1 * rng.normal(size=(120, 2))
TRUE = ["b", "e"]
shared = {"fit_intercept": True, "sample_weight": np.ones(120), "n_threads": 1, "progress": False}
scaled = {**shared, "scale_x": True, "scale_y": True}

path = ms.mrsr_path(X, Y, norm=1, max_features=4, **scaled)
assert path[2].selected == TRUE
assert (len(path), path.status, path.param_name, path.coefs.shape) == (5, "max_features", "correlation", (5, 6, 2))
assert path.predict(X).shape == (5, 120, 2)
assert path.intercepts.shape == path.rss.shape == (5, 2)
assert path.at(path.params[2]).selected == TRUE
assert sorted(path.order[:2]) == [1, 4]
assert {"correlation", "n_features", "entered", "left", "rss_u"} <= set(path.to_frame())
assert ms.lars_path(X, y=Y.u, method="lar", positive=False, max_steps=2, **scaled)[-1].selected == TRUE
assert ms.stagewise_path(X, Y.u, step=0.1, max_steps=50, **scaled)[-1].selected == TRUE
steps = ms.stepwise_path(X, Y, direction="backward", rule="rss", include="b", exclude=[0], max_features=3, **scaled)
assert steps.select("bic").selected == steps[int(steps.scores("bic").argmin())].selected == TRUE
ridge = ms.ridge_path(X, Y, [1e4, 0.1], **scaled)
assert (ridge.loo_error.argmin(), ridge.df.shape) == (1, (2,))
lasso = ms.group_lasso_path(X, Y, [0.2], l1_ratio=0.9, penalty_factor=np.ones(6), tol=1e-8, **scaled)
assert (lasso[0].selected, lasso.gaps[0] <= 1e-8) == (TRUE, True)
one = ms.svs(X, Y, 1.0, tol=1e-8, missing="ignore", **scaled)
assert (one.selected, one.status, one.gap <= 1e-8, one.n_iter > 0) == (TRUE, "optimal", True, True)
assert ms.svs_path(X, Y, [1.0], max_features=3, target_covariance=np.eye(2))[0].selected == TRUE

with ThreadPoolExecutor(2) as pool:
    subsets = ms.best_subset(X, Y, [1, 2], top=2, groups=[["a", "c"]], method="bound", time_limit=60, executor=pool)
assert (subsets.model(2).selected, subsets.select("aic").selected, subsets.count(2)) == (TRUE, TRUE, 2)
assert (subsets.optimal, subsets.status, subsets.gap(2), list(subsets.sizes)) == (True, "optimal", 0, [1, 2])
assert (subsets.unreachable.size, subsets.scores("bic").argmin()) == (0, 1)
assert subsets.model(2, rank=1).rss.sum() > subsets.model(2).rss.sum()
assert {"size", "rank", "rss", "gap", "features"} <= set(subsets.to_frame())
best = ms.best_model(X, Y, "bic", sizes=range(4), shared=False, top=2, **shared)
assert (best.selected, best.criterion, best.gap, best.status, len(best.runners_up)) == (TRUE, "bic", 0, "optimal", 1)
assert best.score < 0 < ms.uncorrelation(X, Y.u) < 0.1 < ms.uncorrelation(X)

found = ms.mic(X, Y, coding="full", bits_per_coef=2.0, shrinkage=0.5, max_features=2, **shared)
assert (found.selected, len(found.order), len(found.targets), len(found.bits_saved)) == (TRUE, 2, 2, 2)
assert list(ms.mic_test(X, Y, correction="bonferroni", coding="partial").support) == [1, 4]
tests = ms.association_test(X, Y, correction="holm", alpha=1e-3, scope="matrix", covariates=["a"], **shared)
assert (list(tests.support), len(tests), tests.df) == ([1, 4], 4, 117)
assert tests.mask.shape == tests.slope.shape == tests.tvalues.shape == tests.pvalues.shape == tests.adjusted.shape
assert list(tests.to_frame()) == ["feature", "target", "slope", "tvalue", "pvalue", "adjusted"]
fit = ms.least_squares(X, Y, TRUE)
assert np.allclose(fit.fitted + fit.residuals, Y)
assert np.allclose(fit.predict(X), X.to_numpy() @ fit.coef + fit.intercept)
assert np.allclose(fit.coef, path[2].refit(X, Y, sample_weight=None, missing="raise", n_threads=1).coef)
assert (fit.df, fit.dependent.size, fit.r2.min() > 0.99, "(intercept)" in fit.summary()) == (117, 0, True, True)
assert fit.stderr.shape == fit.tvalues.shape == fit.pvalues.shape == (6, 2)
assert fit.intercept_stderr.shape == fit.intercept_pvalues.shape == fit.jackknife_residuals.shape[1:]

errors = ms.cross_validate(ms.mrsr_path, X, Y, cv=4, refit=True, random_state=1, norm=2)
assert (errors.one_se.selected, errors.n_features[errors.one_se_index], errors.param_name) == (TRUE, 2, "correlation")
assert errors.params.shape == errors.mean.shape == errors.stderr.shape == errors.target_errors.shape[:1]
assert (errors.best_index, type(errors.result)) == (errors.mean.argmin(), ms.Path)
assert np.isclose(errors.mean[2], 0.0019022832302456425)  # The same seed gives the same folds.

moments = sum(ms.Moments.from_data(X[i : i + 60], Y[i : i + 60]) for i in (0, 60))
assert (moments.n_rows, moments.weight, moments.n_features, moments.n_targets) == (120, 120, 6, 2)
assert (moments.feature_names, moments.target_names) == (list(X), list(Y))
assert np.allclose(np.r_[moments.x_mean, moments.y_mean], pd.concat([X, Y], axis=1).mean())
assert np.allclose(
    moments.cross_products, ms.dask.moments(da.from_array(X.to_numpy(), 50), Y.to_numpy()).cross_products
)
assert pickle.loads(pickle.dumps(ms.best_subset(moments, sizes=2))).model(2).selected == TRUE

for estimator in (
    MRSR(2, norm=2, criterion="bic", cv=3, max_features=4, refit=True),
    SVS(1.0, tol=1e-8),
    GroupLasso(0.2, l1_ratio=1.0),
    Stepwise(direction="forward", include=["b"], criterion="bic"),
    BestSubset(2, shared=True, time_limit=5.0, max_candidates=2000),
    MIC(coding="partial"),
):
    estimator.fit(X, y=Y, sample_weight=None)
    assert list(estimator.get_feature_names_out()) == estimator.model_.selected == TRUE
    assert (estimator.coef_.shape, estimator.intercept_.shape, list(estimator.support_)) == ((2, 6), (2,), [1, 4])
    assert (estimator.transform(X).shape, estimator.score(X, Y) > 0.5) == ((120, 2), True)
assert (SVS().fit(X, Y).radius_ > 0, GroupLasso().fit(X, Y).alpha_ > 0, BestSubset().fit(X, Y).gap_) == (True, True, 0)
classifier = MICClassifier(C=10.0).fit(X, Y.u > 0)
assert (classifier.score(X, Y.u > 0) > 0.9, list(classifier.classes_)) == (True, [False, True])
assert classifier.predict_proba(X).shape == (*classifier.decision_function(X).shape, 2)

for axes in (
    ms.plot.path(path, target="u", labels=3),
    ms.plot.selection(best, X, wavelengths=np.arange(6)),
    ms.plot.subsets(subsets, criterion="bic"),
    ms.plot.cross_validation(errors, ax=None),
    ms.plot.diagnostics(fit, target=0),
    ms.plot.discoveries(result=tests),
):
    assert axes.has_data()
    plt.close(axes.figure)

assert ms.datasets.make_sparse_regression(10, 4, 2, 1, 0.5, 3.0, random_state=0).coef.shape == (4, 2)
assert ms.datasets.make_mrsr_simulation(0.5).X.shape == (50, 100)
assert ms.datasets.make_mic_scenario("full", n_features=10).Y.shape == (100, 20)
assert {"version", "isa", "isas", "openmp", "threads", "eigen"} <= set(ms.build_info())
