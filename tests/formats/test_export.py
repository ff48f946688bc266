import copy
import csv
import io
import json
import math
from importlib.resources import files

import pytest
from openpyxl import load_workbook

from budgets.starters import starters
from labcalc import evaluate
from labcalc.formats import FileError, read_budget
from labcalc.formats.export import budget_csv, budget_json, budget_xlsx, safe_csv
from tests.formats.spreadsheet import Spreadsheet

CASES = {path.name: json.loads(path.read_bytes()) for path in (files("labcalc") / "validation" / "cases").iterdir()}
NORMAL = [{"kind": "normal", "u": 0.01}]
DOCUMENTS = {
    **{name: case["budget"] for name, case in CASES.items() if not {"refused", "or_refused"} & set(case)},
    **starters(),
    "offset": {
        "model": ["T = kelvin(t) + 2*d"],
        "inputs": [
            {"name": "t", "unit": "°C", "sources": [{"kind": "readings", "values": [20.1, 20.2, 29, 20.4],
                                                     "exclude": [{"index": 2, "reason": "Door opened"}]}]},
            {"name": "d", "unit": "mK", "value": 5,
             "sources": [{"kind": "trapezoidal", "half_width": 80, "beta": 0.4},
                         {"kind": "normal", "U": 50, "p": 0.95, "dof": 7}]},
        ],
        "coverage": {"p": 0.99},
        "rounding": {"digits": 1, "mode": "up"},
    },
    "numbers": {
        "format": 2, "equations": "numbers", "model": ["y = 1.8*t + 32 + 60*d"],
        "outputs": [{"name": "y", "unit": "°F"}],
        "inputs": [{"name": "t", "unit": "°C", "value": 20, "sources": [{"kind": "normal", "u": "50 mK"}]},
                   {"name": "d", "unit": "mV", "value": 0.1, "sources": NORMAL}],
    },
    "levels": {
        "format": 2, "model": ["y = U + AF + d"], "outputs": [{"name": "y", "unit": "dBµV/m"}],
        "inputs": [{"name": "U", "unit": "dBmV", "value": 20, "sources": [{"kind": "normal", "u": "0.2 dB"}]},
                   {"name": "AF", "unit": "dB/m", "value": 14, "sources": [{"kind": "normal", "u": "0.3 dB"}]},
                   {"name": "d", "unit": "dB", "value": 0.1, "sources": NORMAL}],
    },
    "extremes": {
        "format": 2, "model": ["y = max(a, b)*min(c, 2[%])"], "outputs": [{"name": "y", "unit": "mW"}],
        "inputs": [{"name": "a", "unit": "mW", "value": 20, "sources": [{"kind": "normal", "u": "0.1 dB"}]},
                   {"name": "b", "unit": "W", "value": 0.01, "sources": [{"kind": "normal", "u": "1 %"}]},
                   {"name": "c", "unit": "ppm", "value": 400, "sources": [{"kind": "normal", "u": "1 % of value"}]}],
    },
    "functions": {
        "model": ["y = -a^2 + b^a + sqrt(a)*exp(b)/ln(b) + log10(b) - abs(-a) + sin(a)*cos(b) + tan(a) + asin(a)"
                  " - 2*acos(a) + atan(b) + atan2(a, b) + sinh(a) + cosh(b)*tanh(a) - (a - b)"],
        "inputs": [{"name": "a", "value": 0.3, "sources": NORMAL}, {"name": "b", "value": 1.7, "sources": NORMAL}],
    },
}  # fmt: skip


def gum(document):
    return evaluate(document, ["gum"]).to_dict()


@pytest.mark.parametrize("name", DOCUMENTS)
def test_json_round_trips(name):
    assert read_budget(budget_json(DOCUMENTS[name])).document == DOCUMENTS[name]


@pytest.mark.parametrize("form", ["point", "comma", "xlsx"])
@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.slow
def test_a_table_reads_back_to_the_same_result_or_says_that_it_cannot(name, form):
    document = DOCUMENTS[name]
    result = evaluate(document, ["gum", "convolution"]).to_dict()
    data = budget_xlsx(document, result) if form == "xlsx" else budget_csv(document, ".,"[form == "comma"], result)
    before, *others = result["outputs"].values()
    correlated = document.get("correlations") or document.get("simultaneous")
    beyond = any(word in str(document) for word in ("curvilinear", "'curves'", "'process'", "exponential", "lognormal"))
    if others or correlated or not before["linear"] or beyond or name in ("numbers", "levels"):
        with pytest.raises(FileError, match="export it as JSON"):
            read_budget(data)
        return
    imported = read_budget(data)
    (after,) = evaluate(imported.document, ["gum", "convolution"]).to_dict()["outputs"].values()
    assert after["reported"]["text"] == before["reported"]["text"]
    assert after["value"] == pytest.approx(before["value"], abs=1e-6 * before["u"])
    assert after["methods"]["convolution"]["U"] == pytest.approx(before["methods"]["convolution"]["U"], rel=1e-6)
    assert not [note for note in imported.notes if "works out" in note or "recomputed" in note]


