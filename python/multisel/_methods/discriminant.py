"""Linear classifiers on a few features, and the calibration of their probabilities. Needs scikit-learn."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_softmax, softmax
from sklearn.exceptions import ConvergenceWarning

from .._types import Floats, Integers
from .logistic import logistic_solver

#: The least share of a direction's variance that counts as within the classes. A feature that is constant within each
#: class then gets a large coefficient, and not an infinite one.
_LEAST_WITHIN = 1e-6
#: The inverse penalty of the logistic fit, on whitened features.
_LOGISTIC_C = 1.0
#: The range in which the factor on the scores is sought.
_LEAST_SHARPNESS, _MOST_SHARPNESS = 1e-6, 10.0


@dataclass(frozen=True)
class Rule:
    """Class scores ``x @ slopes + offsets + log_priors``, whose softmax gives the probabilities."""

    slopes: Floats
    offsets: Floats
    #: Minus infinity for a class that the fit never saw.
    log_priors: Floats

    def evidence(self, x: Floats) -> Floats:
        """Return the scores without the priors."""
        return x @ self.slopes + self.offsets


@dataclass(frozen=True)
class Sample:
    """Weighted rows of some features, with their classes and the variance that the features will gain in use."""

    x: Floats
    codes: Integers
    weights: Floats
    classes: int
    noise: Floats
    ridge: float

    def _whitened(self) -> tuple[Floats, Floats, Floats]:
        """Return the mean, a map to features that will be uncorrelated and of variance 1, and each row's share."""
        share = self.weights / self.weights.sum()
        mean = share @ self.x
        centred = (self.x - mean) * np.sqrt(share)[:, None]
        scale = np.linalg.norm(centred, axis=0)
        scale[scale <= 1e-14 * np.abs(mean)] = np.inf
        added = np.diag(np.hypot(self.noise / scale, np.sqrt(self.ridge)))
        _, lengths, turn = np.linalg.svd(np.linalg.qr(np.vstack([centred / scale, added]), mode="r"))
        kept = lengths > 1e-10
        return mean, turn[kept].T / lengths[kept] / scale[:, None], share

    def _rule(self, mean: Floats, slopes: Floats, offsets: Floats, priors: Floats) -> Rule:
        with np.errstate(divide="ignore"):
            return Rule(slopes, offsets - mean @ slopes, np.log(priors))

    def _centres(self, mean: Floats, whiten: Floats, share: Floats) -> tuple[Floats, Floats]:
        """Return each class's share of the weight, and its whitened mean."""
        members = (self.codes == np.arange(self.classes)[:, None]) * share
        priors = members.sum(axis=1)
        return priors, members @ (self.x - mean) @ whiten / np.where(priors > 0, priors, 1)[:, None]

    def pillai(self) -> float:
        """Return Pillai's trace of the features as they are, without noise or a ridge."""
        priors, centres = self._centres(*replace(self, noise=0 * self.noise, ridge=0.0)._whitened())
        return float(priors @ (centres**2).sum(axis=1))

    def discriminant(self) -> Rule:
        """Fit linear discriminant analysis, in which the noise and the ridge widen every class."""
        mean, whiten, share = self._whitened()
        priors, centres = self._centres(mean, whiten, share)
        between, axes = np.linalg.eigh(centres.T * priors @ centres)
        slopes = axes / np.maximum(1 - between, _LEAST_WITHIN) @ axes.T @ centres.T
        return self._rule(mean, whiten @ slopes, -np.einsum("kj,jk->k", centres, slopes) / 2, priors)

    def logistic(self) -> Rule:
        """Fit multinomial logistic regression, with a light penalty on whitened features."""
        mean, whiten, share = self._whitened()
        priors = np.bincount(self.codes, share, self.classes).astype(np.float64)
        slopes, offsets = np.zeros((whiten.shape[1], self.classes)), np.zeros(self.classes)
        if whiten.size:
            with warnings.catch_warnings():
                # Its last digits do not matter: the folds judge the fit as it is.
                warnings.simplefilter("ignore", ConvergenceWarning)
                fit = logistic_solver(_LOGISTIC_C).fit((self.x - mean) @ whiten, self.codes, sample_weight=self.weights)
            fitted = fit.classes_[-len(fit.coef_) :]
            slopes[:, fitted], offsets[fitted] = fit.coef_.T, fit.intercept_
            offsets[fit.classes_] -= np.log(priors[fit.classes_])
        return self._rule(mean, whiten @ slopes, offsets, priors)


@dataclass(frozen=True)
class Calibration:
    """A factor on the evidence, and how the held-out rows then fare."""

    sharpness: float
    log_loss: float
    stderr: float
    accuracy: float


def calibrate(evidence: Floats, log_priors: Floats, codes: Integers, weights: Floats, n: float) -> Calibration:
    """Find the factor on held-out evidence with the least log loss (Guo, Pleiss, Sun and Weinberger 2017).

    As in Platt (1999), a label is doubted by one part in n + 2, where n is the number of distinct samples. Otherwise
    folds without an error would ask for certainty.
    """
    seen, rows, share = np.isfinite(log_priors), np.arange(len(codes)), weights / weights.sum()
    truth = seen / (n + 2) / seen.sum(axis=1, keepdims=True)
    truth[rows, codes] += 1 - 1 / (n + 2)

    def slope(log_sharpness: float) -> float:
        # The loss is convex in the factor, so it is least where this is zero.
        misses = softmax(np.exp(log_sharpness) * evidence + log_priors, axis=1) - truth
        return float(share @ (misses * evidence).sum(axis=1))

    low, high = np.log([_LEAST_SHARPNESS, _MOST_SHARPNESS])
    sharpness = np.exp(low if slope(low) >= 0 else high if slope(high) <= 0 else brentq(slope, low, high, xtol=1e-14))
    scores = sharpness * evidence + log_priors
    losses = -log_softmax(scores, axis=1)[rows, codes]
    mean = float(share @ losses)
    stderr = float(np.sqrt(share @ (losses - mean) ** 2 / n))
    return Calibration(float(sharpness), mean, stderr, float(share @ (scores.argmax(axis=1) == codes)))
