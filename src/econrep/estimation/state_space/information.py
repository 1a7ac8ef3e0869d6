"""The expected information matrix."""

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.folding import multiply, unfold
from econrep.estimation.state_space.kalman import Filtered
from econrep.estimation.state_space.recursion import run_forward
from econrep.estimation.state_space.sensitivity import (
    by_stage,
    covariance_derivative,
    first_mean_derivative,
    sandwich,
    state_weights,
    times,
    transposed,
)
from econrep.estimation.state_space.system import System


def _apply(stages: Array, series: Array) -> Array:
    """dM(t) w(t), folded: parameters x rows x dates."""
    *batch, rows, width, count = stages.shape
    product = multiply(np.moveaxis(stages, -1, -3).reshape(*batch, count * rows, width), series)
    return product.reshape(*product.shape[:-2], count, rows, -1)


def expected_information(filtered: Filtered, derivatives: System) -> Array:
    """sum_t de' F^-1 de + tr(F^-1 dF F^-1 dF) / 2: Harvey (1989), equation (3.4.69)."""
    d = by_stage(derivatives)
    d_covariance = covariance_derivative(filtered, d)
    inputs = multiply(filtered.update, filtered.series)
    drive = _apply(state_weights(filtered, d, d_covariance), inputs)
    first = np.moveaxis(first_mean_derivative(filtered, d), -1, -3)[..., None]
    d_state = run_forward(filtered.feedback[..., None, :, :, :], drive, start=first)
    loadings = filtered.system.loadings[..., None, :, :]
    _, predicted, x = (filtered.series[..., rows, :] for rows in filtered.rows)
    d_mean = loadings @ d_state + _apply(d.loadings, predicted)
    d_mean = np.moveaxis(
        unfold(d_mean + _apply(d.effects, x[..., : d.effects.shape[-2], :]), filtered.dates), -3, -1
    )
    cross = times(loadings @ filtered.covariance, transposed(d.loadings))
    d_variance = sandwich(loadings, d_covariance, loadings) + d.noise + cross + transposed(cross)

    root = np.linalg.cholesky(filtered.precision).mT
    weights = np.sqrt(np.bincount(filtered.stage_of_date) / 2)[:, None, None, None]
    parts = (
        root[..., filtered.stage_of_date, :, :] @ d_mean,
        weights * sandwich(root, d_variance, root),
    )
    rows = [part.reshape(*root.shape[:-3], -1, part.shape[-1]) for part in parts]
    return rows[0].mT @ rows[0] + rows[1].mT @ rows[1]
