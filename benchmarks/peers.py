"""The benchmarks' two models, written for statsmodels as its documentation suggests."""

import numpy as np
from statsmodels.tsa.statespace.mlemodel import MLEModel
from statsmodels.tsa.statespace.tools import (
    constrain_stationary_univariate,
    unconstrain_stationary_univariate,
)


def _square(entries, size):
    """The covariance entries, lower triangle by rows, from those of its Cholesky root."""
    root = np.zeros((size, size), dtype=entries.dtype)
    root[np.tril_indices(size)] = entries
    return (root @ root.T)[np.tril_indices(size)]


def _symmetric(entries, size):
    lower = np.zeros((size, size), dtype=entries.dtype)
    lower[np.tril_indices(size)] = entries
    return lower + np.tril(lower, -1).T


def _root(entries, size):
    return np.linalg.cholesky(_symmetric(entries, size))[np.tril_indices(size)]


class TwoFactors(MLEModel):
    """phi11, phi21, phi32, s11, s21, s22, s33, g1, g2; then phi12, phi22, phi31, s31, s32 if given."""

    def __init__(self, y):
        super().__init__(y, k_states=2, initialization="stationary")
        self["selection"] = self["state_cov"] = np.eye(2)

    def transform_params(self, free):
        gammas = [constrain_stationary_univariate(free[[i]])[0] for i in (7, 8)]
        return np.r_[free[:3], _square(free[3:6], 2), free[6] ** 2, gammas]

    def untransform_params(self, params):
        gammas = [unconstrain_stationary_univariate(params[[i]])[0] for i in (7, 8)]
        return np.r_[params[:3], _root(params[3:6], 2), params[6] ** 0.5, gammas]

    def handle_params(self, params, transformed=True, includes_fixed=False, return_jacobian=False):
        # The base class insists on one length; the scores are taken over five more parameters.
        full = params if transformed else self.transform_params(params)
        return (full, self.transform_jacobian(params)) if return_jacobian else full

    def update(self, params, transformed=True, **_):
        p = np.r_[self.handle_params(params, transformed), np.zeros(14 - len(params))]
        self["design"] = np.array([[p[0], p[9]], [p[1], p[10]], [p[11], p[2]]])
        self["obs_cov"] = _symmetric(p[[3, 4, 5, 12, 13, 6]], 3)
        self["transition"] = np.diag(p[7:9])


class YieldsMacro(MLEModel):
    """Gamma by rows, the root of Omega, the six means and lambda; Sigma = I for the yields."""

    def __init__(self, y, maturities):
        super().__init__(y, k_states=6, initialization="stationary")
        self.maturities = np.asarray(maturities, dtype=float)
        self["selection"] = np.eye(6)
        self["obs_cov"] = np.diag(np.r_[np.ones(len(maturities)), np.zeros(3)])

    def update(self, params, **_):
        scaled = params[-1] * self.maturities
        slope = (1 - np.exp(-scaled)) / scaled
        design = np.zeros((self.k_endog, 6), dtype=params.dtype)
        design[:-3, :3] = np.column_stack([np.ones_like(slope), slope, slope - np.exp(-scaled)])
        design[-3:, 3:] = np.eye(3)
        self["design"] = design
        self["obs_intercept"] = design @ params[57:63]
        self["transition"] = params[:36].reshape(6, 6)
        self["state_cov"] = _symmetric(_square(params[36:57], 6), 6)

    def loglike(self, params, *args, **kwargs):
        # Outside the stationary region the "stationary" start gives a meaningless likelihood.
        radius = np.abs(np.linalg.eigvals(params[:36].real.reshape(6, 6))).max()
        return super().loglike(params, *args, **kwargs) if radius < 1 else -1e6 * radius
