"""The import step for a caller's own roles: a register of words, and a grid of numbers."""

import datetime

import pytest

from labcalc.formats import ColumnRole, FileError, ImportStep, Options, TableKind, read_rows

REGISTER = TableKind(
    "instruments",
    [
        ColumnRole("name", "Instrument", headings=("description", "Gerät"), required=True),
        ColumnRole("serial", "Serial number", headings=("s/n", "serial")),
        ColumnRole("customer", "Customer", headings=("owner",)),
        ColumnRole("address", "Address"),
        ColumnRole("last", "Last calibration", "date", headings=("cal date",)),
        ColumnRole("interval", "Interval", "number"),
    ],
)
GRID = TableKind(
    "grid",
    [
        ColumnRole("nominal", "Nominal value", "number", "bar", like="nominal"),
        ColumnRole("found", "Readings", "number", "bar", several=True, headings=("reading",), like="as_found"),
        ColumnRole("left", "Readings as left", "number", "bar", several=True, like="as_left"),
    ],
)


def rows(kind, data, **options):
    return read_rows(ImportStep(kind, Options(**options)).open(data))


def texts(kind, data, **options):
    """Each row as {role: "its cells, with their units"}."""
    return [
        {role: " | ".join(f"{c.text} {c.unit or ''}".strip() for c in cells) for role, cells in row.cells.items()}
        for row in rows(kind, data, **options)
    ]


def question(kind, data, **options):
    with pytest.raises(FileError) as caught:
        rows(kind, data, **options)
    return caught.value


@pytest.mark.parametrize(
    "text",
    [
        "Instrument,S/N,Owner\nCalliper,00123,Acme\nGauge,1E5,Brix",
        "Register 2025\n\nInstrument;Serial No.;Customer name\nCalliper;00123;Acme\n\nGauge;1E5;Brix",
        'All, 2025\nOwner\tGERÄT\tSerial_number\tRoom\nAcme\tCalliper\t="00123"\t1, a\nBrix\tGauge\t1E5\t2',
        "Instrument;Serial;Owner;Price\n;;;[EUR]\nCalliper;00123;Acme;5\nGauge;1E5;Brix;6\nTotal;;;11",
        "| Instrument | Serial | Customer |\n|--|---|--|\n| Calliper | 00123 | Acme |\n| Gauge | 1E5 | Brix |",
    ],
)
def test_a_register_keeps_its_text(text):
    assert texts(REGISTER, text) == [
        {"name": "Calliper", "serial": "00123", "customer": "Acme"},
        {"name": "Gauge", "serial": "1E5", "customer": "Brix"},
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Instrument\nGauge 25, old\nCalliper 150 mm\nRing", ["Gauge 25, old", "Calliper 150 mm", "Ring"]),
        ("Instrument;Address\nMean well;Main St, 12\nTotal station;Mill Rd, 4", ["Mean well", "Total station"]),
        ("Instrument,Customer\nInstrument stand,Customer Care Ltd\n#2 gauge,Acme", ["Instrument stand", "#2 gauge"]),
        ("Instrument,Customer\n$5 or $6 *probe*,Acme\nC:\\new\\probe,Acme", ["$5 or $6 *probe*", "C:\\new\\probe"]),
    ],
)
def test_no_row_of_a_register_is_taken_for_something_else(text, expected):
    assert [row.text("name") for row in rows(REGISTER, text)] == expected


def test_an_address_keeps_its_lines():
    (row,) = rows(REGISTER, 'Instrument,Address\nGauge,"Mill Road 4\r\n12345  Town"')
    assert (row.line, row.text("address"), row.text("serial")) == (2, "Mill Road 4\n12345 Town", "")


def test_a_comma_that_shifts_a_row_is_refused():
    assert question(REGISTER, "Customer,Instrument\nAcme,Ring\nBrix, Inc.,Gauge").errors[0].path == "line 3"


def test_unknown_headings_are_mapped_by_the_person():
    text = "Laite;Sarjanumero\nTyöntömitta;007\nVaaka;008"
    asked = question(REGISTER, text)
    assert (asked.option, list(asked.choices)) == ("roles", ["A=name", "B=name"])
    assert texts(REGISTER, text, roles="A=name,sarjanumero=serial")[0] == {"name": "Työntömitta", "serial": "007"}


