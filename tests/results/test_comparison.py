from copy import deepcopy
from dataclasses import astuple

import pytest

from budgets.comparison import differences
from tests.results.budgets import case, thermometer


def changed(change, old=None):
    old = old or case("paper-micrometer")
    new = deepcopy(old)
    change(new)
    return [astuple(row) for row in differences(old, new)]


def readings(values):
    return {"model": ["y = x"], "inputs": [{"name": "x", "sources": [{"kind": "readings", "values": values}]}]}


def test_a_changed_field_is_named_with_its_place():
    assert changed(lambda d: d["inputs"][2]["sources"][0].update(k=2.5)) == [
        ("Input lw, Stated uncertainty", "Coverage factor k", "2", "2.5")
    ]


def test_another_spelling_of_the_same_budget_is_no_change():
    def respell(document):
        document.update(description=None, correlations=[])
        document["inputs"][2]["sources"][0].update(k=2.0, note="", from_standard=False)

    assert changed(respell) == []


def test_an_inserted_source_or_input_is_one_row():
    def insert(document):
        document["inputs"][3]["sources"].insert(0, {"kind": "rectangular", "half_width": 0.5})
        document["inputs"].insert(0, {"name": "q", "value": 0})

    assert changed(insert) == [
        ("Input q", "", "", "value: 0"),
        ("Input dlt, Limits", "", "", "kind: rectangular; half-width: 0.5"),
    ]


def test_a_deleted_reading_is_one_row():
    rows = differences(readings([1.1, 1.2, 1.3, 1.4]), readings([1.1, 1.3, 1.4]))
    assert [astuple(row) for row in rows] == [("Input x, Repeated readings", "Reading 2", "1.2", "")]


def test_many_changed_readings_are_summed_up():
    rows = differences(readings([1.0] * 5000), readings([2.0] * 5000))
    assert len(rows) == 13 and rows[-1].field == "Later readings, in 4988 more places"


def test_a_new_order_is_a_change():
    assert changed(lambda d: d["inputs"].reverse()) == [
        ("Budget", "Order of the inputs", "l, dl, lw, dlt", "dlt, lw, dl, l")
    ]


def leaves(part, path=()):
    if isinstance(part, dict | list):
        for key, value in part.items() if isinstance(part, dict) else enumerate(part):
            yield from leaves(value, (*path, key))
    else:
        yield path


@pytest.mark.parametrize(
    "document", [thermometer(), *map(case, ("gum-h2-impedance", "paper-series", "edge-correlated-rectangles"))]
)
def test_no_change_to_any_field_goes_unseen(document):
    for *parents, last in leaves(document):
        new = part = deepcopy(document)
        for key in parents:
            part = part[key]
        if last == "format":
            continue
        part[last] = "triangular" if last == "kind" else part[last] + ("x" if isinstance(part[last], str) else 1)
        rows = differences(document, new)
        assert rows and all(row.before != row.after for row in rows), (*parents, last)
