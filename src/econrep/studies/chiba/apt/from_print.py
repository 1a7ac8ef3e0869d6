"""What reads the print: which columns are negated, whether its premia fit, a lead for Table 3.9."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from econrep.estimation.linalg import orthonormal_basis
from econrep.estimation.results import Array, ChiSquareTest, likelihood_ratio_test, wald_test
from econrep.estimation.state_space.kalman import kalman_filter
from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.model import Model
from econrep.estimation.state_space.scores import observation_scores
from econrep.model.figure import BLUE, GREY, RED, grid, plot
from econrep.model.source import Source
from econrep.model.table import Address, Cell, Evidence, Mark, Rerun, Table
from econrep.printed.numbers import Printed, read_printed
from econrep.printed.tolerances import agreement
from econrep.studies.cells import LEVEL, chi_square, chi_square_cells, constant, fit_marks
from econrep.studies.chiba.apt.claims import SIGNS
from econrep.studies.chiba.apt.factors import FACTORS
from econrep.studies.chiba.apt.fits import Fits, Pricing, fit_given_premia
from econrep.studies.chiba.apt.model import (
    AUTHOR,
    METHODS,
    PROPER,
    RISKS,
    Method,
    exposures_of,
    slopes_on,
)
from econrep.studies.chiba.apt.omission import NULLS, omit, rotated
from econrep.studies.chiba.apt.samples import PORTFOLIOS, Inputs
from econrep.studies.chiba.apt.tables import TABLES, address

Bounds = dict[Address, tuple[float, float]]


@dataclass(frozen=True)
class Print:
    """One of Tables 3.5 to 3.8. In a matrix, rows are portfolios and columns are risks."""

    name: str
    printed: Printed

    def addresses(self, part: str) -> list[Address]:
        return [address(self.name, asset, risk, part) for asset in PORTFOLIOS for risk in RISKS]

    def matrix(self, part: str) -> Array:
        values = [self.printed[address].value for address in self.addresses(part)]
        return np.reshape(values, (len(PORTFOLIOS), len(RISKS)))

    @property
    def returns(self) -> Array:
        totals = (address(self.name, asset, "Return", "contribution") for asset in PORTFOLIOS)
        return np.array([self.printed[total].value for total in totals])

    def signs(self, exposures: Array) -> Array:
        """-1 for each printed column that points against the same column of `exposures`."""
        return np.where(np.vecdot(self.matrix("exposure").T, exposures.T) < 0, -1, 1)

    def distance(self, exposures: Array) -> float:
        """The root mean square gap of the exposures, signs aside."""
        gaps = self.matrix("exposure") - self.signs(exposures) * exposures
        return float(np.sqrt(np.mean(gaps**2)))

    def bounds(
        self, part: str, columns: Array, values: Array, margins: Array | float = 0
    ) -> Bounds:
        """Evidence for some columns of a matrix: `values`, give or take `margins`."""
        shape = (len(PORTFOLIOS), len(RISKS))
        chosen, low, high = (
            np.broadcast_to(matrix, shape).flat
            for matrix in (columns, values - margins, values + margins)
        )
        cells = zip(self.addresses(part), chosen, low, high, strict=True)
        return {address: (float(low), float(high)) for address, use, low, high in cells if use}


def _prints(published: list[Path]) -> dict[str, Print]:
    printed = read_printed(published)
    return {period: Print(name, printed) for name, period in TABLES.items()}


def _at_print(y: Array, x: Array, method: Method, exposures: Array, returns: Array) -> Cell:
    """The log-likelihood with these fixed, and the other parameters fitted."""
    effects = np.column_stack([returns, exposures[:, 1:]])
    model = Model(
        method.free_intercepts.pattern._replace(loadings=exposures[:, :1], effects=effects)
    )
    start = model.pattern._replace(noise=np.diag(0.2 * y.var(axis=0)), transition=np.zeros((1, 1)))
    found = fit(
        model, y, x, start=model.parameters(start), first_state=method.first_state, check=False
    )
    return Cell(float(found.log_likelihood), marks=fit_marks(found.converged, found.on_boundary))


def _shortfall(ours: Pricing, other: Cell) -> Cell:
    gap = None if other.value is None else ours.log_likelihood - other.value
    return Cell(gap, marks=tuple(dict.fromkeys(other.marks + ours.marks)))


def chiba_3_likelihood(inputs: Inputs, fits: Fits, published: list[Path]) -> Table:
    table = Table(inputs.source, "author", notes=inputs.late_starts(PORTFOLIOS + FACTORS))
    columns = {
        "maximum": r"Maximum $\log L$",
        "printed": "At the printed values",
        "shortfall": "Shortfall",
        "reversed": "Signs reversed",
        "undone": "Shortfall, signs undone",
    }
    panel = table.add_panel("", ["Period"], columns, 1)
    for period, page in _prints(published).items():
        signs, exposures = page.signs(fits[period, "author"].exposures[0]), page.matrix("exposure")
        for reading in ("author", "modern"):
            ours, (y, x) = fits[period, reading], inputs.sample(reading, period)
            as_printed, undone = (
                _at_print(y, x, METHODS[reading], values, page.returns)
                for values in (exposures, signs * exposures)
            )
            cells = {
                "maximum": Cell(ours.log_likelihood, marks=ours.marks),
                "printed": as_printed,
                "shortfall": _shortfall(ours, as_printed),
                "reversed": constant((signs[1:] < 0).sum()),
                "undone": _shortfall(ours, undone),
            }
            panel.add(period, [period], cells, reading)
    table.notes.append(
        "The printed exposures and expected returns are held fixed, and the other parameters are "
        "fitted. Signs reversed counts the observed factors whose printed exposures point against "
        "the author reading's."
    )
    return table


def _least_cosine(ours: Array, printed: Array) -> float:
    """Of like columns, once the latent loadings, which all resemble, are projected out."""
    basis = orthonormal_basis(ours[:, :1], "loadings")
    rests = [matrix[:, 1:] - basis @ (basis.T @ matrix[:, 1:]) for matrix in (ours, printed)]
    first, second = (rest / np.linalg.norm(rest, axis=0) for rest in rests)
    return float(np.vecdot(first.T, second.T).min())


def _sign_evidence(page: Print, ours: Pricing) -> list[Evidence]:
    negated, latent = page.signs(ours.exposures[0]) < 0, np.isin(RISKS, "UC")
    reasons = {
        "its column is printed negated together with its premium": negated & ~latent,
        "the latent factor's sign is arbitrary, and the print has the other": negated & latent,
    }
    return [
        Evidence(
            "sign",
            f"{reason}; ours agrees once negated",
            page.bounds("exposure", columns, -ours.exposures[0])
            | page.bounds("price", columns, -ours.premia[0]),
        )
        for reason, columns in reasons.items()
    ]


def _premium_evidence(page: Print, ours: Pricing, given: Pricing, test: ChiSquareTest) -> Evidence:
    """`given` is the author's fit at the printed premia. No margin is wider than the audit's."""
    signs, everywhere = page.signs(ours.exposures[0]), np.array(True)
    price_margins = np.minimum(given.premia[1], ours.premia[1]) + 1e-6
    margins = np.minimum(given.contributions[1], ours.contributions[1])
    return Evidence(
        "unidentified",
        f"a likelihood ratio of {test.statistic:.2f} on {test.df} degrees of freedom cannot tell "
        "the printed premia of the observed factors from ours, and given them this number agrees",
        page.bounds("price", everywhere, signs * given.premia[0], price_margins)
        | page.bounds("contribution", everywhere, given.contributions[0], margins),
    )


_CAUSE_COLUMNS = {
    "modern": "Neither",
    "unit_noise": r"$\Sigma = I$",
    "zero_start": "Zero start",
    "author": "Both",
    "reversed": "Negated",
    "cosine": "Least cosine",
    "claimed": "As claimed",
    "statistic": "LR",
    "df": "df",
    "p": "p-value",
}


def chiba_3_causes(inputs: Inputs, fits: Fits, published: list[Path]) -> Table:
    table = Table(inputs.source, "author")
    panel = table.add_panel("", ["Period"], _CAUSE_COLUMNS)
    undone: dict[Address, float] = {}
    for period, page in _prints(published).items():
        if reason := inputs.unlike_print(period):
            absent = dict.fromkeys(_CAUSE_COLUMNS, Cell(None, reason=reason))
            panel.add(period, [period], absent, "author")
            continue
        ours, proper = fits[period, "author"], fits[period, "modern"]
        (y, x), signs = inputs.sample("author", period), page.signs(ours.exposures[0])
        cells = {
            key: Cell(page.distance(found.exposures[0]), marks=found.marks)
            for key, found in (("modern", proper), ("author", ours))
        }
        for change in ("unit_noise", "zero_start"):
            rival = Method(**{change: True}).fit_full(y, x, check=False)
            marks = fit_marks(rival.converged, rival.on_boundary)
            cells[change] = Cell(page.distance(exposures_of(rival.system)), marks=marks)

        prices = signs * page.matrix("price")
        undone |= zip(page.addresses("price"), prices.flatten().tolist(), strict=True)
        premia = prices[0, 1:]
        restricted = fit_given_premia(y, x, premia)
        test = likelihood_ratio_test(proper.log_likelihood, restricted.log_likelihood, len(premia))
        marks = tuple(dict.fromkeys(proper.marks + restricted.marks))
        cells |= {
            "reversed": constant((signs[1:] < 0).sum()),
            "cosine": Cell(_least_cosine(signs * ours.exposures[0], page.matrix("exposure"))),
            "claimed": constant(np.sum(np.sign(premia) == [SIGNS[name] for name in FACTORS])),
            **chi_square_cells(test, marks),
        }
        panel.add(period, [period], cells, "author")

        table.evidence += _sign_evidence(page, ours)
        if Mark.UNCONVERGED not in marks and (test.p_value or 0) > LEVEL:
            given = fit_given_premia(y, x, premia, AUTHOR)
            # The author's own likelihood must be as flat as the sound one.
            his = likelihood_ratio_test(ours.log_likelihood, given.log_likelihood, len(premia))
            if Mark.UNCONVERGED not in given.marks and (his.p_value or 0) > LEVEL:
                table.evidence.append(_premium_evidence(page, ours, given, test))
    table.reruns.append(Rerun("undone", "the print's negated columns undone", undone))
    table.notes.append(
        "The first four columns are root mean square gaps between our 36 exposures and the "
        "printed ones, signs aside, with neither, one or both of the author's changes. With the "
        "zero start alone the likelihood has no upper bound, and a search may not end. Negated "
        "counts the observed factors whose printed exposures point against ours. The cosine is "
        "between like columns, signs undone and the latent loadings projected out. As claimed "
        "counts the printed premia that have the text's sign once the negations are undone, and LR "
        "tests those five premia in the modern reading."
    )
    return table


def lead_statistic(y: Array, x: Array, omitted: list[str]) -> tuple[ChiSquareTest, bool]:
    """(2.3.21) at the author's null, and whether that converged.

    It leaves out the first month and the intercepts' scores, and takes in those of the six
    variances, although they were not estimated.
    """
    null = omit(y, x, omitted, AUTHOR).null
    effects = np.linalg.lstsq(x, rotated(y, x, omitted) @ null.system.effects.T)[0].T
    system, model = null.system._replace(effects=effects), PROPER.free_intercepts
    tested, kept = slopes_on(omitted), slopes_on([name for name in FACTORS if name not in omitted])
    others = kept + [name for name in model.names if name not in model.names_in("effects")]
    scores = observation_scores(
        kalman_filter(system, y, x, first_state=AUTHOR.first_state),
        model.derivatives(model.parameters(system), tested + others),
    )[1:]
    own, rest = np.hsplit(scores, [len(tested)])
    partialled = own - rest @ np.linalg.lstsq(rest, own)[0]
    return wald_test(own.sum(axis=0), partialled.T @ partialled), bool(null.converged)


def chiba_3_lead(inputs: Inputs, published: list[Path]) -> Table:
    printed, table = read_printed(published), Table(inputs.source, "author")
    columns = {**{name: name for name in NULLS}, "within": "Within tolerance"}
    panel, bounds = table.add_panel("", ["Period"], columns, 1), {}
    for period in inputs.periods:
        if reason := inputs.unlike_print(period):
            panel.add(period, [period], dict.fromkeys(columns, Cell(None, reason=reason)), "author")
            continue
        cells, like_print = {}, Table(inputs.source)
        rows = like_print.add_panel("", [], {})
        for name, omitted in NULLS.items():
            test, converged = lead_statistic(*inputs.sample("author", period), omitted)
            cells[name] = chi_square(test, fit_marks(converged))
            rows.add(f"{period}/{name}", [], {"statistic": cells[name]})
            for column, value in (("statistic", test.statistic), ("p", test.p_value)):
                if converged and value is not None:
                    bounds["chiba_3_9", f"{period}/{name}", column] = value, value
        within, _ = agreement(printed, "chiba_3_9", like_print)
        panel.add(period, [period], {**cells, "within": constant(within)}, "author")
    table.evidence.append(
        Evidence("unexplained", "it agrees with the form of LM in chiba_3_lead", bounds)
    )
    table.notes.append(
        "The author's likelihood, with scores from the second month on. Only the tested scores "
        "are summed, as in (2.3.21), after partialling out those of the kept exposures, the "
        "factor's persistence and the six variances, but not of the intercepts. This form was "
        "picked from thousands for its fit to the print, and nothing confirms it out of sample, "
        "so it counts as no cause."
    )
    return table


@plot
def chiba_fig_3_causes(inputs: Inputs, fits: Fits, published: list[Path]) -> tuple[Figure, Source]:
    figure, axes = grid(1, 3, 2.4, sharex=True, sharey=True)
    prints = _prints(published)
    periods = [period for period in prints if not inputs.unlike_print(period)] or list(prints)
    printed = np.vstack([prints[period].matrix("exposure") for period in periods])
    proper, author = (
        np.vstack([fits[period, reading].exposures[0] for period in periods])
        for reading in ("modern", "author")
    )
    signs = np.repeat(
        [prints[period].signs(fits[period, "author"].exposures[0]) for period in periods], 6, axis=0
    )
    panels = {
        "Sound method": proper,
        r"$\Sigma = I$ and a zero start": author,
        "The same, signs undone": signs * author,
    }
    for axis, (title, ours) in zip(axes, panels.items(), strict=True):
        axis.axline((0, 0), slope=1, color=GREY, linewidth=0.5)
        for sign, colour, marker, label in ((1, BLUE, "o", "Same sign"), (-1, RED, "x", "Negated")):
            chosen = signs == sign
            axis.plot(
                ours[chosen],
                printed[chosen],
                marker,
                color=colour,
                markersize=2.5,
                markeredgewidth=0.6,
                label=label,
            )
        axis.set(title=title, xlabel="Our exposure")
    for axis in axes[:2]:
        axis.axline((0, 0), slope=-1, color=GREY, linewidth=0.5, linestyle=":")
    axes[0].set_ylabel("Printed exposure")
    axes[2].legend(loc="upper left", handletextpad=0)
    return figure, inputs.source
