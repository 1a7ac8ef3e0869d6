"""What Table 4.1 and the tests of 2018 must satisfy."""

from collections.abc import Iterator
from itertools import pairwise

from scipy.special import chdtri

from econrep.model.findings import Check
from econrep.printed import rules
from econrep.printed.numbers import Printed, rows_of


def checks(printed: Printed) -> Iterator[Check]:
    for fewer, more in pairwise(rows_of(printed, "fair_4_1")):
        for level in "51":
            pair = ("fair_4_1", more, level), [("fair_4_1", fewer, level)]
            yield rules.follows(
                printed,
                "A critical value rises with the number of coefficients",
                *pair,
                float,
                "at least",
            )
    statistic, p = (("fair_2018", "2/test/Leads +1", column) for column in ("statistic", "p"))
    rule = "A statistic follows from its p-value"
    yield rules.follows(printed, rule, statistic, [p], lambda tail: chdtri(1, tail))
