"""Tables I to III, and the rows of the Errata."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from econrep.data.dataset import Dataset
from econrep.errors import EstimationError
from econrep.estimation.euler import euler_equation, lognormal_var
from econrep.estimation.gmm import Method, gmm
from econrep.estimation.results import Array, ChiSquareTest, Estimate
from econrep.model.source import Source
from econrep.model.table import Cell, Table, departures
from econrep.studies.cells import chi_square_cells, coefficient, fit_marks
from econrep.studies.hansen_singleton.series import (
    CONSUMPTION,
    END,
    INDUSTRIES,
    INDUSTRY_END,
    RETURNS,
    START,
    STARTING_VALUES,
    real_series,
)

LAGS, VAR_LAGS = (1, 2, 4, 6), 6
COLUMNS = {
    "alpha": r"$\alpha$",
    "se(alpha)": r"SE($\alpha$)",
    "beta": r"$\beta$",
    "se(beta)": r"SE($\beta$)",
    "statistic": r"$\chi^2$",
    "df": "DF",
    "prob": "Prob",
}
_PROB = "Prob is the probability of a smaller statistic, so values above 0.95 reject at 5%."


@dataclass(frozen=True)
class Design:
    start: str = START
    end: str = END
    #: NLAG for every table, or None for each table's own
    lags: Sequence[int] | None = None
    method: Method = "two_step"

    def described(self) -> dict[str, object]:
        lags = list(self.lags) if self.lags else "set by table"
        return {"the sample": f"{self.start} to {self.end}", "NLAG": lags, "GMM": self.method}

    def table(self, source: Source) -> Table:
        note = (
            f"{self.method.replace('_', '-').capitalize()} GMM on data from {self.start} to "
            f"{self.end}. {_PROB}"
        )
        return Table(
            source, off_design=departures(self.described(), Design().described()), notes=[note]
        )


def _cells(fit: Estimate, test: ChiSquareTest) -> dict[str, Cell]:
    marks = fit_marks(fit.convergence.converged)
    pairs = zip(("alpha", "beta"), fit.coefficients, fit.standard_errors, strict=True)
    return {
        **{name: coefficient(value, se, marks) for name, value, se in pairs},
        **chi_square_cells(test, marks, cdf=True),
    }


def gmm_cells(
    series: tuple[Array, Array], lags: int, method: Method = "two_step"
) -> dict[str, Cell]:
    try:
        fit = gmm(*euler_equation(*series, lags), STARTING_VALUES, method=method)
    except EstimationError as error:
        raise EstimationError(f"NLAG = {lags}: {error}") from None
    return _cells(fit, fit.j_test)


def _single_returns(data: Dataset, design: Design, pairs: Sequence[tuple[str, str]]) -> Table:
    if tuple(design.lags or ()) == LAGS:
        design = replace(design, lags=None)
    table = design.table(data.source)
    panel = table.add_panel("", ["Cons.", "Return", "NLAG"], COLUMNS, 4)
    for (consumption, stock), lags in product(pairs, design.lags or LAGS):
        series = real_series(data, consumption, [stock], design.start, design.end)
        panel.add(
            f"{consumption}/{stock}/{lags}",
            [consumption, stock, str(lags)],
            gmm_cells(series, lags, design.method),
        )
    return table


def hs_1(data: Dataset, start: str, end: str, lags: list[int] | None, method: Method) -> Table:
    return _single_returns(
        data, Design(start, end, lags, method), list(product(CONSUMPTION, RETURNS))
    )


def hs_errata(data: Dataset, start: str, end: str, lags: list[int] | None, method: Method) -> Table:
    table = _single_returns(data, Design(start, end, lags, method), [("ND", "VWR")])
    table.notes.append(
        "The printed values are second-hand: QuantEcon's lecture on the paper quotes these "
        "rows of the Errata."
    )
    return table


def hs_2(data: Dataset, start: str, end: str, var_lags: int) -> Table:
    off_design = departures(
        {"the sample": f"{start} to {end}", "the VAR's order": var_lags},
        {"the sample": f"{START} to {END}", "the VAR's order": VAR_LAGS},
    )
    note = (
        f"A VAR({var_lags}) in logs on data from {start} to {end}; the statistic is the "
        f"likelihood ratio. {_PROB}"
    )
    table = Table(data.source, off_design=off_design, notes=[note])
    fits = {}
    for consumption, stock in product(CONSUMPTION, RETURNS):
        fit = lognormal_var(*real_series(data, consumption, [stock], start, end), var_lags)
        fits[f"{consumption}/{stock}"] = _cells(fit, fit.likelihood_ratio)
    panel = table.add_panel("", [""], {key: key.replace("/", ", ") for key in fits}, 4)
    for row in ("alpha", "beta", "statistic", "df", "prob"):
        panel.add(row, [COLUMNS[row]], {key: cells[row] for key, cells in fits.items()})
    return table


def hs_3(
    data: Dataset, industries: Dataset, start: str, end: str, lags: list[int] | None, method: Method
) -> Table:
    table = Design(start, end, lags, method).table(data.source + industries.source)
    for key, title, stocks, names, last, own_lags in (
        ("aggregate", "Equally and value-weighted returns", data, RETURNS, end, (1, 2, 4)),
        (
            "industries",
            "Three industries",
            industries,
            INDUSTRIES,
            INDUSTRY_END if end == END else end,
            (1, 4),
        ),
    ):
        panel = table.add_panel(f"{title}, to {last}", ["Cons.", "NLAG"], COLUMNS, 4)
        for consumption, count in product(CONSUMPTION, lags or own_lags):
            series = real_series(data, consumption, names, start, last, stocks)
            panel.add(
                f"{key}/{consumption}/{count}",
                [consumption, str(count)],
                gmm_cells(series, count, method),
            )
    return table