def check_recomputed(book, document):
    """Works out every formula afresh, and compares the totals with the engine's."""
    spreadsheet = Spreadsheet(book)
    for output, sheet in zip(gum(document)["outputs"].values(), book, strict=False):
        rows = list(sheet.iter_rows())
        combined = next(n for n, row in enumerate(rows) if row[0].value == "Combined standard uncertainty")
        estimate, totals = rows[combined - 2][3], {row[0].value: row[11] for row in rows[combined:]}
        u, U = totals["Combined standard uncertainty"], totals["Expanded uncertainty (GUM)"]
        assert [cell.data_type for cell in (estimate, u, U)] == ["f"] * 3
        assert spreadsheet.value(estimate) == pytest.approx(output["value"], rel=1e-12, abs=1e-6 * output["u"])
        assert spreadsheet.value(u) == pytest.approx(output["u"], rel=1e-6)
        assert spreadsheet.value(U) == pytest.approx(output["methods"]["gum"]["U"], rel=1e-6)


@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.slow
def test_the_formulas_give_the_engines_figures(name):
    document = DOCUMENTS[name]
    check_recomputed(load_workbook(io.BytesIO(budget_xlsx(document, gum(document)))), document)


def test_a_curves_fit_and_the_risks_are_exported():
    def rows(name):
        table = budget_csv(DOCUMENTS[name], ".", gum(DOCUMENTS[name])).decode("utf-8-sig")
        return list(csv.reader(io.StringIO(table)))

    fit = rows("iso28037-equal-weights.json")
    slope = fit[next(n for n, row in enumerate(fit) if row[0] == "Power") + 2]
    assert list(map(float, slope[:3])) == pytest.approx([1, 1.757, 0.120], abs=6e-4)
    assert list(map(float, fit[-1][:3])) == [6, 12.1, 0.5]
    risks = rows("risk-resistors.json")[-1]
    assert list(map(float, risks[1:5])) == pytest.approx([0.25, 0.009878, 0.011687, 0.069027], abs=2e-6)


def test_the_formulas_follow_a_changed_reading():
    document = copy.deepcopy(DOCUMENTS["gum-h2-impedance.json"])
    book = load_workbook(io.BytesIO(budget_xlsx(document, gum(document))))
    book["Readings"]["B7"] = document["inputs"][0]["sources"][0]["values"][0] = 5.02
    check_recomputed(book, document)


@pytest.mark.parametrize("difference", [0, 0.2])
def test_the_formulas_follow_a_changed_constant(difference):
    document = copy.deepcopy(DOCUMENTS["gauge-block"])
    inputs = {item["name"]: item for item in document["inputs"]}
    inputs["δt"]["value"] = difference
    data = budget_xlsx(document, gum(document))
    assert gum(read_budget(data).document)["outputs"]["l"]["value"] == pytest.approx(
        gum(document)["outputs"]["l"]["value"], abs=1e-9
    )
    book = load_workbook(io.BytesIO(data))
    cells = {row[0].value: row[3] for row in book["Budget"].iter_rows()}
    cells["L"].value = inputs["L"]["value"] = 100
    cells["δt"].value = inputs["δt"]["value"] = 0.3
    check_recomputed(book, document)


ATTACKS = ["=1+1", "+SUM(A1)", "-2+3", "@x", " =7+7", "\t=7+7", "{=1+1}", "a;=1+1", "a,=1", "a\n=1", "<r><t>x</t></r>"]


@pytest.mark.parametrize("text", ATTACKS)
def test_users_text_never_becomes_a_formula(text):
    source = {"kind": "readings", "name": text, "values": [1, 2, 9], "exclude": [{"index": 2, "reason": text}]}
    document = {"title": text, "model": ["y = x"], "inputs": [{"name": "x", "description": text, "sources": [source]}]}
    book = load_workbook(io.BytesIO(budget_xlsx(document, gum(document))))
    holding = [c for sheet in book for row in sheet.iter_rows() for c in row if text.strip() in str(c.value)]
    assert [cell.data_type for cell in holding] == ["s"] * 4
    for mark in ".,":
        for separator in ",;":
            rows = csv.reader(io.StringIO(budget_csv(document, mark).decode("utf-8-sig")), delimiter=separator)
            assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]


def test_safe_csv():
    rows = [["Name", "Error"], ["Żółw, =x", -0.5], ["=cmd", "-0,25"], [None, 1e-7], [3, math.pi]]
    expected = "\ufeffName;Error\r\nŻółw, =x;-0,5\r\n'=cmd;-0,25\r\n;1e-07\r\n3;3,141592653589793\r\n"
    assert safe_csv(rows, ",") == expected.encode()


@pytest.mark.parametrize("slug", starters())
def test_a_starter_is_complete_and_raises_no_warning(slug):
    document = starters()[slug]
    result = evaluate(document, ["convolution"]).to_dict()
    (output,) = result["outputs"].values()
    assert output["linear"] and output["u"] > 0 and result["warnings"] == []
    assert all(item["description"] and all(s["name"] for s in item.get("sources", [])) for item in document["inputs"])
