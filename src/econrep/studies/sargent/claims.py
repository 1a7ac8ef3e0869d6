"""Sargent's conclusions, judged on our tables."""

from collections.abc import Iterator, Mapping

from econrep.model.findings import Claim, claim
from econrep.model.table import Table
from econrep.studies.cells import LEVEL

BOTH = ("sargent_1", "sargent_2")


def _listed(numbers: list[float]) -> str:
    return " and ".join(f"{number:.3f}" for number in numbers)


def claims(tables: Mapping[str, Table]) -> Iterator[Claim]:
    p_values = [p for name in BOTH for p in tables[name].column("p").values()]
    yield claim(
        "The data do not reject the rational expectations restrictions.",
        (p >= LEVEL for p in p_values),
        f"The two tests have p-values of {_listed(p_values)}.",
        *BOTH,
    )
    first = tables["sargent_1"].column("1")
    ratio = first["two_step/detV"] / first["ml/detV"]
    yield claim(
        "The two-step estimator fits much worse than maximum likelihood.",
        [ratio > 1.1],
        f"Its det V is {ratio - 1:.0%} larger; more than 10% counts as much worse.",
        "sargent_1",
    )
    long_rate = [
        abs(cell.value)
        for row, column, _, cell in tables["sargent_1"].cells()
        if row.endswith(("gamma", "delta"))
        and not row.startswith("ols")
        and column.isdigit()
        and cell.value is not None
    ]
    yield claim(
        "Under the restrictions, changes of the long rate are nearly unpredictable.",
        (size < 0.1 for size in long_rate),
        "{count} restricted coefficients are below 0.1 in size; the largest is "
        f"{max(long_rate):.3f}.",
        "sargent_1",
    )
    p_values = list(tables["sargent_lr"].column("p").values())
    yield claim(
        "Lagged short rates are enough information, as Modigliani and Sutch assumed.",
        (p >= LEVEL for p in p_values),
        f"Leaving out lagged long rates has p-values of {_listed(p_values)}.",
        "sargent_lr",
    )
