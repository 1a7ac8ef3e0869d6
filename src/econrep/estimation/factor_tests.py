"""Chiba's four specification tests for a dynamic factor model (his Table 2.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation.lagrange import LagrangeMultiplier
from econrep.estimation.linalg import as_columns, orthonormal_basis
from econrep.estimation.results import Array
from econrep.estimation.state_space.likelihood import Fit, fit
from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.system import System
from econrep.estimation.weighting import autocovariance

Hypothesis = Literal[
    "weak_exogeneity_1", "weak_exogeneity_2", "linear_dependency", "omitted_variable"
]


class FactorModel(Model):
    """Groups of series, each with its own AR(1) factors. Omega = I fixes the factors' scale."""

    def __init__(self, series: Sequence[int], factors: Sequence[int], regressors: int = 0):
        if len(series) != len(factors) or not all(
            1 <= k <= n for n, k in zip(series, factors, strict=True)
        ):
            raise EstimationError("each group needs at least one factor, and no more than series")
        self.series_group = np.repeat(np.arange(len(series)), series)
        self.factor_group = np.repeat(np.arange(len(factors)), factors)
        n, k = sum(series), sum(factors)
        loadings, effects, noise = (np.full((n, columns), FREE) for columns in (k, regressors, n))
        super().__init__(System(loadings, effects, noise, np.diag(np.full(k, FREE)), np.eye(k)))

    def restrictions(self, hypothesis: Hypothesis) -> tuple[list[str], list[str]]:
        """The parameters that the null sets to zero, and those among them that are tested."""
        groups = self.series_group[:, None]
        above = self.names_in("loadings", groups < self.factor_group)
        below = self.names_in("loadings", groups > self.factor_group)
        across = self.names_in("noise", groups != self.series_group)
        tested = {
            "weak_exogeneity_1": above + across,
            "weak_exogeneity_2": below + across,
            "linear_dependency": above + below + across,
            "omitted_variable": self.names_in("effects"),
        }
        if hypothesis not in tested:
            raise EstimationError(f"unknown test {hypothesis!r}: choose from {', '.join(tested)}")
        if not tested[hypothesis]:
            needed = "x" if hypothesis == "omitted_variable" else "two groups of series"
            raise EstimationError(f"the test of {hypothesis} needs {needed}")
        kept_apart = tested["linear_dependency"] if hypothesis == "omitted_variable" else []
        return kept_apart + tested[hypothesis], tested[hypothesis]

    def start(
        self, y: Array, effects: Array | float = 0.0, skip: tuple[int, int] = (0, 0)
    ) -> Array:
        """Moment estimates for each group from the autocovariances C(j) = Phi Gamma^j P Phi'.

        `skip` names a group, and how many of its strongest candidate factors to pass over.
        """
        shapes = [(*y.shape[:-2], *matrix.shape) for matrix in self.pattern]
        system = System(*map(np.zeros, shapes))
        system.effects[...] = effects
        moments = [autocovariance(y, lag) for lag in range(3)]
        for group in range(self.series_group[-1] + 1):
            rows = np.flatnonzero(self.series_group == group)[:, None]
            own = np.flatnonzero(self.factor_group == group)
            blocks = [(moment + moment.mT)[..., rows, rows.T] / 2 for moment in moments]
            loadings, persistence, noise = _moment_estimates(
                blocks, len(own), skip[1] * (group == skip[0])
            )
            system.loadings[..., rows, own] = loadings
            system.transition[..., own, own] = persistence
            system.noise[..., rows, rows.T] = noise
        return self.parameters(system)


def _moment_estimates(moments: list[Array], factors: int, skip: int) -> tuple[Array, Array, Array]:
    """The factors are the most autocorrelated combinations of the standardised series."""
    root = np.linalg.cholesky(moments[0])
    whiten = np.linalg.inv(root)
    first, vectors = np.linalg.eigh(whiten @ moments[1] @ whiten.mT)
    order = np.argsort(-np.abs(first), axis=-1)[..., skip : skip + factors]
    first = np.take_along_axis(first, order, axis=-1)
    vectors = np.take_along_axis(vectors, order[..., None, :], axis=-1)
    second = np.einsum("...ik,...ij,...jk->...k", vectors, whiten @ moments[2] @ whiten.mT, vectors)
    # Keep the start well inside: stationary, and with some variance left for the noise.
    size = np.clip(second / np.abs(first), np.abs(first) / 0.98, 0.98).clip(0.1)
    share = (np.abs(first) / size).clip(0.02, 0.98)
    common = root @ vectors * np.sqrt(share)[..., None, :]
    common *= np.where(common[..., :1, :] < 0, -1, 1)
    loadings = common * np.sqrt(1 - size**2)[..., None, :]
    return loadings, np.copysign(size, first), moments[0] - common @ common.mT


@dataclass(frozen=True)
class FactorTest:
    lm: LagrangeMultiplier
    null: Fit


def specification_test(
    y: ArrayLike,
    hypothesis: Hypothesis,
    *,
    series: Sequence[int],
    factors: Sequence[int],
    x: ArrayLike | None = None,
) -> FactorTest:
    """Fit the null of one of Chiba's tests to y (T x N) and compute its LM statistic.

    `series` and `factors` count the columns of y, and the factors, in each group. The nulls are
    Phi12 = Sigma12 = 0 (`weak_exogeneity_1`), Phi21 = Sigma12 = 0 (`weak_exogeneity_2`), both
    (`linear_dependency`), and Pi = 0 given both (`omitted_variable`, which also takes one group).
    The model has no intercept: demean y, or give the first three tests a constant in x.
    """
    observed = as_columns(y, "y")
    regressors = np.empty((len(observed), 0)) if x is None else as_columns(x, "x")
    if observed.shape != (len(regressors), sum(series)):
        raise EstimationError(
            f"y has shape {observed.shape}, but x and `series` imply {len(regressors), sum(series)}"
        )
    orthonormal_basis(np.hstack([regressors, observed]), "columns of x and y")
    model = FactorModel(series, factors, regressors.shape[1])
    zero, tested = model.restrictions(hypothesis)
    effects = np.linalg.lstsq(regressors, observed)[0].T * (hypothesis != "omitted_variable")
    # A group's strongest factor may be one that it borrows from another group.
    skips = [(0, 0)] + [
        (group, count + 1)
        for group, (n, k) in enumerate(zip(series, factors, strict=True))
        for count in range(min(n - k, sum(factors) - k))
    ]
    starts = (model.start(observed - regressors @ effects.T, effects, skip) for skip in skips)
    fits = (fit(model, observed, regressors, start=start, zero=zero) for start in starts)
    # Rounded, so that a tie keeps the first start and with it the order of the factors.
    null = max(fits, key=lambda found: round(float(found.log_likelihood), 4))
    return FactorTest(null.lm_test(tested), null)
