"""Tables 2.2 to 2.7, and the two tables that explain their odd rows."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from scipy.special import chdtri

from econrep.estimation.state_space.kalman import kalman_filter
from econrep.estimation.state_space.system import simulate
from econrep.model.source import Source
from econrep.model.table import Cell, Kind, Reading, Table
from econrep.studies.cells import constant
from econrep.studies.chiba.monte_carlo.designs import (
    EXPERIMENTS,
    LEVELS,
    THESIS_REPLICATIONS,
    Design,
)
from econrep.studies.chiba.monte_carlo.simulation import Outcomes, draw, joined, true_system

Jobs = Mapping[str, tuple[str, dict[str, Outcomes]]]
_DF = {"linear_dependency": 5, "weak_exogeneity": 3, "omitted_variable": 3}
_RATES = {str(level): f"{level}% level" for level in LEVELS}


def _source(seed: int) -> Source:
    return Source("simulated", (f"The thesis's design, drawn with seed {seed}.",))


def _pooled(jobs: Jobs, designs: Sequence[Design], test: str) -> Outcomes:
    names = {design.name for design in designs}
    return joined([outcomes[test] for name, outcomes in jobs.values() if name in names])


def _rates(outcomes: Outcomes, df: int) -> dict[str, Cell]:
    defined = outcomes.statistics[~np.isnan(outcomes.statistics)]
    cells = {}
    for level in LEVELS:
        share = np.mean(defined > chdtri(df, level / 100))
        error = np.sqrt(share * (1 - share) / len(defined))
        cells[str(level)] = Cell(
            100 * share, Kind.REJECTION_RATE, 100 * error, draws=(len(defined), THESIS_REPLICATIONS)
        )
    return cells


def _symbol(parameter: str) -> str:
    letters = parameter.rstrip("0123456789")
    return rf"$\{letters}_{{{parameter.removeprefix(letters)}}}$"


def _table(name: str, jobs: Jobs, seed: int) -> Table:
    test, parameters, designs = EXPERIMENTS[name]
    variants: dict[Reading, str] = {"text": test}
    table = Table(_source(seed))
    if test == "omitted_variable":
        variants["author"], table.scored = f"{test}/smoothed", "author"
        table.notes.append(
            "The text reading uses exact scores; the author reading puts appendix A's smoothed "
            "terms in their place."
        )
    panel = table.add_panel(
        "",
        ["$T$", *map(_symbol, parameters)],
        {**_RATES, "boundary": "Boundary", "failed": "Failed"},
        1,
    )
    for design in designs:
        for reading, variant in variants.items():
            outcomes = _pooled(jobs, [design], variant)
            failed = ~outcomes.converged | np.isnan(outcomes.statistics)
            counts = {
                "boundary": constant(outcomes.on_boundary.sum()),
                "failed": constant(failed.sum()),
            }
            labels = [f"{getattr(design, parameter):g}" for parameter in ("T", *parameters)]
            panel.add(design.name, labels, {**_rates(outcomes, _DF[test]), **counts}, reading)
    table.notes.append(
        f"Percent rejected in {len(failed):,} replications, on {_DF[test]} degrees of freedom. "
        r"Boundary counts fits of the null with a singular $\Sigma$; Failed, those that did not "
        "converge or have no statistic. Every statistic that exists is in the rates."
    )
    return table


chiba_2_2 = partial(_table, "chiba_2_2")
chiba_2_3 = partial(_table, "chiba_2_3")
chiba_2_4 = partial(_table, "chiba_2_4")
chiba_2_5 = partial(_table, "chiba_2_5")
chiba_2_6 = partial(_table, "chiba_2_6")
chiba_2_7 = partial(_table, "chiba_2_7")


def chiba_2_identification(seed: int) -> Table:
    """With gamma1 = gamma2 and Omega = I a rotation of the factors changes nothing observable."""
    table = Table(_source(seed))
    columns = {name: f"Rotated {_symbol(name)}" for name in ("phi12", "phi22", "phi31")}
    panel = table.add_panel(
        "",
        [f"True {_symbol('phi31')}"],
        {**columns, "true": r"$\log L$, true", "rotated": r"$\log L$, rotated"},
        4,
    )
    for design in EXPERIMENTS["chiba_2_6"].designs:
        if design.phi31 and design.T == Design().T:
            system = true_system(design)
            sine, cosine = system.loadings[2] / np.linalg.norm(system.loadings[2])
            rotation = np.array([[cosine, sine], [-sine, cosine]])
            rotated = system._replace(loadings=system.loadings @ rotation)
            y = simulate(system, draw(design, seed, range(1))[0][0])
            numbers = [
                *rotated.loadings[[0, 1, 2], [1, 1, 0]],
                *(kalman_filter(each, y).log_likelihood for each in (system, rotated)),
            ]
            panel.add(
                design.name,
                [f"{design.phi31:g}"],
                dict(zip(panel.columns, (Cell(float(number)) for number in numbers), strict=True)),
            )
    table.notes.append(
        r"A rotation moves $\phi_{31}$ into $\phi_{12}$ and $\phi_{22}$, which the null "
        "of weak exogeneity leaves free. The log-likelihoods are those of the design's first "
        "sample: where they are equal, the design lies inside the null."
    )
    return table


def chiba_2_nulls(jobs: Jobs, seed: int) -> Table:
    """The weak-exogeneity test on the wrong null, and with the wrong degrees of freedom."""
    table, power = Table(_source(seed)), EXPERIMENTS["chiba_2_6"].designs
    groups = {
        "size": ("Table 2.3", EXPERIMENTS["chiba_2_3"].designs),
        "phi31": (f"Table 2.6, {_symbol('phi31')}", [design for design in power if design.phi31]),
        "sigma31": (
            f"Table 2.6, {_symbol('sigma31')}",
            [design for design in power if design.sigma31],
        ),
    }
    panel = table.add_panel("", ["Rows", "Null fitted", "df"], _RATES, 1)
    for key, (label, designs) in groups.items():
        for null, variant, df in (
            ("triangular", "", 3),
            ("block", "/block", 3),
            ("block", "/block", 2),
        ):
            panel.add(
                f"{key}/{null}/{df}",
                [label, null, str(df)],
                _rates(_pooled(jobs, designs, f"weak_exogeneity{variant}"), df),
            )
    table.notes.append(
        "Percent rejected, pooled over the rows. The text's null is the triangular one; the "
        r"block null also sets $\phi_{12} = \phi_{22} = 0$. No variant is scored."
    )
    return table
