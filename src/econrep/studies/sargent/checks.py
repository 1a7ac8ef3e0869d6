"""What Sargent's published numbers must satisfy."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from math import log

import numpy as np

from econrep.estimation.expectations import long_rate_row
from econrep.model.findings import Check
from econrep.printed import rules
from econrep.printed.numbers import Printed
from econrep.studies.sargent.fits import FIVE_YEARS, LAGS, OBSERVATIONS

_LAGS = [str(lag) for lag in range(1, LAGS + 1)]


@cache  # Each coefficient of a row is checked at the same points.
def _long_row(*short_row: float) -> list[float]:
    return list(long_rate_row(np.pad(short_row, (0, 2 * LAGS - len(short_row))), FIVE_YEARS))


def _restricted(position: int, *short_row: float) -> float:
    return _long_row(*short_row)[position]


def _likelihood_ratio(restricted: float, unrestricted: float) -> float:
    return OBSERVATIONS * log(restricted / unrestricted)


def checks(printed: Printed) -> Iterator[Check]:
    for table, short, long in (
        ("sargent_1", ("alpha", "beta"), ("gamma", "delta")),
        ("sargent_2", ("alpha",), ("gamma",)),
    ):
        for fit, origin in (("two_step", "ols"), ("ml", "ml")):
            inputs = [(table, f"{origin}/{name}", lag) for name in short for lag in _LAGS]
            targets = [(table, f"{fit}/{name}", lag) for name in long for lag in _LAGS]
            for position, target in enumerate(targets):
                check = rules.follows(
                    printed,
                    "The long rate's coefficients follow from (11)",
                    target,
                    inputs,
                    partial(_restricted, position),
                )
                yield replace(check, implied=True)
        for column in "12":
            yield rules.same(
                printed,
                "The two-step estimator keeps the short rate's residuals",
                (table, "two_step/V1", column),
                (table, "ols/V1", column),
            )
        for fit in ("ols", "two_step", "ml"):
            v = [(table, f"{fit}/V{i}", j) for i in "12" for j in "12"]
            yield rules.same(printed, "A covariance matrix is symmetric", v[2], v[1])
            check = rules.follows(
                printed,
                "A determinant follows from its matrix",
                (table, f"{fit}/detV", "1"),
                v,
                lambda a, b, c, d: a * d - b * c,
            )
            # The likelihood ratios count in their place.
            yield replace(check, implied=True)
    for table, row, df, restricted, unrestricted in (
        ("sargent_1", "test", 2 * LAGS, ("sargent_1", "ml"), ("sargent_1", "ols")),
        ("sargent_2", "test", LAGS, ("sargent_2", "ml"), ("sargent_2", "ols")),
        ("sargent_lr", "unrestricted", 2 * LAGS, ("sargent_2", "ols"), ("sargent_1", "ols")),
        ("sargent_lr", "restricted", LAGS, ("sargent_2", "ml"), ("sargent_1", "ml")),
    ):
        statistic = (table, row, "statistic")
        determinants = [(name, f"{fit}/detV", "1") for name, fit in (restricted, unrestricted)]
        yield rules.follows(
            printed,
            "A likelihood ratio follows from two determinants",
            statistic,
            determinants,
            _likelihood_ratio,
        )
        yield rules.probability(printed, (table, row, "p"), statistic, df)
