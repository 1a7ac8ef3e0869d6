"""Consumption growth and real returns for each of the paper's specifications."""

from collections.abc import Sequence

from econrep.data.dataset import Dataset
from econrep.estimation.results import Array

START, END, INDUSTRY_END = "1959-02", "1978-12", "1977-12"
CONSUMPTION = ("NDS", "ND")
RETURNS = ("EWR", "VWR")
INDUSTRIES = ("chemicals", "transport", "retail")
LAGS, VAR_LAGS = (1, 2, 4, 6), 6


def real_series(
    data: Dataset,
    consumption: str,
    returns: Sequence[str],
    start: str = START,
    end: str = END,
    stocks: Dataset | None = None,
) -> tuple[Array, Array]:
    """Gross growth, and gross returns (from `stocks` if given) over the matching inflation."""
    name = consumption.lower()
    growth, inflation = data.sample(start, end, [name, f"{name}_price"]).to_numpy().T
    nominal = (stocks or data).sample(start, end, [column.lower() for column in returns]).to_numpy()
    return growth, nominal / inflation[:, None]
