"""How often the two forms of Chiba's tests reject a true null at 5%.

Two groups of series load on one factor each, with intercepts estimated. The argument is the
number of samples in each design.
"""

import sys

import numpy as np
from scipy.special import chdtri

from econrep.estimation.factor_model import FactorModel
from econrep.estimation.lagrange import information_test, outer_product_test
from econrep.estimation.state_space.information import expected_information
from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.scores import observation_scores
from econrep.estimation.state_space.smoother import total_score
from econrep.estimation.state_space.system import System, simulate

BATCH = 100
#: The test, the series in each group, T, and the degrees of freedom of Student's t errors if any
DESIGNS = (
    ("linear_dependency", 2, 20, None),
    ("linear_dependency", 2, 60, None),
    ("linear_dependency", 2, 200, None),
    ("linear_dependency", 2, 500, None),
    ("linear_dependency", 2, 500, 5),
    ("linear_dependency", 5, 200, None),
    ("weak_exogeneity_1", 3, 200, None),
    ("omitted_variable", 3, 200, None),
)


def statistics(generator, hypothesis, n, dates, tails):
    loadings = np.kron(np.eye(2), np.ones((n, 1)))
    truth = System(loadings, np.empty((2 * n, 0)), np.eye(2 * n), np.diag([0.8, 0.5]), np.eye(2))
    shape = (BATCH, dates, 2 * n + 2)
    draws = generator.standard_t(tails, shape) if tails else generator.standard_normal(shape)
    y = simulate(truth, draws)
    slopes = int(hypothesis == "omitted_variable")
    x = np.column_stack([generator.random((dates, slopes)), np.ones(dates)])
    model = FactorModel((n, n), (1, 1), slopes, constant=True)
    zero, tested = model.restrictions(hypothesis)
    means = y.mean(axis=1, keepdims=True)
    start = model.start(y - means, means.mT)
    null = fit(model, y, x, start=start, zero=zero, tolerance=1e-3, max_iterations=100, check=False)
    derivatives = null.derivatives(tested)
    scores = total_score(null.filtered, derivatives)
    information = expected_information(null.filtered, derivatives)
    tests = [information_test(*pair, len(tested)) for pair in zip(scores, information, strict=True)]
    found = np.array([test.statistic for test in tests], dtype=float)
    outer = outer_product_test(observation_scores(null.filtered, derivatives), len(tested))
    return np.where(null.converged, found, np.nan), outer


def main(samples):
    print("test, series, T, errors: information (undefined), outer product (undefined; trusted)")
    for hypothesis, n, dates, tails in DESIGNS:
        generator = np.random.default_rng(1)
        parts = [
            statistics(generator, hypothesis, n, dates, tails) for _ in range(samples // BATCH)
        ]
        lm = parts[0][1]
        critical = chdtri(lm.df, 0.05)
        sound = np.concatenate([found for found, _ in parts])
        outer = np.concatenate([each.effective for _, each in parts])
        print(
            f"{hypothesis}, {2 * n}, {dates}, {f't({tails})' if tails else 'normal'}: "
            f"{np.mean(sound[~np.isnan(sound)] > critical):.1%} ({np.isnan(sound).sum()}), "
            f"{np.mean(outer > critical):.1%} ({np.isnan(outer).sum()}; {lm.holds_size})",
            flush=True,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
