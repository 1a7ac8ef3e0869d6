"""What Hansen and Singleton's printed numbers must satisfy."""

from collections.abc import Iterator

from econrep.model.findings import Check
from econrep.printed import rules
from econrep.printed.numbers import Printed, rows_of

_IN_THE_PROSE = (0.99, 1.0)


def checks(printed: Printed) -> Iterator[Check]:
    for table, row, column in printed:
        if "prob" in (row, column):
            statistic, df = (
                (table, name, column) if row == "prob" else (table, row, name)
                for name in ("statistic", "df")
            )
            yield rules.probability(
                printed, (table, row, column), statistic, int(printed[df].value), cdf=True
            )
    rows = rows_of(printed, "hs_1")
    yield from rules.distinct(printed, [("hs_1", row, "statistic") for row in rows])
    for row in rows:
        yield rules.between(
            printed,
            "The prose puts every beta between 0.99 and 1",
            ("hs_1", row, "beta"),
            *_IN_THE_PROSE,
        )
    for row in rows_of(printed, "hs_errata"):
        for column in ("alpha", "se(alpha)"):
            yield rules.same(
                printed,
                "The Errata confirm the table",
                ("hs_1", row, column),
                ("hs_errata", row, column),
            )
