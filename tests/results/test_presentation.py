"""The result as HTML. Expected figures are the publications' own."""

import json
import re
from xml.etree import ElementTree

import pytest
from lxml import html

from budgets.presentation import render_result
from budgets.presentation.figures import aligned, beside, dof_text, figure, short, with_power
from budgets.presentation.workings import filled_equations
from labcalc import BudgetError, evaluate
from labcalc.engine.evaluation import preview
from labcalc.validation import load_cases
from tests.engine.budgets import budget, quantity, source, with_units
from tests.engine.models import RIGHT
from tests.results.budgets import MARKUP, case, oscillator, thermometer


def shown(document, how=evaluate, **options):
    result = how(document)
    return html.fromstring(render_result(document, result.to_dict(), result.charts(), **options))


def text(element):
    return " ".join(element.text_content().split())


def rows(page, table):
    return [
        [text(cell) for cell in row] for row in page.find_class(table)[0].find("tbody") if "about" not in row.classes
    ]


def method(page, name):
    return [text(cell) for cell in page.xpath(f"//tr[@data-method='{name}']")[0]]


def spec(page, chart):
    return json.loads(page.xpath(f"//*[@data-chart='{chart}']/@data-spec")[0])


def one_input(source, equation="y = x", **more):
    item = {"name": "x", "sources": [source]} | ({} if "values" in source else {"value": 0})
    return {"model": [equation], "inputs": [item], "monte_carlo": {"trials": 20_000, "seed": 1}, **more}


@pytest.mark.parametrize("name", sorted(load_cases()))
def test_every_published_case_is_shown_whole(name):
    document = case(name)
    try:
        data = evaluate(document).to_dict()
    except BudgetError:
        assert "expect" not in load_cases()[name]
        return
    page = shown(document)
    words = text(page)
    assert page.xpath("//@data-statement") == [output["reported"]["text"] for output in data["outputs"].values()]
    for output in data["outputs"].values():
        assert output["reported"]["why"] in words
        for key, found in output["methods"].items():
            assert found["unavailable"] in words if "unavailable" in found else method(page, key)
    assert all(warning["message"] in words for warning in data["warnings"])
    assert not {"None", "nan", "inf"} & set(words.split())


def test_micrometer_statement_table_and_methods():
    page = shown(case("paper-micrometer"))
    assert text(page).startswith("e = (0.8 ± 1.2) µm")
    table = rows(page, "budget")
    # s/√5, 1/√6, 0.1/2 and 0.24/√3, in µm; their squares over 0.28837
    assert [row[-2:] for row in table] == [
        ["0.316", "34.7"],
        ["0.408", "57.8"],
        ["−0.0500", "0.9"],
        ["−0.139", "6.7"],
        ["0.537", "100.0"],
    ]
    assert method(page, "convolution")[1:3] == ["1.196", "reference"]
    assert method(page, "pn_table")[1:3] == ["1.216", "+1.74"]  # 1.2163 / 1.19552
    assert method(page, "gum")[3] == "Not validated"
    assert [bar["symbol"][0] for bar in spec(page, "ranking")["bars"]] == ["dl", "l", "dlt", "lw"]
    assert [curve["name"] for curve in spec(page, "density")["curves"]] == ["Exact", "GUM"]
    assert [end["text"] for end in spec(page, "cdf")["ends"]] == ["−0.4", "2.0"]


def test_impedance_shows_correlations_and_the_result_per_reading():
    page = shown(case("gum-h2-impedance"))
    assert rows(page, "matrix")[0] == ["R", "1.000", "−0.588", "−0.485"]  # JCGM 100 table H.3
    assert "R = 127.7316 Ω" in text(page)
    of_z = page.find_class("budget")[2]
    assert [text(cell) for cell in of_z.xpath("tbody/tr/th")] == ["V", "I", "Z"]


def test_both_treatments_of_a_bias():
    page = shown(one_input({"kind": "bias", "e": 3, "u": 1}))
    assert rows(page, "biases")[0][1:] == ["5.000", "3.00", "2.867", "3.162", "", "Randomised"]


