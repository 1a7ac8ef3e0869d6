import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from linearmodels.iv import IV2SLS
from numpy.testing import assert_allclose
from support import ROOT

from econrep.errors import InputError
from econrep.studies.fair.tables import fair_user
from econrep.studies.fair.terms import Term, Variables

EXAMPLE = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/equations.md").read_text(), re.DOTALL)[1]
DATA = ROOT / "data/bundled/fred_quarterly.csv"
VARIABLES = Variables(
    pd.DataFrame(
        {"x": [1.0, 2, 4, 8], "yield": 3.0}, pd.period_range("2000-01", periods=4, freq="M")
    ),
    {"Twice": Term("2 * X", "")},
)


def run(folder, text, data=DATA):
    (folder / "equations.yaml").write_text(text)
    return fair_user(folder / "equations.yaml", data, 1)


def test_the_manuals_example_agrees_with_linearmodels(tmp_path):
    table, raw = run(tmp_path, EXAMPLE), pd.read_csv(DATA, index_col="date")
    m, y, p = (
        np.log(raw.impgsc1),
        np.log(raw.gdpc1),
        np.log(raw.impgs / raw.impgsc1 / (raw.gdp / raw.gdpc1)),
    )
    parts = [
        m,
        pd.concat([m * 0 + 1, m.shift()], axis=1),
        pd.concat([y, p], axis=1),
        pd.concat(
            [
                y.shift(),
                p.shift(),
                y.shift(2),
                p.shift(2),
                np.log(raw.gcec1),
                np.log(raw.expgsc1).shift(),
            ],
            axis=1,
        ),
    ]
    theirs = IV2SLS(*(part["1960Q1":"2019Q4"].to_numpy() for part in parts)).fit(
        cov_type="unadjusted", debiased=True
    )
    assert table.source.kind == "user"
    assert_allclose(
        [list(table.column(name).values()) for name in ("2SLS", "t")],
        [theirs.params, theirs.tstats],
        rtol=1e-7,
    )
    assert [row.split("/")[-1] for row in table.column("df")] == [
        "Lags",
        "RHO",
        "T",
        "Leads +1",
        "Leads +4",
        "Leads +8",
        "Exports",
        "Break at 1984Q1",
        "AP 1975Q1 to 2004Q4",
    ]


def test_a_title_in_a_legacy_code_page_is_refused(tmp_path):
    (tmp_path / "equations.yaml").write_text(EXAMPLE.replace("Import demand", "Импорт"), "cp1251")
    with pytest.raises(InputError, match="line 9: not UTF-8"):
        fair_user(tmp_path / "equations.yaml", DATA, 1)


def test_monthly_data_with_the_default_tests(tmp_path):
    text = """
    equations:
      rate:
        left: tb3ms
        regressors: [1, tb3ms(-1), unrate]
        first_stage: [1, tb3ms(-1), unrate(-1)]
        sample: [1960-01, 1969-12]
    """
    table = run(tmp_path, text, ROOT / "data/bundled/fred_monthly.csv")
    assert table.column("df") == {
        "rate/test/Lags": 2,
        "rate/test/RHO": 4,
        "rate/test/T": 1,
        "rate/test/AP 1962-07 to 1967-06": 3,
    }
    assert min(table.column("statistic").values()) >= 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x(-1)", [np.nan, 1, 2, 4]),
        ("diff(twice)(+1)", [2, 4, 8, np.nan]),
        ("LOG(x / 2) / log(2)", [-1, 0, 1, 2]),
        ("-yield ** 2 + clip(x, 2, 4)", [-7, -7, -5, -5]),
        ('between("2000-02", "2000-03")', [0, 1, 1, 0]),
        ("1 / (x - 2)", [-1, np.nan, 0.5, 1 / 6]),
    ],
)
def test_formulas(text, expected):
    assert_allclose(VARIABLES.values(Term(text, "")), expected)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "x.real",
        "x[0]",
        "open('f')",
        "[x for x in x]",
        "lambda: 1",
        "x ^ 2",
        "x(1)",
        "'a'",
        "x" * 300,
        "x; 1",
    ],
)
def test_nothing_else_is_a_formula(text):
    with pytest.raises(InputError, match="here"):
        VARIABLES.values(Term(text, "here"))


@settings(max_examples=300)
@given(
    st.lists(
        st.sampled_from(
            [*"x()+-*/,.9 '\0", "**", "log", "between", "clip", "diff", "1e999", "(-1)"]
        ),
        max_size=12,
    )
)
def test_any_text_gives_values_or_a_clear_error(pieces):
    try:
        assert VARIABLES.values(Term("".join(pieces), "here")).shape == (4,)
    except InputError as error:
        assert str(error).startswith("here")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("log(gcec1)", "log(gcec)", r"line \d+: .*no variable GCEC; did you mean GCEC1"),
        (
            "Y(-1), P(-1), Y(-2), P(-2), log(gcec1), X(-1)",
            "Y(-1)",
            r"line \d+: equation imports: .*not identified",
        ),
        ("1960Q1", "1947Q1", r"line \d+: 'M\(-1\)': a gap in the sample: .*1947Q1"),
        ("2019Q4", "2030Q1", r"line \d+: '2030Q1': the data run from 1947Q1"),
        ("regressors: [1,", "regressors: [1, 2,", "regressors are collinear"),
        ("regressors:", "regresors:", r"line \d+: 'regresors': unknown key"),
        ("left: M", "left: M\n    left: Y", "appeared before"),
        ("left: M", "left: [M", r"line \d+: not valid YAML"),
        ("left: M", "left: !!python/object/apply:os.getcwd []", "expected one name"),
    ],
)
def test_mistakes_are_refused_with_their_line(tmp_path, old, new, cause):
    assert old in EXAMPLE
    with pytest.raises(InputError, match=rf"equations\.yaml.*{cause}"):
        run(tmp_path, EXAMPLE.replace(old, new))
