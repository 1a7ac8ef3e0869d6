"""The recursions for covariance matrices, which run only until they settle."""

from collections.abc import Callable, Iterator

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.matrices import Matrices
from econrep.estimation.state_space.by_date.paths import path, sandwich
from econrep.estimation.state_space.by_date.small_matrices import order, product

#: P(t) to P(t+1), L(t) and F(t)^-1
Step = Callable[[Matrices], tuple[Matrices, Matrices, Matrices]]
#: A variance below this share of its usual size need not settle to its own last digits.
_SMALL = 1e-3


def _moving(new: Array, old: Array, accuracy: float, floor: Array | float = 0.0) -> np.ndarray:
    """For each date of two stacks of covariances, whether they differ in any member."""
    scale = np.sqrt(accuracy * (abs(new.diagonal(0, -2, -1)) + floor))
    moves = abs(new - old) > scale[..., :, None] * scale[..., None, :]
    return np.asarray(moves.any(axis=(*range(moves.ndim - 3), -2, -1)))


def _joined(stacks: list[Array]) -> Array:
    batch = np.broadcast_shapes(*(stack.shape[:-3] for stack in stacks))
    shape = (*batch, sum(stack.shape[-3] for stack in stacks), *stacks[0].shape[-2:])
    joined, first = np.empty(shape, order=order(shape)), 0
    for stack in stacks:
        joined[..., first : first + stack.shape[-3], :, :] = stack
        first += stack.shape[-3]
    return joined


def _up_to_settling(stack: Array, moving: np.ndarray) -> Array:
    last_move = np.flatnonzero(moving).max(initial=-1)
    return stack[..., : last_move + 2, :, :]


def run_riccati(
    step: Step, loadings: Matrices, first: Array, usual: Array, dates: int, accuracy: float
) -> Matrices:
    """P(t) from P(0) = `first`. A variance on its way to zero is judged beside its `usual` size."""
    floor = _SMALL * usual.diagonal(0, -2, -1)[..., None, :]
    stacks = [Matrices.constant(first).stored]
    # After K steps P has shed most of a large P(0), which would cost the doubling its digits. In a
    # large batch single steps are as quick, and the first dozen usually suffice.
    single_steps = first.shape[-1] + (2 if order(loadings.stored.shape) == "C" else 12)
    for date in range(1, single_steps + 1):
        following, feedback, precision = (m.stored for m in step(Matrices(stacks[-1])))
        if date == dates or not _moving(following, stacks[-1], accuracy, floor):
            return Matrices(_joined(stacks), dates)
        stacks.append(following)
    for stack in _doubled(_joined(stacks), feedback, sandwich(loadings.stored.mT, precision)):
        moving = _moving(stack[..., 1:, :, :], stack[..., :-1, :, :], accuracy, floor)
        if stack.shape[-3] >= dates or not moving[-1]:
            break
    return Matrices(_up_to_settling(stack, moving)[..., :dates, :, :], dates)


def _doubled(stack: Array, feedback: Array, information: Array) -> Iterator[Array]:
    """Ever longer stacks of P, each with twice as many dates after the base, the last but one.

    Two solutions that differ by D at the base differ m dates later by A D (I + O D)^-1 A'. Here A
    is the product of the first solution's m matrices L, and O the sum of A' Phi' F^-1 Phi A along
    the way. The second solution is the first itself, some dates on.
    """
    base = stack.shape[-3] - 2
    while True:
        gaps = stack[..., base + 1 :, :, :] - stack[..., base, None, :, :]
        shrink = np.linalg.inv(np.eye(stack.shape[-1]) + product(information, gaps))
        later = stack[..., -1:, :, :] + sandwich(feedback, product(gaps, shrink))
        stack = _joined([stack, (later + later.mT) / 2])
        yield stack
        last = shrink[..., -1:, :, :]
        information = information + sandwich(feedback.mT, product(last, information))
        feedback = product(product(feedback, last.mT), feedback)


def sandwich_forward(outer: Matrices, drive: Matrices, first: Array, accuracy: float) -> Matrices:
    """X(t+1) = A(t) X(t) A(t)' + W(t) from X(0) = `first`, for A and W without late dates."""
    count = max(outer.early + 2, int(_memory(outer.settled, accuracy)))
    steps = np.arange(min(count, outer.dates - 1))
    return Matrices(path(outer.at(steps), drive.at(steps), first, sandwich), outer.dates)


def sandwich_backward(outer: Matrices, drive: Matrices, accuracy: float) -> Matrices:
    """X(t) = W(t) + A(t) X(t+1) A(t)', with X = 0 past the last date, for covariances W."""
    early = max(outer.early, drive.early)
    room, count = outer.dates - early, early + 3
    zero = np.zeros(drive.stored.shape[-2:])
    while True:
        steps = np.full(min(count, room), early)
        late = path(outer.at(steps), drive.at(steps), zero, sandwich)
        moving = _moving(late[..., 1:, :, :], late[..., :-1, :, :], accuracy)
        if count >= room or not moving[-1]:
            break
        count *= 3
    moving[0] = True  # The zero that started the recursion belongs to no date.
    late = _up_to_settling(late, moving)[..., 1:, :, :]
    steps = np.arange(early)[::-1]
    rest = path(outer.at(steps), drive.at(steps), late[..., -1, :, :], sandwich)[..., 1:, :, :]
    stack = _joined([rest[..., ::-1, :, :], late[..., ::-1, :, :]])
    return Matrices(stack, outer.dates, late.shape[-3] - 1)


def _memory(matrix: Array, accuracy: float) -> float:
    """After how many steps A X A' has forgotten its start."""
    radius = np.abs(np.linalg.eigvals(np.nan_to_num(matrix))).max()
    return matrix.shape[-1] + np.log(accuracy) / (2 * np.log(np.clip(radius, 1e-9, 1 - 1e-12)))
