from dataclasses import asdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labcalc import BudgetError
from labcalc.formats import FileError, ImportStep, Options, read_budget, read_readings
from labcalc.formats.readings import READINGS, readings_from

THREE = [20.001, 20.002, 20.0]


def refusal(data, **options):
    with pytest.raises(FileError) as caught:
        read_readings(data, "", Options(**options))
    return caught.value


def test_logger_file(samples):
    step = ImportStep(READINGS).open((samples / "readings-logger.txt").read_bytes())
    found = readings_from(step)
    assert (found.values, found.unit, found.lines) == ([20.001, 20.002, 20.001, 20.0, 20.001], "mm", [4, 5, 6, 8, 9])
    assert step.summary() == "Read as: UTF-16 text, tab-separated columns, decimal comma, headings on line 3."
    assert found.texts() == ["20.001", "20.002", "20.001", "20.000", "20.001"]


@pytest.mark.parametrize(
    "text",
    [
        "20.001\n20.002\n20.000",
        "20,001\r20,002\r20,000\r",
        "20,001\n20,002\n20",
        "20.001 20.002 20.000",
        "20,001 20,002 20,000",
        "20.001,20.002,20.000",
        "20.001, 20.002, 20.000",
        "20,001, 20,002, 20,000",
        "20,001; 20,002; 20,000;",
        "20,001\t20,002\t20,000",
        "20,001 mm 20,002 mm 20,000 mm",
        "Obserwacje l\t20,001 mm\t20,002 mm\t20,000 mm",
        "+2.00010000E+01\n+2.00020000E+01\n+2.00000000E+01",
        "+2.0001E+01,+2.0002E+01,+2.0000E+01",
        "2,0001E+01\n2,0002e1\n2×10¹",
        "20.001 VDC\n20.002 VDC\n20.000 VDC",
        "２０.001\n20.002\x00\n\u00a020.000\u200b",
        "Length, mm\n20,001\n20,002\n20,000",
        "Micrometer 0-25, bench 2\n\n20,001\n20,002\n20,000",
        "Measured length of block\n20.001\n\n20.002\n   \n20.000\nEnd of log",
        "1 20.001\n2 20.002\n3 20.000",
        "No Time Length [mm]\n1 09:01:05 20,001\n2 09:01:40 20,002\n3 09:02:11 20,000",
        "No   Block length (mm)\n 1   20.001\n 2   20.002\n 3   20.000",
        "# logger v2\n# rate: 1 Hz\n20.001\n# paused\n20.002\n20.000",
        "2024-05-01 09:01:05,20.001\n2024-05-01 09:01:06,20.002\n2024-05-01 09:01:07,20.000",
        "01.05.2024 09:01:05 20,001\n01.05.2024 09:01:06 20,002\n01.05.2024 09:01:07 20,000",
        "sep=;\nLp.;Wskazanie\n1.;20,001\n2.;20,002\n3.;20,000",
        "Serial;12345\nTemperature;20,5\n\nNo;Value\n1;20,001\n2;20,002\n3;20,000",
        "Temperature;20,5\nSample;Mass\nA;20,001\nB;20,002\nC;20,000",
        "No;Value\n1;20,001\n2;20,002\nNo;Value\n3;20,000\n;;\nOperator: JK",
        "No,Value,Unit\n1,20.001,s\n2,20.002,s\n3,20.000,s",
        "No,Length\n,mm\n1,20.001\n2,20.002\n3,20.000",
        "Time [s],Reading,Ambient temperature\n0.5,20.001,21.2\n1.0,20.002,21.3\n1.5,20.000,21.2",
        "Phase;Voltage\nU;20.001\nN;20.002\nS;20.000",
        "```\n| No | Value |\n|---|---|\n| 1 | 20.001 |\n| 2 | 20.002 |\n| 3 | 20.000 |\n```",
        '"No","Value"\n"1","20.001"\n"2",="20.002"\n"3","20.000"',
        "No;Value;Remark\n1;20,001;\n2;20,002;max\n3;20,000;min",
    ],
)
def test_the_same_readings_however_written(text):
    assert read_readings(text).values == THREE


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250", "cp852"]
)
def test_encodings(encoding):
    found = read_readings("Lp.;Wartość zmierzona [°C]\r\n1;20,5\r\n2;20,7\r\n".encode(encoding))
    assert (found.values, found.unit, found.column) == ([20.5, 20.7], "°C", "Wartość zmierzona [°C]")


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
def test_western_code_pages(encoding):
    found = read_readings("Länge [µm]\n1.5\n".encode(encoding))
    assert (found.column, found.unit) == ("Länge [µm]", "µm")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("−0,5\n–0,25\n+0,75", [-0.5, -0.25, 0.75]),
        ("1 000,5\n999,5", [1000.5, 999.5]),
        ("10\u00a0000,025\n10 000,026", [10000.025, 10000.026]),
        ("10.000 01\n10.000 02", [10.00001, 10.00002]),
        ('Value\n"1,000.5"\n999.5\n"1,001"', [1000.5, 999.5, 1001]),
        ("1.000,5\n1.001\n999,5", [1000.5, 1001, 999.5]),
        ("1,5\n1.6\n1,7", [1.5, 1.6, 1.7]),
        ("No,Count\n1,20\n2,21\n3,19", [20, 21, 19]),
        ("1\n2\n3", [1, 2, 3]),
        ("999.8 mV\n1.0001 V", [999.8, 1000.1]),
        ("5 %\n5.5%", [5, 5.5]),
    ],
)
def test_numbers(text, values):
    assert read_readings(text).values == values


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        ("998\n1,002\n999", "decimal_mark", {".": [998, 1002, 999], ",": [998, 1.002, 999]}),
        ("No;R\n1;998\n2;1.002", "decimal_mark", {",": [998, 1002], ".": [998, 1.002]}),
        ('No,R\n1,"1,234"\n2,"1,235"', "decimal_mark", {".": [1234, 1235], ",": [1.234, 1.235]}),
        ("20.0015\n20,002", "decimal_mark", {",": [20.0015, 20.002]}),
        ("1,20\n2,21\n3,19", "separator", {"none": [1.2, 2.21, 3.19], "comma": [20, 21, 19]}),
        ("1 100.2\n2 100.3", "separator", {"none": [1100.2, 2100.3], "space": [100.2, 100.3]}),
        ("U;I\n1.5;2.5\n1.6;2.6", "column", {"U": [1.5, 1.6], "I": [2.5, 2.6], "*": [1.5, 2.5, 1.6, 2.6]}),
    ],
)
def test_asks_where_a_file_is_ambiguous(text, option, answers):
    question = refusal(text).to_dict()["question"]
    assert question["option"] == option
    assert set(answers) <= {choice["value"] for choice in question["choices"]}
    for answer, values in answers.items():
        assert read_readings(text, "", Options(**{option: answer})).values == values


