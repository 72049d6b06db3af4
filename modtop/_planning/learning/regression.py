"""Generalised least squares over the intervals between taps, with variance components and a search for outliers.

An interval is its terms times their coefficients, plus noise, plus the lateness of its last tap, less that of its
first. The estimate is linear in the intervals, so it gives means whatever the shape of the noise. A tap that is far too
late is given an unbounded variance, which joins its two intervals and so loses no minute. An interval that holds a
pause is given one too, which leaves it out.

Every array has a row for each run of intervals, padded to one length.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Flags = NDArray[np.bool_]

_UNBOUNDED = 1e7  # square minutes
_LEAST_PRECISION = 1e-5  # below it, the data say nothing of a tap or an interval
_ROUNDS = 7
# In standard deviations. Joining two intervals by mistake biases no mean, so a tap is soon suspected.
_LATE_TAP = 2.8
# Leaving out a long visit does bias one. So this is on the logarithmic scale, and 1 true interval in 2,000 passes it.
_PAUSE = 3.3
_TOO_SHORT = 3.5


class Prior(NamedTuple):
    """What is believed of each parameter before the data."""

    mean: Floats
    sd: Floats


@dataclass(frozen=True, kw_only=True)
class Model:
    minutes: Floats  # by run and interval
    terms: Floats  # by run, interval and coefficient
    is_batched: Flags
    is_spoiled: Flags  # true for padding
    break_min: Floats  # of a break that is due once in the run, at the intervals in which it may fall
    coefficients: Prior
    # A coefficient that is probably near its mean has a narrow deviation here, which widens if the data contradict it.
    usual_sd: Floats
    variances: Prior
    least_variances: Floats  # for weighting only, so that no interval is taken as exact
    # From the coefficients to each variance component's covariance matrix, by component, run and two intervals.
    components: Callable[[Floats], Floats]


class Fit(NamedTuple):
    coefficients: Floats
    coefficient_errors: Floats  # standard errors
    variances: Floats  # one may be negative by chance
    variance_errors: Floats
    is_used: Flags  # alone, or in a sum with its neighbours
    is_joined: Flags  # to the next interval


def tap_effects(length: int) -> Floats:
    """Column j is what one minute of lateness in tap j adds to each interval."""
    return np.eye(length) - np.eye(length, k=-1)


def fit(model: Model) -> Fit:
    from scipy.optimize import nnls

    coefficients, variances = _first_guess(model), model.variances.mean
    for _round in range(_ROUNDS):
        components, weights = model.components(coefficients), np.maximum(variances, model.least_variances)
        precision = _precision(model, components, weights, coefficients)
        coefficients, coefficient_errors = _coefficients(model, precision)
        information, evidence, _scores = _variance_equations(model, precision, components, weights, coefficients)
        root = np.linalg.cholesky(information)
        variances, _distance = nnls(root.T, np.linalg.solve(root, evidence))
    taps = tap_effects(model.minutes.shape[1])
    is_used = np.einsum("rii->ri", precision) > _LEAST_PRECISION
    is_joined = is_used & (np.einsum("ij,rij->rj", taps, precision @ taps) < _LEAST_PRECISION)
    return Fit(coefficients, coefficient_errors, *_final_variances(model, coefficients, variances), is_used, is_joined)


def _precision(model: Model, components: Floats, variances: Floats, coefficients: Floats) -> Floats:
    """The inverse of each run's covariance matrix."""
    taps = tap_effects(model.minutes.shape[1])
    covariance = np.tensordot(variances, components, 1)
    covariance += _UNBOUNDED * (taps * model.is_batched[:, None, :]) @ taps.T
    covariance += _UNBOUNDED * model.is_spoiled[:, :, None] * np.eye(len(taps))
    return _without_outliers(model, np.linalg.inv(covariance), model.terms @ coefficients)


def _first_guess(model: Model) -> Floats:
    """The prior, scaled by the median interval, so that a slow office is not taken for a run of outliers."""
    expected = model.terms @ model.coefficients.mean
    is_plain = ~(model.is_spoiled | model.is_batched | np.roll(model.is_batched, 1, axis=1)) & (expected > 0)
    ratios = model.minutes[is_plain] / expected[is_plain]
    return model.coefficients.mean * (float(np.clip(np.median(ratios), 0.25, 4)) if ratios.size else 1.0)


