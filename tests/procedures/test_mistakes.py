"""Slips at the bench, and what is said about work that is half done."""

import pytest

from labcalc.procedures.item import item_value
from labcalc.procedures.live import live
from labcalc.procedures.worksheet import ItemData
from tests.procedures.worksheets import as_printed, evaluated, faults, figures, shipped, voltmeter


def rows(worksheet, section):
    return [row["cells"] for row in worksheet["sections"][section]["rows"]]


def warnings(worksheet):
    return {x["path"]: x["code"] for x in figures(worksheet)["warnings"]}


@pytest.mark.parametrize(
    ("name", "section", "column", "slip"),
    [
        ("thermometer", "comparison", "t_item", -20.91),
        ("balance", "repeatability", "readings", 100.0105),
        ("torque-wrench", "test_od", "readings", 4.66),
    ],
)
def test_a_reading_far_from_its_series_is_marked_whatever_formula_takes_it(name, section, column, slip):
    worksheet = shipped(name)
    rows(worksheet, section)[0][column][2] = slip
    assert warnings(worksheet) == {f"sections.{section}.rows[0].cells.{column}[2]": "outlier"}


def test_a_reading_of_an_unfinished_cycle_is_not_dropped_in_silence():
    worksheet = shipped("weight")
    rows(worksheet, "weights")[0]["A2"].pop()
    assert "Each cycle needs all its readings" in faults(worksheet)["sections.weights.rows[0]"]


@pytest.mark.parametrize(
    ("name", "field", "slip", "meant", "cause"),
    [
        ("pipette", "p_air", "100.8", "100.8 kPa", "600 to 1100 hPa"),
        ("pipette", "t_air", "294.55", "294.55 K", "0 to 40 °C"),
        ("pipette", "t_water", "211", "21.1", "water's density"),
        ("weight", "rho_a", "0.001105", "0.001105 g/cm³", "density of air"),
        ("weight", "rho_t", "8.4", "8.4 g/cm³", "weight's density"),
    ],
)
def test_a_condition_in_another_unit_is_refused_unless_it_names_it(name, field, slip, meant, cause):
    worksheet = shipped(name)
    cells = worksheet["fields"] if field in worksheet["fields"] else rows(worksheet, "weights")[0]
    cells[field] = slip
    assert cause in " ".join(faults(worksheet).values())
    cells[field] = meant
    mended, example = (figures(x)["sections"][0]["rows"][0]["value"] for x in (worksheet, shipped(name)))
    assert mended == pytest.approx(example, rel=1e-12)


def test_a_comparators_grams_are_not_taken_for_milligrams_in_silence():
    worksheet = shipped("weight")
    [cells] = rows(worksheet, "weights")
    cells |= {name: [f"{200 + x / 1000:.5f}" for x in cells[name]] for name in ("A1", "B1", "A2")}
    assert set(warnings(worksheet).values()) == {"resolution"}
    cells |= {name: [f"{x} g" for x in cells[name]] for name in ("A1", "B1", "A2")}
    assert warnings(worksheet) == {}


def test_a_range_that_was_meant_in_another_unit_is_pointed_out():
    worksheet = shipped("multimeter")
    cells = {"range": "0.5", "applied": "100 mV", "step": "0.01", "readings": ["100.02"]}
    worksheet["sections"] = {"dcv": {"rows": [{"cells": cells}]}}
    assert warnings(worksheet) == {"sections.dcv.rows[0].cells.range": "beyond_range"}
    cells["range"] = "0.5 V"
    assert warnings(worksheet) == {}


def test_a_unit_is_printed_in_its_standard_spelling():
    section = as_printed(voltmeter({"nominal": "500 uV", "readings": [501]}))["dc"]
    assert section.rows[0].results[0].unit == section.rows[0].cells["nominal"].unit == "µV"


def test_a_label_is_found_without_its_space_and_a_choice_without_its_capital():
    worksheet = shipped("balance")
    points = worksheet["standards"]["weights"][0]["points"]
    points.append(points[0] | {"label": "20 g*", "value": 20.00002})
    rows(worksheet, "errors")[4]["load"] = "200g+20g*"
    worksheet["fields"]["annex"] = "no"
    *_, errors = figures(worksheet)["sections"]
    assert errors["rows"][4]["figures"]["m_ref"] == 220.00012


def test_eccentricity_is_read_to_the_scale_interval_at_its_load():
    worksheet = shipped("balance")
    fine = {"Max": 82, "d": 0.00001, "readings": ["50.00004", "50.00006"]}
    worksheet["sections"]["repeatability"]["rows"].insert(0, {"cells": fine})
    assert as_printed(worksheet)["eccentricity"].rows[0].cells["I"].numbers == ("100.0006",)


def test_rows_that_await_their_readings_say_only_that():
    worksheet = shipped("pressure-gauge")
    worksheet["sections"]["gauge"]["rows"] = [{"cells": {"p": 0}}]
    assert set(faults(worksheet)) == {f"sections.gauge.rows[0].cells.M{i}" for i in (1, 2, 3)}


def test_an_annex_shows_no_fault_while_its_rows_are_not_ready():
    worksheet = shipped("balance")
    for cells in rows(worksheet, "errors"):
        del cells["I"]
    assert {note["kind"] for note in live(evaluated(worksheet))["notes"]} == {"missing"}


def test_an_empty_field_shows_what_it_stands_for():
    implied = live(evaluated(shipped("pressure-gauge")))["implied"]
    assert implied == {"fields.r": "0.01", "fields.least_U_share": "0.04", "fields.least_span_share": "0.06"}


@pytest.mark.parametrize(("scale", "tare", "refused"), [(1, 100.0006, False), (0.001, 0, True), (1000, 0, True)])
def test_eccentricity_may_be_tared_but_not_read_in_another_unit(scale, tare, refused):
    worksheet = shipped("balance")
    for cells in rows(worksheet, "eccentricity"):
        cells["I"] = round(cells["I"] * scale - tare, 7)
    assert ("sections.eccentricity" in faults(worksheet)) == refused


def test_a_range_with_one_end_gives_its_maximum_and_no_span():
    worksheet = shipped("pressure-gauge")
    worksheet["item"]["range"] = "200 bar"
    assert "has no lower end" in faults(worksheet)["item.range"]
    assert item_value(ItemData(range="6200 g"), "max", ".").present == [6200]


def test_faults_are_listed_row_by_row_whichever_step_finds_them():
    late = {"cells": {"nominal": 1, "readings": [1.001]}, "tolerance": "3 kg"}
    found = faults(voltmeter(late, {"nominal": 2, "readings": ["two"]}, late))
    places = ["rows[0].tolerance", "rows[1].cells.readings[0]", "rows[2].tolerance"]
    assert list(found) == [f"sections.dc.{place}" for place in places]
