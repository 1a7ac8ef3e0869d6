"""The matrices of a linear Gaussian state-space model, and draws from it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.folding import fold, unfold
from econrep.estimation.state_space.recursion import run_forward
from econrep.estimation.state_space.small_matrices import kronecker


class FirstState(NamedTuple):
    """A known distribution of the first state: a(1|0) (K) and P(1|0) (K x K), which may be zero."""

    mean: Array
    covariance: Array


@dataclass(frozen=True, eq=False)
class System:
    """y(t) = Phi c(t) + Pi x(t) + u(t) and c(t) = d + Gamma c(t-1) + v(t): Chiba's (2.A.1-4).

    u ~ N(0, Sigma) and v ~ N(0, Omega) are independent, and either may be singular. An intercept
    in y is a constant column of x. A system unpacks into its five matrices, and d if it has one.
    """

    loadings: Array  # Phi, N x K
    effects: Array  # Pi, N x J
    noise: Array  # Sigma, N x N
    transition: Array  # Gamma, K x K
    shocks: Array  # Omega, K x K
    intercept: Array | None = None  # d, K x 1

    def __iter__(self) -> Iterator[Array]:
        return iter(self.matrices.values())

    @property
    def matrices(self) -> dict[str, Array]:
        return {name: matrix for name, matrix in vars(self).items() if matrix is not None}

    def _replace(self, **matrices: Array | None) -> "System":
        return replace(self, **matrices)  # type: ignore[arg-type]

    def stationary_state(self) -> FirstState:
        """The mean (I - Gamma)^-1 d, and the covariance P = Gamma P Gamma' + Omega."""
        mean = np.zeros(self.transition.shape[:-1])
        if self.intercept is not None:
            mean = np.linalg.solve(np.eye(mean.shape[-1]) - self.transition, self.intercept)[..., 0]
        return FirstState(mean, lyapunov(self.transition, self.shocks))

    def flatten(self) -> Array:
        """All entries in one vector."""
        rows = [m.reshape(*m.shape[:-2], m.shape[-2] * m.shape[-1]) for m in self]
        return np.concatenate(rows, axis=-1)

    def select(self, members: np.ndarray) -> "System":
        """Some members of a batch."""
        return System(*(matrix[members] for matrix in self))

    def is_admissible(self, stationary: bool = True) -> np.ndarray:
        """Whether the state is stationary and neither covariance has a negative eigenvalue."""
        admissible = (np.abs(np.linalg.eigvals(self.transition)).max(axis=-1) < 1) | (
            not stationary
        )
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


def simulate(
    system: System, normals: Array, x: Array | None = None, *, first_state: FirstState | None = None
) -> Array:
    """y (T x N) from standard normal draws (T x (K + N)): the state's first, then the noise's."""
    states = system.transition.shape[-1]
    draws = fold(normals[..., :states])
    shocks = square_root(system.shocks) @ draws
    if system.intercept is not None:
        shocks += system.intercept
    mean, covariance = first_state or system.stationary_state()
    shocks[..., :1] = mean[..., None] + square_root(covariance) @ draws[..., :1]
    factors = run_forward(system.transition[..., None, :, :], system.transition @ shocks)
    factors += shocks
    y = square_root(system.noise) @ normals[..., states:].mT
    y += system.loadings @ unfold(factors, normals.shape[-2]).mT
    return y.mT if x is None or not system.effects.any() else y.mT + x @ system.effects.mT
