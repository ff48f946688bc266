"""One budget over several ranges of an instrument, and what the printed row must add up to."""

import pytest

from labcalc.formats import Options
from reports.calibration.guessing import guess_layout
from reports.calibration.importing import import_rows
from reports.calibration.pinned import Pinned
from tests.calibration.budgets import QUICK, VOLTMETER, changed, messages, printed, row
from tests.support.calibrations import add_budget, add_standard

READINGS = {"kind": "readings", "values": [10.002, 10.003]}
METER = changed(VOLTMETER, "V", sources=[READINGS, {"kind": "resolution", "step": "1 mV"}])
STEP = {"amounts": ["V.2.step"]}


def thermometer(equation):
    inputs = [
        {"name": "t", "unit": "°C", "sources": [{"kind": "readings", "values": [100.1, 100.1]}]},
        {"name": "t_s", "value": 100.02, "unit": "°C"},
        {"name": "c", "value": 0.2, "unit": "K", "sources": [{"kind": "normal", "u": 0.01}]},
    ]
    return QUICK | {
        "title": "At 100 °C",
        "model": [equation],
        "outputs": [{"name": "e", "unit": "K"}],
        "inputs": inputs,
    }


@pytest.mark.parametrize(("sign", "reference", "error"), [("+", "-20.019", -0.081), ("-", "-20.049", -0.051)])
def test_the_printed_reference_value_includes_the_standards_correction(run, technician, sign, reference, error):
    stored = add_standard(technician, {"-20 °C": (15, "20 mK"), "100 °C": (-35, "20 mK")}, unit="mK")
    budget = add_budget(technician, thermometer(f"e = t - (t_s {sign} c)"), c=stored["100 °C"])
    outcome = run(budget, [row(-20, -20.1, values={"t_s": -20.034})])
    (point,) = printed(outcome)
    assert (point.reference, float(point.indication), float(point.value)) == (reference, -20.1, error)
    assert not outcome.cautions


def test_a_row_that_does_not_add_up_is_pointed_out(run):
    outcome = run(thermometer("e = t - t_s + c"), [row(100, 100.1, values={"t_s": 100.02})])
    assert "not the difference of the printed" in messages(outcome.cautions)


def test_digits_in_a_tolerance_follow_the_resolution_of_the_point(run):
    points = [row("100 mV", 100.02, values={"V.2.step": "0,01 mV"}), row(10, 10.002)]
    outcome = run(METER, points, layout=STEP, tolerance="0.05 % + 2 digits")
    assert [point.upper for point in printed(outcome)] == ["0.07", "7"]
    assert not outcome.cautions
    assert "item's resolution" in messages(run(VOLTMETER, points[1:], tolerance="2 digits").problems)


@pytest.mark.parametrize(
    ("point", "is_flagged"),
    [(row(1000, 1000.1), True), (row("100 mV", 100.02), True), (row(1, 1.001), False), (row(20, 20), False)],
)
def test_a_resolution_that_the_readings_belie_is_flagged(run, point, is_flagged):
    assert ("The resolution is 1 mV" in messages(run(METER, [point]).cautions)) == is_flagged


def test_a_certificates_absolute_uncertainty_is_flagged_on_another_range(run):
    budget = changed(VOLTMETER, "Vs", sources=[{"kind": "normal", "U": "40 µV", "k": 2}])
    (caution,) = run(budget, [row(10, 10.002), row(1000, 1000.1)]).cautions
    assert caution.path == "points[1].nominal"
    assert "U = 40 µV of Vs is the budget's figure for 10 V" in caution.message
    assert not run(budget, [row(1000, 1000.1, values={"Vs.1.U": "9 mV"})], layout={"amounts": ["Vs.1.U"]}).cautions


@pytest.mark.parametrize(
    ("half_width", "point", "is_flagged"),
    [
        ("1 mV", row(100, 100.01), True),
        ("1 mV", row(40, 40.01), False),
        ("1 mV", row(1, 1.001), False),
        ("1 mV", row(100, 100.01, values={"Vs.2.half_width": "1 mV"}), False),
        ("100 ppm", row(100, 100.01), False),
        ("0.1 mV", row(100, 100.01), False),  # ten times that would add under 1 % to U
    ],
)
def test_an_absolute_term_that_might_grow_with_the_value_is_flagged(run, half_width, point, is_flagged):
    thermal = {"kind": "rectangular", "name": "Temperature", "half_width": half_width}
    budget = changed(VOLTMETER, "Vs", sources=[*VOLTMETER["inputs"][1]["sources"], thermal])
    found = messages(run(budget, [point], layout={"amounts": ["Vs.2.half_width"]}).cautions)
    assert ("of Vs (Temperature) is the budget's figure for 10 V" in found) == is_flagged


def test_a_stated_repeatability_beside_scattered_readings_is_flagged(run):
    budget = changed(VOLTMETER, "V", value=10.002, sources=[{"kind": "normal", "name": "Repeatability", "u": 3e-4}])
    assert "counted beside" in messages(run(budget, [{"nominal": 10, "found": [10.002, 10.003]}]).cautions)
    assert not run(budget, [{"nominal": 10, "found": [10.002]}]).cautions


def test_equal_readings_of_zero_are_no_percentage_of_zero(run):
    budget = changed(changed(VOLTMETER, "V", sources=[READINGS]), "Vs", sources=[{"kind": "normal", "u": 1e-4}])
    assert not run(budget, [row(0, 0)]).cautions


def test_a_table_keeps_the_unit_and_the_resolution_of_each_row(technician):
    budget = Pinned(add_budget(technician, METER))
    text = "Nominal\tAs found\tAs left\tResolution\n100 mV\t100,05\t100,01\t0,01 mV\n1000 V\t1000,4\t1000,1\t0,1 V"
    answer = import_rows(text, "", Options(), budget, guess_layout(budget))
    assert answer["amounts"] == ["V.2.step"]
    assert answer["rows"] == [
        {"nominal": "100 mV", "values": {"V.2.step": "0.01 mV"}, "found": ["100.05 mV"], "left": ["100.01 mV"]},
        {"nominal": "1000 V", "values": {"V.2.step": "0.1 V"}, "found": ["1000.4 V"], "left": ["1000.1 V"]},
    ]
