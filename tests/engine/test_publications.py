"""The worked examples, and tables from the publications."""

import pytest
from pytest import approx
from scipy.optimize import brentq

from labcalc import evaluate
from labcalc.engine.distributions import pn_factor
from labcalc.engine.methods.pn import table_factor
from labcalc.validation import check_case, load_cases

CASES = load_cases()

# Table 1 of Fotowicz's analytical method: the r_u up to which k is 1.96, 1.95, … 1.66.
TABLE_1 = [
    *(0.5090, 0.6985, 0.8240, 0.9280, 1.0220, 1.1110, 1.1980, 1.2840, 1.3700, 1.4580, 1.5480),
    *(1.6410, 1.7380, 1.8390, 1.9460, 2.0600, 2.1820, 2.3135, 2.4560, 2.6120, 2.7845, 2.9765),
    *(3.1930, 3.4410, 3.7300, 4.0740, 4.4925, 5.0235, 5.7350, 6.7760, 8.5975),
]


@pytest.mark.parametrize("name", CASES)
def test_worked_example(name):
    checks = check_case(CASES[name])
    assert checks
    assert [check for check in checks if not check.holds] == []


@pytest.mark.parametrize(("row", "printed"), list(enumerate(TABLE_1)))
def test_fotowicz_table_1(row, printed):
    k = round(1.96 - row / 100, 2)
    limit = brentq(lambda r: pn_factor(r, 0.95) - (k - 0.005), 0.1, 10)
    assert limit == approx(printed, abs=0.0007)  # it goes in steps of 0.0005, and prints 4.07333 as 4.0740
    assert table_factor(printed - 0.001, 0.95) == k
    assert table_factor(printed + 0.001, 0.95) == round(k - 0.01, 2)


def test_fotowicz_table_1_ends():
    assert len(TABLE_1) == 31
    assert [table_factor(r, 0.95) for r in (0, 20, 1e6, float("inf"))] == [1.96, 1.65, 1.65, 1.65]


def test_fotowicz_micrometer_intermediate_values():
    e = evaluate(CASES["paper-micrometer"]["budget"]).to_dict()["outputs"]["e"]
    assert e["methods"]["pn_table"]["r"] == approx(0.6375, abs=5e-5)
    assert e["methods"]["pn_table"]["k_pn"] == 1.95
    assert [row["contribution"] for row in e["contributions"]] == approx([0.1**0.5, 6**-0.5, -0.05, -0.24 / 3**0.5])
    assert sum(row["share"] for row in e["contributions"]) == approx(1)
    assert e["reference"] == "convolution"
    assert e["methods"]["pn_table"]["difference"] == approx(1.2163 / 1.19552 - 1, abs=1e-4)


def test_jcgm_100_table_h4_row_by_row():
    outputs = evaluate(CASES["gum-h2-impedance"]["budget"], ["gum"]).to_dict()["outputs"]
    for name, value, u in [("R", 127.732, 0.071), ("X", 219.847, 0.295), ("Z", 254.260, 0.236)]:
        assert outputs[name]["per_reading"] == approx({"value": value, "u": u, "dof": 4}, abs=5e-4)
