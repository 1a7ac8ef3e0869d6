"""The log-likelihood of each sample as a function of the free parameters."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.series import Series
from econrep.estimation.state_space.information import expected_information
from econrep.estimation.state_space.kalman import Filtered, run_filter
from econrep.estimation.state_space.model import Model
from econrep.estimation.state_space.smoother import score_by_matrix
from econrep.estimation.state_space.system import FirstState, System

#: Numbers in the series of one pass of the filter, which bounds the memory of a search
_PASS = 2_000_000


@dataclass(frozen=True)
class Problem:
    model: Model
    free: tuple[str, ...]
    y: Series
    x: Series
    samples: int
    first_state: FirstState | None
    accuracy: float

    def select(self, members: np.ndarray) -> "Problem":
        y, x = self.y.select(members), self.x.select(members)
        return replace(self, y=y, x=x, samples=len(members))

    def complete(self, values: Array) -> Array:
        """All the model's parameters, with zeros for the restricted ones."""
        parameters = np.zeros((*values.shape[:-1], len(self.model.names)))
        parameters[..., self.model.indices(self.free)] = values
        return parameters

    def system(self, values: Array) -> System:
        return self.model.fill(self.complete(values)).broadcast(values.shape[:-1])

    def is_admissible(self, system: System) -> np.ndarray:
        finite = np.asarray(np.isfinite(system.flatten()).all(axis=-1))
        rest = system if finite.all() else system.select(finite)
        finite[finite] = rest.is_admissible(self.first_state is None)
        return finite

    def _filter(self, system: System, members: np.ndarray) -> Filtered:
        chosen: np.ndarray | slice = members
        if self.samples == 1 or (np.diff(members) == 1).all():  # A slice needs no copy.
            chosen = slice(members[0], members[-1] + 1)
        y, x = self.y.select(chosen), self.x.select(chosen)
        return run_filter(system, y, x, self.first_state, self.accuracy)

    def _passes(self, rows: np.ndarray, copies: int = 1) -> list[np.ndarray]:
        series, states = self.model.pattern.loadings.shape
        # A filter that is slow to settle holds matrices for many dates.
        size = copies * (series + states) * (self.y.dates + 20 * (series + states))
        if self.model.link:  # Its derivatives are a complex system for each parameter.
            size += 2 * len(self.free) * (series + states) ** 2
        count = min(ceil(len(rows) * size / _PASS), len(rows))
        return np.array_split(rows, count) if count > 1 else [rows]

    def evaluate(self, values: Array, members: np.ndarray) -> tuple[Array, Array]:
        """log L and its gradient for these members: -inf and 0 where there is no likelihood."""
        log_L, gradients = np.full(len(values), -np.inf), np.zeros(values.shape)
        for rows in self._passes(np.arange(len(values))):
            system = self.system(values[rows])
            if not (inside := self.is_admissible(system)).all():
                system, rows = system.select(inside), rows[inside]
            if not len(rows):
                continue
            try:
                filtered = self._filter(system, members[rows])
                score = score_by_matrix(filtered)
            except np.linalg.LinAlgError:
                continue
            log_L[rows] = filtered.log_likelihood
            gradients[rows] = self.model.gradient(self.complete(values[rows]), score, self.free)
        undefined = ~np.isfinite(log_L + gradients.sum(axis=-1))
        log_L[undefined], gradients[undefined] = -np.inf, 0
        return log_L, gradients

    def information(self, values: Array, members: np.ndarray) -> Array:
        parts = [
            expected_information(
                self._filter(self.system(values[rows]), members[rows]),
                self.model.derivatives(self.complete(values[rows]), self.free),
            )
            for rows in self._passes(np.arange(len(values)), len(self.free))
        ]
        return np.concatenate(parts)
