"""One budget over several ranges of an instrument, and what the printed row must add up to."""

import pytest

from labcalc.formats import ImportStep, Options
from reports.calibration.entry.importing import imported_rows, table_kind
from reports.calibration.from_budget.budget import AppliedBudget
from reports.calibration.from_budget.procedure import procedure_of
from reports.calibration.from_budget.proposal import propose_layout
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
    assert not outcome.warnings


def test_a_row_that_does_not_add_up_is_pointed_out(run):
    outcome = run(thermometer("e = t - t_s + c"), [row(100, 100.1, values={"t_s": 100.02})])
    assert "not the difference of the printed" in messages(outcome.warnings)


def test_digits_in_a_tolerance_follow_the_resolution_of_the_point(run):
    points = [row("100 mV", 100.02, values={"V.2.step": "0,01 mV"}), row(10, 10.002)]
    outcome = run(METER, points, layout=STEP, tolerance="0.05 % + 2 digits")
    assert [point.upper for point in printed(outcome)] == ["0.07", "7"]
    assert not outcome.warnings
    assert "resolution" in messages(run(VOLTMETER, points[1:], tolerance="2 digits").problems)


@pytest.mark.parametrize(
    ("point", "is_flagged"),
    [(row("100 mV", 100.02), True), (row(1, 1.001), False), (row(20, 20), False)],
)
def test_a_resolution_that_the_readings_belie_is_flagged(run, point, is_flagged):
    assert ("The resolution is 1 mV" in messages(run(METER, [point]).warnings)) == is_flagged


def test_a_certificates_absolute_uncertainty_is_flagged_on_another_range(run):
    budget = changed(VOLTMETER, "Vs", sources=[{"kind": "normal", "U": "40 µV", "k": 2}])
    (warning,) = run(budget, [row(10, 10.002), row(1000, 1000.1)]).warnings
    assert "is for 10 V" in warning.message
    assert "U = 40 µV" in warning.message
    assert not run(budget, [row(1000, 1000.1, values={"Vs.1.U": "9 mV"})], layout={"amounts": ["Vs.1.U"]}).warnings


@pytest.mark.parametrize(
    ("half_width", "point", "is_flagged"),
    [
        ("1 mV", row(100, 100.01), True),
        ("1 mV", row(40, 40.01), False),
        ("1 mV", row(1, 1.001), False),
        ("100 ppm", row(100, 100.01), False),
        ("0.1 mV", row(100, 100.01), False),  # ten times that would add under 1 % to U
    ],
)
def test_an_absolute_term_that_might_grow_with_the_value_is_flagged(run, half_width, point, is_flagged):
    thermal = {"kind": "rectangular", "name": "Temperature", "half_width": half_width}
    budget = changed(VOLTMETER, "Vs", sources=[*VOLTMETER["inputs"][1]["sources"], thermal])
    found = messages(run(budget, [point]).warnings)
    assert ("Vs: Temperature, half-width = " in found) == is_flagged


def test_a_stated_repeatability_beside_scattered_readings_is_flagged(run):
    budget = changed(VOLTMETER, "V", value=10.002, sources=[{"kind": "normal", "name": "Repeatability", "u": 3e-4}])
    assert "counted beside" in messages(run(budget, [{"nominal": 10, "found": [10.002, 10.003]}]).warnings)
    assert not run(budget, [{"nominal": 10, "found": [10.002]}]).warnings


def test_equal_readings_of_zero_are_no_percentage_of_zero(run):
    budget = changed(changed(VOLTMETER, "V", sources=[READINGS]), "Vs", sources=[{"kind": "normal", "u": 1e-4}])
    assert not run(budget, [row(0, 0)]).warnings


def test_a_table_keeps_the_unit_and_the_resolution_of_each_row(technician):
    budget = AppliedBudget(add_budget(technician, METER))
    text = "Nominal\tAs found\tAs left\tResolution\n100 mV\t100,05\t100,01\t0,01 mV\n1000 V\t1000,4\t1000,1\t0,1 V"
    procedure = procedure_of(budget, propose_layout(budget).model_copy(update=STEP), ())
    kind = table_kind("example", procedure, procedure.sections[0], "")
    assert imported_rows(ImportStep(kind, Options()).open(text, ""))["rows"] == [
        {"cells": {"nominal": [x], "readings": [found], "figure_V_2_step": [step]}, "left": {"readings": [left]}}
        for x, found, left, step in (
            ("100 mV", "100.05", "100.01", "0.01 mV"),
            ("1000 V", "1000.4", "1000.1", "0.1 V"),
        )
    ]


def test_a_further_series_is_never_printed_as_the_reference_value(run):
    def series(name):
        return {"name": name, "unit": "bar", "sources": [{"kind": "readings", "values": [10.01, 10.01]}]}

    standard = {"name": "p_s", "value": 10, "unit": "bar", "sources": [{"kind": "normal", "U": "0.01 %", "k": 2}]}
    budget = QUICK | {"model": ["e = ((M1+M3)/2+M2)/2 - p_s"], "inputs": [*map(series, ("M1", "M2", "M3")), standard]}
    feeds = {"M1": "readings", "M2": "column", "M3": "column", "p_s": "reference"}
    point = row(5, 5.01, values={"M2": [5.05, 5.05], "M3": [5.01, 5.01], "p_s": 5.002})
    outcome = run(budget, [point], layout={"feeds": feeds})
    (found,) = printed(outcome)
    assert (found.reference, found.indication, float(found.value)) == ("5.002", None, 0.028)
    assert [x.title for x in outcome.sections[0].columns][2:] == ["M1", "M2", "M3"]


@pytest.mark.parametrize("description", ["Resistance after correction", "Corrected resistance", "Error"])
def test_the_description_of_a_result_decides_nothing(run, description):
    reading = {"name": "x", "unit": "Ω", "sources": [{"kind": "readings", "values": [100.01, 100.02]}]}
    budget = QUICK | {"model": ["e = x"], "outputs": [{"name": "e", "description": description}], "inputs": [reading]}
    (point,) = printed(run(budget, [{"nominal": 100, "found": [100.01, 100.02]}], tolerance="0.5 %"))
    assert (point.lower, point.decision) == ("99.5", "pass")


def test_a_row_in_millivolts_prints_its_error_in_millivolts(run):
    budget = VOLTMETER | {"outputs": [{"name": "e", "unit": "V"}]}
    found = printed(run(budget, [row("500 mV", "500.10"), row(5, "5.001")]))
    assert [(x.indication, x.value, x.unit) for x in found] == [("500.100", "0.100", "mV"), ("5.00100", "0.00100", "V")]
