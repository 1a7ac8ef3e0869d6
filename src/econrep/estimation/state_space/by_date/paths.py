"""Linear recursions whose matrix differs from date to date, on plain stacks along axis -3."""

from collections.abc import Callable

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.small_matrices import order, product


def sandwich(outer: Array, inner: Array) -> Array:
    return product(product(outer, inner), outer.mT)


def path(
    matrices: Array, drive: Array, first: Array, act: Callable[[Array, Array], Array] = product
) -> Array:
    """s(0), ..., s(n) from s(t+1) = A(t) s(t) + w(t), or A S A' + W if `act` is `sandwich`.

    Two steps make one step of the same form, so the even dates follow from a recursion of half the
    length and the odd dates from them: log n passes in place of n (Blelloch 1990).
    """
    steps = drive.shape[-3]
    batch = np.broadcast_shapes(matrices.shape[:-3], drive.shape[:-3], first.shape[:-2])
    shape = (*batch, steps + 1, *drive.shape[-2:])
    states = np.empty(shape, order=order(shape))
    states[..., 0, :, :] = first
    if steps < 8 or (steps < 32 and states.size > 2000 * steps):
        for t in range(steps):
            step = act(matrices[..., t, :, :], states[..., t, :, :])
            np.add(step, drive[..., t, :, :], out=states[..., t + 1, :, :])
        return states
    even, odd, paired = (
        np.s_[..., t:stop:2, :, :] for t, stop in ((0, steps), (1, None), (0, steps - 1))
    )
    states[..., ::2, :, :] = path(
        product(matrices[odd], matrices[paired]),
        act(matrices[odd], drive[paired]) + drive[odd],
        first,
        act,
    )
    states[odd] = act(matrices[even], states[even]) + drive[even]
    return states
