"""Tolerances, decision rules and the lab's capabilities."""

from decimal import Decimal

import pytest

from labcalc.lab import audit
from reports.models import Capability
from reports.views.capabilities import CapabilityForm
from tests.calibration.budgets import LOGNORMAL, QUICK, UNIFORM, VOLTMETER, messages, printed, row
from tests.calibration.test_points import starter
from tests.support.calibrations import add_budget


def capability(**fields):
    return audit.save(Capability(**{"service": "DC voltage", "low": "0 V", "high": "100 V"} | fields), by=None)


@pytest.mark.parametrize(
    ("tolerance", "limits"),
    [
        ("2 mV", ("-2", "2")),
        ("±(0,01 % + 500 µV)", ("-1.5", "1.5")),
        ("-1 to 3 mV", ("-1", "3")),
        ("-0.001 V … 3 mV", ("-1", "3")),
        ("<= 2 mV", (None, "2")),
        ("≥ -2", ("-2", None)),
        ("none", (None, None)),
    ],
)
def test_forms_of_a_tolerance(run, tolerance, limits):
    (point,) = printed(run(UNIFORM, [row(10, 10, tolerance=tolerance)], tolerance="9 mV"))
    assert (point.lower, point.upper) == limits


def test_the_tolerance_of_a_value_lies_about_the_nominal(run):
    (point,) = printed(run(starter("weight"), None, tolerance="1.6 mg"))
    assert (point.lower, point.upper, point.decision) == ("999.9984", "1000.0016", "fail")


def test_limits_about_a_large_value_keep_the_digits_that_decide(run):
    oscillator = QUICK | {
        "model": ["f = reading + df"],
        "inputs": [
            {"name": "reading", "unit": "Hz", "sources": [{"kind": "readings", "values": [1e7, 1e7]}]},
            {"name": "df", "value": 0, "unit": "Hz", "sources": [{"kind": "normal", "U": "0.1 mHz", "k": 2}]},
        ],
    }
    points = [row("10 MHz", "10000000.002 Hz"), row("10 MHz", "10000000.008 Hz", tolerance="6 mHz")]
    found = printed(run(oscillator, points, tolerance="4 mHz"))
    assert [(x.lower, x.upper, x.decision) for x in found] == [
        ("9.999999996", "10.000000004", "pass"),
        ("9.999999994", "10.000000006", "fail"),
    ]


def test_decisions_and_probabilities_come_from_the_actual_distribution(run):
    points = [row(10, 10 + error / 1000) for error in (1, 1.5, 2.5, 3.5)]
    found = printed(run(UNIFORM, points, tolerance="2 mV", guard_band=1, statement="four_way"))
    assert [x.decision for x in found] == ["pass", "conditional_pass", "conditional_fail", "fail"]
    assert [x.probability for x in found] == pytest.approx([1, 0.75, 0.25, 0], abs=1e-4)


def test_rounding_never_turns_a_fail_into_a_pass(run):
    outcome = run(VOLTMETER, [row(10, 10.00204), row(10, 10.00196, tolerance="1.98 mV")], tolerance="2 mV")
    assert [(x.value, x.decision) for x in printed(outcome)] == [("2.0", "fail"), ("2.0", "fail")]
    assert messages(outcome.warnings).count("less favourable") == 2


@pytest.mark.parametrize(
    ("fields", "nominal", "U"),
    [
        ({"a": "1 mV", "b": "100 ppm"}, 10, "2.0"),
        ({"a": "1 mV", "b": "100 ppm"}, -10, "2.0"),
        ({"a": "3000 µV", "b": "0.04 %", "form": "quadrature"}, 10, "5.0"),
        ({"a": "1.21 mV"}, 10, "1.3"),
        ({"b": "200 µV/V", "low": "5000 mV"}, 10, "2.0"),
        ({"a": "0.5 mV"}, 10, "0.95"),
        ({"a": "5 mV", "high": "9 V"}, 10, "0.95"),
        ({"a": "5 mV", "is_active": False}, 10, "0.95"),
        ({"a": "5 mA", "low": "0 A", "high": "100 A"}, 10, "0.95"),
    ],
)
def test_the_capability_that_applies(run, fields, nominal, U):
    capability(**fields)
    (point,) = printed(run(UNIFORM, [row(nominal, nominal)]))
    assert (point.U, point.low, point.high, point.raised) == (U, f"-{U}", U, U != "0.95")
    assert point.k == "1.65"  # 0.95·√3


def test_conformity_follows_the_raised_uncertainty(run):
    capability(a="1.9 mV")
    (point,) = printed(run(UNIFORM, [row(10, 10.001)], tolerance="2 mV", guard_band=1))
    # Uniform within 1 ± 2 mV, of which three quarters lie below 2 mV.
    assert (point.U, point.decision, point.probability) == ("1.9", "fail", pytest.approx(0.75, abs=1e-4))


def test_rounding_does_not_take_U_below_the_capability(run, technician):
    capability(b="99.5 ppm")
    nominals = [10 + i / 10 for i in range(15)]
    for digits in (1, 2):
        budget = add_budget(technician, VOLTMETER | {"rounding": {"digits": digits}})
        for x in printed(run(budget, [row(nominal, nominal) for nominal in nominals])):
            assert Decimal(x.U) >= Decimal("0.0995") * Decimal(x.nominal)
            assert Decimal(x.high) - Decimal(x.low) == 2 * Decimal(x.U)
            assert not x.raised


def test_a_raised_asymmetric_interval_keeps_its_shape(run):
    capability(low="0", high="10", a="2.3")
    (point,) = printed(run(LOGNORMAL, [{"nominal": 0, "found": [0]}]))
    # The mean 1.133 and the ends 0.375 and 2.664, widened by 2.3/1.145 and rounded outwards.
    assert (point.U, point.low, point.high) == ("2.3", "-0.4", "4.3")


def test_a_relative_result_is_held_to_the_capability_too(run):
    capability(a="5 mV")
    budget = VOLTMETER | {"model": ["e = (V - Vs) / Vs"], "outputs": [{"name": "e", "unit": "%"}]}
    assert printed(run(budget, [row(10, 10)]))[0].U == "0.050"


def test_competing_services_must_be_chosen_between(run, technician):
    capability(a="2 mV", high="10 V")
    capability(a="3 mV", low="10 V")
    capability(a="9 mV", service="Panel meters")
    budget, points = add_budget(technician, UNIFORM), [row(5, 5), row(10, 10), row(200, 200)]
    assert "Several of the lab's capabilities" in messages(run(budget, points).problems)
    chosen = run(budget, points, capability="DC voltage")
    assert [x.U for x in printed(chosen)] == ["2.0", "3.0", "0.95"]
    assert "points[2]: None of the lab's capabilities covers" in messages(chosen.warnings)
    assert {x.U for x in printed(run(budget, points, capability=None))} == {"0.95"}
    assert "no capability in force" in messages(run(budget, points, capability="Gone").problems)


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("a", "2"),
        ("a", "2 mA"),
        ("a", "1 %"),
        ("a", ""),
        ("b", "10"),
        ("b", "1 mV"),
        ("low", "11 V"),
        ("high", "1,000 V"),
    ],
)
def test_a_capability_that_could_be_misread_is_refused(db, field, text):
    form = CapabilityForm({"service": "V", "form": "linear", "low": "0", "high": "10 V", "a": "1 mV", field: text})
    assert list(form.errors) == [field]
