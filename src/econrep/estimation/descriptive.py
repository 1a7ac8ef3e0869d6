"""Descriptive statistics of one series, in their textbook forms and in Chiba's."""

import numpy as np

from econrep.estimation.results import Array, ChiSquareTest


def shape(series: Array, ddof: int = 0) -> tuple[float, float]:
    """Skewness and kurtosis: central moments over T, and a variance over T - `ddof`."""
    standardised = (series - series.mean()) / series.std(ddof=ddof)
    return float(np.mean(standardised**3)), float(np.mean(standardised**4))


def autocorrelation(series: Array, lag: int, *, unbiased: bool = False) -> float:
    """With `unbiased`, the covariance divides by T - lag and the variance by T - 1."""
    count = len(series)
    return _lag_ratio(series - series.mean(), lag) * (
        (count - 1) / (count - lag) if unbiased else 1
    )


def _lag_ratio(series: Array, lag: int) -> float:
    return float(series[lag:] @ series[:-lag] / (series @ series))


def jarque_bera(series: Array, *, centre: bool = True) -> ChiSquareTest:
    """T (S^2 / 6 + (K - 3)^2 / 24): Jarque and Bera (1980). It is chi-square only if centred."""
    values = series - series.mean() if centre else series
    second, third, fourth = (np.mean(values**power) for power in (2, 3, 4))
    statistic = third**2 / second**3 / 6 + (fourth / second**2 - 3) ** 2 / 24
    return ChiSquareTest(float(len(series) * statistic), 2)


def ljung_box_term(correlation: float, lag: int, count: int) -> float:
    """One lag's share of the Ljung-Box statistic, T (T + 2) r^2 / (T - lag)."""
    return count * (count + 2) * correlation**2 / (count - lag)


def ljung_box(series: Array, lags: int) -> ChiSquareTest:
    """The sum of `ljung_box_term` over lags 1 to `lags`: Ljung and Box (1978)."""
    terms = (ljung_box_term(autocorrelation(series, j), j, len(series)) for j in range(1, lags + 1))
    return ChiSquareTest(sum(terms), lags)


def last_uncentred_term(series: Array, lag: int) -> float:
    """The term of one lag alone, without removing the mean. It has no chi-square law."""
    return ljung_box_term(_lag_ratio(series, lag), lag, len(series))
