"""The wrapper round SciPy's optimiser."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from econrep.errors import EstimationError
from econrep.estimation.derivatives import central_differences
from econrep.estimation.linalg import scaled_condition_number
from econrep.estimation.results import Array, Convergence

#: Parameters to the criterion and its analytic gradient. Where it is undefined, return inf.
Objective = Callable[[Array], tuple[float, Array]]


@dataclass(frozen=True)
class Minimum:
    point: Array
    value: float
    hessian: Array
    convergence: Convergence


def minimise(objective: Objective, start: Array) -> Minimum:
    """Trust-region Newton descent on a criterion scaled like a chi-square or a log-likelihood.

    Quasi-Newton methods stop early in the long flat valleys of these criteria. The fit counts as
    converged if the Hessian H is positive definite and a Newton step would gain next to nothing,
    g' H^-1 g < 1e-8: a rule that does not depend on the parameters' units.
    """

    def evaluate(point: Array) -> tuple[float, Array]:
        with np.errstate(all="ignore"):
            value, gradient = objective(point)
        if np.isfinite(value) and np.isfinite(gradient).all():
            return value, gradient
        return np.inf, np.zeros_like(point)

    def hessian(point: Array) -> Array:
        second = central_differences(lambda shifted: evaluate(shifted)[1], point)
        return (second + second.T) / 2

    if evaluate(start)[0] == np.inf:
        raise EstimationError("the criterion is not finite at the starting values")
    found = minimize(
        evaluate,
        start,
        jac=True,
        hess=hessian,
        method="trust-exact",
        options={"gtol": 1e-7, "maxiter": 200},
    )
    eigenvalues, eigenvectors = np.linalg.eigh(found.hess)
    converged = eigenvalues[0] > 0 and ((found.jac @ eigenvectors) ** 2 / eigenvalues).sum() < 1e-8
    convergence = Convergence(
        bool(converged),
        int(found.nit),
        float(np.linalg.norm(found.jac)),
        scaled_condition_number(found.hess),
    )
    return Minimum(found.x, float(found.fun), found.hess, convergence)
