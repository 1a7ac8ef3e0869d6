import numpy as np
import pandas as pd
import pytest
from support import dataset

from econrep.data.dataset import later_sample
from econrep.errors import InputError

LATER = {
    ("portfolios", "apt_macro"): ("2000-07", "2017-03"),
    ("yields", "yield_macro"): ("2001-01", "2019-12"),
}


@pytest.mark.parametrize("names", LATER)
@pytest.mark.parametrize("with_originals", [False, True])
def test_the_later_samples_are_covered(request, names, with_originals):
    folder = request.getfixturevalue("external") if with_originals else None
    start, end = LATER[names]
    chosen, last = later_sample(start, end, *(dataset(name, folder) for name in names))
    assert str(last) == end
    for data in chosen:
        data.sample(start, end)
        assert not any(name in str(data.source.details) for name in ("LTGOVTBD.csv", "FBFITTED"))


def test_a_publishers_file_that_ends_too_soon_gives_way_and_is_not_spliced(tmp_path):
    months = pd.period_range("1940-01", "2000-06", freq="M")
    rate = pd.Series(np.linspace(2, 9, len(months)), months, name="LTGOVTBD")
    rate.to_csv(tmp_path / "LTGOVTBD.csv", index_label="DATE")
    macro, bundled = dataset("apt_macro", tmp_path), dataset("apt_macro")
    assert macro.reaching("2000-06").source == macro.source
    assert bundled.reaching("2000-06").source.wanted
    assert not bundled.later("2000-07").source.wanted
    assert dataset("portfolios").later("2000-07").source.wanted
    for data in (macro.reaching("2000-07"), macro.later("2000-07")):
        assert data.frame.equals(bundled.frame)
        assert (data.source.details, data.source.wanted) == (bundled.source.details, ())


def test_a_publishers_file_that_is_cut_short_is_refused(tmp_path):
    (tmp_path / "TB3MA.csv").write_text("DATE,TB3MA\n1959-01-01,2.8\n1959-02-01,2.7")
    with pytest.raises(InputError, match=r"TB3MA\.csv: .*bill runs from 1959-01 to 1959-02"):
        dataset("apt_macro", tmp_path).reaching("2000-06").sample("1959-01", "2000-06")


@pytest.mark.parametrize(
    ("end", "gap", "kind", "last"),
    [
        ("2001-06", None, "stand-in", "2019-12"),
        ("2012-06", None, "user", "2012-06"),
        ("2022-06", None, "user", "2022-06"),
        ("2022-06", "2020-10", "user", "2020-09"),
    ],
)
def test_a_users_file_sets_the_later_samples_end(tmp_path, end, gap, kind, last):
    frame = dataset("apt_macro").frame["1940-01":end].dropna().copy()
    if gap:
        frame.loc[gap, "cpi"] = np.nan
    frame.to_csv(tmp_path / "apt_macro.csv", index_label="date")
    own = dataset("apt_macro", tmp_path)
    (chosen,), found = later_sample("2000-07", "2019-12", own)
    assert (chosen.source.kind, str(found)) == (kind, last)
    with pytest.raises(InputError, match=rf"apt_macro\.csv: .* runs from .* to {end}"):
        own.reaching("2022-08").sample("2000-07", "2022-08", ["bill"])
