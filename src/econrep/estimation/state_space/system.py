"""The matrices of a linear Gaussian state-space model, and draws from it."""

from typing import NamedTuple

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.folding import fold, unfold
from econrep.estimation.state_space.recursion import run_forward
from econrep.estimation.state_space.small_matrices import kronecker


class System(NamedTuple):
    """y(t) = Phi c(t) + Pi x(t) + u(t) and c(t) = Gamma c(t-1) + v(t), as in Chiba's (2.A.1-4).

    u ~ N(0, Sigma) and v ~ N(0, Omega) are independent, and c(1) has the stationary distribution.
    Sigma and Omega may be singular. An intercept is a constant column of x.
    """

    loadings: Array  # Phi, N x K
    effects: Array  # Pi, N x J
    noise: Array  # Sigma, N x N
    transition: Array  # Gamma, K x K
    shocks: Array  # Omega, K x K

    def flatten(self) -> Array:
        """All entries in one vector."""
        rows = [m.reshape(*m.shape[:-2], m.shape[-2] * m.shape[-1]) for m in self]
        return np.concatenate(rows, axis=-1)

    def select(self, members: np.ndarray) -> "System":
        """Some members of a batch."""
        return System(*(matrix[members] for matrix in self))

    def is_admissible(self) -> np.ndarray:
        """Whether the state is stationary and neither covariance has a negative eigenvalue."""
        admissible = np.abs(np.linalg.eigvals(self.transition)).max(axis=-1) < 1
        for covariance in (self.noise, self.shocks):
            eigenvalues = np.linalg.eigvalsh(covariance)
            admissible &= eigenvalues[..., 0] >= -1e-12 * eigenvalues[..., -1]
        return admissible


def lyapunov(transition: Array, source: Array) -> Array:
    """The solution of P = A P A' + Q."""
    size = transition.shape[-1] ** 2
    stacked = source.reshape(*source.shape[:-2], size, 1)
    solution = np.linalg.solve(np.eye(size) - kronecker(transition, transition), stacked)
    return solution.reshape(*solution.shape[:-2], *transition.shape[-2:])


def square_root(covariance: Array) -> Array:
    """The symmetric root, which unlike Cholesky's exists for a singular covariance."""
    eigenvalues, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(eigenvalues.clip(0))[..., None, :]) @ vectors.mT


def simulate(system: System, normals: Array, x: Array | None = None) -> Array:
    """y (T x N) from standard normal draws (T x (K + N)): the state's first, then the noise's."""
    states = system.transition.shape[-1]
    draws = fold(normals[..., :states])
    shocks = square_root(system.shocks) @ draws
    stationary = square_root(lyapunov(system.transition, system.shocks))
    shocks[..., :1] = stationary @ draws[..., :1]
    factors = run_forward(system.transition[..., None, :, :], system.transition @ shocks)
    factors += shocks
    y = square_root(system.noise) @ normals[..., states:].mT
    y += system.loadings @ unfold(factors, normals.shape[-2]).mT
    return y.mT if x is None or not system.effects.any() else y.mT + x @ system.effects.mT
