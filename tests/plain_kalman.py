"""The engine's specification: Durbin and Koopman's (4.24) and (4.44), one date at a time.

It takes complex matrices, so that a complex step through it gives exact derivatives.
"""

from collections import defaultdict
from types import SimpleNamespace

import numpy as np

from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.system import FirstState, System, simulate


def plain_filter(system, y, x, first_state=None):
    Phi, Pi, Sigma, Gamma, Omega, *intercept = system
    states = len(Gamma)
    d = intercept[0][:, 0] if intercept else np.zeros(states)
    a, P = first_state or (
        np.linalg.solve(np.eye(states) - Gamma, d),
        np.linalg.solve(np.eye(states**2) - np.kron(Gamma, Gamma), Omega.ravel()).reshape(
            -1, states
        ),
    )
    by_date = defaultdict(list)
    for t in range(len(y)):
        e = y[t] - Phi @ a - Pi @ x[t]
        F = Phi @ P @ Phi.T + Sigma
        F_inverse = np.linalg.inv(F)
        K = Gamma @ P @ Phi.T @ F_inverse
        L = Gamma - K @ Phi
        updated = a + P @ Phi.T @ F_inverse @ e
        density = -(np.log(np.linalg.det(2 * np.pi * F)) + e @ F_inverse @ e) / 2
        values = {"a": a, "P": P, "e": e, "F": F, "K": K, "L": L}
        for name, value in (values | {"updated": updated, "density": density}).items():
            by_date[name].append(value)
        a = d + Gamma @ a + K @ e
        P = Gamma @ P @ L.T + Omega
        P = (P + P.T) / 2
    return SimpleNamespace(**{name: np.array(values) for name, values in by_date.items()})


def plain_smoother(system, filtered):
    """r and N at date t are r(t-1) and N(t-1)."""
    Phi, states = system.loadings, len(system.transition)
    r, N, by_date = np.zeros(states), np.zeros((states, states)), []
    for t in reversed(range(len(filtered.a))):
        a, P, L, F_inverse = (
            filtered.a[t],
            filtered.P[t],
            filtered.L[t],
            np.linalg.inv(filtered.F[t]),
        )
        r = Phi.T @ F_inverse @ filtered.e[t] + L.T @ r
        N = Phi.T @ F_inverse @ Phi + L.T @ N @ L
        by_date.append((r, N, a + P @ r, P - P @ N @ P))
    r, N, c, V = map(np.array, zip(*by_date[::-1], strict=True))
    return SimpleNamespace(r=r, N=N, c=c, V=V)


def plain_derivatives(model, parameters, y, x, first_state=None):
    """Each date's score, and Harvey's information matrix."""
    steps = parameters + 1e-30j * np.eye(len(parameters))
    runs = [plain_filter(model.system(at), y, x, first_state) for at in steps]
    scores, de, dF = (
        np.array([getattr(run, name).imag for run in runs]) * 1e30 for name in ("density", "e", "F")
    )
    F_inverse = np.linalg.inv(runs[0].F.real)
    information = np.einsum("itk,jtk->ij", de, np.matvec(F_inverse, de))
    information += np.einsum("itkl,jtlk->ij", F_inverse @ dF, F_inverse @ dF) / 2
    return scores.T, information


def random_case(n, k, j, dates, seed, intercept=False):
    """A model with every entry free, its parameters, y and x."""
    normal = np.random.default_rng(seed).standard_normal
    transition, noise, shocks = normal((k, k)), normal((n, n + 2)), normal((k, k + 2))
    transition *= 0.9 / np.abs(np.linalg.eigvals(transition)).max()
    system = System(normal((n, k)), normal((n, j)), noise @ noise.T, transition, shocks @ shocks.T)
    x = normal((dates, j))
    if intercept:
        system = system._replace(intercept=normal((k, 1)))
    model = Model(System(*(np.full(matrix.shape, FREE) for matrix in system)))
    return model, model.parameters(system), simulate(system, normal((dates, k + n)), x), x


def first_state_of(kind, states):
    """`stationary`, `zero` or `known`."""
    known = FirstState(np.arange(1.0, states + 1), np.eye(states) + 0.5)
    zero = FirstState(np.zeros(states), np.zeros((states, states)))
    return {"stationary": None, "zero": zero, "known": known}[kind]
