"""How the filter moves with the parameters: Harvey (1989), section 3.4.6.

The last batch axis of every derivative runs over the parameters.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.covariances import sandwich_forward
from econrep.estimation.state_space.by_date.matrices import Matrices, side_by_side
from econrep.estimation.state_space.by_date.series import Series, stacked
from econrep.estimation.state_space.covariances import lyapunov
from econrep.estimation.state_space.kalman import Filtered
from econrep.estimation.state_space.system import System

#: Numbers in the largest array of one group of parameters
_GROUP = 4_000_000


class Sensitivity(NamedTuple):
    """dP(t), and da(t+1) = L(t) da(t) + W(t) w(t), where w holds the `innovations_and_levels`."""

    dP: Matrices
    W: Matrices
    da_first: Array


def in_groups(filtered: Filtered, derivatives: System) -> Iterator[System]:
    """The derivatives for a few parameters at a time, so that a large model fits in memory."""
    series, states = filtered.system.loadings.shape[-2:]
    size = max(_GROUP // (max(series, states) * (filtered.dates + 30 * series)), 1)
    for first in range(0, derivatives.loadings.shape[-3], size):
        yield System(*(matrix[..., first : first + size, :, :] for matrix in derivatives))


def innovations_and_levels(filtered: Filtered) -> Series:
    """w(t) = [F^-1 e, a(t|t), x], and a 1 if the state has an intercept."""
    one = [] if filtered.system.intercept is None else [filtered.x.ones()]
    return stacked(filtered.f, filtered.updated, filtered.x, *one)


def _first_state(filtered: Filtered, d: System) -> tuple[Array, Array]:
    """da(1) and dP(1): zero if the first state is known, else those of the stationary law."""
    Gamma = filtered.system.transition
    da, dP = np.zeros((Gamma.shape[-1], 1)), np.zeros(Gamma.shape[-2:])
    if filtered.first_state:
        return da, dP
    mixed = (Matrices.constant(d.transition) @ filtered.P.first @ Gamma.mT).first
    if d.intercept is not None:
        da = np.linalg.solve(np.eye(len(da)) - Gamma, d.intercept + d.transition @ filtered.a.first)
    return da, lyapunov(Gamma, mixed + mixed.mT + d.shocks)


def sensitivity(filtered: Filtered, derivatives: System) -> Sensitivity:
    """Differentiate the filter, which must come `with_axis`. With f = F^-1 e and M = G P L':

    dP(t+1) = L dP L' + K dSigma K' + dOmega + M + M',  where G = dGamma - K dPhi,
    da(t+1) = L da + (L dP Phi' + L P dPhi' - K dSigma) f + G a(t|t) - K dPi x + dd.
    """
    dPhi, dPi, dSigma, dGamma, dOmega, *dd = map(Matrices.constant, derivatives)
    Phi, K, L, LP = filtered.Phi, filtered.K, filtered.L, filtered.L @ filtered.P
    da_first, dP_first = _first_state(filtered, derivatives)
    G, K_dSigma = dGamma - K @ dPhi, K @ dSigma
    M = G @ LP.mT
    dP = sandwich_forward(L, K_dSigma @ K.mT + dOmega + M + M.mT, dP_first, filtered.accuracy)
    W = side_by_side(L @ dP @ Phi.mT + (LP @ dPhi.mT - K_dSigma), G, -K @ dPi, *dd)
    return Sensitivity(dP, W, da_first)