def test_conformity():
    document = one_input({"kind": "normal", "u": 1.8}, conformity=[{"lower": 12.5, "upper": 16.3}])
    document["inputs"][0]["value"] = 13.6
    page = shown(document)
    assert [text(cell) for cell in page.find_class("conformity")[0].iter("dd")][:4] == [
        "Pass",
        "66.26 %",  # JCGM 106 7.4
        "12.5 to 16.3",
        "Simple acceptance",
    ]
    assert [limit["at"] for limit in spec(page, "density")["limits"]] == [12.5, 16.3]


def test_a_limit_error_is_not_called_an_expanded_uncertainty():
    page = shown(one_input({"kind": "rectangular", "half_width": 0.06}, coverage={"method": "limit_error"}))
    assert "Limit error0.06" in text(page.find_class("figures")[0])
    assert "xpanded" not in text(page)


def test_only_a_refuted_reported_method_is_a_warning():
    rectangle = {"kind": "rectangular", "half_width": 1}
    assert not shown(one_input(rectangle)).find_class("cautions")
    assert shown(one_input(rectangle, coverage={"k": 2})).find_class("cautions")


def test_a_preview_says_what_it_is_and_offers_no_changes():
    page = shown(case("jcgm101-mass", trials=10**6), preview)
    assert "Provisional" in text(page) and "This preview ran" in text(page)
    assert not page.xpath("//a | //button | //form")


@pytest.mark.parametrize(
    "document",
    [
        {"model": ["y = 2*pi"]},
        {
            "model": ["y = a", "z = 2*a"],
            "outputs": [{"name": "y"}, {"name": "z"}],
            "inputs": [{"name": "a", "value": 1}],
        },
        one_input({"kind": "readings", "values": [5]}),
        one_input({"kind": "normal", "u": 1}, "y = abs(x)"),
        one_input({"kind": "two_point", "half_width": 1}),
        one_input({"kind": "two_point", "half_width": 1}, "y = x^2 + 1"),
        one_input({"kind": "student", "u": 1, "dof": 1}),
        one_input({"kind": "normal", "u": 1e-90}),
        one_input({"kind": "normal", "u": 1e90}),
        one_input({"kind": "normal", "u": 1}, "y = sqrt(x + 1)"),
        one_input({"kind": "normal", "u": 1}, "y = x + 1e20"),
        one_input({"kind": "series", "values": [[1, 2, 3], [7, 8, 9]]}),
    ],
)
def test_odd_budgets_are_shown(document):
    words = text(shown(document))
    assert words.startswith("y = ") and not {"None", "nan", "inf"} & set(words.split())


def test_a_tiny_scatter_keeps_its_digits():
    page = shown(oscillator())
    assert rows(page, "budget")[0][1] == "10000000.000217"
    assert "Less 10000000.00022 Hz" in text(page)
    assert method(page, "gum")[6] == "−0.0000033"  # 0.0013 / 6 − 0.00022


def test_a_long_run_is_thinned_without_losing_its_spike():
    values = [10 + (i * 7919 % 100) / 1000 for i in range(50_000)]
    values[31_337] = 9.93
    chart = spec(shown(one_input({"kind": "readings", "values": values})), "run")
    assert len(chart["values"]) <= 2100
    assert chart["values"][chart["indices"].index(31_337)] == 9.93


def test_a_long_budget_keeps_its_charts_legible():
    inputs = [{"name": f"x{i}", "value": 0, "sources": [{"kind": "normal", "u": 1}]} for i in range(36)]
    equation = "y = " + " + ".join(item["name"] for item in inputs)
    page = shown({"model": [equation], "inputs": inputs, "monte_carlo": {"trials": 1000}})
    rest = spec(page, "ranking")["bars"][-1]
    assert (rest["source"], rest["contribution"]) == ("25 others", 5)
    assert len(page.find_class("bone")) == 24 and "12 inputs with the smallest shares" in text(page)


def test_markup_stays_text():
    page = shown(thermometer(MARKUP))
    assert not page.xpath("//img | //a")
    assert text(page).count(MARKUP) >= 6


