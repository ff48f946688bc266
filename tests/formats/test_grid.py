import pytest

from labcalc.formats import FileError, read_grid


def described(grid):
    return [(column.role, column.unit, column.stage) for column in grid.columns]


def test_points_with_an_empty_cell():
    grid = read_grid(
        "Multimeter, DC\n\nNo\tNominal [V]\tReference [V]\tReading 1\tReading 2\tError [mV]\n"
        "1\t1\t1,00001\t1,0002\t1,0003\t0,24\n2\t10\t10,0001\t10,002\t\t1,9\n"
    )
    assert [column.role for column in grid.columns] == ["other", "nominal", "reference", "reading", "reading", "other"]
    assert grid.rows == [[1, 1, 1.00001, 1.0002, 1.0003, 0.24], [2, 10, 10.0001, 10.002, None, 1.9]]
    assert (grid.lines, grid.notes) == ([4, 5], [])


def test_polish_headings_and_a_row_of_units():
    grid = read_grid("Wartość nominalna;Wartość odniesienia;Wskazanie 1\n°C;°C;°C\n0;0,012;0,05\n50;50,02;50,08")
    assert described(grid) == [("nominal", "°C", None), ("reference", "°C", None), ("reading", "°C", None)]


def test_headings_that_span_numbered_columns(workbook):
    rows = [["Nominal [mm]", "As found [mm]", None, "As left [mm]"], [None, 1, 2, 1, 2], [5, 5.002, 5.003, 5.0, 5.001]]
    grid = read_grid(workbook(rows))
    stages = ["as_found", "as_found", "as_left", "as_left"]
    assert described(grid) == [("nominal", "mm", None), *(("reading", "mm", stage) for stage in stages)]
    assert grid.rows == [[5, 5.002, 5.003, 5.0, 5.001]]


def test_readings_headed_by_their_numbers():
    grid = read_grid("Nominal;1;2;3\n10;10,1;10,2;10,1")
    assert [column.role for column in grid.columns] == ["nominal", "reading", "reading", "reading"]
    assert grid.rows == [[10, 10.1, 10.2, 10.1]]


@pytest.mark.parametrize(
    "text", ["1\t1.01\t1.02\n2\t2.01\t2.02", "1 1,01 1,02\n2 2,01 2,02", "1,1.01,1.02\n2,2.01,2.02"]
)
def test_no_headings(text):
    grid = read_grid(text)
    assert grid.rows == [[1, 1.01, 1.02], [2, 2.01, 2.02]]
    assert "as the nominal value" in grid.notes[0]


@pytest.mark.parametrize(
    "text", ["Nominal;Reading\n100 mV;100.02 mV\n1 V;1.0001 V", "Nominal;Reading;Unit\n100;100.02;mV\n1;1.0001;V"]
)
def test_ranges_in_different_units(text):
    grid = read_grid(text)
    assert (grid.rows, grid.units) == ([[100, 100.02], [1, 1.0001]], [["mV", "mV"], ["V", "V"]])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Nominal;Reading\n1;1.01\n10;OL", "line 3: “OL” in “Reading” is an overload"),
        ("Nominal\tReading\n500\t501\n1,000\t1,002", "can mean"),
        ("Nominal;Reading\n1;1.01\nAs left;\n1;1.00", "2 tables"),
        ("Nominal;Reading\n1 V;1.01 V\n1 A;1.01 A", "line 3"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(FileError, match=words):
        read_grid(text)


def test_bare_readings_take_the_unit_of_their_row():
    grid = read_grid("Nominal\tReading\n100 mV\t100.01\n1 V\t1.0001")
    assert grid.rows == [[100, 100.01], [1, 1.0001]]
    assert grid.units == [["mV", "mV"], ["V", "V"]]


def test_a_column_of_readings_that_is_mostly_text():
    with pytest.raises(FileError, match="line 3: “broken”"):
        read_grid("Reading\n20.001\nbroken\nlost\ngone\n20.002")


def test_points_that_run_across_are_not_read_downwards():
    with pytest.raises(FileError, match="Transpose"):
        read_grid("Nominal;10;20;30\nReading 1;10,01;20,01;30,02\nReading 2;10,02;20,02;30,01")
