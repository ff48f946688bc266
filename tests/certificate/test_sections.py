"""What a procedure prints: several sections, series, rows in their own units, criteria, checks and the scope."""

import pytest
from lxml import html

from labcalc.procedures.printed import Cell, DerivedFigure, Heading
from reports.certificate import certificate_pdf, certificate_xml
from reports.certificate.conformity import verdicts
from reports.certificate.entries import listing
from reports.certificate.layout import results_context
from reports.certificate.particulars import accreditation
from tests.certificate.reading import column, find, page_rows, page_text, results_page
from tests.certificate.sections import ACCREDITED, cell, checks, gauge, repeatability, row, voltage, whole
from tests.support.contents import content, point
from tests.support.pdf import flat, pages


def headings(section):
    tables = html.fromstring(results_page(whole(sections=[section]))).xpath("//table[@class='points']")
    return [[cell.text for cell in table.xpath(".//th")] for table in tables]


def test_the_pdf_prints_what_the_page_does_and_the_annex_after_its_end():
    found = pages(certificate_pdf(whole()))
    *certified, annex = found
    text = " ".join(certified)
    for cells in page_rows(results_page(whole())):
        assert flat(" ".join(cells)).replace(" ", "") in text.replace(" ", "")
    for stated in (
        "Accredited, EX 001 Results marked * are outside the scope of accreditation.",
        "Procedure P-07: Example instruments, revision 3",
        "Deviations from the method Two preloads in place of three.",
        "The flatness was measured by Example Optics.",
        "Pressure medium Nitrogen",
        "= 0.001 bar",
        "Tolerance: 0.01 % of span.",
        "Excluded readings: No. 2, as found: 5.0921 V (a loose lead)",
        "The input was shorted for the zero.",
        "Reference weights. Used: 100 g, 50 g",
        "Overall, as left: Pass.",
    ):
        assert stated in text
    assert "End of certificate" in certified[-1] and "Minimum weight" not in text
    assert "0.0731 g" in annex and "not part of the calibration certificate" in annex
    assert "Annex, not part of certificate 2026/0042" in annex and "Calibration certificate 2026" not in annex
    assert "not part of the calibration certificate. Uncertainty in use Minimum weight" in page_text(whole())
    assert b"Minimum weight" not in certificate_xml(whole())


def test_rows_keep_their_own_units_in_one_table_and_k_is_stated_once():
    assert page_rows(results_page(whole(sections=[voltage()])))[:2] == [
        ["1", "500 mV", "500.02 500.03 500.01 mV", "0.020 mV", "0.012 mV", "±0.15 mV", "12.5", "Pass", "Pass", "Pass"],
        ["2", "5 V", "5.0021 – 5.0023 V", "0.00220 V", "0.00013 V", "±0.0015 V", "11.5", "Fail", "Pass", "Fail"],
    ]
    assert "U ( k = 2.00)" in page_text(whole(sections=[voltage()]))


@pytest.mark.parametrize("language", ["en", "pl"])
@pytest.mark.parametrize("series", [6, 40])
def test_a_wide_table_is_split_and_each_part_names_its_rows(language, series):
    section = gauge()
    more = [Heading(name=f"S{n}", title=f"Series {n}") for n in range(6, series)]
    rows = [x.model_copy(update={"cells": x.cells | {y.name: x.cells["M1"] for y in more}}) for x in section.rows]
    section = section.model_copy(update={"columns": (*section.columns, *more), "rows": rows})
    (shown,) = results_context(whole(sections=[section], language=language))["certified"]["sections"]
    assert len(shown["tables"]) > 1 and min(table.size for table in shown["tables"]) >= 6.9
    titles = [[column.title for column in table.columns] for table in shown["tables"]]
    assert {own[1] for own in titles} == {"Reference pressure"}
    printed = [title for own in titles for title in own[2:]]
    assert all(printed.count(x.title) == [y.title for y in section.columns].count(x.title) for x in section.columns[1:])


def test_only_the_chosen_columns_and_charts_are_printed():
    bare = gauge().model_copy(update={"columns": (), "result_columns": ("U",), "chart": False})
    assert headings(bare) == [["No.", "Error of indication", "Expanded uncertainty", "Note"]]
    assert "<svg" not in results_page(whole(sections=[bare])) and "<svg" in results_page(whole(sections=[gauge()]))
    lopsided = bare.model_copy(update={"rows": [row(n, point(ends=(0, 3))) for n in (1, 2)]})
    assert headings(lopsided)[0][-1] == "Coverage interval"


def test_a_single_result_is_written_out_with_its_readings_and_criteria():
    section = voltage()
    text = page_text(whole(sections=[checks(), section.model_copy(update={"rows": section.rows[2:3]})]))
    assert "e = (0.0040 ± 0.0016) V *" in text
    assert "Readings 50.003, 50.004, 50.005 V" in text and "Scatter ≤ 3 digits Pass" in text