def _without_outliers(model: Model, precision: Floats, expected: Floats) -> Floats:
    """Frees the worst tap or interval of each run, until none is beyond its limit."""
    length = expected.shape[1]
    directions = np.hstack([tap_effects(length), np.eye(length)])  # a late tap, then a pause
    residuals, break_min = model.minutes - expected, model.break_min.copy()
    for _step in range(2 * length):
        pulls = precision @ directions
        weights = np.einsum("ij,rij->rj", directions, pulls)
        sd = np.maximum(weights, _LEAST_PRECISION) ** -0.5
        scores = np.einsum("ri,rij->rj", residuals, pulls) * sd * (weights > _LEAST_PRECISION)
        pause = _pause_limits(sd[:, length:], _joined_sums(expected, weights[:, :length] < _LEAST_PRECISION))
        pause = np.where(break_min > 0, np.minimum(pause, break_min / 2 / sd[:, length:]), pause)
        is_beyond = (scores > np.hstack([np.full_like(pause, _LATE_TAP), pause])) | (scores < -_TOO_SHORT)
        if not (rows := np.flatnonzero(is_beyond.any(axis=1))).size:
            break
        worst = (np.abs(scores) * is_beyond).argmax(axis=1)[rows]
        pull = pulls[rows, :, worst]
        precision[rows] -= pull[:, :, None] * pull[:, None, :] / weights[rows, worst, None, None]
        has_rested = (worst >= length) & (break_min[rows, worst % length] > 0)
        break_min[rows[has_rested]] = 0.0
    return precision


def _joined_sums(minutes: Floats, is_joined: Flags) -> Floats:
    """For each interval, the sum over all those that are joined to it."""
    starts = ~np.roll(is_joined, 1, axis=1)
    starts[:, 0] = True
    spans = starts.cumsum() - 1
    return np.bincount(spans, minutes.ravel())[spans].reshape(minutes.shape)


def _pause_limits(sd: Floats, mean: Floats) -> Floats:
    """The standard deviations by which a lognormal law of this mean is above it at the quantile `_PAUSE`."""
    spread = np.minimum(sd / np.maximum(mean, 1.0), 1.0)
    sigma = np.sqrt(np.log1p(spread**2))
    return np.expm1(_PAUSE * sigma - sigma**2 / 2) / spread


def _coefficients(model: Model, precision: Floats) -> tuple[Floats, Floats]:
    mean, wide = model.coefficients
    weighted = np.swapaxes(precision @ model.terms, 1, 2)
    information = (weighted @ model.terms).sum(axis=0)
    evidence = np.einsum("rki,ri->k", weighted, model.minutes - model.terms @ mean)
    # Empirical Bayes: a first pass with wide priors shows how far each coefficient really is from its usual value.
    covariance = np.linalg.inv(information + np.diag(wide**-2))
    proven = (covariance @ evidence) ** 2 - np.diag(covariance)
    covariance = np.linalg.inv(information + np.diag(1 / np.maximum(model.usual_sd**2, proven)))
    found = mean + covariance @ evidence
    scores = np.einsum("rki,ri->rk", weighted, model.minutes - model.terms @ found)
    return found, _standard_errors(covariance, scores)


def _final_variances(model: Model, coefficients: Floats, variances: Floats) -> tuple[Floats, Floats]:
    """With their errors. Weighted by the prior at least, or a variance that is low by chance would also look sure."""
    components, weights = model.components(coefficients), np.maximum(variances, model.variances.mean)
    precision = _precision(model, components, weights, coefficients)
    information, evidence, scores = _variance_equations(model, precision, components, weights, coefficients)
    covariance = np.linalg.inv(information)
    return covariance @ evidence, _standard_errors(covariance, scores - scores.mean(axis=0))


def _variance_equations(
    model: Model, precision: Floats, components: Floats, last: Floats, coefficients: Floats
) -> tuple[Floats, Floats, Floats]:
    """A step of Fisher scoring from `last`: its matrix, its right side, and each run's score."""
    mean, sd = model.variances
    weighted = np.einsum("rij,rj->ri", precision, model.minutes - model.terms @ coefficients)
    products = precision @ components
    flat = products.reshape(len(products), -1)
    information = flat @ np.swapaxes(products, 2, 3).reshape(flat.shape).T / 2
    squares = np.einsum("ri,kri->rk", weighted, np.einsum("krij,rj->kri", components, weighted))
    scores = (squares - np.einsum("krii->rk", products)) / 2
    evidence = scores.sum(axis=0) + information @ last + mean / sd**2
    return information + np.diag(sd**-2), evidence, scores


def _standard_errors(covariance: Floats, scores: Floats) -> Floats:
    """The larger of the model's own, and the sandwich estimate over runs, which holds even if the model is wrong."""
    runs = len(scores)
    sandwich = ((scores @ covariance) ** 2).sum(axis=0) * runs / max(runs - 1, 1)
    return np.sqrt(np.maximum(np.diag(covariance), sandwich))
