"""The yields-macro model without restrictions and under the four nulls, in each reading."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from econrep.data.sources import MATURITIES
from econrep.estimation.linalg import with_constant
from econrep.estimation.results import Array, ChiSquareTest, likelihood_ratio_test, wald_test
from econrep.estimation.state_space.likelihood import Fit, fit
from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.smoother import smooth
from econrep.estimation.state_space.system import System
from econrep.estimation.var import Moments, least_squares
from econrep.model.table import Mark, Reading
from econrep.studies.cells import fit_marks
from econrep.studies.chiba.yield_curve.series import CURVE, DECAY, STATES, Inputs, nelson_siegel

_IS_MACRO = np.arange(len(STATES)) >= len(CURVE)
_MACRO_TO_YIELDS = np.outer(~_IS_MACRO, _IS_MACRO)
_ACROSS = _MACRO_TO_YIELDS | _MACRO_TO_YIELDS.T
_NONE = np.zeros_like(_ACROSS)
#: Where Gamma and Omega are zero. U is the unrestricted model.
NULLS = {
    "U": (_NONE, _NONE),
    "A": (_NONE, ~np.eye(len(STATES), dtype=bool)),
    "B": (_ACROSS, _ACROSS),
    "C": (_MACRO_TO_YIELDS, _ACROSS),
    "D": (_MACRO_TO_YIELDS.T, _ACROSS),
}
#: With Sigma = I some fits drift along a ridge for ever.
_MAX_ITERATIONS = 600


def _loaded(system: System, extra: Array) -> System:
    """Phi from lambda, and the intercepts from the states' means."""
    loadings = system.loadings.astype(extra.dtype)
    loadings[..., : len(MATURITIES), : len(CURVE)] = nelson_siegel(extra[..., -1])
    return system._replace(loadings=loadings, effects=loadings @ extra[..., :-1, None])


def yields_model(states: int, variance: float) -> Model:
    """States after the first three are observed exactly. The yields' `variance` may be `FREE`."""
    macro = states - len(CURVE)
    series = len(MATURITIES) + macro
    loadings = np.zeros((series, states))
    loadings[len(MATURITIES) :, len(CURVE) :] = np.eye(macro)
    noise = np.diag([variance] * len(MATURITIES) + [0] * macro)
    pattern = System(loadings, np.zeros((series, 1)), noise, *np.full((2, states, states), FREE))
    return Model(pattern, [*(f"mean {name}" for name in STATES[:states]), "lambda"], _loaded)


def restricted_var(states: Array, zeros: tuple[np.ndarray, np.ndarray]) -> tuple[Array, Array]:
    """[intercepts, Gamma] and Omega by least squares, equation by equation."""
    moments = Moments.of(states[1:], with_constant(states[:-1]))
    matrix = np.array(
        [least_squares(moments, np.append(True, ~row)).matrix[i] for i, row in enumerate(zeros[0])]
    )
    return matrix, np.where(zeros[1], 0, moments.residual_covariance(matrix))


def two_step_start(
    model: Model, y: Array, states: Array, zeros: tuple[np.ndarray, np.ndarray]
) -> Array:
    """Diebold and Li's estimates, pulled inside the stationary region if need be."""
    matrix, shocks = restricted_var(states, zeros)
    transition = matrix[:, 1:] * min(1, 0.998 / np.abs(np.linalg.eigvals(matrix[:, 1:])).max())
    errors = y[:, : len(MATURITIES)] - states[:, : len(CURVE)] @ nelson_siegel(np.array(DECAY)).T
    noise = np.diag(np.pad(np.mean(errors**2, axis=0), (0, y.shape[1] - len(MATURITIES))))
    return model.parameters(
        model.pattern._replace(noise=noise, transition=transition, shocks=shocks),
        [*states.mean(axis=0), DECAY],
    )


def _zero_names(model: Model, zeros: tuple[np.ndarray, np.ndarray], observed: bool) -> list[str]:
    if observed:
        return model.names_in("effects", np.pad(zeros[0], ((0, 0), (1, 0)))) + model.names_in(
            "noise", zeros[1]
        )
    return model.names_in("transition", zeros[0]) + model.names_in("shocks", zeros[1])


def fit_null(inputs: Inputs, reading: Reading, null: str) -> Fit:
    states, zeros = inputs.states.to_numpy(), NULLS[null]
    if reading == "author":
        # A VAR is the engine's model without a state; least squares is already its maximum.
        size = len(STATES)
        pattern = System(
            np.zeros((size, 1)),
            np.full((size, size + 1), FREE),
            np.full((size, size), FREE),
            np.zeros((1, 1)),
            np.eye(1),
        )
        model, (effects, noise) = Model(pattern), restricted_var(states, zeros)
        start = model.parameters(pattern._replace(effects=effects, noise=noise))
        return fit(
            model,
            states[1:],
            with_constant(states[:-1]),
            start=start,
            zero=_zero_names(model, zeros, True),
        )
    model, y = yields_model(len(STATES), 1.0 if reading == "text" else FREE), inputs.observed
    start = two_step_start(model, y, states, zeros)
    return fit(
        model,
        y,
        np.ones((len(y), 1)),
        start=start,
        zero=_zero_names(model, zeros, False),
        tolerance=1e-7,
        max_iterations=_MAX_ITERATIONS,
    )


@dataclass(frozen=True)
class Dynamics:
    """`transition` and `shocks` are pairs: estimates and standard errors."""

    transition: Array
    shocks: Array
    log_likelihood: float
    decay: float
    marks: tuple[Mark, ...]
    tests: dict[str, ChiSquareTest]


@dataclass(frozen=True)
class Estimates:
    nulls: dict[str, Dynamics]
    #: The unrestricted model's smoothed states
    states: pd.DataFrame


def estimate(inputs: Inputs, reading: Reading) -> Estimates:
    fits = {null: fit_null(inputs, reading, null) for null in NULLS}
    full, observed = fits["U"], reading == "author"
    model, unrestricted = full.model, full.estimate()
    nulls = {}
    for null, found in fits.items():
        own = found.estimate()
        pairs = np.array([own.coefficients, own.standard_errors])
        positions = model.positions
        transition, shocks = (
            (positions["effects"][:, 1:], positions["noise"])
            if observed
            else (positions["transition"], positions["shocks"])
        )
        decay = DECAY if observed else float(found.parameters[-1])
        marks = fit_marks(found.converged, found.on_boundary)
        nulls[null] = Dynamics(
            pairs[:, transition], pairs[:, shocks], float(found.log_likelihood), decay, marks, {}
        )
        if tested := _zero_names(model, NULLS[null], observed):
            at = model.indices(tested)
            tests = {
                "LM": found.lm_test(tested).test,
                "LR": likelihood_ratio_test(
                    float(full.log_likelihood), float(found.log_likelihood), len(tested)
                ),
                "Wald": wald_test(
                    unrestricted.coefficients[at], unrestricted.covariance[np.ix_(at, at)]
                ),
            }
            nulls[null] = replace(nulls[null], tests=tests)
    states = inputs.states.copy()
    if not observed:
        means = full.parameters[model.indices([f"mean {name}" for name in CURVE])]
        states[CURVE] = smooth(full.filtered).states[:, : len(CURVE)] + means
    return Estimates(nulls, states)
