"""Chapter 4's conclusions, judged on the author and modern readings."""

from collections.abc import Iterator, Mapping

from econrep.model.findings import Claim, claim
from econrep.model.table import Reading, Table
from econrep.studies.cells import LEVEL
from econrep.studies.chiba.yield_curve.series import CURVE

_READINGS: tuple[Reading, ...] = ("author", "modern")


def claims(tables: Mapping[str, Table]) -> Iterator[Claim]:
    tests = tables["chiba_4_7"]
    for statement, nulls in (
        ("The macroeconomy and the yield curve each affect the other.", "BCD"),
        ("The shocks to the six variables are correlated.", "A"),
    ):
        cases = [
            (null, reading)
            for null in nulls
            for reading in _READINGS
            if null in tests.column("p", reading)
        ]
        smallest = min(
            (tests.column("statistic", reading)[null] for null, reading in cases), default=0
        )
        yield claim(
            statement,
            (tests.column("p", reading)[null] < LEVEL for null, reading in cases),
            "{count} LM tests in the author and modern readings reject at 5%; the smallest "
            f"statistic is {smallest:.0f}.",
            "chiba_4_7",
        )
    own = {
        (null, name): tables["chiba_4_5"].column(name)[f"{null}/{name}"]
        for null in "ABCD"
        for name in CURVE
    }
    lowest = min(own, key=lambda key: own[key])
    yield claim(
        "Level, slope and curvature are all highly persistent.",
        (value > 0.9 for value in own.values()),
        f"{{count}} own-lag coefficients exceed 0.9; the lowest, for {lowest[1]}, is "
        f"{own[lowest]:.2f}.",
        "chiba_4_5",
    )
    level, slope, curvature = (tables["chiba_4_6"].column(name)["A/diagonal"] for name in CURVE)
    yield claim(
        "Shocks grow from level to slope to curvature.",
        [level < slope, slope < curvature],
        f"Their variances are {level:.2f}, {slope:.2f} and {curvature:.2f}.",
        "chiba_4_6",
    )
