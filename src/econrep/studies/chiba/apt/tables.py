"""Tables 3.5 to 3.9."""

from dataclasses import replace
from functools import partial

from econrep.model.table import Address, Cell, Mark, Reading, Table
from econrep.studies.cells import chi_square, chi_square_cells, coefficient, constant
from econrep.studies.chiba.apt.factors import FACTORS
from econrep.studies.chiba.apt.fits import Fits, Pricing
from econrep.studies.chiba.apt.model import METHODS, RISKS
from econrep.studies.chiba.apt.omission import NULLS, Omission, omit
from econrep.studies.chiba.apt.samples import PORTFOLIOS, Inputs

TABLES = {"chiba_3_5": "A", "chiba_3_6": "B", "chiba_3_7": "C", "chiba_3_8": "D"}
#: The thesis sets small and big portfolios side by side.
SIZES = {"S": "small", "B": "big"}
_TESTS = {
    "statistic": "LM",
    "df": "df",
    "p": "p-value",
    "information": "LM, information",
    "LR": "LR",
    "p_information": "p-value, information",
}
_PARTS = {"price": "Price", "exposure": "Exposure", "contribution": "Contribution"}


def address(table: str, asset: str, row: str, part: str) -> Address:
    """Where a portfolio's price, exposure or contribution is printed, for a risk or `Return`."""
    return table, f"{asset[1]}/{row}", f"{SIZES[asset[0]]}/{part}"


def _expected_returns(period: str, inputs: Inputs, fits: Fits) -> Table:
    notes = inputs.late_starts(PORTFOLIOS + FACTORS, period)
    if inputs.off_design:
        notes.append(f"The sample is {inputs.span(period)}, not the title's.")
    table = Table(inputs.source, inputs.scored, inputs.unlike_print(period), notes=notes)
    for style in "VNG":
        columns = {
            f"{size}/{part}": f"{label}, {letter}{style}"
            for letter, size in SIZES.items()
            for part, label in _PARTS.items()
        }
        panel = table.add_panel("", [""], columns)
        for reading in inputs.readings:
            fit = fits[period, reading]
            assets = {size: PORTFOLIOS.index(letter + style) for letter, size in SIZES.items()}
            for k, risk in enumerate(RISKS):
                cells: dict[str, Cell] = {}
                for size, i in assets.items():
                    pairs = (fit.premia[:, k], fit.exposures[:, i, k], fit.contributions[:, i, k])
                    cells |= {
                        f"{size}/{part}": coefficient(value, se, fit.marks)
                        for part, (value, se) in zip(_PARTS, pairs, strict=True)
                    }
                panel.add(f"{style}/{risk}", [risk], cells, reading)
            totals = {
                f"{size}/contribution": coefficient(fit.returns[0, i], fit.returns[1, i], fit.marks)
                for size, i in assets.items()
            }
            panel.add(f"{style}/Return", ["Return"], totals, reading)
    panel = table.add_panel(
        "",
        [""],
        {"loglik": r"$\log L$", "T": "$T$", "gamma": r"$\gamma$", "variance": "Smallest variance"},
    )
    for reading in inputs.readings:
        fit = fits[period, reading]
        numbers = {
            "loglik": fit.log_likelihood,
            "gamma": fit.system.transition.item(),
            "variance": fit.system.noise.diagonal().min(),
        }
        panel.add(
            "fit",
            ["Fit"],
            {
                "T": constant(fit.observations),
                **{key: Cell(value, marks=fit.marks) for key, value in numbers.items()},
            },
            reading,
        )
    table.notes.append(
        "UC is the latent factor, signed so that the portfolios load on it positively. The "
        "thesis gives no standard errors. The author reading fixes every variance at one and "
        "starts the factor at zero, and its standard errors take that model as true. The modern "
        "reading does neither, on the same series."
    )
    return table


chiba_3_5 = partial(_expected_returns, "A")
chiba_3_6 = partial(_expected_returns, "B")
chiba_3_7 = partial(_expected_returns, "C")
chiba_3_8 = partial(_expected_returns, "D")


def _test_cells(tests: Omission, full: Pricing, reading: Reading) -> dict[str, Cell]:
    marks = tests.marks
    information = chi_square_cells(tests.information, marks)
    ratio = tests.likelihood_ratio(full.log_likelihood)
    cells = {
        **chi_square_cells(tests.outer_product, marks),
        "information": information["statistic"],
        "LR": chi_square(ratio, tuple(dict.fromkeys(marks + full.marks))),
    }
    # With Sigma = I the expected information is not the scores' variance.
    return cells if reading == "author" else {**cells, "p_information": information["p"]}


def _unscored(cell: Cell, reason: str) -> Cell:
    return replace(cell, marks=(*cell.marks, Mark.OFF_DESIGN), reason=cell.reason or reason)


def chiba_3_9(inputs: Inputs, fits: Fits) -> Table:
    notes = inputs.late_starts(PORTFOLIOS + FACTORS)
    table = Table(inputs.source, inputs.scored, inputs.off_design, notes=notes)
    for period in inputs.periods:
        panel = table.add_panel(f"{period}: {inputs.span(period)}", ["Omitted"], _TESTS)
        reason = "" if inputs.off_design else inputs.unlike_print(period)
        for reading in inputs.readings:
            y, x = inputs.sample(reading, period)
            for name, omitted in NULLS.items():
                tests = omit(y, x, omitted, METHODS[reading])
                cells = _test_cells(tests, fits[period, reading], reading)
                if reading == "author" and reason:
                    cells = {key: _unscored(cell, reason) for key, cell in cells.items()}
                panel.add(f"{period}/{name}", [name], cells, reading)
    table.notes.append(
        "LM uses the outer product of the scores, as the thesis does, and rejects too often in "
        "samples of this size; the sound verdicts use the expected information. A premium has no "
        "score when its factor is omitted, so LM has 6 degrees of freedom for each factor, as the "
        "printed p-values do. LR also tests the premium, and has the footnote's 7."
    )
    return table
