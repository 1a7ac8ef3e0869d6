"""Which entries of a system are parameters."""

from collections.abc import Callable, Sequence

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.derivatives import complex_step
from econrep.estimation.results import Array
from econrep.estimation.state_space.system import System

#: Marks a parameter in a pattern.
FREE = np.nan
COVARIANCES = ("noise", "shocks")

Link = Callable[[System, Array], System]


class Model:
    """A system whose `FREE` entries are parameters, named like `loadings[2,0]`.

    A covariance matrix has one parameter for each pair, named after its lower triangle. For
    nonlinear restrictions, `link(system, extra)` completes the system from the values of the
    `extra` parameters; it must accept batches and complex numbers.
    """

    def __init__(self, pattern: System, extra: Sequence[str] = (), link: Link | None = None):
        self.pattern = System(*(np.asarray(matrix, dtype=float) for matrix in pattern))
        self._link = link
        series, states = self.pattern.loadings.shape
        shapes = [(series, states), (series, self.pattern.effects.shape[-1]), (series, series)]
        names: list[str] = []
        #: For each entry of each matrix, the position of its parameter or -1.
        self.positions: dict[str, np.ndarray] = {}
        shapes += [(states, states), (states, states), (states, 1)]
        for (field, matrix), shape in zip(self.pattern.matrices.items(), shapes, strict=False):
            if matrix.shape != shape:
                raise EstimationError(f"{field} must have shape {shape}, not {matrix.shape}")
            symmetric = field in COVARIANCES
            if symmetric and not np.array_equal(matrix, matrix.T, equal_nan=True):
                raise EstimationError(f"the pattern of {field} is not symmetric")
            positions = np.full(shape, -1)
            free = np.isnan(matrix)
            for row, column in np.argwhere(np.tril(free) if symmetric else free):
                positions[row, column] = len(names)
                names.append(f"{field}[{row},{column}]")
            self.positions[field] = np.maximum(positions, positions.T) if symmetric else positions
        self._entries = len(names)
        self.names = (*names, *extra)

    def indices(self, names: Sequence[str]) -> np.ndarray:
        for name in names:
            if name not in self.names:
                raise EstimationError(f"the model has no parameter {name!r}")
        return np.array([self.names.index(name) for name in names], dtype=int)

    def names_in(self, field: str, mask: np.ndarray | None = None) -> list[str]:
        """The parameters of one matrix, or of its entries where `mask` is true."""
        positions = self.positions[field] if mask is None else self.positions[field][mask]
        return [self.names[position] for position in np.unique(positions[positions >= 0])]

    def system(self, parameters: Array) -> System:
        filled = System(
            *(
                np.where(positions >= 0, parameters[..., positions], fixed)
                for positions, fixed in zip(self.positions.values(), self.pattern, strict=True)
            )
        )
        extra = parameters[..., self._entries :]
        return self._link(filled, extra) if self._link else filled

    def parameters(self, system: System, extra: Sequence[float] = ()) -> Array:
        """The parameters that give the free entries of `system`, followed by `extra`."""
        values = np.empty((*system.transition.shape[:-2], len(self.names)))
        for positions, matrix in zip(self.positions.values(), system, strict=True):
            values[..., positions[positions >= 0]] = matrix[..., positions >= 0]
        values[..., self._entries :] = extra
        return values

    def derivatives(self, parameters: Array, names: Sequence[str] | None = None) -> System:
        """The system's derivative by each named parameter, along axis -3."""
        directions = np.eye(len(self.names))[self.indices(self.names if names is None else names)]
        if self._link is None:  # A pattern is linear, so one point serves a whole batch.
            parameters = np.zeros(len(self.names))
        return System(*complex_step(self.system, parameters, directions))
