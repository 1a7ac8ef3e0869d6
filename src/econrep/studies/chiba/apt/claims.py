"""Chapter 3's conclusions, judged on the author reading."""

from collections.abc import Iterator, Mapping

from econrep.model.findings import Claim, claim
from econrep.model.table import Table
from econrep.studies.cells import LEVEL
from econrep.studies.chiba.apt.factors import FACTORS
from econrep.studies.chiba.apt.tables import SIZES, TABLES

_SIGNS = {"MP": 1, "YP": 1, "UTS": -1, "UI": -1, "DEI": -1}


def claims(tables: Mapping[str, Table]) -> Iterator[Claim]:
    ratios = [
        sign * tables[name].column("small/price")[row] / errors[row]
        for name in TABLES
        for factor, sign in _SIGNS.items()
        if (row := f"V/{factor}") in (errors := tables[name].column("se(small/price)"))
    ]
    yield claim(
        "Production risk earns a positive premium, and term and inflation risk a negative one.",
        (ratio > 1.96 for ratio in ratios),
        "{count} premia have that sign significantly, and "
        f"{sum(ratio > 0 for ratio in ratios)} have it at all; the largest t-ratio is "
        f"{max(map(abs, ratios), default=0):.2f} in size.",
        *TABLES,
    )
    columns = [
        tables[name].column(f"{size}/contribution") for name in TABLES for size in SIZES.values()
    ]
    yield claim(
        "The latent factor contributes more to expected returns than the observed ones together.",
        (
            abs(column[f"{style}/UC"]) > abs(column[f"{style}/Return"] - column[f"{style}/UC"])
            for column in columns
            for style in "VNG"
        ),
        "True of {count} point estimates, which are only as precise as the premia.",
        *TABLES,
    )
    p_values = tables["chiba_3_9"].column("p")
    significant = {
        period: [name for name in FACTORS if p_values.get(f"{period}/{name}", 1) < LEVEL]
        for period in "ABCD"
    }
    yield claim(
        "Over the whole period MP, UI and DEI affect returns.",
        (name in significant["A"] for name in ("MP", "UI", "DEI")),
        f"Significant at 5%: {', '.join(significant['A']) or 'none'}.",
        "chiba_3_9",
    )
    early, middle, late = (len(significant[period]) for period in "BCD")
    yield claim(
        "Fewer macroeconomic factors matter as time goes by.",
        [early > middle, middle > late],
        f"In the three subperiods {early}, {middle} and {late} factors are significant at 5%.",
        "chiba_3_9",
    )
