"""Replications of one design: draw, fit the nulls, compute the LM statistics."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from econrep.estimation.factor_tests import FactorModel
from econrep.estimation.lagrange import lagrange_multiplier, with_ones
from econrep.estimation.results import Array
from econrep.estimation.state_space.likelihood import Fit, fit
from econrep.estimation.state_space.scores import scores_and_ones
from econrep.estimation.state_space.smoother import smoothed_terms
from econrep.estimation.state_space.system import System, simulate
from econrep.studies.chiba.monte_carlo.designs import DESIGNS, Design, tests_of

SERIES, FACTORS = (2, 1), (1, 1)
#: Observations per batch: enough to spread Python's overhead, few enough to stay in the cache.
_BATCH = 250_000
#: Leaves an error of about 1e-4 in an LM statistic, far below the simulation error.
_TOLERANCE = 1e-4
#: Replications lie this far apart in a design's stream: the step of NumPy's own `jumped`.
_STRIDE = 210306068529402873165736369884012333109


class Outcomes(NamedTuple):
    """One value for each replication."""

    statistics: Array
    converged: np.ndarray
    on_boundary: np.ndarray


def true_system(design: Design) -> System:
    d = design
    return System(
        np.array([[d.phi11, d.phi12], [1.5, 0], [d.phi31, d.phi32]]),
        np.array([[0.0], [d.beta2], [0]]),
        np.array([[1, d.sigma21, d.sigma31], [d.sigma21, 1, 0], [d.sigma31, 0, d.sigma33]]),
        np.diag([d.gamma1, 0.8]),
        np.eye(2),
    )


def draw(design: Design, seed: int, indices: range) -> tuple[Array, Array]:
    """Standard normals and x. A replication's draws depend on seed, design and index alone."""
    normals, x = np.empty((len(indices), design.T, 5)), np.empty((len(indices), design.T, 1))
    stream = np.random.PCG64DXSM([seed, zlib.crc32(design.name.encode())])
    generator, origin = np.random.Generator(stream), stream.state
    for row, index in enumerate(indices):
        stream.state = origin
        stream.advance(index * _STRIDE)
        generator.standard_normal(out=normals[row])
        generator.random(out=x[row])
    return normals, x


def _outcomes(null: Fit, columns: Array, df: int) -> Outcomes:
    return Outcomes(lagrange_multiplier(columns, df).effective, null.converged, null.on_boundary)


def replicate(
    design: Design, seed: int, indices: range, tests: Sequence[str]
) -> dict[str, Outcomes]:
    """Each test with exact scores, and its variants under `<test>/<variant>`."""
    normals, x = draw(design, seed, indices)
    y = simulate(true_system(design), normals, x)
    with_x = "omitted_variable" in tests
    model = FactorModel(SERIES, FACTORS, int(with_x))
    start, effects = model.start(y), model.names_in("effects")
    dependency, exogeneity = (
        model.restrictions("linear_dependency")[1],
        model.restrictions("weak_exogeneity_2")[1],
    )

    def fit_null(zero: list[str]) -> Fit:
        return fit(
            model, y, x if with_x else None, start=start, zero=zero + effects, tolerance=_TOLERANCE
        )

    # All tests on the block null take their columns from one pass of the scores.
    block = fit_null(dependency)
    tested = effects + dependency * any(test != "omitted_variable" for test in tests)
    scores = scores_and_ones(block.filtered, block.derivatives(tested))
    names = [*block.free, *tested]

    def on_block_null(these: list[str]) -> Outcomes:
        rows = [names.index(name) for name in (*block.free, *these)] + [-1]
        return _outcomes(block, (scores if these == tested else scores[:, rows]).mT, len(these))

    outcomes = {}
    if "linear_dependency" in tests:
        outcomes["linear_dependency"] = on_block_null(dependency)
    if with_x:
        outcomes["omitted_variable"] = on_block_null(effects)
        terms = smoothed_terms(block.filtered, block.derivatives(effects))
        outcomes["omitted_variable/smoothed"] = _outcomes(block, with_ones(terms), len(effects))
    if "weak_exogeneity" in tests:
        null = fit_null(exogeneity)
        outcomes["weak_exogeneity"] = Outcomes(
            null.lm_test(exogeneity).effective, null.converged, null.on_boundary
        )
        outcomes["weak_exogeneity/block"] = on_block_null(exogeneity)
    return outcomes


def joined(parts: Sequence[Outcomes]) -> Outcomes:
    return Outcomes(*map(np.concatenate, zip(*parts, strict=True)))


def batches(design: Design, indices: range) -> list[range]:
    size = max(_BATCH // design.T, 1)
    return [indices[first : first + size] for first in range(0, len(indices), size)]


def run(design: str, seed: int, first: int, stop: int) -> tuple[str, dict[str, Outcomes]]:
    """One job. Its memory is that of one batch, however many replications it has."""
    chosen = DESIGNS[design]
    parts = [
        replicate(chosen, seed, indices, tests_of(chosen))
        for indices in batches(chosen, range(first, stop))
    ]
    return design, {test: joined([part[test] for part in parts]) for test in parts[0]}
