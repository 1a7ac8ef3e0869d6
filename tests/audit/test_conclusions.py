from dataclasses import replace

import pytest

from econrep.audit.conclusions import judge_claims
from econrep.model.claims import Claim, bracketed, judged
from econrep.model.source import Source
from econrep.model.table import Cell, Mark, Rerun, Table
from econrep.printed.numbers import Number

HERE = ("t", "r", "c")
POSITIVE = Claim("k", "It is positive.", "1", ("t",), lambda n: judged([n[HERE] > 0], "{count}."))


def judgement(
    claim=POSITIVE, printed="1", reruns=(), marks=(), off_design="", mended=(), **readings
):
    table = Table(Source("stand-in", ()), "author", off_design, reruns=list(reruns))
    panel = table.add_panel("", [""], {"c": "", "other": ""})
    for reading, value in (readings or {"author": 1}).items():
        panel.add("r", [""], {"c": Cell(value, marks=marks), "other": Cell(1)}, reading)
    numbers = {HERE: Number(printed)} if printed else {}
    return judge_claims([claim], {"t": table}, numbers, dict(mended))["k"]


@pytest.mark.parametrize(
    ("true", "false", "verdict"),
    [(9, 1, "holds"), (8, 1, "mixed"), (1, 1, "mixed"), (4, 5, "fails"), (0, 0, "untested")],
)
def test_the_share_of_cases_decides(true, false, verdict):
    outcome = judged([True] * true + [False] * false, "{count}")
    assert outcome.verdict == verdict
    assert verdict == "untested" or outcome.why == f"{true} of {true + false}"


@pytest.mark.parametrize(
    ("printed", "verdict"), [("1", "holds"), ("-1", "fails"), ("", "untested")]
)
def test_the_rule_runs_on_the_print(printed, verdict):
    found = judgement(printed=printed)
    assert (found.on_print.verdict, found.replicated.verdict) == (verdict, "holds")
    assert found.data == "stand-in"


def test_no_claim_rests_on_an_unconverged_fit():
    verdict, why = judgement(marks=(Mark.UNCONVERGED,)).replicated
    assert verdict == "untested" and "t r c" in why


def test_a_verdict_that_flips_is_mixed_and_says_on_what():
    agreeing, flipping = (Rerun("variant", f"form {x}", {HERE: x}) for x in (2, -2))
    elsewhere = Rerun("variant", "another table", {("u", "r", "c"): -1})
    assert judgement(reruns=[agreeing, elsewhere]).replicated == ("holds", "1 of 1.")
    verdict, why = judgement(reruns=[agreeing, flipping]).replicated
    assert verdict == "mixed" and "With form -2 it fails" in why and "form 2" not in why


def test_an_artefact_replicates_and_is_called_one():
    found = judgement(author=1, text=1, modern=-1)
    assert found.replicated.verdict == "holds" and found.is_artefact
    assert "artefact" in found.replicated.why
    assert not judgement(author=1, text=-1, modern=1).is_artefact
    rescued = judgement(author=-1, text=1)
    assert rescued.replicated.why == "0 of 1. By a sound method it holds: 1 of 1."


def test_a_sound_verdict_turns_on_the_variants_where_the_scored_method_is_sound():
    found = judgement(reruns=[Rerun("variant", "other data", {HERE: -1})], author=1, text=1)
    assert found.sound.verdict == "mixed"


def test_a_sound_verdict_that_turns_on_the_authors_series_is_mixed():
    claim = replace(POSITIVE, as_written="the text's series")
    verdict, why = judgement(claim, author=1, modern=1, text=-1).sound
    assert verdict == "mixed" and "With the text's series it fails" in why
    assert judgement(author=1, modern=1, text=-1).sound.verdict == "holds"


def test_a_test_of_our_own_does_not_run_on_the_authors_slip():
    found = judgement(replace(POSITIVE, sound_only=True), author=1, modern=-1)
    assert found.replicated == ("fails", "0 of 1.")


@pytest.mark.parametrize(
    ("options", "artefact"),
    [
        ({"author": -1, "reruns": [Rerun("fault", "a typo", {HERE: 1})]}, True),
        ({"author": -1, "reruns": [Rerun("fault", "a typo", {HERE: -1})]}, False),
        ({"author": 1, "reruns": [Rerun("fault", "a typo", {HERE: 1})]}, False),
        ({"author": -1, "printed": "-1", "reruns": [Rerun("fault", "", {HERE: 1})]}, False),
        ({"author": -1, "reruns": [Rerun(r, "", {HERE: 1}) for r in ("fault", "variant")]}, False),
        ({"reruns": [Rerun("undone", "signs undone", {HERE: -1})]}, True),
        ({"mended": {HERE: -1}}, True),
        ({"mended": {HERE: 2}}, False),
    ],
)
def test_a_printed_result_that_needs_a_slip_is_called_an_artefact(options, artefact):
    found = judgement(**options)
    assert ("in the print is an artefact" in found.replicated.why) == artefact
    assert found.on_print.verdict == ("fails" if "printed" in options else "holds")


def test_later_samples_that_disagree_are_mixed_unless_one_only_stands_beside():
    first, second = Rerun("later", "the 1980s", {HERE: -1}), Rerun("later", "all", {HERE: 1})
    both = "On the 1980s it fails: 0 of 1. On all it holds: 1 of 1."
    assert judgement(reruns=[first, second, second]).later == ("mixed", both)
    assert judgement(reruns=[first, replace(second, role="beside")]).later == ("fails", both)
    again = replace(first, role="beside", label="all")
    assert judgement(reruns=[first, first, again]).later == (
        "fails",
        "On the 1980s it fails: 0 of 1. On all it fails too.",
    )


def test_a_later_verdict_never_borrows_our_numbers():
    assert judgement(reruns=[Rerun("later", "", {("t", "r", "x"): 1})]).later.verdict == "untested"
    simulated = replace(POSITIVE, not_later="A simulation.")
    later = judgement(simulated, reruns=[Rerun("later", "", {HERE: 1})]).later
    assert later == ("untested", "A simulation.")


def test_a_verdict_that_turns_on_our_own_threshold_is_mixed():
    assert bracketed([False], [True], "{count}.", "A tie.") == ("mixed", "0 of 1. A tie.")
    assert bracketed([False], [False], "{count}.", "A tie.") == ("fails", "0 of 1.")


def test_a_contradiction_and_a_run_off_the_design_are_said():
    claim = replace(POSITIVE, contradiction="Its table says otherwise.")
    why = judgement(claim, printed="-1", off_design="other lags").replicated.why
    assert "Its table says otherwise." in why and "departs from the paper's design" in why
    assert "otherwise" not in judgement(claim).replicated.why
