"""Tables 2.2 to 2.7, and the two tables that explain their odd rows."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from scipy.special import chdtri

from econrep.estimation.state_space.kalman import kalman_filter
from econrep.estimation.state_space.system import simulate
from econrep.model.source import Source
from econrep.model.table import Cell, Kind, Reading, Table, departures
from econrep.studies.cells import constant
from econrep.studies.chiba.monte_carlo.designs import (
    DF,
    EXPERIMENTS,
    LEVELS,
    THESIS_REPLICATIONS,
    Design,
)
from econrep.studies.chiba.monte_carlo.simulation import (
    RIVAL_REPLICATIONS,
    Outcomes,
    draw,
    joined,
    true_system,
)

Jobs = Mapping[str, tuple[str, dict[str, Outcomes]]]
_RATES = {str(level): f"{level}% level" for level in LEVELS}


def simulated(seed: int) -> Source:
    return Source("simulated", (f"The thesis's design, drawn with seed {seed}.",))


def pooled(jobs: Jobs, designs: Sequence[Design], test: str) -> Outcomes:
    names = {design.name for design in designs}
    return joined([found[test] for name, found in jobs.values() if name in names and test in found])


def rates(outcomes: Outcomes, df: int) -> dict[str, Cell]:
    defined = outcomes.statistics[~outcomes.failed]
    if not len(defined):
        return dict.fromkeys(_RATES, Cell(None, Kind.REJECTION_RATE, reason="every fit failed"))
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
    variants: dict[Reading, str] = {"text": test, "author": f"{test}/author"}
    table = Table(simulated(seed), "author")
    panel = table.add_panel(
        "",
        ["$T$", *map(_symbol, parameters)],
        {**_RATES, "boundary": "Boundary", "failed": "Failed"},
        1,
    )
    for design in designs:
        for reading, variant in variants.items():
            outcomes = pooled(jobs, [design], variant)
            counts = {
                "boundary": constant(outcomes.on_boundary.sum()),
                "failed": constant(outcomes.failed.sum()),
            }
            labels = [f"{getattr(design, parameter):g}" for parameter in ("T", *parameters)]
            panel.add(design.name, labels, {**rates(outcomes, DF[test]), **counts}, reading)
    count = len(outcomes.failed)
    if count < THESIS_REPLICATIONS:  # Fewer would widen the tolerance, and so improve the score.
        table.off_design = departures(
            {"replications": count}, {"replications": THESIS_REPLICATIONS}
        )
    table.notes.append(
        "The text reading uses the exact scores at the test's own null. The author reading fits "
        "the block-diagonal null from a first state of zero, and takes appendix A's terms from a "
        "smoother whose predictions are one date late."
    )
    table.notes.append(
        f"Percent rejected in {count:,} replications, on {DF[test]} degrees of freedom. "
        r"Boundary counts fits of the null with a singular $\Sigma$, which are in the rates. "
        "Failed counts those that found no maximum or have no statistic, which are not."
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
    table = Table(simulated(seed))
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
            normals, x = (drawn[0] for drawn in draw(design, seed, range(1)))
            y = simulate(system, normals, x)
            numbers = [
                *rotated.loadings[[0, 1, 2], [1, 1, 0]],
                *(kalman_filter(each, y, x).log_likelihood for each in (system, rotated)),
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
    """The weak-exogeneity test with exact scores on the wrong null, and on the wrong df."""
    table, power = Table(simulated(seed)), EXPERIMENTS["chiba_2_6"].designs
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
                rates(pooled(jobs, designs, f"weak_exogeneity{variant}"), df),
            )
    table.notes.append(
        "Percent rejected with exact scores, pooled over the rows. The text's null is the "
        r"triangular one; the block null also sets $\phi_{12} = \phi_{22} = 0$, and runs on "
        f"at most {RIVAL_REPLICATIONS} replications of each row. No variant is scored."
    )
    return table
