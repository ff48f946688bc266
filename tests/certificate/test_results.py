"""The tables and charts, and that page, PDF and XML state the same numbers."""

import re

import pytest
from lxml import html

from reports.certificate import certificate_pdf, certificate_xml
from reports.certificate.content import Rule
from tests.certificate.reading import column, numbers, page_rows
from tests.certificate.reading import results_page as page
from tests.support import contents
from tests.support.contents import content, grid, point
from tests.support.pdf import flat, pdf_text

KINDS = (
    *("labcalc_pointNumber", "basic_nominalValue", "basic_measuredValue", "labcalc_result"),
    *("labcalc_expandedUncertainty", "labcalc_coverageFactor", "labcalc_intervalLow", "labcalc_intervalHigh"),
    *("basic_toleranceLimitUpper", "labcalc_conformityProbability"),
)


def charts(*points):
    return html.fromstring(page(content(points=points, rule=Rule()))).xpath("//figure")


def labels(chart):
    return [text.strip() for text in chart.itertext()]


@pytest.mark.parametrize(("language", "mark", "count"), [("en", ".", 41), ("pl", ",", 12)])
def test_page_pdf_and_xml_state_the_same_numbers(language, mark, count):
    """In the PDF of the longer one, several figures share a cell."""
    whole = grid(count, language=language, decimal_mark=mark)
    rows, xml, printed = page_rows(page(whole)), certificate_xml(whole), pdf_text(certificate_pdf(whole))
    assert len(rows) == 2 * count
    for row, stated, x in zip(
        rows, zip(*(column(xml, kind) for kind in KINDS), strict=True), whole.points, strict=True
    ):
        line = " ".join(row)
        assert line in printed
        bounded = {"100.0": "99.9", "0.0": "0.1"}.get(stated[-1], stated[-1])  # printed as >99.9 and <0.1
        assert numbers(line) == [*stated[:-1], bounded]
        assert stated[1:9] == (x.nominal, x.indication, x.value, x.U, x.k, x.low, x.high, x.upper)
    symmetric = [x for x in whole.points if x.symmetric]
    assert column(xml, "labcalc_result", "valueExpandedMU") == [x.U for x in symmetric]
    assert column(xml, "labcalc_result", "coverageFactor") == [x.k for x in symmetric]


def test_an_asymmetric_result_is_not_written_with_plus_minus():
    text = flat(html.fromstring(page(content(points=[point(value=1, U=1.5, ends=(0, 3))]))).text_content())
    assert "e = 1.0 µm" in text and "[0.0, 3.0] µm" in text and "±" not in text


def test_each_unit_and_output_has_a_table_of_its_own():
    points = [point(quantity=name, unit=unit, row=n) for n in (1, 2, 5) for name, unit in (("R", "Ω"), ("X", "mΩ"))]
    shown = page(content(points=points))
    assert [flat(row.text_content()) for row in html.fromstring(shown).xpath("//tr[@class='units']/td[2]")] == [
        "RΩ",
        "XmΩ",
    ]
    assert [row[0] for row in page_rows(shown)] == ["1", "2", "5"] * 2


def test_limits_of_every_shape():
    limits = [{"upper": 4}, {"lower": -1}, {"lower": -1, "upper": 2.5}, {}, {"lower": -2, "upper": 2}]
    rows = page_rows(page(content(points=[point(**own) for own in limits])))
    assert [row[-1] for row in rows] == ["≤ 4", "≥ −1", "[−1, 2.5]", "–", "[−2, 2]"]


def test_a_label_of_many_points_heads_them():
    shown = page(content(points=[point(label=label) for label in ("DC", "DC", "DC", "AC", "AC")]))
    assert html.fromstring(shown).xpath("//tr[@class='part']/td/text()") == ["DC", "AC"]


def test_the_chart_puts_each_result_where_it_belongs():
    values = (-4, 0, 2, 4, 6)
    (chart,) = charts(*(point(nominal=10 * n, value=x, lower=-4, upper=4) for n, x in enumerate(values)))
    heights = [float(dot.get("cy")) for dot in chart.iter("circle")]
    limits = [line.get("points").split()[0] for line in chart.xpath(".//polyline[@stroke-dasharray]")[:2]]
    assert [float(start.split(",")[1]) for start in limits] == [heights[0], heights[3]]
    step = (heights[3] - heights[0]) / 8
    assert step < 0 and heights == pytest.approx([heights[1] + step * x for x in values], abs=0.02)


def test_tolerances_of_different_sizes_or_units_share_one_chart_in_per_cent():
    (chart,) = charts(point(lower=-2, upper=2), point(unit="mV", value=400, lower=-1000, upper=1000))
    assert "% of the tolerance" in labels(chart)
    assert len({dot.get("cy") for dot in chart.iter("circle")}) == 1  # both are at 40 %


def test_results_that_follow_their_nominal_values_are_charted_as_deviations():
    weights = ((0.1, 100.001), (0.5, 500.003), (1, 1000.001))
    (chart,) = charts(*(point(nominal=x, nominal_unit="kg", value=m, U=0.0005, unit="g") for x, m in weights))
    assert {"Deviation from nominal / g", "0.0010", "0.0030"} <= set(labels(chart))
    first, second, third = (float(dot.get("cy")) for dot in chart.iter("circle"))
    assert second < first == third


def test_a_crowded_chart_still_has_a_bar_and_a_mark_for_each_result():
    (chart,) = charts(*(point(nominal=n, value=n % 2) for n in range(250)))
    bars, marks = (re.findall(r"M[\d.]+ ([\d.]+)V([\d.]+)", path.get("d")) for path in chart.iter("path"))
    assert len(bars) == len(marks) == 250 and len(set(marks)) == 2
    assert sum(map(float, marks[7])) == pytest.approx(sum(map(float, bars[7])), abs=0.03)


def test_decades_are_spaced_evenly():
    (chart,) = charts(*(point(nominal=10.0**n) for n in range(-1, 4)))
    assert {"0.1", "1", "10", "100", "1000"} <= set(labels(chart))


def test_one_result_is_charted_only_against_a_tolerance():
    assert not charts(point())
    assert "Tolerance" in labels(charts(point(upper=4))[0])


@pytest.mark.parametrize(
    "figures",
    [
        {"value": 0, "U": 0, "k": None},
        {"value": 1e7, "U": 1e-9},
        {"value": 1e-300, "U": 1e-301},
        {"value": 1e300, "U": 1e299},
        {"lower": 0, "upper": 0},
    ],
)
def test_extreme_figures_are_drawn(figures):
    for count in (1, 5):
        for chart in charts(*(point(nominal=1, **{"upper": figures.get("value", 0)} | figures) for _ in range(count))):
            assert len(list(chart.iter("circle"))) == count
            assert b"nan" not in html.tostring(chart)


def test_users_text_stays_text():
    tree = html.fromstring(page(content(description="<b>x</b>", points=[point(unit="<i>", label="<u>")] * 5)))
    assert not tree.xpath("//b | //i | //u") and "<b>x</b> / <i>" in labels(tree)
    assert not html.fromstring(page(contents.with_text(contents.HOSTILE)[0])).xpath("//img")
