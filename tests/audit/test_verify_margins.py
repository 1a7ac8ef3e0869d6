import pytest

from econrep.audit.verify import verify
from econrep.errors import InputError

HEADER = "table,row,column,data,published,replicated,verdict,cause,tolerance\n"
CLAIMS = "part,claim,verdict,on_print,data,later\np,It is so.,holds,holds,original,holds\n"


def compare(folder, ours, recorded):
    """Table `own` rests on a user's data, which must not hide table `t` after it."""
    for suffix, line in (("", ours), ("_a", recorded)):
        lines = f"own,r,c,user,1,1,exact,,\nt,r,c,original,{line}\n"
        (folder / f"audit{suffix}.csv").write_text(HEADER + lines)
        (folder / f"claims{suffix}.csv").write_text(CLAIMS)
    verify(folder, folder)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("printed", "tolerance", "margin"),
    [("5.000", "", 0.001), ("5.00", "200", 2.01), ("5", "", 0.1)],
)
def test_the_margin_is_a_last_digit_and_a_hundredth_of_the_tolerance(
    tmp_path, printed, tolerance, margin, sign
):
    def line(share):
        return f"{printed},{5 + sign * share * margin},close,,{tolerance}"

    compare(tmp_path, line(1), line(0))
    with pytest.raises(InputError, match=r"numbers of t$"):
        compare(tmp_path, line(1.005), line(0))


@pytest.mark.parametrize(
    "other", ["2.0,5,close,,", "1.0,10,close,,", "1.0,,close,,", "1.0,5,exact,,"]
)
def test_a_change_is_noticed_in_either_direction_and_shown(tmp_path, capsys, other):
    for pair in (("1.0,5,close,,", other), (other, "1.0,5,close,,")):
        with pytest.raises(InputError, match=r"numbers of t$"):
            compare(tmp_path, *pair)
    assert "here, 5 (close) in the reference" in capsys.readouterr().out
