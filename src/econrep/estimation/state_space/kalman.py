"""The Kalman filter and the exact Gaussian likelihood: Durbin and Koopman (2012), 4.3 and 7.2.

Their Z, H, T, RQR' and v are Chiba's Phi, Sigma, Gamma, Omega and e.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation.results import Array
from econrep.estimation.state_space import arguments
from econrep.estimation.state_space.by_date.covariances import run_riccati
from econrep.estimation.state_space.by_date.matrices import Matrices
from econrep.estimation.state_space.by_date.recursions import run_forward
from econrep.estimation.state_space.by_date.series import Series
from econrep.estimation.state_space.covariances import accumulated
from econrep.estimation.state_space.system import (
    FirstState,
    System,
    as_first_state,
    as_system,
    require_admissible,
)
from econrep.estimation.summary import Summarised, Summary

#: The relative change below which a covariance recursion counts as settled
ACCURACY = 1e-11
NO_LIKELIHOOD = (
    "y has no finite likelihood: some combination of the series is predicted without error "
    "(too few of them have noise or shocks), or the predictions overflow"
)


@dataclass(frozen=True)
class Filtered(Summarised):
    """The filter's output. Fields named by letters have a value at each date: see `Matrices`."""

    system: System
    #: `None` for the stationary distribution
    first_state: FirstState | None
    accuracy: float
    x: Series
    #: a(t) = E[c(t) | y before t], and the covariance of its error
    a: Series
    P: Matrices
    #: The error in the prediction of y(t), and its covariance
    e: Series
    F: Matrices
    F_inverse: Matrices
    log_det_F: Matrices
    #: The gain, and L = Gamma - K Phi
    K: Matrices
    L: Matrices

    @property
    def dates(self) -> int:
        return self.e.dates

    @cached_property
    def Phi(self) -> Matrices:
        return Matrices.constant(self.system.loadings)

    @cached_property
    def f(self) -> Series:
        """F^-1 e."""
        return self.F_inverse @ self.e

    @cached_property
    def log_likelihood(self) -> Array:
        """-1/2 sum_t [N log 2 pi + log |F(t)| + e(t)' F(t)^-1 e(t)]."""
        constant = self.dates * self.system.noise.shape[-1] * np.log(2 * np.pi)
        return -(constant + self.log_det_F.sum()[..., 0, 0] + self.e.sum_inner(self.f)) / 2

    @property
    def updated(self) -> Series:
        """a(t|t) = E[c(t) | y up to t]."""
        return self.a + self.P @ self.Phi.mT @ self.f

    @property
    def states(self) -> Array:
        """a(t|t) as an array, T x K."""
        return self.updated.vectors()

    @property
    def covariance(self) -> Array:
        """P as an array, T x K x K."""
        return np.asarray(self.P)

    def with_axis(self) -> "Filtered":
        """With a last batch axis of length one, to stand beside derivatives by many parameters."""
        system = System(*(matrix[..., None, :, :] for matrix in self.system))
        by_date = (getattr(self, field.name).with_axis() for field in fields(self)[3:])
        return Filtered(system, self.first_state, self.accuracy, *by_date)

    def summary(self) -> Summary:
        total = self.log_likelihood
        facts = {"Dates": self.dates, "Log-likelihood": total if total.ndim else float(total)}
        return Summary("Kalman filter", facts=facts)


def run_filter(
    system: System, y: Series, x: Series, first_state: FirstState | None, accuracy: float
) -> Filtered:
    """`kalman_filter` for checked arguments. Where F is singular the results are NaN."""
    Phi, Pi, Sigma, Gamma, Omega, *d = map(Matrices.constant, system)
    a_first, P_first = first_state or system.stationary_state()

    def gains(P: Matrices) -> tuple[Matrices, Matrices, Matrices, Matrices, Matrices]:
        M = P @ Phi.mT
        F = Phi @ M + Sigma
        F_inverse, log_det_F = F.inverse()
        K = Gamma @ M @ F_inverse
        L = Gamma - K @ Phi
        return F, F_inverse, log_det_F, K, L

    def next_covariance(P: Matrices) -> tuple[Matrices, Matrices, Matrices]:
        _, F_inverse, _, _, L = gains(P)
        P_next = Gamma @ P @ L.mT + Omega
        return (P_next + P_next.mT) / 2, L, F_inverse

    # The variance that about K shocks leave in each state
    usual = accumulated(system.transition, system.shocks, (a_first.shape[-1] - 1).bit_length())
    P = run_riccati(next_covariance, Phi, P_first, usual, y.dates, accuracy)
    F, F_inverse, log_det_F, K, L = gains(P)

    if system.effects.any():
        y = y - Pi @ x
    # a(t+1) = d + Gamma a(t) + K(t) e(t) = L(t) a(t) + K(t) y(t) + d
    a = run_forward(L, K @ y + d[0] if d else K @ y, a_first[..., None])
    e = y - Phi @ a
    return Filtered(system, first_state, accuracy, x, a, P, e, F, F_inverse, log_det_F, K, L)


def kalman_filter(
    system: System,
    y: ArrayLike,
    x: ArrayLike | None = None,
    *,
    first_state: FirstState | None = None,
) -> Filtered:
    """Filter y (T x N) given x (T x J), from the stationary distribution or `first_state`."""
    system = as_system(system).broadcast()
    observed, regressors = arguments.observations(y, x, *system.effects.shape[-2:])
    batch = arguments.common_batch(
        system=system.noise.shape[:-2], y=observed.shape[:-2], x=regressors.shape[:-2]
    )
    first_state = as_first_state(first_state, system.transition.shape[-1])
    require_admissible(system, first_state, "system")
    with np.errstate(all="ignore"):
        filtered = run_filter(
            system.broadcast(batch),
            Series.of(observed),
            Series.of(regressors),
            first_state,
            ACCURACY,
        )
        if np.isfinite(filtered.log_likelihood).all():
            return filtered
    raise EstimationError(f"system: {NO_LIKELIHOOD}")
