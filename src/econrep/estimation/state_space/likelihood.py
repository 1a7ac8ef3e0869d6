"""Maximum likelihood under any pattern of restrictions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.lagrange import LagrangeMultiplier, lagrange_multiplier
from econrep.estimation.linalg import scaled_condition_number
from econrep.estimation.results import Array, Convergence, Estimate
from econrep.estimation.state_space.covariance_blocks import (
    by_roots,
    find_blocks,
    from_roots,
    tangent_directions,
    to_roots,
)
from econrep.estimation.state_space.folding import fold, short_buffers
from econrep.estimation.state_space.information import expected_information
from econrep.estimation.state_space.kalman import ACCURACY, Filtered, filter_folded
from econrep.estimation.state_space.model import Model
from econrep.estimation.state_space.quasi_newton import ascend
from econrep.estimation.state_space.scores import scores_and_ones
from econrep.estimation.state_space.smoother import total_score
from econrep.estimation.state_space.system import FirstState, System


@dataclass(frozen=True)
class Fit:
    """The outcome of `fit`. For a batch of samples every array has the batch's axis first."""

    model: Model
    #: Values for all of `model.names`, the restricted ones included
    parameters: Array
    free: tuple[str, ...]
    converged: np.ndarray
    #: The ways in which the free parameters can move: see `tangent_directions`
    tangents: Array
    iterations: np.ndarray
    gradient_norm: Array
    #: The filter at the estimate
    filtered: Filtered

    @property
    def system(self) -> System:
        return self.filtered.system

    @property
    def on_boundary(self) -> np.ndarray:
        """Whether an estimated covariance matrix is singular."""
        return np.asarray(~self.tangents.any(axis=-1).all(axis=-1))

    @property
    def log_likelihood(self) -> Array:
        return self.filtered.log_likelihood

    def derivatives(self, tested: Sequence[str] = ()) -> System:
        """The system's derivatives by the free parameters and then by the `tested` ones.

        A covariance matrix on the boundary is held there: the ways off it get zero derivatives.
        """
        free, added = (
            self.model.derivatives(self.parameters, names) for names in (self.free, tested)
        )
        if self.on_boundary.any():
            free = System(
                *(np.einsum("...pq,...qij->...pij", self.tangents, part) for part in free)
            )
        batch = free.loadings.shape[:-3]
        added = System(*(np.broadcast_to(part, (*batch, *part.shape[-3:])) for part in added))
        return System(*(np.concatenate(pair, axis=-3) for pair in zip(free, added, strict=True)))

    def lm_test(self, tested: Sequence[str]) -> LagrangeMultiplier:
        """The LM test that these restricted parameters are zero, from the exact scores."""
        scores = scores_and_ones(self.filtered, self.derivatives(tested))
        return lagrange_multiplier(scores.mT, len(tested))

    def estimate(self) -> Estimate:
        """One sample's parameters, with the inverse of the expected information as covariance.

        Restricted parameters have zero variance. Singular information gives NaN.
        """
        information = expected_information(
            self.filtered, self.model.derivatives(self.parameters, self.free)
        )
        condition_number = scaled_condition_number(information)
        covariance = np.zeros((len(self.parameters),) * 2)
        free = self.model.indices(self.free)
        covariance[np.ix_(free, free)] = (
            np.linalg.inv(information) if condition_number < 1e14 else np.nan
        )
        convergence = Convergence(
            bool(self.converged),
            int(self.iterations),
            float(self.gradient_norm),
            condition_number,
        )
        return Estimate(self.parameters, covariance, convergence)


@short_buffers()
def fit(
    model: Model,
    y: Array,
    x: Array | None = None,
    *,
    start: Array,
    zero: Sequence[str] = (),
    first_state: FirstState | None = None,
    tolerance: float = 1e-9,
    max_iterations: int = 1000,
) -> Fit:
    """Maximise the exact likelihood of y (T x N, or a batch) with the `zero` parameters at 0.

    Free blocks of Sigma and Omega are searched through their square roots. Steps to an
    explosive state or an indefinite covariance are refused. The gradient is the smoother's. The
    first curvature is the expected information, for a batch that of its first few samples.
    `tolerance` bounds twice the gain in log-likelihood that the last step promises.
    """
    samples = y.reshape(-1, *y.shape[-2:])
    regressors = np.empty((y.shape[-2], 0)) if x is None else x
    regressors = np.broadcast_to(regressors, (len(samples), *regressors.shape[-2:]))
    initial = np.broadcast_to(start, (len(samples), len(model.names))).copy()
    initial[:, model.indices(zero)] = 0
    names = tuple(name for name in model.names if name not in zero)
    free = model.indices(names)
    if y.shape[-2] * y.shape[-1] <= len(free):
        raise EstimationError(f"{y.shape[-2]} observations are too few for {len(free)} parameters")
    if (
        not np.isfinite(initial).all()
        or not model.system(initial).is_admissible(not first_state).all()
    ):
        raise EstimationError("the start has an explosive state or an indefinite covariance")
    blocks = find_blocks(model, free, model.system(initial))
    roots = to_roots(initial, blocks)
    directions = np.eye(len(model.names))[free]

    # Freezing the filter early moves log L by about 100 times this: well below the tolerance.
    accuracy = max(tolerance / 1000, ACCURACY)

    folded_y, folded_x = fold(samples), fold(regressors)

    def chain(gradient: Array, point: Array) -> Array:
        """From derivatives by the free parameters, along the last axis, to those by their roots."""
        return by_roots(gradient @ directions, point, blocks)[..., free]

    def criterion(points: Array, members: np.ndarray) -> tuple[Array, Array]:
        values, gradients = np.full(len(points), -np.inf), np.zeros_like(points)
        full = roots[members]
        full[:, free] = points
        natural = from_roots(full, blocks)
        system = model.system(natural)
        inside = system.is_admissible(not first_state)
        if inside.any():
            kept = slice(None) if inside.sum() == len(samples) else members[inside]
            filtered = filter_folded(
                system.select(inside),
                folded_y[kept],
                folded_x[kept],
                y.shape[-2],
                accuracy,
                first_state,
            )
            score = total_score(filtered, model.derivatives(natural[inside], names))
            values[inside] = filtered.log_likelihood
            gradients[inside] = chain(score, full[inside])
        return values, gradients

    few = slice(4)
    first = filter_folded(
        model.system(initial[few]), folded_y[few], folded_x[few], y.shape[-2], accuracy, first_state
    )
    information = expected_information(first, model.derivatives(initial[few], names)).mean(axis=0)
    each = np.broadcast_to(information, (len(roots), *information.shape))
    curvature = chain(chain(each, roots[:, None]).mT, roots[:, None])
    found = ascend(criterion, roots[:, free], curvature, tolerance, max_iterations)
    roots[:, free] = found.points
    parameters = from_roots(roots, blocks)
    batch = y.shape[:-2]
    estimate = parameters.reshape(*batch, -1)
    own_y, own_x = (part.reshape(*batch, *part.shape[1:]) for part in (folded_y, folded_x))
    return Fit(
        model,
        estimate,
        names,
        found.converged.reshape(batch),
        tangent_directions(parameters, initial, blocks)[:, free][..., free].reshape(
            *batch, len(free), -1
        ),
        found.iterations.reshape(batch),
        np.linalg.norm(found.gradients, axis=-1).reshape(batch),
        filter_folded(model.system(estimate), own_y, own_x, y.shape[-2], accuracy, first_state),
    )
