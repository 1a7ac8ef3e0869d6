"""What chapter 4's printed numbers must satisfy."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from econrep.model.findings import Check
from econrep.printed import rules
from econrep.printed.numbers import Printed
from econrep.studies.chiba.summary_checks import summary_checks
from econrep.studies.chiba.yield_curve.fits import NULLS
from econrep.studies.chiba.yield_curve.series import CURVE, MACRO, STATES
from econrep.studies.chiba.yield_curve.tables import TITLES

OBSERVATIONS = 372
#: With no covariance between the blocks, a block's equations are the same in these two panels.
_REPEATS = (("B", "C", CURVE), ("B", "D", MACRO), ("C", "A", MACRO), ("D", "A", CURVE))


def _spectral_radius(zeros: np.ndarray, *entries: float) -> float:
    matrix = np.zeros(zeros.shape)
    matrix[~zeros] = entries
    return np.abs(np.linalg.eigvals(matrix)).max()


def _autocorrelation(own: int, *numbers: float) -> float:
    """Gamma's row times the covariances with its own variable, over that variable's variance."""
    row, correlations, deviations = np.reshape(numbers, (3, -1))
    return row @ (correlations * deviations) / deviations[own]


def checks(printed: Printed) -> Iterator[Check]:
    yield from summary_checks(printed, "chiba_4_1", None, OBSERVATIONS)
    yield from summary_checks(printed, "chiba_4_2", "chiba_4_3", OBSERVATIONS)
    correlations = rules.symmetric("chiba_4_4", "", STATES)
    yield rules.positive_definite(printed, correlations)
    for own, name in enumerate(STATES):
        inputs = [
            *(("chiba_4_5", f"A/{name}", lag) for lag in STATES),
            *correlations[own],
            *(("chiba_4_2", row, "sd") for row in STATES),
        ]
        yield rules.below_one(
            printed,
            "Tables 4.2, 4.4 and 4.5 imply an autocorrelation below one",
            inputs,
            partial(_autocorrelation, own),
        )
    for null in TITLES:
        entries = [
            address
            for row, lag in product(STATES, STATES)
            if (address := ("chiba_4_5", f"{null}/{row}", lag)) in printed
        ]
        yield rules.below_one(
            printed,
            "The largest root of Gamma is below one",
            entries,
            partial(_spectral_radius, NULLS[null][0]),
        )
        df = int(printed["chiba_4_7", null, "df"].value)
        yield rules.probability(
            printed, ("chiba_4_7", null, "p"), ("chiba_4_7", null, "statistic"), df
        )
    for null, block in product("BCD", (CURVE, MACRO)):
        yield rules.positive_definite(printed, rules.symmetric("chiba_4_6", f"{null}/", block))
    for first, second, block in _REPEATS:
        for row, column in product(block, STATES):
            # Omega's later panel repeats the earlier one; in Gamma it is panel B that stands alone.
            for table, copy, original in (
                ("chiba_4_5", first, second),
                ("chiba_4_6", second, first),
            ):
                pair = (table, f"{copy}/{row}", column), (table, f"{original}/{row}", column)
                if pair[0] in printed and pair[1] in printed:
                    yield rules.same(
                        printed, "One equation has the same estimates in two panels", *pair
                    )
