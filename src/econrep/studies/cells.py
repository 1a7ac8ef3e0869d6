"""From the estimators' results to the cells of a table."""

from econrep.estimation.results import ChiSquareTest
from econrep.model.table import Cell, Kind, Mark

LEVEL = 0.05


def fit_marks(converged: object, on_boundary: object = False) -> tuple[Mark, ...]:
    return (Mark.UNCONVERGED,) * (not converged) + (Mark.BOUNDARY,) * bool(on_boundary)


def constant(value: float) -> Cell:
    return Cell(value, Kind.CONSTANT, digits=0)


def coefficient(
    value: float, se: float, marks: tuple[Mark, ...] = (), *, star: bool = False
) -> Cell:
    """With `star`, marked if it differs from zero at 5%."""
    significant = star and abs(value) > 1.959964 * se
    return Cell(value, Kind.COEFFICIENT, se, marks=marks + (Mark.SIGNIFICANT,) * bool(significant))


def chi_square(
    test: ChiSquareTest, marks: tuple[Mark, ...] = (), digits: int | None = None
) -> Cell:
    significant = test.p_value is not None and test.p_value < LEVEL
    marks += (Mark.SIGNIFICANT,) * significant
    return Cell(
        test.statistic, Kind.CHI_SQUARE, df=test.df, marks=marks, reason=test.reason, digits=digits
    )


def chi_square_cells(
    test: ChiSquareTest, marks: tuple[Mark, ...] = (), *, cdf: bool = False
) -> dict[str, Cell]:
    """`statistic`, `df` and `p`; with `cdf`, `prob`, the probability of a smaller statistic."""
    cells = {"statistic": chi_square(test, marks), "df": constant(test.df)}
    p = test.p_value
    if cdf:
        below = None if p is None else 1 - p
        return {**cells, "prob": Cell(below, Kind.CDF, df=test.df, marks=marks, reason=test.reason)}
    return {**cells, "p": Cell(p, Kind.P_VALUE, df=test.df, marks=marks, reason=test.reason)}


TEST_COLUMNS = {"statistic": "Statistic", "df": "df", "p": "p-value"}
