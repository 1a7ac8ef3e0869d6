import datetime
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from econrep.data.raw import SIZE_LIMIT
from econrep.data.series_file import read_series
from econrep.errors import InputError

MONTHS = pd.period_range("1959-02", periods=14, freq="M")
CLEAN = pd.DataFrame({"short": 2.25 + np.arange(14), "long": 3.5 + np.arange(14)}, MONTHS)
COLUMNS = {"short": "rate", "long": "rate"}
DATE_FORMS = [
    "%Y-%m",
    "%Y%m",
    "%Y:%m",
    "%YM%m",
    "%b %Y",
    "%B %Y",
    "%Y-%m-%d",
    "%Y%m%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%m/%Y",
    "%Y-%m-%d 00:00:00",
]


def read(folder, content, columns=COLUMNS, name="rates.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_series(folder / name, columns)


@settings(max_examples=150)
@given(
    form=st.sampled_from(DATE_FORMS),
    encoding=st.sampled_from(
        ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac-roman"]
    ),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    header=st.sampled_from(["date", "DATE", "observation_date", ""]),
    case=st.sampled_from([str.lower, str.upper, str.title]),
    flags=st.lists(st.booleans(), min_size=5, max_size=5),
)
def test_files_as_people_save_them_read_like_a_clean_one(
    tmp_path_factory, form, encoding, marks, newline, header, case, flags
):
    (delimiter, decimal), (titled, newest_first, quoted, gappy, footnote) = marks, flags
    rows = [
        [
            date.end_time.strftime(form),
            *(str(value).replace(".", decimal) for value in CLEAN.loc[date]),
        ]
        for date in MONTHS
    ]
    rows = [[header, case("short"), case("long")], *(rows[::-1] if newest_first else rows)]
    lines = [delimiter.join(f'"{cell}"' if quoted else cell for cell in row) for row in rows]
    lines[4:4] = ["", delimiter * 2] * gappy
    lines = ["Taux d'intérêt, short; long", ""] * titled + lines + ["", "Source: a bank"] * footnote
    pd.testing.assert_frame_equal(
        read(tmp_path_factory.mktemp("file"), newline.join(lines).encode(encoding)), CLEAN
    )


@pytest.mark.parametrize(
    "form", ["{y}Q{q}", "{y}-q{q}", "Q{q} {y}", "{y}:{q}", "{y}.{q}", "{y}-{m:02}-01", "{y}M{m}"]
)
def test_quarters(tmp_path, form):
    quarters = pd.period_range("1959Q1", periods=6, freq="Q")
    lines = [
        form.format(y=date.year, q=date.quarter, m=3 * date.quarter - 2) + ",5,6"
        for date in quarters
    ]
    assert read(tmp_path, "\n".join(["date,short,long", *lines])).index.equals(quarters)


@pytest.mark.parametrize(
    "as_date",
    [
        lambda day: day,
        lambda day: (day - datetime.datetime(1899, 12, 30)).days,
        lambda day: int(day.strftime("%Y%m")),
    ],
)
def test_workbooks(tmp_path, as_date):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Monthly")
    for row in (
        ["Rates"],
        [],
        [None, "Date", "Long", "Short", "note"],
        *([None, as_date(d.start_time.to_pydatetime()), *CLEAN.loc[d][::-1]] for d in MONTHS),
    ):
        sheet.append(row)
    book.save(tmp_path / "rates.xlsx")
    pd.testing.assert_frame_equal(read_series(tmp_path / "rates.xlsx", COLUMNS), CLEAN)


def test_a_series_may_start_late_and_end_early(tmp_path):
    frame = read(
        tmp_path, "DATE,TB3MA\n1959-01-01,.\n1959-02-01,2.5\n1959-03-01,\n", {"TB3MA": "rate"}
    )
    assert frame["TB3MA"].dropna().to_dict() == {pd.Period("1959-02"): 2.5}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("01/02/1959,1,2\n01/03/1959,1,2", "line 2: cannot tell day from month"),
        ("1959-02,1,2\n1959-02,1,2", "line 3: a duplicate date"),
        ("1959-02,1,2\n1959-04,1,2", "line 3: .*a gap, 1959-03 is missing"),
        ("1959-02,1,2\n1959-04,1,2\n1959-03,1,2", "line 3: .*out of order"),
        ("1959-02,1,2\n1959-03,.,2\n1959-04,1,2", "line 3, column short: a gap"),
        ("1959-02,1,2\n1959Q2,1,2", "line 3: months and quarters are mixed"),
        ("Feb-59,1,2", "line 2: 'feb-59' is not a date"),
        ("1959-13,1,2", "line 2: .* is not a date"),
        ("1959.09,1,2\n1959.1,1,2", "line 3: .*month or a quarter"),
        ("1959-02,1,5,2,5", "line 2: 5 cells"),
        ("1959-02,1,2\n1959-03,1", "line 3: 2 cells"),
        ('1959-02,"1,234",2', "line 2, column short: .*decimals or thousands"),
        ("1959-02,inf,2", "line 2, column short: 'inf' is not a number"),
        ("1959-02,5%,2", "line 2, column short: '5%' is not a number"),
        ("1959-02,0.05,2", "line 2, column short: found 0.05 but need percent"),
        ("", "line 1: there are no data"),
    ],
)
def test_what_is_wrong_is_refused_with_file_line_and_cause(tmp_path, rows, cause):
    with pytest.raises(InputError, match=rf"rates\.csv, {cause}"):
        read(tmp_path, f"date,short,long\n{rows}\n")


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (
            "date,ewr\n1959-02,2.6\n1959-03,-1.2",
            "r.csv",
            "line 3, column ewr: found -1.2 but need a gross return",
        ),
        ("date,ewr\n1959-02,0.026", "r.csv", "need a gross return"),
        ("date,evr\n1959-02,1", "r.csv", "line 1: no column named 'ewr'.*'evr'"),
        ("date,ewr,EWR\n1959-02,1,1", "r.csv", "more than one column"),
        ("<!DOCTYPE html><html>", "r.csv", "a web page"),
        ("", "r.csv", "empty"),
        ("date,ewr", "r.xlsx", "not a readable xlsx"),
        ("date,ewr", "r.xls", "save it as CSV or xlsx"),
        ("date,ewr\n" + "1959-02,1\n" * 60_000, "r.csv", "limit of 50,000 lines"),
    ],
    ids=range(9),
)
def test_wrong_files_are_refused(tmp_path, content, name, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content, {"ewr": "gross"}, name)


def test_the_size_limit_holds_packed_or_not(tmp_path):
    with (tmp_path / "large.csv").open("wb") as large:
        large.truncate(100 * SIZE_LIMIT)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("sheet.xml", bytes(SIZE_LIMIT + 1))
    for name in ("large.csv", "packed.xlsx"):
        with pytest.raises(InputError, match="limit of 20 MB"):
            read_series(tmp_path / name, COLUMNS)


@settings(max_examples=200)
@given(st.integers(0, 200), st.integers(0, 20), st.binary(max_size=6))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(
    tmp_path_factory, position, cut, inserted
):
    content = CLEAN.to_csv(index_label="date").encode()
    try:
        frame = read(
            tmp_path_factory.mktemp("file"),
            content[:position] + inserted + content[position + cut :],
        )
    except InputError as error:
        assert "rates.csv" in str(error)
    else:
        assert set(frame.index) <= set(MONTHS.union(MONTHS - 1))
