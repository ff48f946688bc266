import datetime
import io
import math
import zipfile

import pytest
import xlsxwriter

from labcalc import evaluate
from labcalc.formats import FileError, ImportStep, Options, read_budget, read_readings, read_rows
from tests.formats.test_step import REGISTER

ROWS = [["Bench 2"], [], ["No", "Length [mm]"], [1, 20.001], [2, "20,002"], [3, 20]]


def test_numbers_and_numbers_stored_as_text(workbook):
    found = read_readings(workbook(ROWS), "wrongly-named.csv")
    assert (found.values, found.unit) == ([20.001, 20.002, 20], "mm")


@pytest.mark.parametrize(
    ("cell", "words"),
    [(datetime.date(2024, 2, 1), "date"), ("=B4+1", "without its value"), ("#N/A", "error"), (True, "not a number")],
)
def test_cells_that_are_not_numbers(workbook, cell, words):
    with pytest.raises(FileError, match=f"line 7: .*{words}"):
        read_readings(workbook([*ROWS, [4, cell]]))


@pytest.mark.parametrize(("number_format", "value", "unit"), [("0.0%", 5.5, "%"), ('0.000" mm"', 0.055, "mm")])
def test_units_in_number_formats(workbook, number_format, value, unit):
    found = read_readings(workbook([[0.055]], lambda sheet: setattr(sheet["A1"], "number_format", number_format)))
    assert (found.values, found.unit) == ([value], unit)


def test_an_unlabelled_average_is_not_a_reading():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column("B2", [1.5, 1.6])
        sheet.write_formula("B4", "=B3+0.1", None, 1.7)
        sheet.write_formula("B5", "=AVERAGE(B2:B4)", None, 1.6)
        sheet.write_formula("B6", "=STDEV($B$2:$B$4)/SQRT(3)", None, 0.0577)
    found = read_readings(file.getvalue())
    assert found.values == [1.5, 1.6, 1.7]
    assert "lines 5, 6" in found.notes[0]


def test_hidden_rows_are_asked_about(workbook):
    data = workbook(ROWS, lambda sheet: setattr(sheet.row_dimensions[5], "hidden", True))
    with pytest.raises(FileError, match="hides or filters out line 5"):
        read_readings(data)
    assert read_readings(data, "", Options(hidden="skip")).values == [20.001, 20]
    assert len(read_readings(data, "", Options(hidden="include")).values) == 3


def test_sheets(workbook):
    assert read_readings(workbook({"Cover": [["Readings follow"]], "Empty": [], "Data": ROWS})).lines == [4, 5, 6]
    data = workbook({"Monday": ROWS, "Tuesday": [[7.5]]})
    with pytest.raises(FileError) as caught:
        read_readings(data)
    assert (caught.value.option, list(caught.value.choices)) == ("sheet", ["Monday", "Tuesday"])
    assert read_readings(data, "", Options(sheet="tuesday")).values == [7.5]


def test_a_workbook_that_unpacks_past_the_limit():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 50_000_001)
    with pytest.raises(FileError, match="unpacks to more than the limit of 50 MB"):
        read_readings(file.getvalue())


def test_a_stray_cell_in_the_far_corner(workbook):
    with pytest.raises(FileError, match="too large"):
        read_readings(workbook(ROWS, lambda sheet: sheet.cell(1_000_000, 16_000, 1)))


def test_a_damaged_workbook(workbook):
    with pytest.raises(FileError, match="damaged"):
        read_readings(workbook(ROWS)[:2000])


@pytest.fixture(params=["xlsx", "xls", "ods"])
def saved(request, samples):
    """One workbook, saved by LibreOffice Calc in each format."""
    return (samples / f"workbook.{request.param}").read_bytes()


def test_formats_hidden_rows_and_formulas_in_each_kind_of_workbook(saved):
    with pytest.raises(FileError) as caught:
        read_readings(saved)
    assert list(caught.value.choices) == ["Readings", "Budget", "Register"]  # and not the hidden sheet
    with pytest.raises(FileError, match="hides or filters out line 6"):
        read_readings(saved, "", Options(sheet="Readings"))
    found = read_readings(saved, "", Options(sheet="Readings", hidden="skip"))
    assert (found.texts(), found.unit) == (["20.010", "20.020", "20.020", "20.000"], "mm")  # and not their AVERAGE


def test_percentages_and_merged_cells_in_each_kind_of_workbook(saved):
    y = evaluate(read_budget(saved).document, ["gum"]).to_dict()["outputs"]["y"]
    assert (y["value"], y["u"], y["unit"]) == (pytest.approx(10), pytest.approx(0.005 / math.sqrt(3)), "V")


def test_codes_dates_and_errors_in_each_kind_of_workbook(saved):
    ring, plug, *pins = read_rows(ImportStep(REGISTER).open(saved))
    assert [ring.text(role) for role in ("name", "serial", "address")] == ["Ring gauge", "00123", "Mill Road 4\nTown"]
    assert (ring.cell("last").date, plug.text("serial")) == (datetime.date(2025, 2, 1), "0045")
    assert "spreadsheet error" in plug.cell("interval").fault
    assert [(pin.line, pin.text("interval")) for pin in pins] == [(4, "0.0000150"), (5, "0.0000150")]


def test_a_workbook_that_is_cut_short(saved):
    with pytest.raises(FileError, match="damaged"):
        read_readings(saved[: len(saved) // 2])


def test_repeated_cells_in_ods_are_bounded():
    names = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    cell = '<table:table-cell table:number-columns-repeated="900"><text:p>1</text:p></table:table-cell>'
    table = f'<table:table><table:table-row table:number-rows-repeated="999999">{cell}</table:table-row></table:table>'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<d {names}><office:body><s>{table}</s></office:body></d>")
    with pytest.raises(FileError, match="too large"):
        read_readings(file.getvalue())
