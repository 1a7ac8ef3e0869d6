"""The exact score of each observation, in O(T).

Every parameter's score is a linear combination of the same few series, the *features*, so the
recursions over dates run once for all parameters.
"""

from types import EllipsisType

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.folding import head, multiply, padding, short_buffers, unfold
from econrep.estimation.state_space.kalman import Filtered
from econrep.estimation.state_space.recursion import power_sums, reachable, run_early
from econrep.estimation.state_space.sensitivity import (
    by_stage,
    covariance_derivative,
    first_mean_derivative,
    sandwich,
    state_weights,
    transposed,
)
from econrep.estimation.state_space.system import System

#: The features of more dates than this would not stay in the processor's cache.
_CACHED_DATES = 16_000


def _trace(matrix: Array, derivative: Array) -> Array:
    """tr(M' dX) for every parameter."""
    return np.einsum("...ij,...ijp->...p", matrix, derivative)


def _transient(filtered: Filtered, weights: Array, early_inputs: Array, first: Array) -> Array:
    """Stages of da, less what it would be if L and W had always had their settled values."""
    feedback, inputs = filtered.feedback, early_inputs[..., None, :]
    settled = np.broadcast_to(feedback[..., -1:, :, :], feedback.shape)
    exact = run_early(feedback, np.vecmat(inputs, weights[..., :-1, :, :, :]), first)
    return exact - run_early(settled, np.vecmat(inputs, weights[..., -1:, :, :, :]))


def _coefficients(
    filtered: Filtered, derivatives: System, to_inputs: Array, entries: np.ndarray
) -> Array:
    """Stages of the matrix that takes the `_features` to the scores and to a row of ones."""
    d = by_stage(derivatives)
    d_covariance = covariance_derivative(filtered, d)
    loadings = filtered.system.loadings[..., None, :, :]
    on_errors = (sandwich(loadings, d_covariance, loadings) + d.noise) / 2
    constant = -_trace(filtered.precision, on_errors)
    constant -= _trace(filtered.news.mT @ filtered.covariance, d.loadings)

    weights = state_weights(filtered, d, d_covariance)
    early = filtered.series[..., head(filtered.series, to_inputs)].mT
    inputs = np.matvec(to_inputs[..., :-1, :, :], early)
    transient = _transient(filtered, weights, inputs, first_mean_derivative(filtered, d))
    news = inputs[..., filtered.rows[0]] @ filtered.system.loadings
    constant[..., :-1, :] += np.vecmat(news, transient[..., :-1, :, :])

    columns = entries % filtered.feedback.shape[-1]
    parts = (
        transposed(weights[..., -1:, columns, :, :]),
        transient[..., -1:, None, columns, :],
        *map(transposed, (on_errors, d.loadings, d.effects)),
        *([] if d.intercept is None else [np.zeros_like(d.loadings[..., :1, :])]),
        constant[..., None, None, :],
    )
    *stages, count = constant.shape
    rows = [part.reshape(*part.shape[:-3], -1, count) for part in parts]
    matrix = np.zeros((*stages, sum(part.shape[-2] for part in rows), count + 1))
    spread = [np.broadcast_to(part, (*stages, *part.shape[-2:])) for part in rows]
    np.concatenate(spread, axis=-2, out=matrix[..., :count])
    matrix[..., -1, -1] = 1
    return matrix.mT


def _features(
    series: Array, to_inputs: Array, loadings: Array, feedback: Array, entries: np.ndarray
) -> Array:
    """The terms of q(t)' sum_j L^j w(t - j - 1) and of w(t) f(t)' for each input w, and a one.

    An extra input, one at the last early date, lets the `_transient` die away after it.
    """
    *batch, width, length = series.shape
    count, size = loadings.shape[-2:]
    inputs = np.zeros((*batch, width + 1, length))
    multiply(to_inputs, series, out=inputs[..., :-1, :])
    inputs[..., -1, head(inputs, feedback)[-1:]] = 1
    scaled = inputs[..., :count, :]

    split = (width + 1) * len(entries)
    features = np.empty((*batch, split + width * count + 1, length))
    np.multiply(
        power_sums(feedback[..., -1, :, :], inputs, entries),
        (loadings.mT[..., entries // size, :] @ scaled)[..., None, :, :],
        out=features[..., :split, :].reshape(*batch, width + 1, -1, length, copy=False),
    )
    products = features[..., split:-1, :].reshape(*batch, width, count, length, copy=False)
    np.multiply(inputs[..., :-1, None, :], scaled[..., None, :, :], out=products)
    features[..., -1, :] = 1
    return features


@short_buffers()
def scores_and_ones(filtered: Filtered, derivatives: System) -> Array:
    """The `observation_scores` and a row of ones, folded: an LM test needs no order of dates."""
    to_inputs, series = filtered.update, filtered.series
    entries = reachable(filtered.feedback)
    coefficients = _coefficients(filtered, derivatives, to_inputs, entries)
    loadings, feedback = filtered.system.loadings, filtered.feedback
    scores = np.empty((*series.shape[:-2], coefficients.shape[-2], series.shape[-1]))
    groups: list[slice | EllipsisType] = [...]
    if feedback.ndim == 4:
        size = max(_CACHED_DATES // filtered.dates, 1)
        groups = [slice(first, first + size) for first in range(0, len(series), size)]
    for few in groups:
        features = _features(series[few], to_inputs[few], loadings[few], feedback[few], entries)
        multiply(coefficients[few], features, out=scores[few])
    scores[..., padding(scores, filtered.dates)] = 0
    return scores


def observation_scores(filtered: Filtered, derivatives: System) -> Array:
    """d log f(y(t) | past) / d theta, T x parameters: Harvey (1989), section 3.4.6.

    With f = F^-1 e and q = Phi' f, the score of date t is
    q' (da + dP q / 2) + f' (dPhi a(t|t) + dPi x + dSigma f / 2) - tr(F^-1 dF) / 2.
    """
    return unfold(scores_and_ones(filtered, derivatives)[..., :-1, :], filtered.dates)
