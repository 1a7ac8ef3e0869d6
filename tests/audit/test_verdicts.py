import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

from econrep.audit.compare import audit_table
from econrep.printed.tolerances import Target, judge
from econrep.audit.verify import verify
from econrep.errors import InputError
from econrep.model.findings import Check, claim
from econrep.model.source import Source
from econrep.model.table import Cell, Evidence, Kind, Mark, Table
from econrep.printed.numbers import Number, read_printed


@pytest.mark.parametrize(
    ("printed", "error", "cell", "verdict"),
    [
        (".50", None, Cell(0.504, Kind.COEFFICIENT, 0.1), "exact"),
        (".500", None, Cell(0.504, Kind.COEFFICIENT, 0.1), "close"),
        (".50", None, Cell(0.61, Kind.COEFFICIENT, 0.1), "differs"),
        (".50", ".01", Cell(0.53, Kind.COEFFICIENT, 0.1), "differs"),
        (".50", None, Cell(-9, Kind.COEFFICIENT, 40), "uninformative"),
        (".50", None, Cell(0.5, Kind.COEFFICIENT, 0.1, marks=(Mark.CALIBRATED,)), "calibrated"),
        (".50", None, Cell(0.5, Kind.COEFFICIENT, 0.1, marks=(Mark.UNCONVERGED,)), "not_scored"),
        (".50", None, Cell(None), "not_scored"),
        ("11", None, Cell(12, Kind.CONSTANT), "differs"),
        (".100", None, Cell(0.124, Kind.STANDARD_ERROR), "close"),
        (".100", None, Cell(0.078, Kind.STANDARD_ERROR), "differs"),
        ("8.58", None, Cell(4.45, Kind.CHI_SQUARE, df=8), "close"),
        ("15.0", None, Cell(16.0, Kind.CHI_SQUARE, df=8), "differs"),
        (".3788", None, Cell(0.81, Kind.P_VALUE, df=8), "close"),
        (".94", None, Cell(0.96, Kind.CDF, df=3), "differs"),
        ("0.000", None, Cell(0.002, Kind.P_VALUE, df=6), "close"),
        ("6", None, Cell(6.3, Kind.REJECTION_RATE, draws=(1000, 1000)), "close"),
        ("6", None, Cell(10.0, Kind.REJECTION_RATE, draws=(1000, 1000)), "differs"),
        ("6", None, Cell(20.0, Kind.REJECTION_RATE, draws=(10, 1000)), "uninformative"),
        ("4.00", None, Cell(4.15, Kind.CRITICAL_VALUE, 0.02, draws=(100_000, 10_000)), "close"),
        ("4.00", None, Cell(4.25, Kind.CRITICAL_VALUE, 0.02, draws=(100_000, 10_000)), "differs"),
        ("2.00", None, Cell(3.1, Kind.T_RATIO), "differs"),
        ("13.30", None, Cell(7.7, Kind.AP, df=5), "differs"),
    ],
)
def test_verdicts(printed, error, cell, verdict):
    assert judge(Target(Number(printed), error and Number(error), typical=1), cell) == verdict


@given(st.floats(-1e4, 1e4), st.integers(0, 6))
def test_any_number_rounded_for_print_is_exact(value, digits):
    assert judge(Target(Number(f"{value:.{digits}f}"), None, 1), Cell(value)) == "exact"


def audited(text=9.0, checks=(), evidence=(), off_design=""):
    table = Table(Source("original", ()), "author", off_design)
    panel = table.add_panel("", [""], {"c": ""})
    for reading, value in (("author", 5.0), ("text", text)):
        panel.add("r", [""], {"c": Cell(value, Kind.COEFFICIENT, 0.1)}, reading)
    (line,) = audit_table("t", table, {("t", "r", "c"): Number("1.00")}, checks, evidence)
    return line.verdict, line.cause


def test_a_cause_counts_only_with_its_evidence():
    here = ("t", "r", "c")
    assert audited() == ("differs", "unexplained")
    assert audited(text=1.05) == ("differs", "method")
    assert audited(checks=[Check("rule", here, False, "proof", (here,))]) == ("differs", "misprint")
    assert audited(checks=[Check("rule", here, True, "", (here,))]) == ("differs", "unexplained")
    for bounds, cause in (
        ((0, 2), "data"),
        ((1.05, 1.05), "data"),
        ((2, 3), "unexplained"),
        ((2, 2), "unexplained"),
    ):
        assert audited(evidence=[Evidence("data", "noise", {here: bounds})]) == ("differs", cause)
    assert audited(off_design="other lags") == ("not_scored", "other lags")


@pytest.mark.parametrize(
    ("true", "false", "verdict"),
    [(9, 1, "holds"), (8, 2, "mixed"), (1, 1, "mixed"), (4, 6, "fails"), (0, 0, "untested")],
)
def test_claims(true, false, verdict):
    assert claim("", [True] * true + [False] * false, "").verdict == verdict


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n", "line 1"),
        ("row,column,value\nr,c,one\n", "line 2"),
        ("row,column,value\nr,c,1\nr,c,2\n", "line 3"),
    ],
)
def test_a_bad_file_of_printed_numbers_is_refused(tmp_path, text, cause):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=rf"t\.csv, {cause}"):
        read_printed([tmp_path / "t.csv"])


@pytest.mark.parametrize(
    "change",
    [
        lambda line: line.replace(",-0.4028", ",-0.4128"),
        lambda line: line.replace(",close,", ",exact,"),
        lambda line: "",
    ],
    ids=["number", "verdict", "missing"],
)
def test_verify_notices_one_changed_line(tmp_path, change):
    references = sorted((ROOT / "results/reference").glob("audit_*.csv"))
    header, first, *others = references[0].read_text().splitlines(keepends=True)
    verify(references[0], references)
    (tmp_path / "audit.csv").write_text("".join([header, change(first), *others]))
    with pytest.raises(InputError, match=r"differs from results/reference/ in sargent_1$"):
        verify(tmp_path / "audit.csv", references)
