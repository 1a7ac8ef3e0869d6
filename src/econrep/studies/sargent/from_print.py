"""The paper's estimates again, from the second moments that its own Table 1 implies."""

from pathlib import Path

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from econrep.data.dataset import Dataset
from econrep.estimation.var import Moments, companion
from econrep.model.table import Cell, Evidence, Table
from econrep.printed.numbers import Printed, read_printed
from econrep.studies.sargent.fits import LAGS, levels
from econrep.studies.sargent.sensitivity import TESTS, all_numbers
from econrep.studies.sargent.tables import NAMES


def implied_moments(printed: Printed, changes: np.ndarray) -> Moments:
    """Solve S = A S A' + Q - (x(T) x(T)' - x(0) x(0)') / T for S = x'x / T.

    A and Q are the printed least-squares estimates. Only the two end points come from our data.
    """
    lags = range(1, LAGS + 1)
    matrix = np.array(
        [[printed["sargent_1", f"ols/{name}", str(j)].value for j in lags] for name in NAMES]
    ).reshape(2, -1)
    v = np.array([[printed["sargent_1", f"ols/V{i}", j].value for j in "12"] for i in "12"])
    count = len(changes) - LAGS
    first, last = (block[::-1].T.ravel() for block in (changes[:LAGS], changes[-LAGS:]))
    source = (np.outer(first, first) - np.outer(last, last)) / count
    source[::LAGS, ::LAGS] += v
    xx = solve_discrete_lyapunov(companion(matrix), source)
    return Moments.from_products(xx, matrix @ xx, matrix @ xx @ matrix.T + v, count)


def sargent_moments(data: Dataset, published: list[Path]) -> Table:
    printed = read_printed(published)
    numbers = all_numbers(implied_moments(printed, np.diff(levels(data), axis=0)), data.source)
    # Table 1's unrestricted panel went in, so its coming out again shows nothing.
    derived = {
        a: (value, value)
        for a, value in numbers.items()
        if not (a[0] == "sargent_1" and a[1].startswith("ols/"))
    }
    table = Table(
        data.source,
        evidence=[Evidence("data", "reproduced from the paper's own second moments", derived)],
    )
    panel = table.add_panel("", [""], {"printed": "Printed", "moments": "From its moments"}, 4)
    shown = {
        (f"sargent_{number}", f"ml/{name}", str(j)): rf"ML $\{name}_{j}$, Table {number}"
        for number, name in ((1, "alpha"), (1, "beta"), (2, "alpha"))
        for j in range(1, LAGS + 1)
    }
    for address, label in {**shown, **TESTS}.items():
        panel.add(
            "/".join(address),
            [label],
            {"printed": Cell(printed[address].value), "moments": Cell(numbers[address])},
        )
    table.notes.append(
        "The inputs are Table 1's printed unrestricted panel and the first and last four "
        "changes of our data. This is evidence on the paper's arithmetic, and counts towards "
        "no score."
    )
    return table
