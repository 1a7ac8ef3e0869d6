"""The files that the datasets are made from, and how to find them in the external folder."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from econrep.errors import InputError

Unit = Literal["gross", "rate", "monthly rate", "return", "utilisation", "level", "price", "any"]
MATURITIES = (3, 6, 9, 12, 15, 18, 21, 24, 30, 36, 48, 60, 72, 84, 96, 108, 120)
PORTFOLIOS = ("small_low", "small_mid", "small_high", "big_low", "big_mid", "big_high")


@dataclass(frozen=True)
class Original:
    """A publisher's file. If `address` is a zip archive, `name` is also the member to take."""

    name: str
    address: str
    #: Other names under which the publisher ships the same data
    aliases: tuple[str, ...] = ()
    #: The last month, if the publisher has stopped adding to the file
    ends: str | None = None


def _french(stem: str) -> Original:
    folder = "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp"
    aliases = tuple(stem + end for end in (".txt", "_CSV.zip", "_TXT.zip", ".zip"))
    return Original(f"{stem}.CSV", f"{folder}/{stem}_CSV.zip", aliases)


def _fred(series: str, ends: str | None = None) -> Original:
    address = f"https://fred.stlouisfed.org/graph/fredgraph.csv?id={series}"
    return Original(f"{series}.csv", address, (f"{series}.xlsx",), ends)


#: What the downloader leaves beside the files
DOWNLOAD_RECORD = "downloads.json"
ORIGINALS = {
    "fama_bliss": Original(
        "FBFITTED.txt",
        "https://www.sas.upenn.edu/~fdiebold/papers/paper49/FBFITTED.txt",
        ends="2000-12",
    ),
    "six_portfolios": _french("6_Portfolios_2x3"),
    "industries": _french("38_Industry_Portfolios"),
    "long_bonds": _fred("LTGOVTBD", "2000-06"),
    "bill_auctions": _fred("TB3MA", "2000-06"),
    "daily_bills": _fred("DTB3"),
    "fair_us_model": Original("YAW.DAT", "https://fairmodel.econ.yale.edu/mcj/down/mcj.zip"),
    "fair_example": Original("IS.DAT", "https://fairmodel.econ.yale.edu/fp/FPEG.ZIP"),
}

_NATIONAL_ACCOUNTS = "pcesv pcnd pcdg prfi pcectpi impgs impgsc1 expgsc1 gcec1 dpic96 gdp gdpc1"
#: Users' own files, by their names without an ending, and their columns.
USER_FILES: dict[str, dict[str, Unit]] = {
    "term_rates": {"short": "rate", "long": "rate"},
    "stock_returns": {"ewr": "gross", "vwr": "gross"},
    "consumption": {"nds": "level", "nds_price": "price", "nd": "level", "nd_price": "price"},
    "industry_returns": dict.fromkeys(("chemicals", "transport", "retail"), "gross"),
    "portfolios": {**dict.fromkeys(PORTFOLIOS, "return"), "riskfree": "monthly rate"},
    "apt_macro": {"production": "level", "cpi": "price", "bill": "rate", "long": "rate"},
    "yields": {f"m{maturity}": "rate" for maturity in MATURITIES},
    "yield_macro": {"cu": "utilisation", "ffr": "rate", "cpi": "price"},
    "us_quarterly": {
        **dict.fromkeys([*_NATIONAL_ACCOUNTS.split(), "cnp16ov", "m1"], "level"),
        "pcectpi": "price",
        **dict.fromkeys(("unrate", "tb3ms", "tb6ms", "gs10", "cp6"), "rate"),
    },
}


class Recipe(NamedTuple):
    #: The module of `econrep.data.clean` whose function has the dataset's name
    module: str
    #: Its files in data/bundled/, and the external files that it prefers to them
    bundled: tuple[str, ...]
    external: tuple[str, ...]


_TERM_RATES = ("mcculloch_kwon", "fred_monthly", "five_year")
DATASETS = {
    "term_rates": Recipe("term_structure", _TERM_RATES, ("term_rates", "daily_bills")),
    "term_rate_stand_ins": Recipe("term_structure", _TERM_RATES, ("daily_bills",)),
    "later_term_rates": Recipe("term_structure", ("fred_monthly",), ("term_rates",)),
    "consumption_returns": Recipe(
        "consumption",
        ("hall", "fred_monthly", "fred_md", "french"),
        ("stock_returns", "consumption"),
    ),
    "industry_returns": Recipe("consumption", ("french",), ("industry_returns", "industries")),
    "portfolios": Recipe("asset_pricing", ("french",), ("portfolios", "six_portfolios")),
    "apt_macro": Recipe(
        "asset_pricing",
        ("fred_monthly", "mcculloch_kwon"),
        ("apt_macro", "long_bonds", "bill_auctions"),
    ),
    "yields": Recipe("rates", ("fred_monthly", "mcculloch_kwon"), ("yields", "fama_bliss")),
    "yield_macro": Recipe("rates", ("fred_monthly", "fred_md"), ("yield_macro",)),
    "us_quarterly": Recipe(
        "macro", ("fred_quarterly", "fred_monthly", "money", "mcculloch_kwon"), ("us_quarterly",)
    ),
    "age_shares": Recipe("macro", ("un_population",), ()),
    "fair_model": Recipe("macro", (), ("fair_us_model",)),
}


def accepted_names(key: str) -> list[list[str]]:
    """The names that a file may have, in groups. The first group that is present is taken."""
    if key in ORIGINALS:
        return [[name] for name in (ORIGINALS[key].name, *ORIGINALS[key].aliases)]
    # The last two cannot be read. They are found so that they are refused and not ignored.
    return [
        [key + end for end in ends] for ends in ((".csv", ".xlsx"), (".dta",), (".xls", ".ods"))
    ]


def find(folder: Path, key: str) -> Path | None:
    """The external file for this key, in any letter case."""
    present = sorted(folder.iterdir()) if folder.is_dir() else []
    for names in accepted_names(key):
        found = [path for path in present if path.name.lower() in map(str.lower, names)]
        if len(found) > 1:
            raise InputError(
                f"{folder}: both {found[0].name} and {found[1].name} are there; keep one"
            )
        if found:
            if not found[0].is_file():
                raise InputError(f"{found[0]}: this is a folder or a broken link, not a file")
            return found[0]
    return None


def find_equations(folder: Path) -> dict[str, Path]:
    """A user's equations.yaml and its data, equations.csv, .xlsx or .dta; or nothing."""
    if not (folder / "equations.yaml").is_file():
        return {}
    data = find(folder, "equations")
    if data is None:
        raise InputError(
            f"{folder}: equations.yaml needs its data beside it, as equations.csv, .xlsx or .dta"
        )
    return {"equations": folder / "equations.yaml", "data": data}
