"""Chapter 2's conclusions, judged on the tests with exact scores at the 5% level."""

from collections.abc import Iterator, Mapping
from statistics import fmean

from econrep.model.findings import Claim, claim
from econrep.model.table import Table

#: Bradley's (1978) liberal criterion: within half the nominal level of it.
_LOW, _HIGH = 2.5, 7.5


def claims(tables: Mapping[str, Table]) -> Iterator[Claim]:
    rates = {f"2_{n}": tables[f"chiba_2_{n}"].column("5", "text") for n in range(2, 8)}
    sizes = [*rates["2_2"].items(), *rates["2_3"].items()]
    yield claim(
        "The tests of linear dependency and weak exogeneity have about the right size.",
        (_LOW <= rate <= _HIGH for _, rate in sizes),
        f"{{count}} designs reject {_LOW}% to {_HIGH}% of the time at the 5% level; the mean is "
        f"{fmean(rate for _, rate in sizes):.1f}%.",
        "chiba_2_2",
        "chiba_2_3",
    )
    weak = [rate for row, rate in sizes if row.endswith("=1.4")]
    yield claim(
        "They reject much too often when a loading is small.",
        (rate > _HIGH for rate in weak),
        f"With a loading of 1.4, {{count}} designs reject more than {_HIGH}% of the time; the "
        f"mean is {fmean(weak):.1f}%.",
        "chiba_2_2",
        "chiba_2_3",
    )
    smoothed = fmean(tables["chiba_2_4"].column("5", "author").values())
    yield claim(
        "The test for an omitted variable rejects much too seldom.",
        (rate < _LOW for rate in rates["2_4"].values()),
        f"Its mean size at 5% is {fmean(rates['2_4'].values()):.1f}% with exact scores, and "
        f"{smoothed:.1f}% with smoothed terms in their place.",
        "chiba_2_4",
    )
    power = [
        rate
        for name in ("2_5", "2_6", "2_7")
        for row, rate in rates[name].items()
        if not row.endswith("=0.1")
    ]
    inside = fmean(rate for row, rate in rates["2_6"].items() if "phi31" in row)
    yield claim(
        "The tests have good power against departures of 0.2 or more.",
        (rate >= 50 for rate in power),
        "{count} such designs reject at least half the time. Table 2.6's phi31 designs "
        f"reject {inside:.1f}% of the time: a rotation of the factors puts them inside the null.",
        "chiba_2_5",
        "chiba_2_6",
        "chiba_2_7",
        "chiba_2_identification",
    )
