"""The exact score of each observation, in O(T): Harvey (1989), section 3.4.6."""

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.matrices import Matrices, side_by_side
from econrep.estimation.state_space.by_date.quadratic_forms import Forms
from econrep.estimation.state_space.by_date.series import stacked
from econrep.estimation.state_space.kalman import Filtered
from econrep.estimation.state_space.sensitivity import (
    in_groups,
    innovations_and_levels,
    sensitivity,
)
from econrep.estimation.state_space.system import System


def observation_scores(filtered: Filtered, derivatives: System, *, in_order: bool = True) -> Array:
    """d log f(y(t) | past) / d theta, T x parameters. An LM test needs no dates `in_order`.

    With f = F^-1 e, q = Phi' f and S = (Phi dP Phi' + dSigma) / 2, the score of date t is

    q' da + f' (S f + dPhi a(t|t) + dPi x) - tr(F^-1 S) - tr(F^-1 dPhi P Phi').
    """
    f, w = filtered.f.with_axis(), innovations_and_levels(filtered).with_axis()
    filtered = filtered.with_axis()
    Phi, F_inverse = filtered.Phi, filtered.F_inverse
    groups = []
    for d in in_groups(filtered, derivatives):
        dP, W, da_first = sensitivity(filtered, d)
        S = (Phi @ dP @ Phi.mT + d.noise) / 2
        none = [] if d.intercept is None else [np.zeros_like(d.noise[..., :1])]
        B = side_by_side(S, *map(Matrices.constant, [d.loadings, d.effects, *none]))
        traces = F_inverse.inner(S) + (F_inverse @ Phi @ filtered.P).inner(d.loadings)
        groups.append(Forms(Phi.mT @ f, f, w, filtered.L, W, da_first, B, -traces).values())
    scores = stacked(*groups) if len(groups) > 1 else groups[0]
    return scores.vectors(in_order)
