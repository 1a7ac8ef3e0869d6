"""The search for one wrong observation behind the tables of 1982.

The month and its factors are chosen on Table II alone. Tables I and III then test the choice.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from econrep.data.dataset import Dataset
from econrep.estimation.results import Array
from econrep.model.claims import numbers_of
from econrep.model.table import Address, Cell, Evidence, Mark, Rerun, Table, se_column
from econrep.printed.numbers import Printed, read_printed, rows_of
from econrep.printed.tolerances import agreement
from econrep.studies.cells import fit_marks
from econrep.studies.hansen_singleton.faults import RIVALS, Scan, lognormal_by_month, mistyped
from econrep.studies.hansen_singleton.series import (
    CONSUMPTION,
    END,
    RETURNS,
    START,
    VAR_LAGS,
    real_series,
)
from econrep.studies.hansen_singleton.tables import (
    COLUMNS,
    Design,
    both_groups,
    lognormal,
    single_returns,
)

FACTORS = np.arange(70, 151, 2) / 100
RUNNERS_UP = 5
#: The share of Table I that the best month must bring within tolerance
ENOUGH = 0.75
#: Other ways to compute Table III. The paper does not say which its authors took.
FORMS = {
    "iterated": ("Iterated", Design(method="iterated")),
    "centred": ("Two-step, centred (footnote 8)", Design(centered=True)),
}
SHOWN = ("alpha", "se(alpha)", "statistic")


def _place(table: str, row: str, column: str) -> Address:
    """Table II is printed with its specifications across."""
    if table != "hs_2":
        return table, row, column
    return (table, "alpha", se_column(row)) if column == "se(alpha)" else (table, column, row)


def _rows(printed: Printed, table: str) -> list[str]:
    if table == "hs_2":
        return [f"{consumption}/{stock}" for consumption in CONSUMPTION for stock in RETURNS]
    return rows_of(printed, table)


def distance(printed: Printed, key: str, alpha: ArrayLike, se: ArrayLike, lr: ArrayLike) -> Array:
    """From one column of Table II: the squared gaps, each over about its tolerance in the audit."""
    their_alpha, their_se, their_lr, df = (
        printed[_place("hs_2", key, name)].value for name in (*SHOWN, "df")
    )
    return np.asarray(
        (np.subtract(alpha, their_alpha) / their_se) ** 2
        + (np.log(np.divide(se, their_se)) / np.log(1.25)) ** 2
        + np.subtract(lr, their_lr) ** 2 / (2 * df)
    )


def scan(data: Dataset, printed: Printed) -> Scan:
    """Each measure of consumption has its own factor, and its own two columns of Table II."""
    months = pd.DataFrame({"distance": 0.0}, index=pd.period_range(START, END, freq="M")[1:-1])
    clean = 0.0
    for consumption in CONSUMPTION:
        distances = np.zeros((len(months), len(FACTORS)))
        for stock in RETURNS:
            fits = lognormal_by_month(real_series(data, consumption, [stock]), VAR_LAGS, FACTORS)
            alpha, se = fits.coefficients[..., 0], np.sqrt(fits.covariance[..., 0, 0])
            key = f"{consumption}/{stock}"
            distances += distance(printed, key, alpha, se, fits.likelihood_ratio)
        months[consumption] = FACTORS[distances.argmin(axis=1)]
        months["distance"] += distances.min(axis=1)
        clean += distances[0, FACTORS == 1].item()
    return Scan(months, clean)


def hs_scan(data: Dataset, published: list[Path]) -> Scan:
    return scan(data, read_printed(published))


def _tables(data: Dataset, industries: Dataset | None = None) -> dict[str, Table]:
    tables = {"hs_2": lognormal(data), "hs_1": single_returns(data, Design())}
    return tables | ({"hs_3": both_groups(data, industries, Design())} if industries else {})


@dataclass(frozen=True)
class _Trial:
    """The paper's tables on one version of the data."""

    label: str
    tables: Mapping[str, Table]
    factors: Mapping[str, float]

    def gaps(self, printed: Printed, table: str) -> dict[str, float]:
        """Root mean squared, over the rows whose fits converged."""
        ours = numbers_of({table: self.tables[table]})
        gaps = {
            name: [ours[at] - printed[at].value for at in ours if at[2] == name and at in printed]
            for name in SHOWN
        }
        return {
            name: float(np.sqrt(np.mean(np.square(gap or np.nan)))) for name, gap in gaps.items()
        }

    def cells(self, printed: Printed, gaps_of: str) -> dict[str, Cell]:
        cells = {name: Cell(factor, digits=2) for name, factor in self.factors.items()}
        if "hs_2" in self.tables:
            ours = numbers_of({"hs_2": self.tables["hs_2"]})
            columns = [
                distance(printed, key, *(ours[_place("hs_2", key, name)] for name in SHOWN))
                for key in _rows(printed, "hs_2")
            ]
            cells["distance"] = Cell(float(np.sum(columns)), digits=2)
        for name, table in self.tables.items():
            converged = not any(Mark.UNCONVERGED in cell.marks for *_, cell in table.cells())
            cells[name] = Cell(
                agreement(printed, name, table)[0], marks=fit_marks(converged), digits=0
            )
        gaps = self.gaps(printed, gaps_of)
        return cells | {f"gap/{name}": Cell(gap) for name, gap in gaps.items()}


def _confirmed(printed: Printed, best: _Trial, others: list[_Trial]) -> bool:
    within, total = agreement(printed, "hs_1", best.tables["hs_1"])
    own = best.gaps(printed, "hs_1")
    return within >= ENOUGH * total and all(
        own[name] < other.gaps(printed, "hs_1")[name]
        for other in others
        for name in ("alpha", "statistic")
    )


