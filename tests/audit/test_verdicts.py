import pytest
from hypothesis import given
from hypothesis import strategies as st

from econrep.errors import InputError
from econrep.model.table import Cell, Kind, Mark
from econrep.printed.numbers import Number, read_printed
from econrep.printed.tolerances import Target, judge, tolerance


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


@pytest.mark.parametrize(
    ("printed", "cell", "verdict"),
    [
        ("2.62", Cell(0.00008, Kind.CHI_SQUARE, df=1), "differs"),
        ("2.62", Cell(2.64, Kind.CHI_SQUARE, df=1), "differs"),
        ("2.62", Cell(2.632, Kind.CHI_SQUARE, df=1), "close"),
        ("0.13", Cell(0.139, Kind.COEFFICIENT, 5), "close"),
        ("0.13", Cell(0.141, Kind.COEFFICIENT, 5), "differs"),
        (".1439", Cell(0.2, Kind.P_VALUE, df=1), "differs"),
        ("12", Cell(13, Kind.CONSTANT), "differs"),
    ],
)
def test_on_the_authors_own_file_sampling_error_is_no_tolerance(printed, cell, verdict):
    assert judge(Target(Number(printed), None, 1, same_file=True), cell) == verdict


@pytest.mark.parametrize(
    ("printed", "cell", "expected"),
    [
        ("20.0", Cell(1, Kind.CHI_SQUARE, df=8), 8),
        ("3.0", Cell(1, Kind.CHI_SQUARE, df=8), 4),
        ("10.0", Cell(1, Kind.AP, df=8), 4),
        ("10.0", Cell(30, Kind.REJECTION_RATE, draws=(400, 400)), 6 * 2**0.5),
        ("4.00", Cell(1, Kind.CRITICAL_VALUE, 0.1, draws=(3000, 1000)), 0.6),
        ("1.00", Cell(2, Kind.STANDARD_ERROR), 0.255),
        ("1.00", Cell(0.5, Kind.STANDARD_ERROR), 0.205),
        ("1.00", Cell(0.5, Kind.T_RATIO), 1),
    ],
)
def test_tolerances_are_those_of_the_manual(printed, cell, expected):
    assert tolerance(Target(Number(printed), None, 1), cell) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n", "line 1"),
        ("row,column,value,mark\nr,c,1,x\n", "line 2"),
        ("row,column,value\nr,c,one\n", "line 2"),
        ("row,column,value\nr,c,1\nr,c,2\n", "line 3"),
    ],
)
def test_a_bad_file_of_printed_numbers_is_refused(tmp_path, text, cause):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=rf"t\.csv, {cause}"):
        read_printed([tmp_path / "t.csv"])
