"""What the chapter says about its methods, judged on our simulations and equations."""

from collections.abc import Iterator, Mapping

from econrep.model.findings import Claim, claim
from econrep.model.table import Table


def claims(tables: Mapping[str, Table]) -> Iterator[Claim]:
    base = tables["fair_4_1"].column("5")
    changes = [
        abs(cell.value / base[column] - 1)
        for _, column, _, cell in tables["fair_lambda"].cells()
        if column in base and cell.value
    ]
    yield claim(
        "The critical values of the AP test hardly depend on lambda.",
        (change < 0.1 for change in changes),
        "{count} values for lambda from 1 to 361 are within 10% of Table 4.1's; the furthest "
        f"is {max(changes):.0%} away.",
        "fair_lambda",
    )
    for statement, form, expected in (
        ("The general form of M is seldom positive definite.", "general", False),
        ("Under assumption (4.15) M is usually positive definite.", "homoskedastic", True),
    ):
        definite = [
            cell.value is not None
            for _, column, _, cell in tables["fair_weights"].cells()
            if column == form and (cell.value is not None or "positive definite" in cell.reason)
        ]
        why = (
            f"It is positive definite in {sum(definite)} of {len(definite)} leads tests on our "
            "equations."
        )
        yield claim(statement, (found == expected for found in definite), why, "fair_weights")
    searched = {
        row: value
        for row, value in tables["fair_us"].column("statistic", "text").items()
        if row.endswith("RHO")
    }
    local = tables["fair_us"].column("statistic", "author")
    yield claim(
        "A simple iteration finds the estimates when errors are autoregressive.",
        (abs(local.get(row, -1) - value) < 0.01 for row, value in searched.items()),
        "Iterating from one start reaches the global minimum's statistic in {count} RHO "
        "tests on our equations.",
        "fair_us",
    )
