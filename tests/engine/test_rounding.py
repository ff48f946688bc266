import pytest

from labcalc.engine.rounding import notations, percent, round_result, statement, tolerance
from tests.engine.budgets import alone, output, source


@pytest.mark.parametrize(
    ("value", "U", "digits", "mode", "shown"),
    [
        (1.23456, 0.0995, 2, "nearest", "1.23 0.10"),
        (1.005, 0.125, 2, "nearest", "1.00 0.12"),
        (1.015, 0.135, 2, "nearest", "1.02 0.14"),
        (5, 0.14, 1, "nearest", "5.0 0.2"),  # 0.1 would lose over 5 %
        (5, 0.104, 1, "nearest", "5.0 0.1"),
        (5, 0.121, 2, "up", "5.00 0.13"),
        (5, 0.1 + 0.2, 2, "up", "5.00 0.30"),
        (-0.004, 0.3, 2, "nearest", "0.00 0.30"),
        (123456, 1234, 2, "nearest", "123500 1200"),
        (1e-9, 1e-11, 2, "nearest", "0.000000001000 0.000000000010"),
        (24640.2, 91.48, 2, "limit", "24600 100"),
        (236.5, 0.06, 2, "limit", "236.50 0.06"),
        (236.5, 0.211, 2, "limit", "236.50 0.22"),
    ],
)
def test_rounding(value, U, digits, mode, shown):
    rounded = round_result(value, U, digits, mode)
    assert f"{rounded.value} {rounded.U}" == shown


def test_notations():
    assert notations(236.652, 0.033, 0.055, "m") == {
        "concise": "236.652(33) m",
        "plus_minus": "(236.652 ± 0.055) m",
        "relative": "236.652 × (1 ± 0.023 %) m",
        "interval": "[236.597, 236.707] m",
    }


def test_statements():
    assert statement("a", round_result(45, 0.56), "°", 0.95, decimal_mark=",") == "a = (45,00 ± 0,56)°"
    skewed = round_result(1, 2.5, ends=(0.001, 5.02))
    assert statement("y", skewed, "V", 0.9545) == "y = 1.0 V, 95.45 % coverage interval [0.0, 5.0] V"
    assert percent(0.999999) == "99.9999 %"


def test_the_budgets_own_rule_is_applied():
    document = alone(source("normal", u=0.16), 1.234, rounding={"digits": 1, "mode": "up"}, coverage={"k": 2})
    assert output(document, "gum")["reported"]["text"] == "y = 1.2 ± 0.4"


@pytest.mark.parametrize(
    ("u", "digits", "delta"), [(0.00035, 2, 5e-6), (0.00035, 1, 5e-5), (2, 1, 0.5), (0.996, 2, 0.05)]
)
def test_jcgm_101_numerical_tolerance(u, digits, delta):
    assert tolerance(u, digits) == delta
