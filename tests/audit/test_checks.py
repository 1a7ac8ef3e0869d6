"""The checks of the print find its misprints by rule: they follow the numbers when those change."""

from importlib import import_module

import pytest
from numpy.testing import assert_allclose
from support import ROOT, dataset, printed, reference

from econrep.printed.numbers import Number
from econrep.studies.sargent.from_print import sargent_moments


def suspects(study, changes=()):
    numbers = printed() | {address: Number(text) for address, text in dict(changes).items()}
    checks = import_module(f"econrep.studies.{study}.checks").checks(numbers)
    return {address for check in checks if not check.holds for address in check.suspects}


@pytest.mark.parametrize(
    ("study", "address", "mended"),
    [
        ("sargent", ("sargent_2", "ml/V2", "1"), ".2411"),
        ("hansen_singleton", ("hs_1", "ND/VWR/1", "prob"), ".7856"),
        ("hansen_singleton", ("hs_1", "ND/VWR/4", "prob"), ".6565"),
        ("hansen_singleton", ("hs_1", "ND/EWR/6", "beta"), ".9922"),
        ("hansen_singleton", ("hs_1", "ND/VWR/2", "statistic"), "3.2653"),
        ("chiba.apt", ("chiba_3_9", "A/MP", "p"), "0.050"),
        ("chiba.yield_curve", ("chiba_4_2", "L", "sd"), "2.106"),
        ("chiba.yield_curve", ("chiba_4_2", "C", "sd"), "0.623"),
        ("chiba.yield_curve", ("chiba_4_5", "B/C", "C"), "0.994"),
    ],
)
def test_a_misprint_is_found_and_goes_when_mended(study, address, mended):
    assert suspects(study) - suspects(study, {address: mended}) == {address}


@pytest.mark.parametrize(
    ("study", "address", "wrong"),
    [
        ("sargent", ("sargent_1", "ml/gamma", "2"), "-.0156"),
        ("sargent", ("sargent_1", "two_step/detV", "1"), ".0237367"),
        ("sargent", ("sargent_lr", "restricted", "statistic"), "7.483"),
        ("hansen_singleton", ("hs_2", "prob", "ND/EWR"), ".7970"),
        ("chiba.apt", ("chiba_3_6", "N/YP", "big/contribution"), "-0.493"),
        ("chiba.apt", ("chiba_3_8", "G/Return", "small/contribution"), "1.093"),
        ("fair", ("fair_4_1", "9", "1"), "10.20"),
    ],
)
def test_a_planted_misprint_is_found(study, address, wrong):
    assert address in suspects(study, {address: wrong}) - suspects(study)


def test_an_indefinite_matrix_names_the_swapped_variances():
    assert {("chiba_4_6", f"{panel}/{name}", name) for panel in "BCD" for name in "LC"} <= suspects(
        "chiba.yield_curve"
    )


def test_sargents_own_moments_give_his_estimates():
    table = sargent_moments(
        dataset("term_rates"), sorted((ROOT / "data/published").glob("sargent_*.csv"))
    )
    ours, theirs = table.column("moments"), table.column("printed")
    expected = [test["stat"] for test in reference("sargent")["end_corrected_moments_lr"].values()]
    assert_allclose(
        [value for row, value in ours.items() if row.endswith("statistic")], expected, atol=1e-6
    )
    assert (
        max(abs(ours[row] - theirs[row]) for row in ours if row.startswith("sargent_1/ml"))
        < 0.00025
    )
