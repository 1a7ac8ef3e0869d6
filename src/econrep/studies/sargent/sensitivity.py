"""How the paper's results move with the data, the sample and the specification."""

import numpy as np
import pandas as pd

from econrep.data.dataset import Dataset
from econrep.errors import EstimationError
from econrep.estimation.expectations import Discounted, campbell_shiller
from econrep.estimation.results import Array
from econrep.estimation.var import Moments, least_squares, var_moments
from econrep.model.source import Source
from econrep.model.table import Address, Cell, Evidence, Panel, Reading, Table
from econrep.studies.cells import TEST_COLUMNS, chi_square_cells
from econrep.studies.sargent.fits import (
    FIVE_YEARS,
    LAGS,
    START,
    Fits,
    both_tables,
    compare,
    information_tests,
    levels,
    moments_of,
)
from econrep.studies.sargent.tables import fill_estimates, fill_information_tests, marks_of

#: Standard deviations of the noise on the short and the long rate, in percentage points
NOISE = np.array([0.05, 0.10])
DRAWS = 120
LONGER_END = "1990Q4"
TESTS = {
    ("sargent_1", "test", "statistic"): "Rational expectations, Table 1",
    ("sargent_2", "test", "statistic"): "Rational expectations, Table 2",
    ("sargent_lr", "unrestricted", "statistic"): "No lagged long rates, unrestricted",
    ("sargent_lr", "restricted", "statistic"): "No lagged long rates, restricted",
}


def all_numbers(moments: Moments, source: Source) -> dict[Address, float]:
    """Every number of the paper's three tables, computed from these moments."""
    wide, narrow = both_tables(moments)
    if marks_of(wide, narrow):
        raise EstimationError("maximum likelihood did not converge")
    tables = {
        "sargent_1": fill_estimates(Table(source), wide),
        "sargent_2": fill_estimates(Table(source), narrow),
        "sargent_lr": fill_information_tests(Table(source), wide, narrow),
    }
    return {
        (name, row, column): cell.value
        for name, table in tables.items()
        for row, column, _, cell in table.cells()
        if cell.value is not None
    }


def sargent_noise(data: Dataset, seed: int) -> Table:
    rates, generator = levels(data), np.random.default_rng([seed, 1978])
    draws = []
    for noise in NOISE * generator.standard_normal((DRAWS, *rates.shape)):
        try:
            draws.append(all_numbers(moments_of(rates + noise), data.source))
        except EstimationError:
            continue  # Counted in the note below.
    clean = all_numbers(moments_of(rates), data.source)
    spread = {
        address: np.quantile([draw[address] for draw in draws], [0.025, 0.975]) for address in clean
    }
    description = (
        f"noise of {100 * NOISE[0]:.0f} and {100 * NOISE[1]:.0f} basis points on the two rates"
    )
    bounds = {address: (float(low), float(high)) for address, (low, high) in spread.items()}
    table = Table(
        data.source,
        evidence=[Evidence("data", f"inside the 95% range under {description}", bounds)],
    )
    table.notes.append(
        f"The paper's design with independent normal {description}, {DRAWS} times; "
        f"{DRAWS - len(draws)} of the fits failed."
    )
    panel = table.add_panel("", [""], {"clean": "No noise", "low": "2.5%", "high": "97.5%"})
    shown = {
        ("sargent_1", f"ml/{name}", str(j)): rf"ML $\{name}_{j}$, Table 1"
        for name in ("alpha", "beta")
        for j in range(1, LAGS + 1)
    }
    for address, label in {**shown, **TESTS}.items():
        low, high = bounds[address]
        panel.add(
            "/".join(address),
            [label],
            {"clean": Cell(clean[address]), "low": Cell(low), "high": Cell(high)},
        )
    return table


def _add_four_tests(panel: Panel, key: str, wide: Fits, narrow: Fits, reading: Reading) -> None:
    tests = [
        wide.restriction_test,
        narrow.restriction_test,
        *information_tests(wide, narrow).values(),
    ]
    for (address, label), test in zip(TESTS.items(), tests, strict=True):
        panel.add(
            f"{key}/{address[0]}/{address[1]}",
            [label],
            chi_square_cells(test, marks_of(wide, narrow)),
            reading,
        )


def _add_spread_tests(panel: Panel, key: str, rates: Array) -> None:
    changes, spread = np.diff(rates, axis=0), rates[:, 1] - rates[:, 0]
    moments = var_moments(changes, LAGS, np.column_stack([np.ones(len(changes)), spread[:-1]]))
    without_spread = np.arange(len(moments.regressors)) < len(moments.regressors) - 1
    omitted = compare(least_squares(moments), least_squares(moments, without_spread), 2)
    panel.add(
        f"{key}/spread",
        ["The lagged spread does not belong (LR)"],
        chi_square_cells(omitted),
        "modern",
    )
    fit = least_squares(
        var_moments(np.column_stack([changes[:, 0], spread[1:]]), LAGS, np.ones(len(changes)))
    )
    test = campbell_shiller(fit, LAGS, FIVE_YEARS.periods)
    panel.add(
        f"{key}/campbell_shiller",
        ["Campbell and Shiller's restriction (Wald)"],
        chi_square_cells(test),
        "modern",
    )


def sargent_modern(data: Dataset) -> Table:
    table, rates = Table(data.source, scored="modern"), levels(data)
    _add_spread_tests(
        table.add_panel("The paper's sample, with the spread", ["Null"], TEST_COLUMNS),
        "paper",
        rates,
    )
    discounted = Discounted(1 / (1 + rates[:, 1].mean() / 400))
    panel = table.add_panel(
        "The paper's sample, with footnote 7's discounted weights", ["Null"], TEST_COLUMNS
    )
    _add_four_tests(panel, "discounted", *both_tables(moments_of(rates), discounted), "modern")
    end = str(min(pd.Period(LONGER_END), data.frame.dropna().index[-1]))
    longer, panel = (
        levels(data, START, end),
        table.add_panel(f"{START} to {end}", ["Null"], TEST_COLUMNS),
    )
    _add_four_tests(panel, "longer", *both_tables(moments_of(longer)), "modern")
    _add_spread_tests(panel, "longer", longer)
    table.notes.append(
        "The models with the spread have a constant. The quarterly discount factor is "
        f"{discounted.factor:.4f}, from the mean long rate; those weights are meant for very "
        "long bonds."
    )
    return table
