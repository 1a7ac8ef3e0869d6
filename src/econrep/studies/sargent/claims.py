"""Sargent's conclusions. The note has no numbered sections."""

from math import log

from econrep.model.claims import Claim, Numbers, Outcome, judged
from econrep.studies.cells import LEVEL

#: The text gives no size for a poorer fit or a small coefficient. One tenth is our reading.
TENTH = 0.1


def _not_rejected(what: str, first: float, second: float) -> Outcome:
    why = f"The two tests of {what} have p-values of {first:.3f} and {second:.3f}."
    return judged([first >= LEVEL, second >= LEVEL], why)


def _restrictions(numbers: Numbers) -> Outcome:
    p_values = (numbers[table, "test", "p"] for table in ("sargent_1", "sargent_2"))
    return _not_rejected("the restrictions", *p_values)


def _two_step(numbers: Numbers) -> Outcome:
    excess = numbers["sargent_1", "two_step/detV", "1"] / numbers["sargent_1", "ml/detV", "1"] - 1
    why = f"Their generalised error variance is {excess:.0%} larger; we ask for {TENTH:.0%}."
    return judged([excess > TENTH], why)


def _martingale(numbers: Numbers) -> Outcome:
    """Dividing by n = 20 makes the restricted coefficients small on almost any data.

    So free coefficients must also forecast the long rate little better than these small ones.
    """
    loss = log(numbers["sargent_1", "ml/detV", "1"] / numbers["sargent_1", "ols/detV", "1"])
    observations = numbers["sargent_1", "test", "statistic"] / loss
    lags = [column for column in numbers.row("sargent_1", "ml/gamma") if column.isdigit()]
    rows = ("two_step/gamma", "two_step/delta", "ml/gamma", "ml/delta")
    largest = max(abs(numbers["sargent_1", row, lag]) for row in rows for lag in lags)
    left = numbers["sargent_1", "ols/V2", "2"] / numbers["sargent_1", "ml/V2", "2"]
    gain = max(1 - left * observations / (observations - 2 * len(lags)), 0)
    why = (
        f"The long rate's largest restricted coefficient is {largest:.3f}, and free ones would cut "
        f"its adjusted error variance by {gain:.0%}; we ask that both be under a tenth."
    )
    return judged([largest < TENTH and gain < TENTH], why)


def _short_rates_suffice(numbers: Numbers) -> Outcome:
    p_values = (numbers["sargent_lr", row, "p"] for row in ("unrestricted", "restricted"))
    return _not_rejected("leaving out lagged long rates", *p_values)


CLAIMS = [
    Claim(
        "restrictions",
        "There is no strong evidence against the rational expectations restrictions.",
        "text on Tables 1 and 2",
        ("sargent_1", "sargent_2"),
        _restrictions,
    ),
    Claim(
        "two_step",
        "The two-step estimates fit considerably worse than maximum likelihood.",
        "text on Table 1",
        ("sargent_1",),
        _two_step,
    ),
    Claim(
        "martingale",
        "The long rate is close to a martingale: lags of both rates hardly forecast its changes.",
        "text on Table 1",
        ("sargent_1",),
        _martingale,
    ),
    Claim(
        "short_rates",
        "The tests mildly support Modigliani and Sutch's use of lagged short rates alone.",
        "text after Table 2",
        ("sargent_lr",),
        _short_rates_suffice,
    ),
]
