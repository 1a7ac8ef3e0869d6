"""Three state-space fits that strain the engine, each from a process of its own.

python benchmarks/hard_models.py [unsettled | wide | large]
"""

import resource
import subprocess
import sys
import warnings

import numpy as np
from conditions import restart_if_needed, timed

from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.system import System, simulate

SLOWER, MEGABYTES = 3, 1000


def require(holds, failure):
    if not holds:
        raise SystemExit(failure)


def factor_panel(series, factors, dates):
    generator = np.random.default_rng(0)
    persistence, identity = np.diag(np.linspace(0.9, 0.4, factors)), np.eye(factors)
    truth = System(
        generator.uniform(-1, 1, (series, factors)), [], np.eye(series), persistence, identity
    )
    y = simulate(truth, generator.standard_normal((dates, factors + series)))
    free = np.full((series, factors), FREE)
    model = Model(System(free, [], np.diag([FREE] * series), np.diag([FREE] * factors), identity))
    found, seconds = timed(fit, model, y, start=model.parameters(truth))
    estimate, more = timed(found.estimate)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    print(
        f"{series} series, K = {factors}, T = {dates:,}, {len(model.names)} parameters: "
        f"{seconds:.1f} s, standard errors {more:.1f} s, {peak:.0f} MB at most"
    )
    require(found.converged and np.isfinite(estimate.standard_errors).all(), "the fit failed")
    require(peak < MEGABYTES, f"more than {MEGABYTES} MB")


def unsettled():
    """Differenced white noise is an MA(1) with a unit root, at which P falls like 1 / t."""
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    y, start = np.diff(np.random.default_rng(0).standard_normal(5001)), [-0.5, 1]
    model = Model(System([[1, FREE]], [], 0, [[0, 0], [1, 0]], [[FREE, 0], [0, 0]]))
    peer, rounds = SARIMAX(y, order=(0, 0, 1)), []
    for _ in range(5):
        ours, own = timed(fit, model, y, start=start)
        theirs, seconds = timed(peer.fit, start, disp=False)
        rounds.append((own, seconds))
    own, seconds = np.median(rounds, axis=0)
    print(
        f"MA(1) with a unit root, T = 5,000: {own:.2f} s, log L {ours.log_likelihood:.3f}; "
        f"statsmodels {seconds:.2f} s, log L {theirs.llf:.3f}; ratio {own / seconds:.1f}"
    )
    require(ours.converged and ours.log_likelihood > theirs.llf - 1e-3, "the fit fell short")
    require(own < SLOWER * seconds, f"more than {SLOWER} times statsmodels' time")


CASES = {
    "unsettled": unsettled,
    "wide": lambda: factor_panel(60, 1, 120),
    "large": lambda: factor_panel(100, 8, 5000),
}

if __name__ == "__main__":
    restart_if_needed()
    warnings.simplefilter("ignore")
    if sys.argv[1:]:
        CASES[sys.argv[1]]()
    else:
        sys.exit(max(subprocess.call([sys.executable, __file__, case]) for case in CASES))
