"""The benchmarks' two models for statsmodels, with covariances as Cholesky roots."""

import numpy as np
from statsmodels.tsa.statespace.mlemodel import MLEModel


def lower(entries, size):
    matrix = np.zeros((size, size), dtype=entries.dtype)
    matrix[np.tril_indices(size)] = entries
    return matrix


def root_entries(covariance):
    return np.linalg.cholesky(covariance)[np.tril_indices(len(covariance))]


class TwoFactors(MLEModel):
    """phi11, phi21, phi32, s11, s21, s22, s33, g1, g2; then phi12, phi22, phi31, s31, s32."""

    def __init__(self, y):
        super().__init__(y, k_states=2, initialization="stationary")
        self["selection"] = self["state_cov"] = np.eye(2)

    def natural(self, params):
        return params

    def update(self, params, **kwargs):
        p = self.natural(super().update(params, **kwargs))
        self["design"] = np.array([[p[0], p[9]], [p[1], p[10]], [p[11], p[2]]])
        self["obs_cov"] = p[[[3, 4, 12], [4, 5, 13], [12, 13, 6]]]
        self["transition"] = np.diag(p[7:9])


class BlockNull(TwoFactors):
    """The first nine, with Sigma as its Cholesky root and the gammas kept inside (-1, 1)."""

    @staticmethod
    def start_from(system):
        gammas = system.transition.diagonal()
        roots = root_entries(system.noise)[[0, 1, 2, 5]]
        return np.r_[system.loadings[[0, 1, 2], [0, 0, 1]], roots, np.arctanh(gammas)]

    def natural(self, p):
        noise = p[3] ** 2, p[3] * p[4], p[4] ** 2 + p[5] ** 2, p[6] ** 2
        return np.array([*p[:3], *noise, *np.tanh(p[7:]), 0, 0, 0, 0, 0])


class YieldsMacro(MLEModel):
    """Gamma by rows, the root of Omega, the six means and lambda; Sigma = I for the yields."""

    def __init__(self, y, maturities):
        super().__init__(y, k_states=6, initialization="stationary")
        self.maturities = np.asarray(maturities, dtype=float)
        self["selection"] = np.eye(6)
        self["obs_cov"] = np.diag(np.r_[np.ones(len(maturities)), np.zeros(3)])

    def update(self, params, **kwargs):
        params = super().update(params, **kwargs)
        scaled = params[-1] * self.maturities
        slope = (1 - np.exp(-scaled)) / scaled
        design = np.zeros((self.k_endog, 6), dtype=params.dtype)
        design[:-3, :3] = np.column_stack([np.ones_like(slope), slope, slope - np.exp(-scaled)])
        design[-3:, 3:] = np.eye(3)
        root = lower(params[36:57], 6)
        self["design"] = design
        self["obs_intercept"] = design @ params[57:63]
        self["transition"] = params[:36].reshape(6, 6)
        self["state_cov"] = root @ root.T

    def loglike(self, params, *args, **kwargs):
        # Outside the stationary region the stationary start gives a meaningless likelihood.
        radius = np.abs(np.linalg.eigvals(params[:36].real.reshape(6, 6))).max()
        return super().loglike(params, *args, **kwargs) if radius < 1 else -1e5 * radius
