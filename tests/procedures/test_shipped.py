"""The shipped procedures. The figures in tests/files/procedures were worked out by a separate program."""

import json
from pathlib import Path

import pytest

from labcalc.cli import main
from tests.procedures.worksheets import SHIPPED, as_printed, faults, figures, shipped

FILES = sorted((Path(__file__).parents[1] / "files/procedures").glob("*.json"))
CASES = [
    pytest.param(f.stem, case, id=f"{f.stem}: {case['title']}") for f in FILES for case in json.loads(f.read_bytes())
]
NAMES = [file.name.partition(".")[0] for file in sorted(SHIPPED.glob("*.json"))]


def flat(result, place):
    """The figures at "section row", where a verdict is 1 or 0."""
    name, _, row = place.partition(" ")
    part = next(x for x in result["sections"] if x["name"] == name) if name else result
    part = part["rows"][int(row)] if row else part
    verdicts = part.get("criteria", {}) | {"decision": part["decision"]}
    return part | part["figures"] | {key: float(verdict == "pass") for key, verdict in verdicts.items()}


@pytest.mark.parametrize(("name", "case"), CASES)
def test_the_independent_figures(name, case):
    result = figures(shipped(name) | case["changes"])
    for place, expected in case["expected"].items():
        found = flat(result, place)
        # The calliper's are from a convolution on a grid.
        within = 1e-4 if name == "calliper" else 1e-7
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=within, abs=1e-15), place


def test_the_balance_gives_the_figures_of_euramet_cg_18():
    result = figures(shipped("balance"))
    rows = [flat(result, f"errors {i}") for i in range(5)]
    assert [x["value"] for x in rows] == [0, 0.0004, 0.0007, 0.001, 0.0013]
    assert [x["u_indication"] for x in rows] == pytest.approx([118e-6, 124e-6, 134e-6, 149e-6, 175e-6], abs=6e-7)
    assert [x["u_reference"] for x in rows] == pytest.approx([0, 107e-6, 205e-6, 312e-6, 459e-6], abs=6e-7)
    assert rows[4]["U"] == pytest.approx(0.00098, abs=5e-6)
    assert flat(result, "in_use")["minimum_weight"] == pytest.approx(0.0729, abs=5e-5)


def test_the_micrometer_gives_the_published_result():
    point = as_printed(shipped("micrometer"))["screw"].rows[3].results[0]
    assert (point.nominal, point.value, point.U, point.unit) == ("20", "0.8", "1.2", "µm")


@pytest.mark.parametrize("name", NAMES)
def test_an_example_gets_no_warning_and_prints(name, capsys):
    file = str(SHIPPED / f"{name}.worksheet.json")
    assert main(["calibrate", file, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["warnings"] == []
    assert main(["calibrate", file]) == 0
    assert " ± " in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "cause"),
    [("{", "not a worksheet"), ('{"format": 9}', "format 9"), ('{"unit": "V", "unit": "A"}', "twice"), ("[]", "")],
)
def test_a_file_that_is_no_worksheet_is_refused(text, cause, tmp_path, capsys):
    (file := tmp_path / "w.json").write_text(text)
    assert main(["calibrate", str(file), "--json"]) == 1
    assert cause in json.loads(capsys.readouterr().out)["errors"][0]["message"]


def test_a_failed_check_fails_the_whole():
    worksheet = shipped("micrometer")
    assert figures(worksheet)["decision"] == "pass"
    check = worksheet["sections"]["checks"]["rows"][1]
    check["cells"] = {"outcome": "fail", "remark": "The lock slips."}
    assert figures(worksheet)["decision"] == "fail"
    check["left"] = {"outcome": "pass"}
    assert figures(worksheet)["decision"] == "pass"
    del worksheet["sections"]["checks"]["rows"][0]
    assert "needs its outcome" in faults(worksheet)["sections.checks.rows[0].cells.outcome"]


def test_a_series_that_the_sequence_does_not_have_is_not_dropped_in_silence():
    worksheet = shipped("pressure-gauge")
    worksheet["fields"]["sequence"] = "C (two series)"
    assert "not part of the calibration" in faults(worksheet)["sections.gauge.rows[0].cells.M3"]


def test_a_rule_for_the_entries_is_a_fault_and_no_verdict():
    worksheet = shipped("pressure-gauge")
    del worksheet["sections"]["gauge"]["rows"][0]
    assert faults(worksheet) == {"sections.gauge": "The zero is subtracted, so the first row must be at zero pressure."}


def test_as_left_does_not_borrow_the_zero_that_was_found():
    worksheet = shipped("pressure-gauge")
    rows = worksheet["sections"]["gauge"]["rows"]
    rows[4]["left"] = {"M1": 100.0, "M2": 100.02, "M3": 100.0}
    assert "sections.gauge.rows[4]" in faults(worksheet)
    rows[0]["left"] = {"M1": 0, "M2": 0, "M3": 0}
    left = [x for x in figures(worksheet)["sections"][0]["rows"] if x["stage"] == "left"]
    assert [(x["number"], x["value"]) for x in left] == [(1, 0), (5, 0.01)]


def test_a_wider_drift_limit_of_the_weights_reaches_the_balance():
    worksheet = shipped("balance")
    before = flat(figures(worksheet), "errors 1")
    piece = next(x for x in worksheet["standards"]["weights"][0]["points"] if x["label"] == "50 g")
    usual = worksheet["fields"]["drift_factor"] * piece["U"]
    piece["drift"] = 0.003
    after = flat(figures(worksheet), "errors 1")
    assert after["u"] ** 2 - before["u"] ** 2 == pytest.approx((0.003**2 - usual**2) / 3)


@pytest.mark.parametrize(("readings", "decision"), [([38.6, 41.5, 40], "pass"), ([38.4, 41.5, 40], "fail")])
def test_each_reading_of_a_torque_tool_is_held_to_its_limit(readings, decision):
    worksheet = shipped("torque-wrench")
    worksheet["sections"]["torque"]["tolerance"] = "4 %"  # 40/38.4 is 4.2 % high, though the mean deviation is 0.2 %
    worksheet["sections"]["torque"]["rows"] = [{"cells": {"target": 40, "W_device": 0.3, "readings": readings}}]
    assert figures(worksheet)["decision"] == decision


def test_a_gap_in_a_running_total_shows_in_the_number_of_deliveries():
    worksheet = shipped("pipette")
    worksheet["sections"]["volumes"]["rows"][0]["cells"]["running"][4] = ""
    assert [row.cells["n"].numbers for row in as_printed(worksheet)["volumes"].rows] == [("8",), ("10",), ("10",)]


def test_a_thermometer_in_fahrenheit_is_compared_with_a_certificate_in_celsius():
    worksheet = shipped("thermometer") | {"unit": "°F"}
    cells = {"bath": 77, "uniformity": 0, "stability": 0, "t_ref": ["25.000 °C"] * 2, "t_item": ["77.1", "77.1"]}
    worksheet["sections"]["comparison"]["rows"] = [{"cells": cells}]
    row = figures(worksheet)["sections"][0]["rows"][0]
    # Halfway between +0.004 and −0.012, the true value is 24.996 °C.
    assert (row["figures"]["true"], row["value"], row["unit"]) == (pytest.approx(76.9928), pytest.approx(0.1072), "°F")