@pytest.mark.parametrize("position", [0, 1, 3])
@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize(
    "cell",
    ["OL", "+9.9E+37", "-9.91E37", "OVLD", "NaN", "inf", "#DIV/0!", "n/a", "ca. 20.1", "20.0O1", "20.1*", "<0.1"],
)
def test_a_bad_reading_is_named_and_can_be_left_out(cell, numbered, position):
    cells = ["20.001", "20.002", "20.000"]
    cells.insert(position, cell)
    text = "\n".join(["No;Value", *(f"{n};{c}" for n, c in enumerate(cells, 1))] if numbered else ["Value", *cells])
    error = refusal(text)
    assert error.errors[0].path == f"line {position + 2}"
    assert read_readings(text, "", Options(**{error.option: next(iter(error.choices))})).values == THREE


@pytest.mark.parametrize(
    "tail",
    [
        "Mean;20,001",
        "Średnia arytmetyczna;20,001\ns;0,001\nu(l);0,0006",
        "AVERAGE:;20,001\nStd. dev.;0,001",
        "Total;60",
    ],
)
def test_statistics_below_the_readings_are_not_readings(tail):
    found = read_readings(f"No;Value\n1;20,001\n2;20,002\n3;20,000\n{tail}")
    assert found.values == THREE
    assert "Totals and statistics were left out" in found.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("20.001\n20.002\n20.000\nmean = 20.001", "line 4"),
        ("No;x\n1;1.5\n2;1.7\nMean;1.9", "gives the mean as 1.9, but the readings give 1.6"),
        ("No;x\n1;1.5\n2;\n3;1.7", "no reading on line 3"),
        ("No;x\n1;1.5\n2;1.6\n3;1.8\n;1.63", "Line 5 stands apart"),
        ("1.5\n1.6\n1.8\n\n1.63", "Line 5 stands apart"),
        ("1.5 mm\n1600 µm", "converted to mm"),
        ("1,234\n1,235", "“1,234” is 1.234"),
    ],
)
def test_notes(text, words):
    assert words in " ".join(read_readings(text).notes)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("1.5 mm\n1.6 V", "“V” stands among values in “mm”"),
        ("1.5 mV\n1.6 MV", "differ only in letter case"),
        ("No;x\n1;1.5\n2;1.6\nResult;1.55", "labelled “Result”"),
        ("No,Value\n1,20,001\n2,20,002", "3 cells where 2 are expected"),
        ("1 09:01 20.1\n2 20.2\n3 09:03 20.3", "line 2"),
        ('No,x,Note\n1,1.5,"a\n2,1.6,b\n3,1.7,c', "quotation mark"),
        ("No;x\n1;1.5\n2;01.lut\n3;1.6", "“01.lut”"),
        ("No;x\n1;1.5\n2;2024-02-01\n3;1.6", "date"),
        ("just words\nand more", "No numbers"),
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0 old", "damaged"),
        ("1.5\n1.6\n1.8\n1.6333", "line 4: 1.6333 is the mean"),
        (b"<html><table><tr><td>1", "web page"),
        (bytes(range(256)) * 4, "not a text file"),
        ("1.5\n".encode("utf-16")[:-1], "cut short"),
        (b"1\n" * 10_000_001, "20 MB"),
        (b"1\n" * 2_000_000, "too large"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_refusals(data, words):
    assert words in str(refusal(data))


@pytest.mark.parametrize("column", ["Length [mm]", "length", "LENGTH", "3", "C"])
def test_choosing_a_column(column):
    assert read_readings("No;t;Length [mm]\n1;20.5;1.5\n2;20.6;1.6", "", Options(column=column)).values == [1.5, 1.6]


def test_statistics_beside_the_readings_do_not_hide_their_rows():
    text = "Value;;;\n20,001;;;\n20,002;;Mean;20,001\n20,000;;s;0,001"
    assert read_readings(text, "", Options(column="Value")).values == THREE


def test_an_unknown_column_lists_the_known_ones():
    assert "“Length”" in str(refusal("No;Length\n1;1.5", column="Lenght"))


@pytest.mark.parametrize(
    ("text", "values", "unit"),
    [
        ("N     +  100.0012 g\nN     -    0.0011 g", [100.0012, -0.0011], "g"),
        ("Sign;Mass [g]\n;1,5\n-;2,5", [1.5, -2.5], "g"),
        ("Readings: 20.001, 20.002, 20.000", THREE, None),
        ("Readings [mm]: 20,001; 20,002; 20,000", THREE, "mm"),
        ("Pomiar;1;2;3\nWskazanie [mm];20,001;20,002;20,000", THREE, "mm"),
        ("[20.001, 20.002, 20.000]", THREE, None),
        ("No,Length\n1.0,20.001\n2.0,20.002\n3.0,20.000", THREE, None),
    ],
)
def test_signs_labels_and_units_that_stand_apart(text, values, unit):
    readings = read_readings(text)
    assert (readings.values, readings.unit) == (values, unit)


@pytest.mark.parametrize("first", ["l0.001", "0.002-"])
def test_a_mistyped_first_reading_is_not_a_heading(first):
    assert f"line 1: “{first}”" in str(refusal(f"{first}\n10.002\n10.003"))


def test_a_number_in_the_title_of_an_empty_table_is_not_a_reading():
    assert "no numbers under them" in str(refusal("Micrometer, bench 2\n\nNo\tTime\tLength"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Channel,Value\nCH1,20.01\nCH2,55.1\nCH1,20.02", "differ in “Channel”"),
        ("Nominal;Reading\n10;10,01\n10;10,02\n20;20,01", "differ in “Nominal”"),
        ("ST,+00100.001  g\nST,+00100.002  g\nUS,+00100.009  g", "“ST”, “US”"),
        ("- 20.001\n- 20.002", "read as a minus sign"),
        ("READING (MV)\n1.5\n1.6", "M for mega"),
    ],
)
def test_what_may_have_been_meant_otherwise_is_pointed_out(text, words):
    assert words in " ".join(read_readings(text).notes)


PIECES = [
    *'0123456789.,;\t\n "-±√%()[]/=#eE|',
    "mm",
    "µm",
    "Symbol",
    "u(x)",
    "Divisor",
    "Value",
    "normal",
    "Mean",
    "ci",
]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.one_of(st.binary(max_size=60), st.lists(st.sampled_from(PIECES), max_size=40).map("".join)))
def test_any_input_gives_a_result_or_a_refusal(data):
    for reader in (read_readings, read_budget):
        try:
            assert asdict(reader(data))
        except BudgetError as error:
            assert error.errors[0].message
