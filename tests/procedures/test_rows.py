"""Cells, stages, tolerances and CMCs. The voltmeter's U is 2 mV at k = 2."""

import pytest

from tests.procedures.worksheets import as_printed, evaluated, faults, figures, voltmeter

DC = {"service": "DC", "low": "0 V", "high": "10 V", "a": "3 mV"}
AC = DC | {"service": "AC", "frequency_low": "45 Hz", "frequency_high": "10 kHz", "a": "8 mV"}


def rows(worksheet):
    return figures(worksheet)["sections"][0]["rows"]


def test_a_row_keeps_its_own_unit_and_a_reading_its_digits():
    first, second = as_printed(
        voltmeter({"nominal": "500 mV", "readings": "500.10"}, {"nominal": 5, "readings": "5.001"})
    )["dc"].rows
    assert (first.results[0].value, first.results[0].U, first.results[0].unit) == ("0.1", "2.0", "mV")
    assert (first.results[0].indication, first.results[0].indication_unit) == ("500.10", "mV")
    assert (second.results[0].value, second.results[0].unit, second.results[0].indication) == ("0.0010", "V", "5.001")


def test_two_rows_at_one_nominal_value_stay_two():
    worksheet = voltmeter(
        {"id": "a", "cells": {"nominal": 1, "readings": 1.02}}, {"id": "b", "cells": {"nominal": 1, "readings": 1}}
    )
    worksheet["sections"]["dc"]["tolerance"] = "10 mV"
    assert [(x["id"], x["decision"]) for x in rows(worksheet)] == [("a", "fail"), ("b", "pass")]
    assert figures(worksheet)["decision"] == "fail"


def test_the_verdict_is_that_as_left_and_what_was_not_repeated_counts_as_found():
    adjusted = {"cells": {"nominal": 1, "readings": 1.02}, "left": {"readings": 1}, "tolerance": "10 mV"}
    assert figures(voltmeter(adjusted))["decision"] == as_printed(voltmeter(adjusted))["dc"].decision == "pass"
    other = {"cells": {"nominal": 2, "readings": 2.02}, "tolerance": "10 mV"}
    assert figures(voltmeter(adjusted, other))["decision"] == "fail"


def test_an_excluded_reading_needs_a_reason_and_is_printed_with_it():
    exclusion = {"column": "readings", "index": 1, "reason": "A lead came loose"}
    row = {"cells": {"nominal": 1, "readings": ["1.001", "7.50", "1.003"]}, "excluded": [exclusion]}
    assert rows(voltmeter(row))[0]["value"] == 0.002
    assert as_printed(voltmeter(row))["dc"].rows[0].exclusions == ("readings = 7.50 V (A lead came loose)",)
    exclusion["reason"] = ""
    assert faults(voltmeter(row)) == {"sections.dc.rows[0].cells.readings[1]": "Say why this reading is excluded."}


@pytest.mark.parametrize(
    ("cells", "place", "cause"),
    [
        ({"nominal": 1, "readings": [1, "1.o"]}, "readings[1]", "not a number with a unit"),
        ({"nominal": 1, "readings": "1 A"}, "readings[0]", "cannot be converted"),
        ({"nominal": 1000, "readings": "1,000"}, "readings[0]", "two ways"),
        ({"nominal": 1, "readings": 1000.2}, "readings", "Check the unit and the decimal mark"),
        ({"nominal": 1}, "readings", "is missing"),
        ({"nominal": 1, "readings": 1, "reading": 2}, "reading", "would go unused"),
    ],
)
def test_a_fault_marks_its_cell(cells, place, cause):
    assert cause in faults(voltmeter(cells))[f"sections.dc.rows[0].cells.{place}"]


def test_the_decimal_mark_of_the_lab_settles_a_comma():
    assert rows(voltmeter({"nominal": 1, "readings": "1,002"}, decimal_mark=","))[0]["value"] == 0.002


def test_each_row_finds_its_own_cmc():
    worksheet = voltmeter(
        {"nominal": 1, "readings": 1}, {"nominal": 1, "f": "1 kHz", "readings": 1}, capabilities=[DC, AC]
    )
    assert [(x["service"], x["U"]) for x in rows(worksheet)] == [("DC", 0.003), ("AC", 0.008)]


def test_an_ac_row_does_not_fall_under_a_dc_cmc():
    worksheet = voltmeter({"nominal": 1, "f": 50, "readings": 1}, capabilities=[DC])
    assert as_printed(worksheet)["dc"].rows[0].results[0].in_scope is False
    assert [x.code for x in evaluated(worksheet).warnings] == ["outside_scope"]


def test_services_that_compete_are_a_question_for_the_section():
    worksheet = voltmeter({"nominal": 1, "readings": 1}, capabilities=[DC, DC | {"service": "Sources", "a": "5 mV"}])
    assert "Choose one" in faults(worksheet)["sections.dc.service"]
    worksheet["sections"]["dc"]["rows"][0]["service"] = "Sources"
    assert rows(worksheet)[0]["U"] == 0.005


@pytest.mark.parametrize(
    ("coverage", "U"),
    [({"method": "gum", "k": 3}, 0.0045), ({"p": 0.9973}, 0.003 * 2.99998 / 1.95996), ({"p": 0.6827}, 0.003 / 1.95996)],
)
def test_the_cmc_is_compared_at_95_percent(coverage, U):
    worksheet = voltmeter({"nominal": 1, "readings": 1}, capabilities=[DC])
    worksheet["procedure"]["sections"][0]["budget"]["coverage"] = coverage
    assert rows(worksheet)[0]["U"] == pytest.approx(U, rel=1e-4)


def test_the_decision_follows_the_raised_uncertainty():
    worksheet = voltmeter({"cells": {"nominal": 1, "readings": 1.0075}, "tolerance": "10 mV"}, guard_band=1)
    assert rows(worksheet)[0]["decision"] == "pass"
    point = as_printed(worksheet | {"capabilities": [DC]})["dc"].rows[0].results[0]
    assert (point.decision, point.U, point.raised, point.k) == ("fail", "0.0030", True, "2.00")


def test_the_name_of_a_result_decides_nothing():
    for description in ("Resistance after correction", "Corrected resistance"):
        worksheet = voltmeter(
            {"cells": {"nominal": 1, "readings": 1.001}, "tolerance": "1 %"}, section={"result_is": "value"}
        )
        budget = worksheet["procedure"]["sections"][0]["budget"]
        budget["outputs"][0]["description"], budget["inputs"][1]["value"] = description, 0
        assert rows(worksheet)[0]["decision"] == "pass"