def _points(tables: Mapping[str, Table]) -> dict[Address, tuple[float, float]]:
    return {address: (value, value) for address, value in numbers_of(tables).items()}


def _add_comparison(table: Table, printed: Printed, clean: _Trial, best: _Trial) -> None:
    versions = {
        "printed": ("printed", {address: number.value for address, number in printed.items()}),
        "clean": ("our data", numbers_of(clean.tables)),
        "mistyped": ("with fault", numbers_of(best.tables)),
    }
    columns = {
        f"{name}/{key}": f"{COLUMNS[name]}, {label}" if key == "printed" else label
        for name in SHOWN
        for key, (label, _) in versions.items()
    }
    for name, title in (
        ("hs_2", "Table II, on which the month was chosen"),
        ("hs_1", "Table I, out of sample"),
        ("hs_3", "Table III, out of sample"),
    ):
        panel = table.add_panel(title, [""], columns, 2)
        for row in _rows(printed, name):
            cells = {
                f"{column}/{key}": Cell(
                    numbers.get(_place(name, row, column)), reason="the fit did not converge"
                )
                for column in SHOWN
                for key, (_, numbers) in versions.items()
            }
            panel.add(f"{name}/{row}", [row.replace("/", ", ")], cells)


def hs_month(data: Dataset, industries: Dataset, found: Scan, published: list[Path]) -> Table:
    printed, ((month, factors), *next_best) = read_printed(published), found.ranked()
    faulty = mistyped(data, month, factors)
    clean = _Trial("No fault", _tables(data, industries), {})
    best = _Trial(str(month), _tables(faulty, industries), factors)
    months = {"clean": clean, "best": best} | {
        f"month/{rank}": _Trial(str(other), _tables(mistyped(data, other, sizes)), sizes)
        for rank, (other, sizes) in enumerate(next_best[:RUNNERS_UP], 2)
    }
    alone = _tables(mistyped(data, month, factors, deflator=False))
    rivals = {"rival/no_deflator": _Trial(f"{month}, with a sound deflator", alone, factors)} | {
        f"rival/{key}": _Trial(label, _tables(fault(data)), {})
        for key, (label, fault) in RIVALS.items()
    }
    forms = {"form/two_step": _Trial("Two-step", {"hs_3": best.tables["hs_3"]}, {})} | {
        f"form/{key}": _Trial(label, {"hs_3": both_groups(faulty, industries, design)}, {})
        for key, (label, design) in FORMS.items()
    }

    table = Table(data.source + industries.source)
    counts = {
        name: f"{numeral}, of {agreement(printed, name, best.tables[name])[1]}"
        for name, numeral in (("hs_2", "II"), ("hs_1", "I"), ("hs_3", "III"))
    }
    gaps = {f"gap/{name}": f"Gap, {COLUMNS[name]}" for name in SHOWN}
    columns = {name: name for name in CONSUMPTION} | {"distance": "Distance"} | counts | gaps
    for title, trials, shown, gaps_of in (
        ("The best months", months, columns, "hs_1"),
        ("Other faults", rivals, columns, "hs_1"),
        (f"Table III with {month} mistyped", forms, {"hs_3": counts["hs_3"]} | gaps, "hs_3"),
    ):
        panel = table.add_panel(title, [""], shown)
        for key, trial in trials.items():
            panel.add(key, [trial.label], trial.cells(printed, gaps_of))
    _add_comparison(table, printed, clean, best)

    others = [trial for trial in (months | rivals).values() if trial is not best]
    confirmed = _confirmed(printed, best, others)
    sizes = " and ".join(f"{factor:.2f} ({name})" for name, factor in factors.items())
    fault = f"real consumption of {month} times {sizes}, and its deflator divided by that"
    table.evidence.append(
        Evidence(
            "data" if confirmed else "unexplained",
            f"it agrees with {fault}; the month was chosen on Table II alone",
            _points(best.tables),
        )
    )
    if confirmed:
        label = f"consumption of {month} mistyped"
        table.reruns.append(Rerun("fault", label, numbers_of(best.tables)))
    for key, (label, _) in FORMS.items():
        lead = f"it agrees with {month} mistyped and another form of GMM: {label.lower()}"
        table.evidence.append(Evidence("unexplained", lead, _points(forms[f"form/{key}"].tables)))
    table.notes += [
        "A month's real consumption is multiplied by the factors under NDS and ND, and its "
        f"deflator is divided by them. All {len(found.months)} inner months and {len(FACTORS)} "
        f"factors from {FACTORS[0]:.2f} to {FACTORS[-1]:.2f} were tried on Table II alone. The "
        r"distance sums its squared gaps in $\alpha$, SE($\alpha$) and $\chi^2$, each over about "
        f"its tolerance; the median month's is {found.months['distance'].median():.2f}.",
        "II, I and III count the numbers within tolerance. Any large spike raises these counts, "
        "so it is the root mean squared gaps that tell months apart. They are Table I's in the "
        "first two panels.",
        f"The best month counts as a cause only if it brings {ENOUGH:.0%} of Table I within "
        r"tolerance, with smaller gaps in $\alpha$ and $\chi^2$ than every other row of the first "
        f"two panels. Here it {'does' if confirmed else 'does not'}. The other forms of GMM are "
        "leads only, as the paper does not say which it used. This is an inference: we have seen "
        "neither the authors' file nor the text of their Errata.",
    ]
    return table
