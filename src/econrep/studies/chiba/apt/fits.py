"""R(t) = [lambda, Phi] p + Phi x(t) + lambda f(t) + u(t), with one latent AR(1) factor f."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from econrep.estimation.derivatives import complex_step
from econrep.estimation.lagrange import information_test
from econrep.estimation.linalg import orthonormal_basis, with_constant
from econrep.estimation.results import Array, ChiSquareTest, likelihood_ratio_test
from econrep.estimation.state_space.information import expected_information
from econrep.estimation.state_space.likelihood import Fit, fit
from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.smoother import total_score
from econrep.estimation.state_space.system import System
from econrep.model.table import Mark, Reading
from econrep.studies.cells import fit_marks
from econrep.studies.chiba.apt.factors import FACTORS, PERIODS, PORTFOLIOS, Inputs

RISKS = ["UC", *FACTORS]
#: Under some nulls the premia drift without end; such a fit is marked.
_MAX_ITERATIONS = 300
_ASSETS = len(PORTFOLIOS)
_PATTERN = System(
    np.full((_ASSETS, 1), FREE),
    np.full((_ASSETS, len(RISKS)), FREE),
    np.diag(np.full(_ASSETS, FREE)),
    np.array([[FREE]]),
    np.eye(1),
)


def _exposures(system: System) -> Array:
    return np.concatenate([system.loadings, system.effects[..., 1:]], axis=-1)


def _priced(system: System, premia: Array) -> System:
    intercepts = _exposures(system) @ premia[..., None]
    return system._replace(effects=np.concatenate([intercepts, system.effects[..., 1:]], axis=-1))


#: Six premia for six intercepts restrict nothing, so the full model is fitted with free intercepts.
FREE_INTERCEPTS = Model(_PATTERN)
PRICED = Model(
    _PATTERN._replace(effects=np.tile([0, *[FREE] * len(FACTORS)], (_ASSETS, 1))), RISKS, _priced
)


def sample(inputs: Inputs, reading: Reading, period: str) -> tuple[Array, Array]:
    """Excess returns, and a constant with the factors."""
    frame = inputs.select(PORTFOLIOS + FACTORS, period)[reading].frame.dropna()
    y, x = frame[PORTFOLIOS].to_numpy(), with_constant(frame[FACTORS].to_numpy())
    orthonormal_basis(np.hstack([x, y]), "factors and portfolios")
    return y, x


def starting_system(y: Array, x: Array, kept: np.ndarray) -> System:
    """Least squares on the `kept` columns of x, and the residuals' first principal component."""
    effects = np.zeros((y.shape[1], x.shape[1]))
    effects[:, kept] = np.linalg.lstsq(x[:, kept], y)[0].T
    covariance = np.cov((y - x @ effects.T).T)
    sizes, vectors = np.linalg.eigh(covariance)
    loadings = np.sqrt(sizes[-1]) * vectors[:, -1:] * np.sign(vectors[:, -1].sum())
    return System(
        loadings,
        effects,
        np.diag(np.diag(covariance - loadings @ loadings.T)),
        np.zeros((1, 1)),
        np.eye(1),
    )


def marks_of(found: Fit) -> tuple[Mark, ...]:
    """A variance within one standard error of zero counts as on the boundary."""
    estimate, noise = found.estimate(), found.model.indices(found.model.names_in("noise"))
    near_zero = (estimate.coefficients[noise] < estimate.standard_errors[noise]).any()
    return fit_marks(found.converged, found.on_boundary or near_zero)


def _breakdown(parameters: Array) -> list[Array]:
    """Premia, exposures, their products and the expected returns."""
    system = FREE_INTERCEPTS.system(parameters)
    exposures, intercepts = _exposures(system), system.effects[..., :1]
    premia = np.linalg.solve(exposures, intercepts).mT
    return [premia[..., 0, :], exposures, premia * exposures, intercepts[..., 0]]


@dataclass(frozen=True)
class Pricing:
    """Each array is a pair: estimates, and their delta-method standard errors."""

    premia: Array
    exposures: Array
    contributions: Array
    returns: Array
    system: System
    log_likelihood: float
    observations: int
    marks: tuple[Mark, ...]


def fit_pricing(y: Array, x: Array) -> Pricing:
    start = starting_system(y, x, np.ones(x.shape[1], dtype=bool))
    found = fit(FREE_INTERCEPTS, y, x, start=FREE_INTERCEPTS.parameters(start))
    estimate = found.estimate()
    slopes = complex_step(_breakdown, estimate.coefficients, np.eye(len(estimate.coefficients)))
    premia, exposures, contributions, returns = (
        np.array(
            [values, np.sqrt(np.einsum("p...,pq,q...->...", slope, estimate.covariance, slope))]
        )
        for values, slope in zip(_breakdown(estimate.coefficients), slopes, strict=True)
    )
    return Pricing(
        premia,
        exposures,
        contributions,
        returns,
        found.system,
        float(found.log_likelihood),
        len(y),
        marks_of(found),
    )


@dataclass(frozen=True)
class Omission:
    outer_product: ChiSquareTest
    information: ChiSquareTest
    likelihood_ratio: ChiSquareTest
    marks: tuple[Mark, ...]


def omission_tests(y: Array, x: Array, omitted: Sequence[str], full: Pricing) -> Omission:
    """The null drops these factors and their premia. Such a premium has no score, so no df."""
    kept = ~np.isin(RISKS, omitted)
    tested = PRICED.names_in("effects", np.tile(~kept, (_ASSETS, 1)))
    start = starting_system(y, x, kept)
    whiten = np.linalg.inv(np.linalg.cholesky(start.loadings @ start.loadings.T + start.noise))
    premia = np.linalg.lstsq(whiten @ _exposures(start), whiten @ start.effects[:, 0])[0]
    null = fit(
        PRICED,
        y,
        x,
        start=PRICED.parameters(start, list(premia)),
        zero=[*tested, *omitted],
        tolerance=1e-7,
        max_iterations=_MAX_ITERATIONS,
    )
    derivatives = null.derivatives(tested)
    return Omission(
        null.lm_test(tested).test,
        information_test(
            total_score(null.filtered, derivatives),
            expected_information(null.filtered, derivatives),
            len(tested),
        ),
        likelihood_ratio_test(full.log_likelihood, float(null.log_likelihood), len(tested)),
        marks_of(null),
    )


def fit_periods(inputs: Inputs) -> dict[tuple[str, Reading], Pricing]:
    return {
        (period, reading): fit_pricing(*sample(inputs, reading, period))
        for period in PERIODS
        for reading in inputs.readings
    }
