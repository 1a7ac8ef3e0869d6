"""What the printed rejection rates must satisfy."""

from collections.abc import Iterator

from econrep.model.findings import Check
from econrep.printed import rules
from econrep.printed.numbers import Printed
from econrep.studies.chiba.monte_carlo.designs import (
    EXPERIMENTS,
    LEVELS,
    SAMPLE_SIZES,
    THESIS_REPLICATIONS,
)


def checks(printed: Printed) -> Iterator[Check]:
    for table in list(EXPERIMENTS)[3:]:
        for design in EXPERIMENTS[table].designs:
            if SAMPLE_SIZES[0] == design.T:
                for level in LEVELS:
                    growing = [
                        (table, design._replace(T=size).name, str(level)) for size in SAMPLE_SIZES
                    ]
                    yield from rules.rising_rates(
                        printed,
                        "Power does not fall as the sample grows",
                        growing,
                        THESIS_REPLICATIONS,
                    )