FAILED_FACT = DerivedFigure(name="leak", title="Leak test", cell=Cell(), decision="fail")


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"sections": [checks("fail"), gauge()]}, ["No light shows between the closed jaws: Fail."]),
        ({"sections": [gauge(), repeatability("fail")]}, ["Repeatability, s ≤ 0.2 mg: Fail."]),
        ({"sections": [gauge()], "facts": [FAILED_FACT]}, ["Leak test: Fail."]),
        ({"sections": [gauge(), voltage(scatter="fail")]}, ["DC voltage, as found: Fail at 2 of 3 points."]),
    ],
)
def test_no_pass_at_all_points_stands_beside_a_failure(changes, named):
    failed = whole(**changes, decision="fail")
    overall, *grounds = verdicts(failed, listing(failed))
    assert overall.startswith("Overall") and overall.endswith(": Fail.") and grounds == named
    assert find(certificate_xml(failed), "//dcc:statement/dcc:conformity/text()") == ["fail"]


def test_a_failed_criterion_fails_its_point_though_the_result_is_within_the_tolerance():
    section = voltage(scatter="fail")
    rows = [own.model_copy(update={"stage": ""}) for own in (section.rows[0], section.rows[2])]
    failed = whole(sections=[section.model_copy(update={"rows": rows})], decision="fail")
    assert verdicts(failed, listing(failed)) == ["Overall: Fail.", "Pass at 1 of 2 points. Fail at 1 of 2 points."]
    assert page_rows(results_page(failed))[1][-3:] == ["Pass", "Fail", "Fail"]


@pytest.mark.parametrize(
    ("claim", "in_scope", "marked", "lines", "valid"),
    [
        ("Accredited", (True, True, False), ["3*"], 2, "true true false true"),
        ("Accredited", (True, True, True), [], 1, "true true true true"),
        ("Accredited", (False, False, False), ["1*", "2*", "3*", "2*"], 0, "false false false false"),
        ("Accredited", (None, None, None), [], 1, ""),
        ("", (True, True, False), [], 0, ""),
    ],
)
def test_the_scope_of_accreditation(claim, in_scope, marked, lines, valid):
    scoped = whole(lab=ACCREDITED.model_copy(update={"accreditation": claim}), sections=[voltage(in_scope)])
    xml = certificate_xml(scoped)
    assert [cells[0] for cells in page_rows(results_page(scoped)) if "*" in cells[0]] == marked
    assert ("scope of accreditation" in page_text(scoped)) == (b"outside the scope" in xml.lower()) == bool(marked)
    assert len(accreditation(scoped)) == lines and (b"Accredited" in xml) == bool(lines)
    assert " ".join(find(xml, "//dcc:metaData[@refType='basic_isInCMC']/*/text()")) == valid


def test_nothing_in_scope_leaves_the_line_off_the_pdf():
    text = " ".join(pages(certificate_pdf(content(lab=ACCREDITED, points=[point(in_scope=False)]))))
    assert "EX 001" not in text and "All results in this section are outside the scope of accreditation." in text


def test_series_checks_criteria_and_figures_reach_the_xml():
    xml = certificate_xml(whole(sections=[checks("fail"), voltage(scatter="fail"), repeatability()]))
    assert column(xml, "basic_measurementError") == ["0.020", "0.00220", "0.0040", "0.00020"]
    assert column(xml, "labcalc_series")[10:16] == ["500.02", "500.03", "500.01", "5.0021", "5.0023", "50.003"]
    assert find(xml, "//dcc:result[@refType='labcalc_check']//dcc:conformity/text()") == ["pass", "fail"]
    assert find(xml, "//dcc:metaData[@refType='labcalc_criterion']/*[2]/text()") == ["pass", "pass fail", "pass"]
    assert find(xml, "//dcc:result[@refType='labcalc_figures']//si:real/*/text()") == ["0.12", r"\milli\gram"]
    for stated in ("5.0921 V (a loose lead)", "A gap", "Nitrogen", "Used: 100 g, 50 g", "revision 3", "Example Optics"):
        assert stated.encode() in xml


def test_gaps_and_texts_in_a_test():
    columns = [Heading(name="side", title="Position"), Heading(name="I", title="Indication")]
    rows = [
        row(1, cells={"side": Cell(text="Centre"), "I": cell("100.0001", unit="g")}),
        row(2, cells={"side": Cell(text="Left"), "I": cell(None, unit="g")}),
        row(3, cells={"I": cell("99.9998", unit="g")}),
    ]
    test = repeatability().model_copy(update={"columns": columns, "rows": rows})
    assert page_rows(results_page(whole(sections=[test]))) == [
        ["1", "Centre", "100.0001"],
        ["2", "Left", "–"],
        ["3", "–", "99.9998"],
    ]
    assert column(certificate_xml(whole(sections=[test])), "labcalc_column") == ["100.0001", "99.9998"]
