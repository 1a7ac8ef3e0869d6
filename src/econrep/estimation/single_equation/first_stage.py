"""How well the first-stage regressors explain each endogenous regressor."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from econrep.errors import EstimationError
from econrep.estimation.single_equation.equation import Equation, independent, standardised


@dataclass(frozen=True, repr=False)
class FTest:
    statistic: float
    df: int
    residual_df: int

    @property
    def p_value(self) -> float:
        return float(fdtrc(self.df, self.residual_df, self.statistic))

    def __repr__(self) -> str:
        return f"F({self.df}, {self.residual_df}) = {self.statistic:.2f}, p = {self.p_value:.4f}"


def first_stage_tests(equation: Equation) -> dict[str, FTest]:
    """For each regressor that z does not span, the F test of the excluded instruments.

    Staiger and Stock (1997) call them weak below about 10. Each regressor is tested by itself and
    untransformed by rho, so large values do not prove that all are identified together.
    """
    stacked, basis = equation.stacked(), equation.basis()
    standardised(stacked, equation.names)  # Refuses collinear regressors.
    x = stacked[:, 0, 1:]
    endogenous = np.array([independent(column[:, None], basis)[0] for column in x.T])
    included = np.linalg.qr(x[:, ~endogenous])[0]
    df, residual_df = basis.shape[1] - included.shape[1], len(x) - basis.shape[1]
    if endogenous.any() and not df:
        raise EstimationError("the equation is not identified: no instrument is excluded from it")
    tests = {}
    for at in np.flatnonzero(endogenous).tolist():
        left = x[:, at] - included @ (x[:, at] @ included)
        explained = np.sum((left @ basis) ** 2)
        unexplained = np.sum((left - basis @ (left @ basis)) ** 2)
        statistic = float(explained / df / (unexplained / residual_df))
        tests[equation.names[at]] = FTest(statistic, df, residual_df)
    return tests
