from dataclasses import astuple

import pytest

from budgets.procedures.comparison import compare
from labcalc.engine.errors import BudgetError
from labcalc.procedures.fields import validated
from labcalc.procedures.worksheet import Worksheet
from tests.api.test_fuzz import places, replaced
from tests.procedures.worksheets import shipped

SECTION = "Section “Error of indication”"


def changes(old, new):
    return [list(map(astuple, rows)) for rows in compare(validated(Worksheet, old), validated(Worksheet, new))]


def test_each_change_is_one_row_in_words(micrometer):
    section = micrometer["procedure"]["sections"][1]
    section["columns"][3] |= {"name": "x", "count": 3}
    section["budget"]["coverage"] = {"p": 0.9545, "method": "gum"}
    section["budget"]["inputs"][1]["sources"].insert(0, {"kind": "arcsine", "name": "Cycling", "half_width": "=r"})
    del micrometer["procedure"]["sections"][0]["checks"][1]
    micrometer["sections"]["screw"]["rows"][1]["cells"]["blocks"] = "15 mm"
    procedure, sample = changes(shipped("micrometer"), micrometer)
    check = "The spindle turns smoothly, and the ratchet and the lock work"
    source = "Kind: Limits, U-shaped\nName: Cycling\nHalf-width: =r"
    assert procedure == [
        (f"Section “Checks”, Check “{check}”", "", f"Name: ratchet\nTitle: {check}", ""),
        (f"{SECTION}, Column “Reading”", "Name", "readings", "x"),
        (f"{SECTION}, Column “Reading”", "Cells", "5", "3"),
        (f"{SECTION}, Input “l_s”, Source “Cycling”", "", "", source),
        (SECTION, "Probability p", "95 %", "95.45 %"),
        (SECTION, "Coverage method", "", "GUM, first order"),
    ]
    assert sample == [(f"{SECTION}, Row 2", "blocks", "10.3 mm", "15 mm")]


def test_a_new_order_is_a_change(micrometer):
    micrometer["procedure"]["sections"].reverse()
    assert [row[1] for row in changes(shipped("micrometer"), micrometer)[0]] == ["Order"]


@pytest.mark.slow
def test_no_change_to_any_field_goes_unreported():
    old = validated(Worksheet, shipped("thermometer"))
    whole, tried = old.model_dump(mode="json"), 0
    for path in places(whole):
        value = whole
        for key in path:
            value = value[key]
        if isinstance(value, dict | list) or path[-1] == "id":
            continue
        other = not value if isinstance(value, bool) else f"{value}x" if isinstance(value, str) else (value or 0) + 1
        try:
            new = validated(Worksheet, replaced(whole, path, other))
        except BudgetError:
            continue
        assert compare(old, new)[path[0] != "procedure"], path
        tried += 1
    assert tried > 300
