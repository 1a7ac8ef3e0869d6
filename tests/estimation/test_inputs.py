"""The door that all estimators share."""

import numpy as np
import pandas as pd
import pytest

from econrep.errors import EstimationError
from econrep.estimation import inputs

QUARTERS = pd.period_range("1990Q1", periods=3, freq="Q")
FRAME = pd.DataFrame({"c": [1, 2, 3], "y": [4.0, 5.0, 6.0]}, index=QUARTERS)


@pytest.mark.parametrize(
    "values",
    [
        [1, 2, 3],
        range(1, 4),
        [[1], [2], [3]],
        np.ma.array([1, 2, 3]),
        FRAME.c,
        FRAME[["c"]],
        FRAME.c.astype("Int64"),
        FRAME.c.astype(object),
    ],
)
def test_one_series_may_come_in_any_form(values):
    assert inputs.series(values, "y").tolist() == [1, 2, 3]
    assert inputs.columns(values, "y").shape == (3, 1)
    assert inputs.columns(values, "y").dtype == float


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (FRAME.replace(5.0, np.nan), r"x: row 1 \(1990Q2\), column y is missing"),
        (FRAME.astype("Int64").replace(5, pd.NA), "column y is missing"),
        (FRAME.assign(y=list("abc")), "column y is 'a', not a number"),
        (FRAME.reset_index(), "column index is Period"),
        ([1, None], "row 1 is missing"),
        ([[1, np.inf]], "row 0, column 1 is infinite"),
        (np.ma.array([1, 2], mask=[0, 1]), "row 1 is masked"),
        ([[1, 2], [3]], "differ in length"),
        (["1", "2"], "not text"),
        ([1j], "not complex"),
        (pd.date_range("2000", periods=2), "not dates"),
        (np.ones((2, 2, 2)), "one row per observation"),
        (3, "one row per observation"),
        ([], "no observations"),
        (None, "x is required"),
        ({"a": 1}, "not a number"),
    ],
)
def test_bad_data_are_refused_with_the_place_and_cause(values, message):
    with pytest.raises(EstimationError, match=message):
        inputs.columns(values, "x")


def test_gaps_pass_only_on_request():
    found = inputs.series(np.ma.array([1, 2], mask=[1, 0]), "y", gaps=True)
    np.testing.assert_array_equal(found, [np.nan, 2])


def test_names_come_from_pandas_or_from_the_argument():
    assert inputs.names(FRAME, "x", 2) == ("c", "y")
    assert inputs.names(FRAME.c, "x", 1) == ("c",)
    assert inputs.names(pd.DataFrame(np.eye(2)), "x", 2) == ("x[0]", "x[1]")
    assert inputs.names([1, 2], "x", 1) == ("x",)


def test_rows_must_match_in_number_and_label():
    inputs.same_rows(y=FRAME.c, x=FRAME, z=np.ones(3), w=None)
    with pytest.raises(EstimationError, match="z has 2 rows but y has 3"):
        inputs.same_rows(y=FRAME.c, z=[1, 2])
    with pytest.raises(EstimationError, match="row 0 is 1990Q2 in x but 1990Q1 in y"):
        inputs.same_rows(z=[1, 2], y=FRAME.c[:2], x=FRAME[1:])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: inputs.series(FRAME, "y"), "y must be one series"),
        (lambda: inputs.vector([1, 2], "start", 3), "start must have 3 values, not 2"),
        (lambda: inputs.vector(np.eye(2), "start"), "flat list"),
        (lambda: inputs.number(5, "q", 0, 1), "q must be a number, at least 0 and at most 1"),
        (lambda: inputs.number(1, "g", 0, 1, strict=True), "above 0 and below 1"),
        (lambda: inputs.number(np.nan, "q"), "not nan"),
        (lambda: inputs.whole_number(1.5, "lags"), "lags must be a whole number"),
        (lambda: inputs.whole_number(True, "lags"), "not True"),
        (lambda: inputs.whole_number(0, "lags", 1), "at least 1"),
        (lambda: inputs.choice("c", "method", ("a", "b")), "unknown method 'c': choose from a, b"),
        (lambda: inputs.rows((3, 5), "window", 9), r"range\(first, last \+ 1\)"),
        (lambda: inputs.rows(range(10), "rows", 9), "the data have rows 0 to 8"),
        (lambda: inputs.rows(range(-1, 5), "rows", 9), "from row -1"),
        (lambda: inputs.rows(range(0), "rows", 9), "empty"),
    ],
)
def test_arguments_out_of_range_are_named(call, message):
    with pytest.raises(EstimationError, match=message):
        call()


def test_limits_are_inclusive():
    assert inputs.number(1, "q", 0, 1) == inputs.whole_number(np.int64(1), "lags", 1) == 1
    assert inputs.rows(range(9), "rows", 9) == range(9)


def test_a_valid_choice_is_returned_and_the_first_gap_is_the_one_named():
    assert inputs.choice("b", "letter", ("a", "b")) == "b"
    with pytest.raises(EstimationError, match="row 1 is missing"):
        inputs.array([1, np.nan, np.nan], "x")
