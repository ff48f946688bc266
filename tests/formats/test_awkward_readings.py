"""Readings as instruments and their programs write them."""

import pytest

from labcalc.formats import FileError, Options, read_readings

LABVIEW = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDate\t2020/01/02\n***End_of_Header***\t\n\t\n"
    "Channels\t2\t\t\nSamples\t2\t2\t\nY_Unit_Label\tVolts\tDeg C\t\nX0\t0,0E+0\t0,0E+0\n***End_of_Header***\t\t\t\n"
    "X_Value\tBridge\tBath\tComment\n0,000000\t1,5000\t20,10\n1,000000\t1,6000\t20,20\n"
)


def read(text, **options):
    found = read_readings(text, "", Options(**options))
    return " ".join([*found.texts(), found.unit or ""]).strip()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("34420A\n7.150\n7.151", "7.150 7.151"),
        ("8508A\n10000.01\n10000.02", "10000.01 10000.02"),
        ("No,3458A [V]\n1,7.150\n2,7.151", "7.150 7.151 V"),
        ("Time;3458A\n12:00:01;7,150\n12:00:02;7,151", "7.150 7.151"),
        ("100A\n101A\n102A", "100 101 102 A"),
        ("1.50 Volt DC\n1.60 Volt DC", "1.50 1.60 V"),
        ("Reading (Amp AC)\n1.50\n1.60", "1.50 1.60 A"),
        ("999.80 mV\n1.00010 V", "999.80 1000.10 mV"),
        ("Nr.;Messwert in mm;Auflösung\n1;20,010;0,001\n2;20,020;0,001\nMittelwert;20,015", "20.010 20.020 mm"),
        ("N°;Mesure (mm)\n1;20,010\n2;20,020\nMoyenne;20,015\nÉcart-type;0,007\nRésolution;0,001", "20.010 20.020 mm"),
        ("Resolución;0,001\nNº;Lectura (mm)\n1;20,010\n2;20,020\nDesviación estándar;0,007", "20.010 20.020 mm"),
        ("Value\n1.1\n1.2*\n* repeated", "1.1 1.2"),
        ("Temperature;20.5\n\n09:00:05;0.7\n09:01:05;0.8", "0.7 0.8"),
        ("No,Reading,Remark\n1,20,\n2,21,", "20 21"),
        ("Model,34401A\nRange,10\n\nSample,Mass\nA,97\nB,95", "97 95"),
        ("Sample;x\nA;1.5\nDoor opened\nB;1.6\nC;1.7\nn;3", "1.5 1.6 1.7"),
        ("Sample;x\nA;1.5\nB;1.7\n\nMean;Std dev\n1.6;0.14", "1.5 1.7"),
    ],
)
def test_readings_keep_their_zeros_among_what_surrounds_them(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("words", "unit"),
    [("Amp DC", "A"), ("Volt AC", "V"), ("OHM4W", "Ω"), ("mVDC", "mV"), ("DCV", "V"), ("millivolts", "mV"),
     ("Watt DC", "W"), ("Hertz", "Hz"), ("Deg C", "°C")],
)  # fmt: skip
def test_units_in_words(words, unit):
    assert read(f"Reading,Unit\n1.50,{words}\n1.60,{words}") == f"1.50 1.60 {unit}"


@pytest.mark.parametrize("text", [LABVIEW, LABVIEW.replace(",", ".").replace("\t", ",")])
def test_each_labview_channel_has_its_unit(text):
    assert [read(text, column=name) for name in ("Bridge", "Bath")] == ["1.5000 1.6000 V", "20.10 20.20 °C"]


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        ("2002\n7.15\n7.16", "heading_rows", ["7.15 7.16", "2002 7.15 7.16"]),
        ("3458A\n1.1\n1.2\n34420A\n2.1\n2.2", "block", ["1.1 1.2", "2.1 2.2"]),
        ("Up\n1.1\n1.2\n\nDown\n2.1\n2.2", "block", ["1.1 1.2", "2.1 2.2"]),
        ("At 1 V\n1.1\n1.2\n\n2 V\n2.1\n2.2", "block", ["1.1 1.2", "2.1 2.2"]),
        ("Value\n1.1\n1.2\nValue\n2.1\n2.2", "block", ["1.1 1.2", "2.1 2.2", "1.1 1.2 2.1 2.2"]),
        ("Value\n1.1\n1.2\nMean: 1.15\n2.1\n2.2", "block", ["1.1 1.2", "2.1 2.2", "1.1 1.2 2.1 2.2"]),
        ("No;x\n1;1.1\n2;1.2\n\n1;2.1\n2;2.2", "block", ["1.1 1.2", "2.1 2.2", "1.1 1.2 2.1 2.2"]),
    ],
)
def test_a_question_and_what_each_answer_gives(text, option, answers):
    with pytest.raises(FileError) as caught:
        read(text)
    assert caught.value.option == option
    assert [read(text, **{option: answer}) for answer in caught.value.choices] == answers


@pytest.mark.parametrize("text", ["S S   5.0012 g\nS S   5.0013 g\nS D   5.0014 g", "A,5.0012\nC,5.0013\nA,5.0014"])
def test_labels_that_could_be_units_still_show_a_mixed_series(text):
    assert any("The rows differ in “column 1”" in note for note in read_readings(text).notes)
