"""Chapter 3's conclusions, as rules that read the print, our tables or later ones alike."""

from itertools import combinations, pairwise, product

from econrep.model.claims import Claim, Numbers, Outcome, judged
from econrep.model.table import se_column
from econrep.studies.cells import LEVEL
from econrep.studies.chiba.apt.factors import FACTORS
from econrep.studies.chiba.apt.samples import PORTFOLIOS
from econrep.studies.chiba.apt.tables import TABLES, address

SIGNS = {"MP": 1, "YP": 1, "UTS": -1, "UI": -1, "DEI": -1}
_MATTER = ("MP", "UI", "DEI")
_SUBPERIOD_TABLES = tuple(TABLES)[1:]
_JB_CRITICAL = 5.991
_NAMES = {
    "MP": "monthly output growth",
    "YP": "annual output growth",
    "UTS": "the term spread",
    "UI": "unexpected inflation",
    "DEI": "the change in expected inflation",
}
#: The modern reading keeps the author's factors, which are not the ones that he describes.
AS_WRITTEN = "the factors as the text defines them"


def _fat_tails(numbers: Numbers) -> Outcome:
    kurtosis = [numbers["chiba_3_2", asset, "kurt"] for asset in PORTFOLIOS]
    rejected = [numbers["chiba_3_2", asset, "JB"] > _JB_CRITICAL for asset in PORTFOLIOS]
    return judged(
        (k > 3 and rejects for k, rejects in zip(kurtosis, rejected, strict=True)),
        f"True of {{count}} portfolios; kurtosis runs from {min(kurtosis):.1f} to "
        f"{max(kurtosis):.1f}.",
    )


def _skewness(numbers: Numbers) -> Outcome:
    cases = (numbers["chiba_3_2", asset, "skew"] < 0 for asset in PORTFOLIOS if asset != "BG")
    return judged(cases, "Skewness is negative for {count}.")


def _strongest_correlation(numbers: Numbers) -> Outcome:
    pairs = {(a, b): numbers["chiba_3_3", f"A/{b}", a] for a, b in combinations(FACTORS, 2)}
    first, second = strongest = max(pairs, key=lambda pair: abs(pairs[pair]))
    return judged(
        [strongest == ("UI", "DEI")],
        f"The strongest is {pairs[strongest]:.2f}, of {_NAMES[first]} with {_NAMES[second]}.",
    )


def _precision(numbers: Numbers) -> str:
    """The print has no standard errors."""
    ratios = [
        abs(numbers[table, row, "small/price"]) / error
        for table in TABLES
        for row, error in numbers.column(table, se_column("small/price")).items()
        if row.removeprefix("V/") in FACTORS
    ]
    return f" Their largest t-ratio is {max(ratios):.1f} in size." if ratios else ""


def _signs(numbers: Numbers) -> Outcome:
    cases = (
        sign * numbers[premium] > 0
        for table, (factor, sign) in product(TABLES, SIGNS.items())
        if (premium := address(table, "SV", factor, "price")) in numbers
    )
    return judged(cases, "{count} premia have that sign." + _precision(numbers))


def _changes(numbers: Numbers) -> Outcome:
    ranges = {}
    for factor in FACTORS:
        sizes = [abs(numbers[address(table, "SV", factor, "price")]) for table in _SUBPERIOD_TABLES]
        ranges[factor] = max(sizes) - min(sizes)
    others = [ranges[factor] for factor in _MATTER]
    return judged(
        (ranges[more] > ranges[less] for more, less in product(("YP", "UTS"), _MATTER)),
        f"Their sizes change by {ranges['YP']:.1f} and {ranges['UTS']:.1f}, and the other three's "
        f"by {min(others):.1f} to {max(others):.1f}: by more in {{count}} pairs.",
    )


def _latent_factor(numbers: Numbers) -> Outcome:
    def is_larger(table: str, asset: str) -> bool:
        latent, total = (
            numbers[address(table, asset, row, "contribution")] for row in ("UC", "Return")
        )
        return abs(latent) > abs(total - latent)

    tables = [table for table in TABLES if address(table, "SV", "UC", "contribution") in numbers]
    return judged(
        (any(is_larger(table, asset) for asset in PORTFOLIOS) for table in tables),
        "True in {count} periods, of point estimates that are only as precise as the premia.",
    )


def significant(numbers: Numbers, period: str) -> list[str]:
    """By the information form where a reading has it, since that holds its size."""
    column = "p_information" if numbers.column("chiba_3_9", "p_information") else "p"
    return [name for name in FACTORS if numbers["chiba_3_9", f"{period}/{name}", column] < LEVEL]


def _which_factors(numbers: Numbers) -> Outcome:
    found = significant(numbers, "A")
    listed = ", ".join(_NAMES[name] for name in found) or "none"
    return judged(
        ((name in found) == (name in _MATTER) for name in FACTORS),
        f"{{count}} tests at 5% end as claimed; significant: {listed}.",
    )


def _fewer_factors(numbers: Numbers) -> Outcome:
    """A later sample, its period A, is set against the period before it."""
    is_later = numbers.row("chiba_3_9", "before/ALL")
    counts = [
        len(significant(numbers, period)) for period in (("before", "A") if is_later else "BCD")
    ]
    return judged(
        (early > late for early, late in pairwise(counts)),
        f"The number significant at 5% goes from {' to '.join(map(str, counts))}.",
    )


CLAIMS = [
    Claim(
        "fat_tails",
        "The returns of all six portfolios have fat tails, and normality is rejected.",
        "section 3.5.2",
        ("chiba_3_2",),
        _fat_tails,
    ),
    Claim(
        "skewness",
        "The returns of all portfolios but the sixth are skewed to the left.",
        "section 3.5.2",
        ("chiba_3_2",),
        _skewness,
    ),
    Claim(
        "correlation",
        "Of all the factors, the two that measure news of inflation are the most correlated.",
        "section 3.5.2",
        ("chiba_3_3",),
        _strongest_correlation,
        as_written=AS_WRITTEN,
    ),
    Claim(
        "signs",
        "In every period the output premia are positive, the term and inflation premia negative.",
        "section 3.6.1",
        tuple(TABLES),
        _signs,
        as_written=AS_WRITTEN,
    ),
    Claim(
        "changes",
        "The premia of annual output growth and the term spread change most between subperiods.",
        "section 3.6.1",
        _SUBPERIOD_TABLES,
        _changes,
        not_later="It compares the thesis's three subperiods.",
        as_written=AS_WRITTEN,
    ),
    Claim(
        "latent",
        "In each period the latent factor outweighs the observed ones in some expected returns.",
        "section 3.6.1",
        tuple(TABLES),
        _latent_factor,
        contradiction="In the printed Tables 3.6 and 3.8 the observed factors' total is the "
        "larger for every portfolio. The latent factor there exceeds only the expected return.",
        as_written=AS_WRITTEN,
    ),
    Claim(
        "factors",
        "Monthly output growth and both inflation factors move returns; the other two do not.",
        "section 3.6.2",
        ("chiba_3_9",),
        _which_factors,
        contradiction="Table 3.9 marks monthly output growth as significant, but prints a p-value "
        "of 0.201 for it.",
        as_written=AS_WRITTEN,
    ),
    Claim(
        "fewer",
        "Fewer macroeconomic factors are significant as time goes by.",
        "section 3.6.2",
        ("chiba_3_9",),
        _fewer_factors,
        as_written=AS_WRITTEN,
    ),
]
