"""The program that gives the printed rates: the `author` reading of Tables 2.2 to 2.7.

It departs from the text in three ways. Every test fits the block-diagonal null. The filter starts
from a first state known to be zero. And the smoother takes a(t+1|t) and P(t+1|t) where (2.A.14)
has a(t|t-1) and P(t|t-1).
"""

from collections.abc import Sequence

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.likelihood import Fit
from econrep.estimation.state_space.model import Model
from econrep.estimation.state_space.smoother import backward
from econrep.estimation.state_space.system import FirstState

ZERO_START = FirstState(np.zeros(2), np.zeros((2, 2)))


def widened_start(model: Model, start: Array, y: Array) -> Array:
    """Starting values for a fit from `ZERO_START`, which takes all of y(1) for noise.

    Making room for it in Sigma saves the search a wild first step, and halves its time.
    """
    system, first = model.system(start), y[..., :1, :]
    room = 10 * first.mT @ first / y.shape[-2]
    return model.parameters(system._replace(noise=system.noise + room))


def late_terms(null: Fit, tested: Sequence[str]) -> Array:
    """Appendix A's terms (2.A.16-24) for t = 2, ..., T, from the smoother that is one date late.

    The free parameters' columns come first. Each is right up to a factor, which an LM test ignores.
    """
    filtered = null.filtered
    Phi, _, Sigma, Gamma, Omega = null.system
    e, L = filtered.e, filtered.L
    r, N = backward(filtered)

    a = Gamma @ filtered.a + filtered.K @ e
    P = Gamma @ filtered.P @ L.mT + Omega
    remaining = np.eye(2) - N @ P
    c, V, C = a + P @ r, P @ remaining, P @ L.mT @ remaining

    precision = np.linalg.inv(Sigma)
    K = precision @ Phi
    f = precision @ e - K @ (c - filtered.a)  # Sigma^-1 (y - Phi c)
    before = c.shift(1)
    # Each is the outer product of two series, plus a matrix.
    terms = {
        "loadings": (f, c, -K @ V),
        "effects": (f, filtered.x, None),
        "noise": (f, f, K @ V @ K.mT - precision),
        "transition": (c - Gamma @ before, before, C - Gamma @ V.shift(1)),
    }
    columns = []
    for position in null.model.indices([*null.free, *tested]):
        field = next(field for field in terms if position in null.model.positions[field])
        i, j = np.argwhere(null.model.positions[field] == position)[0]
        left, right, matrix = terms[field]
        column = left[i, 0] @ right[j, 0]
        columns.append(column if matrix is None else column + matrix[i, j])
    return np.concatenate([column.vectors().mT for column in columns], axis=-2).mT[..., 1:, :]
