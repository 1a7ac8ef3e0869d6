import pytest

from econrep.audit.verify import verify
from econrep.errors import InputError

FILES = {
    "audit": "table,row,column,published,replicated,data,verdict,cause,tolerance\n"
    "t,r,a,1.00,1.5,original,close,,1\nt,r,b,2,,original,not_scored,no data,\n",
    "claims": "part,claim,verdict,on_print,data,later\np,It is so.,holds,mixed,original,fails\n",
}


def verify_with(folder, stem="audit", old="", new=""):
    (reference := folder / "reference").mkdir()
    for name, text in FILES.items():
        (reference / f"{name}_a.csv").write_text(text.replace("1.5", "7").replace("holds", "fails"))
        (reference / f"{name}_b.csv").write_text(text)
        (folder / f"{name}.csv").write_text(text.replace(old, new) if name == stem else text)
    verify(folder, reference)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("1.5,", "1.519,"),
        ("1.5,original,close,", "9,original,x,the fit did not converge"),
    ],
)
def test_one_recorded_run_suffices_and_other_hardware_is_allowed_for(tmp_path, capsys, old, new):
    verify_with(tmp_path, "audit", old, new)
    assert "All 2 compared numbers and 1 compared claims agree" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("stem", "old", "new"),
    [
        ("audit", "1.5,", "1.521,"),
        ("audit", "close", "exact"),
        ("audit", "1.00", "1.01"),
        ("audit", "2,,", "2,2,"),
        ("audit", "t,r,a,1.00,1.5,original,close,,1\n", ""),
        ("claims", "holds", "mixed"),
        ("claims", "mixed", "holds"),
        ("claims", "fails", "holds"),
        ("claims", "is so", "is not so"),
    ],
)
def test_one_change_is_noticed(tmp_path, stem, old, new):
    with pytest.raises(InputError, match="numbers of t$" if stem == "audit" else "claims of p$"):
        verify_with(tmp_path, stem, old, new)


def test_what_rests_on_a_users_data_is_skipped(tmp_path, capsys):
    verify_with(tmp_path, "claims", "holds,mixed,original", "mixed,mixed,user")
    assert "p: its claims are skipped" in capsys.readouterr().out


def test_no_record_is_no_pass(tmp_path):
    with pytest.raises(InputError, match="holds no audit"):
        verify(tmp_path, tmp_path)