def test_a_stated_role_is_taken_from_the_column_that_was_proposed():
    text = "Instrument;Serial;Tag\nRing;1;T9"
    assert texts(REGISTER, text, roles="C=serial") == [{"name": "Ring", "serial": "T9"}]
    assert texts(REGISTER, text, roles="Serial=none") == [{"name": "Ring"}]


@pytest.mark.parametrize(
    ("roles", "words"),
    [("B=colour", "not a role"), ("Z=serial", "No column is called"), ("serial", "Write the roles"),
     ("A=name,B=name", "Only one column")],
)  # fmt: skip
def test_roles_that_cannot_be(roles, words):
    assert words in str(question(REGISTER, "Instrument;Serial\nRing;1", roles=roles))


def dates(*cells, **options):
    text = "\n".join(["Instrument;Cal date", *(f"Ring;{cell}" for cell in cells)])
    return [str(row.cell("last").date) for row in rows(REGISTER, text, **options)]


@pytest.mark.parametrize(
    "cell",
    [
        "2025-02-01",
        "2025/2/1",
        "1 Feb 2025",
        "01-FEB-25",
        "February 1, 2025",
        "1. lutego 2025 r.",
        "2025-02-01T09:30:00",
    ],
)
def test_dates_that_read_one_way(cell):
    assert dates(cell) == ["2025-02-01"]


def test_the_order_of_a_date_is_shown_by_its_column_or_asked():
    assert dates("01/02/2025", "13/02/2025", "2025-03-04") == ["2025-02-01", "2025-02-13", "2025-03-04"]
    assert dates("01/02/2025", "02/13/2025") == ["2025-01-02", "2025-02-13"]
    for cells in (["01.02.2025"], ["01/02/2025", "13/02/2025", "02/13/2025"], ["13/02/25"]):
        with pytest.raises(FileError, match="can mean") as caught:
            dates(*cells)
        assert caught.value.option == "date_order"
    assert dates("01/02/2025", "13/02/2025", date_order="mdy") == ["2025-01-02", "None"]


def test_each_faulty_cell_says_why():
    (row,) = rows(REGISTER, "Instrument;Cal date;Interval\nRing;31.02.2025;yearly")
    assert "“31.02.2025” is not a date" in row.cell("last").fault
    assert (row.text("interval"), row.cell("interval").fault) == ("yearly", "“yearly” in “Interval” is not a number.")


def test_a_workbooks_cells_are_as_it_shows_them(workbook):
    def change(sheet):
        for cell, code in {"B2": "00000", "B3": '"SN"000-000', "D2": "0.000", "D3": "0.0"}.items():
            sheet[cell].number_format = code
        sheet.merge_cells("E2:E3")

    head = ["Instrument", "Serial", "Cal date", "Interval", "Owner"]
    body = [["Ring", 123, datetime.datetime(2025, 2, 1, 9), 20.01, "Acme"], ["Plug", 4567, None, 20.0149]]
    assert texts(REGISTER, workbook([head, *body], change)) == [
        {"name": "Ring", "serial": "00123", "last": "2025-02-01", "interval": "20.010", "customer": "Acme"},
        {"name": "Plug", "serial": "SN004-567", "last": "", "interval": "20.0149", "customer": "Acme"},
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Nominal [bar];Reading 1;Reading 2;Mean reading\n1 000;1 000,10;1 000,20;1 000,15",
         {"nominal": "1000 bar", "found": "1000.10 | 1000.20"}),
        ("Sollwert;Anzeige vorher;Anzeige nachher;Einheit\n5;5,020;5,000;kPa",
         {"nominal": "5 kPa", "found": "5.020 kPa", "left": "5.000 kPa"}),
        ("Nominal\tAs found [bar]\t\tAs left [bar]\n\t1\t2\t1\n5\t5.02\t\t5.00",
         {"nominal": "5", "found": "5.02 bar | ", "left": "5.00 bar"}),
        ("Set point\tUUT\n100 mbar\t1.0010E+02 mbar", {"nominal": "100 mbar", "found": "100.10 mbar"}),
        ("5\t5,01\t5,02\t5,00", {"nominal": "5", "found": "5.01 | 5.02 | 5.00"}),
        ("Nominal;1;2;3\n10;10,1;10,2;10,1", {"nominal": "10", "found": "10.1 | 10.2 | 10.1"}),
        ("Wartość nominalna;Wskazanie 1\n°C;°C\n50;50,08", {"nominal": "50 °C", "found": "50.08 °C"}),
        ("Nominal (V);Reading (V)\n-;-\n5;5.1", {"nominal": "5 V", "found": "5.1 V"}),
        ("Reference reading;UUT reading\n5.004;5.1", {"nominal": "5.004", "found": "5.1"}),
        ("Nominal;Ambient reading;UUT\n5;20.4;5.1", {"nominal": "5", "found": "5.1"}),
        ("Nominal;Reading before;Reading after\n5;5.4;5.1", {"nominal": "5", "found": "5.4", "left": "5.1"}),
        ("Nominal;Before adjustment;After adjustment\n5;5.4;5.1", {"nominal": "5", "found": "5.4", "left": "5.1"}),
        ("Nominal;As found;;As left;\n;Reading 1;Reading 2;Reading 1;Reading 2\n5;5.4;5.3;5.1;5.0",
         {"nominal": "5", "found": "5.4 | 5.3", "left": "5.1 | 5.0"}),
        ("Nominal;Reading left;Reading right\n5;5.4;5.1", {"nominal": "5", "found": "5.4 | 5.1"}),
        ("Reference (µV);Reading (µV)\n5;5.1".upper(), {"nominal": "5 µV", "found": "5.1 µV"}),
    ],
)  # fmt: skip
def test_a_grids_numbers_keep_their_zeros_and_get_their_units(text, expected):
    assert texts(GRID, text) == [expected]


