"""Hansen and Singleton's conclusions, judged on our tables."""

from collections.abc import Iterator, Mapping

from econrep.model.findings import Claim, claim
from econrep.model.table import Table


def _pairs(column: Mapping[str, float], first: str, second: str) -> list[tuple[float, float]]:
    """The values of rows that differ only in having `first` or `second` in their key."""
    return [
        (value, column[other])
        for row, value in column.items()
        if first in row and (other := row.replace(first, second)) in column
    ]


def claims(tables: Mapping[str, Table]) -> Iterator[Claim]:
    alpha, error, beta, prob = (
        tables["hs_1"].column(name) for name in ("alpha", "se(alpha)", "beta", "prob")
    )
    yield claim(
        "Alpha lies between -1 and 0 and is clearly below zero, so consumers are mildly risk "
        "averse.",
        (-1 < alpha[row] < -1.96 * error[row] for row in alpha),
        f"True in {{count}} rows: alpha runs from {min(alpha.values()):.2f} to "
        f"{max(alpha.values()):.2f}, with standard errors of {min(error.values()):.2f} to "
        f"{max(error.values()):.2f}.",
        "hs_1",
    )
    yield claim(
        "The discount factor lies between 0.99 and 1.",
        (0.99 < value < 1 for value in beta.values()),
        "True in {count} rows.",
        "hs_1",
    )
    yield claim(
        "Alpha is estimated more precisely with nondurables alone.",
        (narrow < wide for narrow, wide in _pairs(error, "ND/", "NDS/")),
        "The standard error is smaller in {count} pairs.",
        "hs_1",
    )
    yield claim(
        "The equally weighted return gives more evidence against the model than the "
        "value-weighted one.",
        (equal > value for equal, value in _pairs(prob, "EWR", "VWR")),
        "The test statistic is larger in {count} pairs.",
        "hs_1",
    )
    likelihood = {
        column: cell.value or 0.0
        for row, column, _, cell in tables["hs_2"].cells()
        if row == "prob"
    }
    yield claim(
        "Under lognormality it is the value-weighted return that gives more evidence against "
        "the model.",
        (value > equal for equal, value in _pairs(likelihood, "EWR", "VWR")),
        "The likelihood ratio is larger in {count} pairs.",
        "hs_2",
    )
    joint = tables["hs_3"].column("prob")
    yield claim(
        "Taken together, the two aggregate returns reject the model.",
        (value > 0.95 for row, value in joint.items() if row.startswith("aggregate")),
        "{count} tests reject at 5%.",
        "hs_3",
    )
    yield claim(
        "Three industries' returns reject the model at 1% when four lags are used.",
        (
            value > 0.99
            for row, value in joint.items()
            if row.startswith("industries") and row.endswith("/4")
        ),
        "{count} tests reject at 1%.",
        "hs_3",
    )
