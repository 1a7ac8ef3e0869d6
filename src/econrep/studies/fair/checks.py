"""What Table 4.1 must satisfy."""

from collections.abc import Iterator
from itertools import pairwise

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
