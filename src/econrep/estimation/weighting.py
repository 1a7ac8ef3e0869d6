"""Long-run covariance matrices of moment conditions, and the weights they give."""

from typing import Literal

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.results import Array

#: How autocovariance j of at most P is weighted. `truncated`: the sum over T, in full.
#: `unbiased`: the sum over T - j. `bartlett`: 1 - j / (P + 1), always positive semi-definite.
Kernel = Literal["truncated", "unbiased", "bartlett"]


def autocovariance(series: Array, lag: int) -> Array:
    """The uncentred R(j) = sum_t f(t) f(t-j)' / T."""
    return series[lag:].T @ series[: len(series) - lag] / len(series)


def long_run_covariance(
    moments: Array, order: int = 0, *, kernel: Kernel = "truncated", centre: bool = False
) -> Array:
    """S = R(0) + sum_{j=1..P} w(j) (R(j) + R(j)') for moments that are a moving average of order P.

    Hansen and Singleton (1982), equation (3.6); `centre` removes the means as in their footnote 8.
    The Bartlett weights are Newey and West's (1987).
    """
    count = len(moments)
    if not 0 <= order < count:
        raise EstimationError(f"{count} observations do not allow a moving average of order {order}")
    lags = np.arange(1, order + 1)
    weights = {
        "truncated": np.ones(order),
        "unbiased": count / (count - lags),
        "bartlett": 1 - lags / (order + 1),
    }
    if kernel not in weights:
        raise EstimationError(f"unknown kernel {kernel!r}: choose from {', '.join(weights)}")
    if centre:
        moments = moments - moments.mean(axis=0)
    covariance = autocovariance(moments, 0)
    for lag, weight in zip(lags, weights[kernel], strict=True):
        term = weight * autocovariance(moments, lag)
        covariance = covariance + term + term.T
    return covariance


def whitener(covariance: Array, name: str = "the covariance matrix of the moments") -> Array:
    """A with A'A = S^-1, so that g' S^-1 g = |A g|^2. No ridge: it would move the estimates."""
    eigenvalues, eigenvectors = np.linalg.eigh(covariance)
    if not eigenvalues[0] > 1e-14 * eigenvalues[-1]:
        raise EstimationError(f"{name} is not positive definite")
    return (eigenvectors / np.sqrt(eigenvalues)).T