@pytest.mark.parametrize("top", ["Nominal;10;20;30", "Point;A;B;C\nNominal;10;20;30"])
def test_points_that_run_across_are_not_read_downwards(top):
    assert "Transpose" in str(question(GRID, f"{top}\nReading 1;10,01;20,01;30,02\nReading 2;10,02;20,02;30,01"))


@pytest.mark.parametrize("text", ["1,500", "1.500"])
def test_text_among_a_workbooks_numbers_is_not_guessed(workbook, text):
    asked = question(GRID, workbook([["Nominal", "Reading"], [25, 25.1], [text, 1500.2]]))
    assert (asked.option, asked.line) == ("decimal_mark", 3)


@pytest.mark.parametrize(
    ("kind", "text", "blocks"),
    [
        (GRID, "Nominal;Reading\n1;1.01\n2;2.01\nNominal;Reading\n1;1.02\n2;2.02", ["A1:B3", "A4:B6"]),
        (GRID, "Nominal;Reading\nDC volts\n1;1.01\n5;5.01\nAC volts\n3;3.02\n4;4.02", ["A1:B4", "A6:B7"]),
        (GRID, "Nominal;Reading\n1;1.01\n5;5.01\n\n1;1.02\n5;5.02", ["A1:B3", "A5:B6"]),
        (GRID, "Nominal;Reading;;Nominal;Reading\n1;1.01;;3;3.02\n5;5.01;;;", ["A1:B3", "D1:E2"]),
        (REGISTER, "Instrument;Serial\nRing;A1\n\nRetired\nSerial;Instrument;Owner\nB2;Plug;Acme", ["A1:B2", "A5:C6"]),
    ],
)
def test_two_blocks_are_a_question(kind, text, blocks):
    asked = question(kind, text)
    assert (asked.option, list(asked.choices)[:2]) == ("block", blocks)
    first, second = ({row.line for row in rows(kind, text, block=block)} for block in ("1", blocks[1]))
    assert first and second and (blocks[1][0] != "A" or max(first) < min(second))


def test_cells_that_the_person_states_are_one_table():
    text = "Nominal;Reading\n1;1.01\n5;5.01\nNominal;Reading\n3;3.02\n4;4.02"
    assert list(question(GRID, text).choices)[2:] == ["A1:B6"]
    assert [row.line for row in rows(GRID, text, block="1-6")] == [2, 3, 5, 6]
    assert texts(GRID, text, block="A6:B6") == [{"nominal": "4", "found": "4.02"}]
    assert "There is no table “7”" in str(question(GRID, text, block="7"))


def test_a_row_that_looks_like_a_statistic_can_be_used():
    text = "Load;Nominal;Reading\nHalf;50;50.1\nMax;100;100.2"
    assert [len(rows(GRID, text, use_lines=lines)) for lines in ("", "3")] == [1, 2]
