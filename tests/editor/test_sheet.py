"""Typed text becomes the document that was meant, or a fault at its cell; and opening changes nothing."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from budgets.editor import cells
from budgets.editor.readings import read_readings, show_readings
from budgets.editor.sheet import SheetReader, to_sheet
from tests.editor.documents import EVERY_FIELD, MICROMETER, ODD, WELL_FORMED


def one_input(marks=".", **fields):
    return SheetReader({"marks": marks, "model": ["y = x"], "inputs": [{"name": "x", **fields}]})


def faults(reading):
    return {problem.path: problem.message for problem in reading.problems}


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("name", WELL_FORMED)
def test_a_document_comes_back_from_its_sheet(name, mark):
    reading = SheetReader(json.loads(json.dumps(to_sheet(WELL_FORMED[name], mark))))
    settled = {"decimal_mark": ","} if (name, mark) == ("odd", ",") else {}  # it has an amount of “1,234”
    assert (reading.problems, reading.document) == ([], WELL_FORMED[name] | settled)
    if name != "odd":  # also in its order and spelling, so that an export is the same file
        assert json.dumps(reading.document) == json.dumps(WELL_FORMED[name])


def test_an_odd_spelling_gives_way_to_what_is_typed():
    sheet = to_sheet(ODD, ".")
    sheet["inputs"][0]["sources"][0] |= {"step": "2 µm", "differential": True, "dof": "5", "name": ""}
    source = SheetReader(sheet).document["inputs"][0]["sources"][0]
    assert source == {"kind": "resolution", "step": "2 µm", "differential": True, "dof": 5}


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False) | st.integers(-(10**9), 10**9)), st.sampled_from(".,"))
def test_any_readings_come_back_from_their_text(values, mark):
    assert [number for number, _ in read_readings(show_readings(values, mark), mark)] == values


@pytest.mark.parametrize(
    ("field", "typed", "value"),
    [
        ("half_width", "0,24", 0.24),
        ("half_width", "±0,1µm", "0.1 µm"),
        ("U", "1,5E-3 mV", "0.0015 mV"),
        ("U", "1 234,5 Ω", "1234.5 Ω"),
        ("U", "1,234.5", 1234.5),
        ("U", "1.234", 1.234),
        ("U", "0,234", 0.234),
        ("U", "3 uV", "3 µV"),
        ("unit", "kohm", "kΩ"),
        ("unit", "um/(m*degC)", "µm/(m*°C)"),
        ("unit", "lux", "lux"),
        ("low", "−2,5", -2.5),
        ("of_reading", "0,05%", "0.05 %"),
        ("p", "95,45 %", 0.9545),
        ("p", "99", 0.99),
        ("p", "0,95", 0.95),
        ("reliability", "25 %", 0.25),
        ("class", "0,5 %", 0.5),
        ("trials", "10^6", 1e6),
        ("trials", "1 000 000", 1e6),
        ("trials", "Adaptive", "adaptive"),
        ("seed", "18446744073709551615", 2**64 - 1),
        ("dof", "∞", None),
    ],
)
def test_cells_as_people_type_them(field, typed, value):
    assert cells.read(field, typed, ".") == value


@pytest.mark.parametrize(
    ("field", "typed", "words"),
    [
        ("U", "1,234", "decimal mark"),
        ("U", "±12,500 V", "decimal mark"),
        ("U", "1.2.3", "not one number"),
        ("U", "0.1 0.2", "not one number"),
        ("U", "O.1", "not a number"),
        ("U", "1 parsnip", "parsnip"),
        ("k", "2 mm", "no unit"),
        ("low", "±1", "without ±"),
        ("of_reading", "0.05", "0.05 % or 0.05 ppm"),
        ("reliability", "1", "percentage"),
        ("U", "1e999", "too large"),
    ],
)
def test_what_cannot_be_read_is_refused(field, typed, words):
    with pytest.raises(ValueError, match=words):
        cells.read(field, typed, ".")


@pytest.mark.parametrize(("marks", "typed"), [(".", "20,001"), (",", "20.001")])
def test_a_foreign_mark_before_three_digits_is_asked_about(marks, typed):
    assert one_input(marks, value=typed).doubts["inputs[0].value"].mark == typed[2]
    assert one_input(marks + typed[2], value=typed).document["inputs"][0]["value"] == 20.001


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("1.5 1.6\t1.7;1.8\r\n1.9,\n", [1.5, 1.6, 1.7, 1.8, 1.9]),
        ("1,5 1,6", [1.5, 1.6]),
        ("1,5, 1,6", [1.5, 1.6]),
        ("1.5,1.6,1.7", [1.5, 1.6, 1.7]),
        ("0,998 1,002", [0.998, 1.002]),
        ("100 101 102 103", [100, 101, 102, 103]),
        ("20.001 20.002 20.001 20.000", [20.001, 20.002, 20.001, 20.0]),
        ("9 10 11 10", [9, 10, 11, 10]),
        ("20 20.1 20 20.2", [20, 20.1, 20, 20.2]),
        ("−0.5 +0.5 -1E-3", [-0.5, 0.5, -0.001]),
        ("1.2 × 10^3 1.3 × 10^3", [1200, 1300]),
        ("1\u00a0000,5; 1\u00a0000,7", [1000.5, 1000.7]),
        ("0.125 1/K 0.126 1/K", [0.125, 0.126]),
    ],
)
def test_lists_of_readings(typed, values):
    assert [number for number, _ in read_readings(typed, ".")] == values


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("20,001 20,002", "decimal mark"),
        ("10 123.4\n10 123.5", "could part"),
        ("10 123.4 10 123.5", "could part"),
        ("20.000 1 20.000 2", "could part"),
        ("1 000.5 1 000.7 999.9", "could part"),
        ("1,2,3", "Reading 1"),
        ("1.5; OL; 1.6", "Reading 2"),
        ("1.5 1.6x 1.7", "Reading 2"),
    ],
)
def test_no_reading_is_guessed_or_dropped(typed, words):
    with pytest.raises(ValueError, match=words):
        read_readings(typed, ".")


def test_units_in_values_and_readings():
    assert one_input(value="20,0002 mm").document["inputs"] == [{"name": "x", "value": 20.0002, "unit": "mm"}]
    converted = one_input(value="200 µm", unit="mm")
    assert (converted.document["inputs"][0]["value"], converted.remarks[0].message) == (0.2, "Taken as 0.2 mm.")
    readings = one_input(unit="V", sources=[{"kind": "readings", "values": "999 mV 1.001 V"}])
    assert readings.document["inputs"][0]["sources"][0]["values"] == [0.999, 1.001]


def test_units_that_leave_a_doubt_are_refused():
    assert "temperature or a difference" in faults(one_input(value="0.5 K", unit="°C"))["inputs[0].value"]
    assert "cannot be converted" in faults(one_input(value="2 kg", unit="mm"))["inputs[0].value"]
    mixed = one_input(unit="V", sources=[{"kind": "readings", "values": "998.5 999.5 mV"}])
    assert "some have none" in faults(mixed)["inputs[0].sources[0].values"]


def test_an_exclusion_cannot_slip_to_another_reading():
    sheet = to_sheet(EVERY_FIELD, ".")
    sheet["inputs"][0]["sources"][0]["values"] = "1.4; 1.5; 1.7; 9.1; 1.6"
    assert "no longer the 9.1" in faults(SheetReader(sheet))["inputs[0].sources[0].exclude[0]"]


def test_a_table_of_contributions_is_a_sum_and_opens_as_a_table_again():
    rows = [("x1", "1"), ("t", "-11,5 µm/K"), ("b", "2e-7")]
    inputs = [{"name": name, "value": "0", "coefficient": size} for name, size in rows]
    document = SheetReader({"marks": ".", "table": True, "model": [""], "outputs": [{}], "inputs": inputs}).document
    assert (document["model"], document["outputs"]) == (["y = x1 - 11.5[µm/K]*t + 2e-7*b"], [{"name": "y"}])
    sheet = to_sheet(document, ",")
    assert [item["coefficient"] for item in sheet["inputs"]] == ["1", "-11,5 µm/K", "2e-7"]
    assert (sheet["table"], SheetReader(sheet).document) == (True, document)
    assert "table" not in to_sheet(MICROMETER, ".")
