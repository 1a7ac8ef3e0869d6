"""Andrews and Ploberger's test over the middle 70% of a sample, beside linearmodels.

The equation has 10 regressors, one of them endogenous, and 20 instruments. linearmodels has no such
test, so it makes the three fits of each date; its time is projected from a few dates, at which the
two programs must agree.
"""

import time

import numpy as np
from linearmodels.iv import IV2SLS

from econrep.estimation.single_equation.equation import Equation
from econrep.estimation.single_equation.stability import andrews_ploberger

LENGTHS, REGRESSORS, INSTRUMENTS, DATES = (1_000, 10_000, 100_000), 10, 20, 2
LIMIT = 60


def sample(count):
    normal = np.random.default_rng(0).standard_normal
    z, u = np.column_stack([np.ones(count), normal((count, INSTRUMENTS - 1))]), normal(count)
    x = np.column_stack([z[:, : REGRESSORS - 1], z[:, REGRESSORS - 1 :].sum(axis=1) + u])
    return x.sum(axis=1) + u + normal(count), x, z


def peer(y, x, z, row):
    def fit(y, x, z):
        errors = IV2SLS(y, None, x, z).fit(cov_type="unadjusted").resids.to_numpy()
        return errors @ z @ np.linalg.solve(z.T @ z, z.T @ errors), errors @ errors

    after = (np.arange(len(y)) >= row)[:, None]
    whole = fit(y, x, np.hstack([z, after * z]))
    minimand, squares = np.add(fit(y[:row], x[:row], z[:row]), fit(y[row:], x[row:], z[row:]))
    return (whole[0] - minimand) * (len(y) - 2 * REGRESSORS) / squares


def main():
    print(f"{'T':>8} {'dates':>7} {'econrep, s':>11} {'linearmodels, s':>16}")
    for count in LENGTHS:
        data, window = sample(count), range(15 * count // 100, 85 * count // 100)
        began = time.process_time()
        path = andrews_ploberger(Equation(*data), window).path
        ours, began = time.process_time() - began, time.process_time()
        some = slice(None, None, len(window) // DATES)
        theirs = [peer(*data, row) for row in window[some]]
        projected = (time.process_time() - began) * len(window) / len(theirs)
        np.testing.assert_allclose(path[some], theirs, rtol=1e-6)
        print(f"{count:8,} {len(window):7,} {ours:11.2f} {projected:16,.0f}")
    if ours > LIMIT:
        raise SystemExit(f"T = {count:,} took more than {LIMIT} s")


if __name__ == "__main__":
    main()
