"""What the chapter says about its methods, judged on our simulations and equations."""

from collections.abc import Callable
from math import sqrt

from econrep.model.claims import Claim, Numbers, Outcome, judged

_CRITICAL_T = 1.959964


def _lambda_matters_little(numbers: Numbers) -> Outcome:
    changes = [
        abs(value / base - 1)
        for count, base in numbers.column("fair_4_1", "5").items()
        for value in numbers.column("fair_lambda", count).values()
    ]
    return judged(
        (change < 0.1 for change in changes),
        "{count} critical values for other windows are within 10% of Table 4.1's, our threshold; "
        f"the furthest is {max(changes, default=0):.0%} away.",
    )


def _mostly(form: str, definite: bool) -> Callable[[Numbers], Outcome]:
    def rule(numbers: Numbers) -> Outcome:
        found = [value > 0 for value in numbers.column("fair_weights", f"least {form}").values()]
        why = (
            f"It is positive definite in {sum(found)} of {len(found)} leads tests on our equations."
        )
        return judged([2 * found.count(definite) > len(found)] if found else [], why)

    return rule


def _iteration_finds_the_minimum(numbers: Numbers) -> Outcome:
    """An iteration that does not converge has no rho, and counts as a miss."""
    iterated = numbers.column("fair_iteration", "iterated")
    return judged(
        (
            row in iterated and abs(iterated[row] - rho) < 0.01
            for row, rho in numbers.column("fair_iteration", "global").items()
        ),
        "Started at zero, it ends within 0.01 of the best autocorrelation in {count} of our "
        f"equations. It converges in {len(iterated)}, but may stop at a local minimum.",
    )


def _adjustment_matters_little(numbers: Numbers) -> Outcome:
    ratios, cases = numbers.column("fair_us", "t"), []
    for row, ratio in ratios.items():
        equation = row.partition("/")[0]
        count = numbers["fair_us", f"{equation}/fit/Observations", "value"]
        size = sum(other.startswith(f"{equation}/") for other in ratios)
        unadjusted = abs(ratio) * sqrt(count / (count - size))
        cases.append((abs(ratio) > _CRITICAL_T) == (unadjusted > _CRITICAL_T))
    return judged(cases, "{count} t-tests at 5% on our equations end alike with and without it.")


CLAIMS = [
    Claim(
        "degrees_of_freedom",
        "Results are unlikely to be sensitive to an adjustment for degrees of freedom.",
        "section 4.1",
        ("fair_us",),
        _adjustment_matters_little,
    ),
    Claim(
        "general_m",
        "The general estimate of the moments' covariance matrix is seldom positive definite.",
        "section 4.3",
        ("fair_weights",),
        _mostly("general", False),
    ),
    Claim(
        "restricted_m",
        "The estimate that assumes homoskedastic errors, (4.15), is usually positive definite.",
        "section 4.3",
        ("fair_weights",),
        _mostly("homoskedastic", True),
    ),
    Claim(
        "iteration",
        "A simple iteration finds the estimates when errors are first-order autoregressive.",
        "section 4.3",
        ("fair_iteration",),
        _iteration_finds_the_minimum,
    ),
    Claim(
        "lambda",
        "The break test's critical values are not very sensitive to the window of break dates.",
        "section 4.6",
        ("fair_lambda", "fair_4_1"),
        _lambda_matters_little,
        not_later="It is about a limiting distribution, which no data can change.",
    ),
]
