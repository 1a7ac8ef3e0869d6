"""Replications of one design: draw the samples, and run the programs on them in batches."""

import zlib
from collections.abc import Sequence
from math import ceil

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.system import System, simulate
from econrep.studies.chiba.monte_carlo import programs
from econrep.studies.chiba.monte_carlo.batch import ROUGH, TIGHT, Batch, Outcomes, joined
from econrep.studies.chiba.monte_carlo.designs import DESIGNS, NULL_DESIGNS, Design, tests_of

#: The programs between the author's and the text's run on a design's first so many replications.
RIVAL_REPLICATIONS = 200
#: Observations per batch: enough to spread Python's overhead, few enough to stay in the cache.
_BATCH = 400_000
#: NumPy copies rows shorter than its buffer before it broadcasts. Its usual size costs 7% here.
_BUFFER = 256
#: Replications lie this far apart in a design's stream: the step of NumPy's own `jumped`.
_STRIDE = 210306068529402873165736369884012333109


def true_system(design: Design) -> System:
    d = design
    return System(
        loadings=np.array([[d.phi11, d.phi12], [1.5, 0], [d.phi31, d.phi32]]),
        effects=np.array([[0.0], [d.beta2], [0]]),
        noise=np.array([[1, d.sigma21, d.sigma31], [d.sigma21, 1, 0], [d.sigma31, 0, d.sigma33]]),
        transition=np.diag([d.gamma1, 0.8]),
        shocks=np.eye(2),
    )


def draw(design: Design, seed: int, indices: Sequence[int]) -> tuple[Array, Array]:
    """Draw standard normals and x. A replication's depend on seed, design and index alone."""
    normals, x = np.empty((len(indices), design.T, 5)), np.empty((len(indices), design.T, 1))
    stream = np.random.PCG64DXSM([seed, zlib.crc32(design.name.encode())])
    generator, origin = np.random.Generator(stream), stream.state
    for row, index in enumerate(indices):
        stream.state = origin
        stream.advance(index * _STRIDE)
        generator.standard_normal(out=normals[row])
        generator.random(out=x[row])
    return normals, x


def replicate(
    design: Design,
    seed: int,
    indices: Sequence[int],
    tests: Sequence[str],
    *,
    by: Sequence[programs.Program] = (programs.TEXT,),
    tolerance: float = TIGHT,
) -> dict[str, Outcomes]:
    """The outcomes of each test by each program, under the program's `key`."""
    normals, x = draw(design, seed, indices)
    with np.errstate():  # It restores the buffer's size.
        np.setbufsize(_BUFFER)
        batch = Batch(simulate(true_system(design), normals, x), x, tests, tolerance)
        return {each.key(test): batch.outcomes(test, each) for each in by for test in tests}


def batches(design: Design, indices: Sequence[int]) -> list[Sequence[int]]:
    """Parts of about equal length, each small enough for one batch."""
    total = len(indices)
    count = ceil(total / max(_BATCH // design.T, 1))
    return [indices[total * n // count : total * (n + 1) // count] for n in range(count)]


def run(design: str, seed: int, first: int, stop: int) -> tuple[str, dict[str, Outcomes]]:
    """Run one job. Its memory is that of one batch, however many replications it has."""
    chosen, tests = DESIGNS[design], tests_of(DESIGNS[design])
    readings = (programs.AUTHOR, programs.TEXT)
    rivals = (*readings, programs.RIGHT_DATE, programs.BLOCK_NULL)
    early = range(first, min(stop, RIVAL_REPLICATIONS))
    plan = {
        early: programs.PROGRAMS if chosen in NULL_DESIGNS else rivals,
        range(first + len(early), stop): readings,
    }
    parts = [
        replicate(chosen, seed, batch, tests, by=by, tolerance=ROUGH)
        for indices, by in plan.items()
        for batch in batches(chosen, indices)
    ]
    found = {key: joined([part[key] for part in parts if key in part]) for key in parts[0]}

    # A rough fit stops short of a singular Sigma, so the few that come near one are done again.
    near = np.flatnonzero(np.any([found[test].near_boundary for test in tests], axis=0))
    for batch in batches(chosen, (first + near).tolist()):
        for test, again in replicate(chosen, seed, batch, tests).items():
            for kept, new in zip(found[test], again, strict=True):
                kept[np.array(batch) - first] = new
    return design, found