def test_figures():
    assert [figure(x) for x in (0.05, -1234.5, 0.0, 9.996, 1.5e-12, 2e15, None)] == [
        *("0.0500", "−1230", "0", "10.0"),
        *("1.50 × 10⁻¹²", "2.00 × 10¹⁵", ""),
    ]
    assert [short(x) for x in (20.0002, 1000.0, 0.1 + 0.2, -1.602176634e-19)] == [
        *("20.0002", "1000", "0.3", "−1.602176634 × 10⁻¹⁹")
    ]
    assert (beside(1.23456, 0.0995), beside(-0.0001, 0.5), beside(1.5, 0.1, 2, ",")) == ("1.23", "0.00", "1,50")
    assert with_power("-0.000000160000", "0.000000000013") == "(−1.60000 ± 0.00013) × 10⁻⁷"
    assert beside(1.60218e-19, 1.2e-23) == "1.60218 × 10⁻¹⁹"
    assert [dof_text(x) for x in (None, 4.0, 16.75, 1234.5, 100.0)] == ["∞", "4", "16.8", "1234", "100"]
    assert [html.fromstring(f"<p>{cell}</p>").text for cell in aligned(["−10.25", "3", "1,5"])] == ["−10", "3", "1"]


@pytest.mark.parametrize(
    ("value", "u", "headline"),
    [
        (1.602e-19, 1e-22, "y = (1.6020 ± 0.0020) × 10⁻¹⁹"),
        (-6.02e23, 1e21, "y = (−6.020 ± 0.020) × 10²³"),
        (1e7, 1e-3, "y = 10000000.0000 ± 0.0020"),
        (1, 1e-9, "y = 1.0000000000 ± 0.0000000020"),
    ],
)
def test_a_headline_with_too_many_zeros_gets_a_power_of_ten(value, u, headline):
    page = shown(one_input({}, inputs=[{"name": "x", "value": value, "sources": [{"kind": "normal", "u": u}]}]))
    assert text(page.find_class("statement")[0]) == headline


def page_of(document, mark="."):
    return html.tostring(shown(document, decimal_mark=mark), encoding="unicode")


def as_text(markup):
    return html.fromstring(f"<div>{markup}</div>").text_content()


def test_an_equation_is_shown_with_its_values_units_and_conversions():
    document = with_units("d = L*a*(t - 20); y = x - d", "µm", "L 0.1 m, a 11.5 ppm/K, t 22 °C, x -0.01 mm")
    first, second = filled_equations(document | {"format": 2}, evaluate(document).to_dict(), ",")
    assert as_text("".join(first.pieces)) == "=0,1m×11,5ppm/K×(22°C−20°C)=2,3m·ppm·°C/K"
    assert as_text("".join(second.pieces)) == "=(−0,01mm)−2,3m·ppm·°C/K=−0,0123mm=−12,3µm"
    assert second.conversions == ["d from m·ppm·°C/K to mm (× 0,001)", "the result from mm to µm (× 1000)"]
    assert "t from °F to K (× 0.5555556, then + 255.3722)" in page_of(with_units("y = kelvin(t)", "K", "t 68 °F"))


def test_every_right_model_can_be_shown_filled_in():
    for model, unit, given, value in RIGHT:
        document = with_units(model, unit, given) | {"format": 2}
        for equation in filled_equations(document, evaluate(document, ["gum"]).to_dict(), "."):
            numbers = ElementTree.fromstring(f"<math>{''.join(equation.pieces)}</math>").findall(".//mn")
        assert float(numbers[-1].text.replace("−", "-")) == pytest.approx(value, rel=1e-5), model


def test_the_page_has_the_labs_decimal_mark_and_keeps_notes_out_of_the_way():
    stated = source("readings", name="Run 1.5", values=[10.001, 10.001, 10.001, 10.001, 10.002])
    page = page_of(budget("y = 1.5*a", a=quantity(None, "V", stated, source("resolution", step=0.001))), ",")
    assert set(re.findall(r"\d\.\d", as_text(page))) == {"1.5", "8.2"}  # the source's name, and a clause
    assert 'aria-label="Warnings"' not in page and "Needs a look" not in page
    assert 'data-code="outlier"' in page.partition('class="notes"')[2]
    assert re.findall(r'data-method="(\w+)"', page.partition("Other methods")[0]) == [
        "convolution",
        "gum",
        "monte_carlo",
    ]
