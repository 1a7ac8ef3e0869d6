"""Tables 3.5 to 3.9."""

from functools import partial

from econrep.model.table import Cell, Reading, Table
from econrep.studies.cells import chi_square, chi_square_cells, coefficient, constant
from econrep.studies.chiba.apt.factors import FACTORS, PERIODS, PORTFOLIOS, Inputs
from econrep.studies.chiba.apt.fits import RISKS, Pricing, omission_tests, sample

Fits = dict[tuple[str, Reading], Pricing]
TABLES = {"chiba_3_5": "A", "chiba_3_6": "B", "chiba_3_7": "C", "chiba_3_8": "D"}
#: The thesis sets small and big portfolios side by side.
SIZES = {"S": "small", "B": "big"}
_PARTS = {"price": "Price", "exposure": "Exposure", "contribution": "Contribution"}


def _expected_returns(period: str, inputs: Inputs, fits: Fits) -> Table:
    table = Table(inputs.source, "author", notes=inputs.late_starts(PORTFOLIOS + FACTORS, period))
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
        "thesis gives no standard errors."
    )
    return table


chiba_3_5 = partial(_expected_returns, "A")
chiba_3_6 = partial(_expected_returns, "B")
chiba_3_7 = partial(_expected_returns, "C")
chiba_3_8 = partial(_expected_returns, "D")


def chiba_3_9(inputs: Inputs, fits: Fits) -> Table:
    table = Table(inputs.source, "author", notes=inputs.late_starts(PORTFOLIOS + FACTORS))
    columns = {
        "statistic": "LM",
        "df": "df",
        "p": "p-value",
        "information": "LM, information",
        "LR": "LR",
    }
    for period, (first, last) in PERIODS.items():
        panel = table.add_panel(f"{period}: {first} to {last}", ["Omitted"], columns)
        for name in ("ALL", *FACTORS):
            for reading in inputs.readings:
                full = fits[period, reading]
                tests = omission_tests(
                    *sample(inputs, reading, period), FACTORS if name == "ALL" else [name], full
                )
                others = {
                    "information": chi_square(tests.information, tests.marks),
                    "LR": chi_square(
                        tests.likelihood_ratio, tuple(dict.fromkeys(tests.marks + full.marks))
                    ),
                }
                panel.add(
                    f"{period}/{name}",
                    [name],
                    {**chi_square_cells(tests.outer_product, tests.marks), **others},
                    reading,
                )
    table.notes.append(
        "LM uses the outer product of the scores, as the thesis does; the next column uses the "
        "expected information. A premium has no score when its factor is omitted, so there are "
        "6 degrees of freedom for each factor, not the footnote's 7."
    )
    return table
