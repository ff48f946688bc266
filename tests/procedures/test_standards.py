import math

import pytest

from tests.procedures.worksheets import faults, figures, shipped


def balance(load):
    worksheet = shipped("balance")
    worksheet["sections"]["errors"]["rows"][3]["cells"] = {"load": load, "I": 70.0001}
    return worksheet


@pytest.mark.parametrize("load", ["50 g + 20 g", "50+20", "0.05 kg + 20 g", ["50 g", "20 g"]])
def test_a_set_adds_its_pieces_and_their_uncertainties_linearly(load):
    row = figures(balance(load))["sections"][2]["rows"][3]
    buoyancy = 180e-6 / (4 * math.sqrt(3)) + 70 * math.sqrt(1.07e-4 + 1.33e-6 * 25) * 1.2 / 8000
    assert row["figures"]["u_reference"] == pytest.approx(math.hypot(27e-6, 1.25 * 54e-6 / math.sqrt(3), buoyancy))
    assert (row["value"], row["pieces"]) == (0.0001, {"load": "50 g + 20 g"})


@pytest.mark.parametrize(
    ("load", "cause"), [("50 g + 10 g", "has no value for “10 g”"), ("20 g + 20 g", "named twice"), ("", "missing")]
)
def test_a_set_that_the_standard_does_not_have(load, cause):
    assert cause in faults(balance(load))["sections.errors.rows[3].cells.load"]


def test_pieces_of_one_size_from_two_sets_are_told_apart_by_the_serial_number():
    worksheet = balance("50 g + 20 g")
    other = {
        "name": "Spare",
        "serial_number": "B7",
        "unit": "g",
        "points": [{"label": "20 g", "nominal": 20, "value": 20.0002, "mpe": 1e-4}],
    }
    worksheet["standards"]["weights"].append(other)
    assert "“B7: 20 g”" in faults(worksheet)["sections.errors.rows[3].cells.load"]
    rows = worksheet["sections"]["errors"]["rows"]
    rows[3:] = [{"cells": {"load": "50 g + B7: 20 g", "I": 70.0001}}]
    assert figures(worksheet)["sections"][2]["rows"][3]["value"] == -0.0001


def test_a_table_is_not_extrapolated():
    worksheet = shipped("thermometer")
    worksheet["sections"]["comparison"]["rows"][3]["cells"] |= {
        "bath": 200,
        "t_ref": [200.1, 200.1],
        "t_item": [200, 200],
    }
    assert "covers -40 °C to 200 °C, and not 200.1 °C" in faults(worksheet)["sections.comparison.rows[3].cells.true"]


@pytest.mark.parametrize("cells", [{"f": "20 kHz"}, {"applied": 5, "readings": 5}])
def test_a_point_outside_the_specification_is_a_fault(cells):
    worksheet = shipped("multimeter")
    worksheet["sections"]["acv"]["rows"][0]["cells"] |= cells
    assert "does not cover ACV" in faults(worksheet)["sections.acv.rows[0].cells.calibrator"]


def test_a_specification_with_no_level_of_confidence_is_rectangular():
    worksheet = shipped("multimeter")
    del worksheet["standards"]["calibrator"][0]["confidence"]
    row = figures(worksheet)["sections"][1]["rows"][0]
    assert row["U"] == pytest.approx(2 * math.hypot((150e-6 * 3 + 60e-6) / math.sqrt(3), 0.001 / math.sqrt(12)))


def test_a_role_must_be_filled():
    assert faults(shipped("multimeter") | {"standards": {}}) == {
        "standards.calibrator": "Choose the standard: Multifunction calibrator."
    }
