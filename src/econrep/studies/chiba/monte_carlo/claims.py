"""Chapter 2's conclusions, judged at the 5% level.

The text sets no thresholds, so the rules use one alone: a difference between rates counts if it
is more than three simulation standard errors of the thesis's 1,000 replications.
"""

from collections.abc import Iterable
from math import sqrt
from statistics import fmean

from econrep.model.claims import Claim, Numbers, Outcome, judged
from econrep.studies.chiba.monte_carlo.designs import (
    EXPERIMENTS,
    SAMPLE_SIZES,
    THESIS_REPLICATIONS,
    Design,
)

_NOMINAL = 5
_SIZE_TABLE = {"chiba_2_5": "chiba_2_2", "chiba_2_6": "chiba_2_3", "chiba_2_7": "chiba_2_4"}
_LINK_SIZES, _LINK_POWERS = ("chiba_2_2", "chiba_2_3"), ("chiba_2_5", "chiba_2_6")
_SIMULATED = "It is about a simulation, which has no later data."


def _margin(*rates: float) -> float:
    return 3 * sqrt(sum(rate * (100 - rate) for rate in rates) / THESIS_REPLICATIONS)


_LOW, _HIGH = _NOMINAL - _margin(_NOMINAL), _NOMINAL + _margin(_NOMINAL)


def _rows(tables: Iterable[str]) -> list[tuple[str, Design]]:
    return [(table, design) for table in tables for design in EXPERIMENTS[table].designs]


def _rate(numbers: Numbers, table: str, design: Design) -> float:
    return numbers[table, design.name, str(_NOMINAL)]


def _exceeds(rate: float, other: float) -> bool:
    return rate - other > _margin(rate, other)


def _link_sizes(numbers: Numbers, small_loading: bool) -> list[float]:
    return [
        _rate(numbers, table, design)
        for table, design in _rows(_LINK_SIZES)
        if (1.4 in (design.phi11, design.phi32)) == small_loading
    ]


def _has_power(numbers: Numbers, table: str, design: Design) -> bool:
    """Against the test's own size, which is far from nominal in the print."""
    size = _rate(numbers, _SIZE_TABLE[table], Design(design.T))
    return _exceeds(_rate(numbers, table, design), size)


def _is_slight(design: Design) -> bool:
    return 0.1 in (design.phi31, design.sigma31)


def right_size(numbers: Numbers) -> Outcome:
    rates = _link_sizes(numbers, small_loading=False)
    return judged(
        (_LOW <= rate <= _HIGH for rate in rates),
        f"{{count}} designs reject within simulation error of 5% ({_LOW:.1f}% to {_HIGH:.1f}%); "
        f"the mean is {fmean(rates):.1f}%.",
    )


def small_loading(numbers: Numbers) -> Outcome:
    rates, others = (_link_sizes(numbers, small) for small in (True, False))
    return judged(
        (rate > _HIGH for rate in rates),
        f"At the 5% level {{count}} designs reject more than {_HIGH:.1f}% of the time; their mean "
        f"is {fmean(rates):.1f}%, against {fmean(others):.1f}% with larger loadings.",
    )


def too_seldom(numbers: Numbers) -> Outcome:
    rates = [_rate(numbers, *row) for row in _rows(["chiba_2_4"])]
    return judged(
        (rate < _LOW for rate in rates),
        f"{{count}} designs reject less than {_LOW:.1f}% of the time at 5%; the mean is "
        f"{fmean(rates):.1f}%.",
    )


def link_power(numbers: Numbers) -> Outcome:
    found = {
        row: _has_power(numbers, *row) for row in _rows(_LINK_POWERS) if not _is_slight(row[1])
    }
    inside = [
        has for (table, design), has in found.items() if table == "chiba_2_6" and design.phi31
    ]
    return judged(
        found.values(),
        f"{{count}} designs reject more often than under the null. Of the {len(inside)} in Table "
        f"2.6 that only rotate the factors, and so satisfy the null, {sum(inside)} do"
        + (": that power is an artefact." if any(inside) else "."),
    )


def power_grows(numbers: Numbers) -> Outcome:
    short, *_, long = SAMPLE_SIZES
    return judged(
        (
            _exceeds(_rate(numbers, table, design), _rate(numbers, table, design._replace(T=short)))
            for table, design in _rows(_LINK_POWERS)
            if _is_slight(design) and long == design.T
        ),
        f"In {{count}} cases power is higher with {long} observations than with {short}. One "
        "of the cases, in Table 2.6, satisfies the null.",
    )


def omitted_power(numbers: Numbers) -> Outcome:
    rows = _rows(["chiba_2_7"])
    return judged(
        (_has_power(numbers, *row) for row in rows),
        "{count} designs reject more often than under the null; the lowest power is "
        f"{min(_rate(numbers, *row) for row in rows):.1f}%.",
    )


CLAIMS = [
    Claim(
        "right_size",
        "The dependency and exogeneity tests have the right size unless a loading is small.",
        "section 2.4",
        _LINK_SIZES,
        right_size,
        _SIMULATED,
        contradiction="The thesis's own tables contradict its text: most of their sizes lie above "
        "the nominal level by more than simulation error, whatever the loadings.",
    ),
    Claim(
        "small_loading",
        "With the smallest loading, the dependency and exogeneity tests reject too often.",
        "section 2.4",
        _LINK_SIZES,
        small_loading,
        _SIMULATED,
    ),
    Claim(
        "too_seldom",
        "The test for an omitted variable rejects too seldom.",
        "section 2.4",
        ("chiba_2_4",),
        too_seldom,
        _SIMULATED,
    ),
    Claim(
        "link_power",
        "The dependency and exogeneity tests have power, except against the weakest links.",
        "section 2.4",
        (*_LINK_POWERS, *_LINK_SIZES),
        link_power,
        _SIMULATED,
    ),
    Claim(
        "power_grows",
        "Against the weakest links, dependency and exogeneity tests gain power in longer samples.",
        "section 2.4",
        _LINK_POWERS,
        power_grows,
        _SIMULATED,
    ),
    Claim(
        "omitted_power",
        "The test for an omitted variable has power in every design.",
        "section 2.4",
        ("chiba_2_7", "chiba_2_4"),
        omitted_power,
        _SIMULATED,
    ),
]
