"""The recursive wild bootstrap of the robust break test, for our equations on later data.

The library's bootstrap keeps the regressors as observed. With a lagged left side as persistent as
ours it rejects too often, so here each sample rebuilds that lag, and all are tested at once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.linalg import solve_banded
from scipy.special import logsumexp

from econrep.estimation.covariance import quadratic_forms
from econrep.estimation.results import Array
from econrep.estimation.single_equation.breaks import changeable
from econrep.estimation.single_equation.equation import Equation, shifted, spanned
from econrep.estimation.single_equation.estimators import two_stage
from econrep.studies.fair.us_sample import Kept

#: Lags of the left side that a regressor or an instrument may be made of
_OWN_LAGS = 3
#: The values of rho that are tried. The score test does not depend, to first order, on their gaps.
_RHOS = np.linspace(-0.99, 0.99, 100)
#: Lets an orthonormal instrument be absent on one side of a break, as a dummy is
_RIDGE = 1e-12


def _lags(series: Array) -> Array:
    return np.column_stack([shifted(series, lag + 1) for lag in range(_OWN_LAGS)])


def _loadings(columns: Array, y: Array, rows: range) -> Array:
    """The weights of the columns that are sums of lags of y, and zeros for the others."""
    lags, columns = _lags(y)[rows[_OWN_LAGS:]], columns[rows[_OWN_LAGS:]]
    weights = np.linalg.lstsq(lags, columns)[0]
    return np.where(np.isclose(lags @ weights, columns).all(axis=0), weights, 0)


def _autoregression(weights: Array, shocks: Array) -> Array:
    """y(t) = w1 y(t-1) + w2 y(t-2) + ... + shock(t), from zeros. Each row is a sample."""
    bands = np.outer([1, *-weights], np.ones(shocks.shape[1]))
    return solve_banded((len(weights), 0), bands, shocks.T).T


def simulate(equation: Equation, draws: int, generator: np.random.Generator) -> Iterator[Equation]:
    """Samples in which the equation holds throughout, with its 2SLS estimates.

    A date's residual and first-stage residuals share one random sign, which keeps their variances
    and correlation. The left side and its lags are rebuilt; other instruments stay as observed.
    """
    fit, rows, basis = two_stage(equation), equation.sample, equation.basis()
    slopes, x = fit.coefficients[: equation.x.shape[1]], equation.x[rows]
    first_stage = np.where(spanned(x, basis), 0, x - basis @ (basis.T @ x))
    in_x, in_z = (_loadings(columns, equation.y, rows) for columns in (equation.x, equation.z))
    flips = generator.choice([-1, 1], (draws, len(rows))) - 1
    errors = _autoregression(fit.rho, flips * fit.residuals)
    changes = _autoregression(in_x @ slopes, flips * (first_stage @ slopes) + errors)
    for flip, change in zip(flips, changes, strict=True):
        dx, dy = np.zeros_like(equation.x), np.zeros_like(equation.y)
        dx[rows], dy[rows] = flip[:, None] * first_stage, change
        past = np.nan_to_num(_lags(dy))
        x, z = equation.x + dx + past @ in_x, equation.z + past @ in_z
        yield replace(equation, y=equation.y + dy, x=x, z=z)


def _null_fits(stacked: Array, z: Array) -> tuple[Array, Array]:
    """Each sample's 2SLS residuals u and their derivatives G, for errors of order 0 or 1."""
    now, before, has_rho = stacked[:, :, 0], stacked[:, :, -1], stacked.shape[2] > 1
    rhos = _RHOS if has_rho else np.zeros(1)
    moments = z.mT @ now - rhos[:, None, None, None] * (z.mT @ before)
    triangles = np.asarray(np.linalg.qr(np.roll(moments, -1, axis=-1), mode="r"))
    best = np.abs(triangles[..., -1, -1]).argmin(axis=0)
    triangle = triangles[best, range(len(z)), :-1]
    slopes = np.linalg.solve(triangle[..., :-1], triangle[..., -1:])
    filtered = now - rhos[best, None, None] * before
    errors, derivative = filtered[..., :1] - filtered[..., 1:] @ slopes, filtered[..., 1:]
    if has_rho:
        derivative = np.concatenate([derivative, before[..., :1] - before[..., 1:] @ slopes], -1)
    return errors, derivative


def break_statistics(samples: Sequence[Equation], window: range, known: int, keep: Kept) -> Array:
    """For each sample, the robust test of a break at row `known` of the window, and AP.

    They are the score tests of `break_test` and `andrews_ploberger`, on the dates to `keep`.
    """
    rows, changing = samples[0].sample, changeable(samples[0], window)
    z = np.linalg.qr(np.array([each.z[rows] for each in samples]) * keep[rows, None]).Q
    errors, derivative = _null_fits(np.array([each.stacked() for each in samples]), z)
    held = [at for at in range(samples[0].size) if at not in changing]
    derivative = np.linalg.qr(derivative[..., changing + held]).Q

    def sides(left: Array, right: Array) -> Array:
        """Sums of products before and after each date: 2 x dates x samples x columns x columns."""
        sums = np.empty((2, len(window), len(samples), left.shape[-1], right.shape[-1]))
        before, after = sums
        for at, (start, stop) in enumerate(pairwise([0, *(row - rows.start for row in window)])):
            np.matmul(left[:, start:stop].mT, right[:, start:stop], out=before[at])
            if at:
                before[at] += before[at - 1]
        np.subtract(left.mT @ right, before, out=after)
        return sums

    products = sides(z, derivative)
    first_stage = np.linalg.solve(sides(z, z) + _RIDGE * np.eye(z.shape[-1]), products).mT
    information = first_stage @ products
    # The scores of a change, net of the other coefficients', weigh each side by the other's share.
    shares = information[::-1, ..., : len(changing), :] @ np.linalg.inv(information.sum(axis=0))
    weights = shares @ first_stage
    before, after = (weights @ sides(z, errors))[..., 0]
    moments = z * errors
    covariance = (weights @ sides(moments, moments) @ weights.mT).sum(axis=0)
    path = quadratic_forms(after - before, covariance)
    return np.column_stack([path[window.index(known)], logsumexp(path / 2, 0, 1 / len(window))])
