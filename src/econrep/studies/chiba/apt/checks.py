"""What chapter 3's printed numbers must satisfy."""

from collections.abc import Iterator
from itertools import product

from econrep.model.findings import Check
from econrep.printed import rules
from econrep.printed.numbers import Printed, rows_of
from econrep.studies.chiba.apt.factors import FACTORS, PERIODS, PORTFOLIOS
from econrep.studies.chiba.apt.fits import RISKS
from econrep.studies.chiba.apt.tables import SIZES, TABLES
from econrep.studies.chiba.summary_checks import summary_checks

OBSERVATIONS = 711


def checks(printed: Printed) -> Iterator[Check]:
    yield from summary_checks(printed, "chiba_3_2", "chiba_3_4", OBSERVATIONS)
    for period in PERIODS:
        yield rules.positive_definite(printed, rules.symmetric("chiba_3_3", f"{period}/", FACTORS))
    for table, style, size in product(TABLES, "VNG", SIZES.values()):
        terms = [(table, f"{style}/{risk}", f"{size}/contribution") for risk in RISKS]
        for term in terms:
            yield rules.product(
                printed,
                term,
                [(table, term[1], f"{size}/{part}") for part in ("price", "exposure")],
            )
        yield rules.total(printed, (table, f"{style}/Return", f"{size}/contribution"), terms)
    for row in rows_of(printed, "chiba_3_9"):
        df = len(PORTFOLIOS) * (len(FACTORS) if row.endswith("ALL") else 1)
        yield rules.probability(
            printed, ("chiba_3_9", row, "p"), ("chiba_3_9", row, "statistic"), df
        )
