import io
from datetime import date

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from budgets.models import Customer, Instrument, InstrumentType
from labcalc.cli import main
from labcalc.lab import audit
from labcalc.lab.models import AuditEntry, LabProfile
from reports.verification import damage
from tests.records.procedures import stored_procedure

REGISTER = """Example register;;;;;;;;
Customer;Description;Manufacturer;Model;S/N;Asset no.;Range (mm);Interval (years);Last cal.
Example Works Ltd;Micrometer;Exampla;M-25;00123;;0-25;1;31.01.2025
EXAMPLE WORKS LTD.;Micrometer;Exampla;M-25;123;;0-25;6 months;01.02.2025
Other Works;Calliper;;;n/a;QA-1;0-150;2;
Other Works;Calliper;;;n/a;QA-2;0-150;365 days;
;Setting ring;;;;;;;
;Setting ring;;;;;;;
"""


@pytest.fixture
def send(client_for, technician):
    def post(text, kind="instruments", **fields):
        sent = {"text": text} if isinstance(text, str) else {"file": SimpleUploadedFile("register.xlsx", text)}
        return client_for(technician).post(f"/import/{kind}/", sent | fields).json()

    return post


def errors(answer):
    return [(each["path"], each["message"]) for each in answer.get("errors", ())]


def test_a_register_is_previewed_then_imported_once(send, technician):
    assert "To be added: 6 instruments and 2 customers." in send(REGISTER)["result"]["html"]
    assert not Instrument.objects.exists()
    send(REGISTER, commit="keep")
    fields = ("customer__name", "serial_number", "range", "interval_months", "last_calibrated_on")
    assert list(Instrument.objects.order_by("pk").values_list(*fields)) == [
        ("Example Works Ltd", "00123", "0-25 mm", 12, date(2025, 1, 31)),
        ("Example Works Ltd", "123", "0-25 mm", 6, date(2025, 2, 1)),
        ("Other Works", "n/a", "0-150 mm", 24, None),
        ("Other Works", "n/a", "0-150 mm", 12, None),
        *[(None, "", "", None, None)] * 2,
    ]
    entries = AuditEntry.objects.count()
    assert send(REGISTER, commit="replace")["result"]["summary"] == "Added: 0 instruments. On record already: 6."
    assert (AuditEntry.objects.count(), AuditEntry.objects.first().user, damage()) == (entries, technician, [])
    assert Instrument.objects.filter(search_text__contains="example works").count() == 2


@pytest.mark.parametrize(
    "sheet",
    [
        "Name;Range;Resolution;Unit;Interval\nRing;0-25;1E-03;mm;12",
        "Name;Range (mm);Resolution (mm);Interval\n;;;-\nRing;0-25;1E-03;12",
    ],
)
def test_a_registers_bare_numbers_get_their_unit(send, sheet):
    send(sheet, commit="keep")
    assert Instrument.objects.values_list("range", "resolution", "interval_months").get() == ("0-25 mm", "1E-03 mm", 12)


def test_what_a_record_states_is_replaced_only_on_request(send):
    known = audit.save(Instrument(name="Gauge", serial_number="A 1", range="0 to 10 bar"), by=None)
    sheet = "Name\tSerial number\tRange\tMaker\nGauge\ta1\t0 to 16 bar\tExampla"
    assert "“0 to 10 bar”, and “0 to 16 bar” here" in send(sheet)["result"]["html"]
    for how, expected in [("keep", "0 to 10 bar"), ("replace", "0 to 16 bar")]:
        send(sheet, commit=how)
        known.refresh_from_db()
        assert (known.range, known.maker, Instrument.objects.count()) == (expected, "Exampla", 1)


def test_one_serial_number_can_belong_to_several_instruments(send):
    rows = ["A,Calliper,,001", "A,Micrometer,,001", "B,Calliper,,001", "A,Gauge,X,002", "A,Gauge,Y,002"]
    for _ in range(2):
        send("\n".join(["Customer,Name,Maker,Serial", *rows]), commit="keep")
        assert Instrument.objects.count() == 5


def test_every_fault_has_its_line_and_nothing_is_imported(send):
    rows = [
        "Name;Serial;Customer;Tolerance;Interval;Last calibration;Due",
        "Good;1;New Works;4 µm;12;2025-01-31;",
        ";2;;;;;",
        "Gauge;3;;4 mikro;;;",
        "Gauge;4;;;often;;",
        "Gauge;5;;;;31.02.2025;",
        "Gauge;6;;;;2999-01-01;",
        "Gauge;7;;;;2025-01-31;2024-01-31",
        f"Gauge;{'8' * 101};;;;;",
        "Good;1;New Works;5 µm;12;2025-01-31;",
    ]
    found = errors(send("\n".join(rows), commit="keep"))
    causes = ["name is missing", "mikro", "often", "not a date", "future", "before its last", "over 100", "on line 2"]
    assert [path for path, _ in found] == [f"line {n}" for n in range(3, 11)]
    assert all(cause in message for cause, (_, message) in zip(causes, found, strict=True))
    assert not Instrument.objects.exists()
    assert not Customer.objects.exists()


def test_a_date_that_reads_two_ways_is_a_question(send):
    sheet = "Name,Serial,Last calibration\nGauge,1,01/02/2024"
    assert send(sheet, commit="keep")["question"]["option"] == "date_order"
    send(sheet, commit="keep", date_order="mdy")
    assert Instrument.objects.get().last_calibrated_on == date(2024, 1, 2)


def test_a_workbook_keeps_the_zeros_that_it_shows(send):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [("Name", "Serial number", "Last calibration"), ("Gauge", 42, date(2024, 2, 1)), ("Gauge", "007", None)]:
        book.active.append(row)
    book.active["B2"].number_format = "00000"
    book.save(file)
    send(file.getvalue(), commit="keep")
    assert list(Instrument.objects.values_list("serial_number", "last_calibrated_on")) == [
        ("00042", date(2024, 2, 1)),
        ("007", None),
    ]


def test_the_exported_list_imports_as_it_is(send, client_for, viewer):
    send(REGISTER, commit="keep")
    for kind in ("instruments", "customers"):
        exported = client_for(viewer).get(f"/{kind}/?format=csv").content.decode("utf-8-sig")
        summary = send(exported, kind, commit="keep")["result"]["summary"]
        assert summary == f"Added: 0 {kind}. On record already: {6 if kind == 'instruments' else 2}."


def test_customers_with_an_address_in_several_columns_and_branches_of_one_name(send):
    audit.save(Customer(name="Other Works"), by=None)
    rows = [
        "Company,Street,City,E-mail",
        "Works,1 Road,Aton,a@example.com",
        "Works,2 Road,Beton,",
        "other works,3 Road,,",
    ]
    for _ in range(2):
        send("\n".join(rows), "customers", commit="keep")
        assert list(Customer.objects.values_list("name", "address", "contact")) == [
            ("Other Works", "3 Road", ""),
            ("Works", "1 Road\nAton", "a@example.com"),
            ("Works", "2 Road\nBeton", ""),
        ]
    assert "Several customers" in errors(send("Name,Serial,Customer\nGauge,1,Works"))[0][1]


def test_types_with_their_ranges_which_instruments_then_join(send, technician):
    procedure = stored_procedure("multimeter", technician)
    rows = [
        "Name;Maker;Model;Procedure;Interval;Section;Full scale;Resolution;Tolerance",
        f"Multimeter;Exampla;DM 6;{procedure.number};12;dcv;6 V;0.001 V;0.1 % + 2 digits",
        "Multimeter;Exampla;DM 6;;;dcv;60 V;0.01 V;0.2 % + 2 digits",
        "Micrometer;Exampla;M-25;;;;;0.001 mm;4 µm",
    ]
    for _ in range(2):
        assert errors(send("\n".join(rows), "types", commit="keep")) == []
    meter, micrometer = InstrumentType.objects.all()
    assert [(x.section, x.range, x.resolution) for x in meter.read_ranges()] == [
        ("dcv", "6 V", "0.001 V"),
        ("dcv", "60 V", "0.01 V"),
    ]
    assert (meter.procedure, meter.resolution, micrometer.tolerance) == (procedure, "", "4 µm")
    send("Maker,Model,Serial\nEXAMPLA,DM-6,1", commit="keep")
    assert (Instrument.objects.get().type, Instrument.objects.get().name) == (meter, "Multimeter")
    assert "not one of its procedure's sections" in errors(send("\n".join(rows).replace("dcv", "volts"), "types"))[0][1]


def test_the_command_imports_as_a_person(tmp_path, technician, viewer, capsys, monkeypatch):
    monkeypatch.setattr("labcalc.lab.database.migrate", lambda: None)
    (file := tmp_path / "register.csv").write_text(REGISTER, encoding="utf-8")
    command = ["import", "instruments", str(file), "--as"]
    assert [main([*command, name]) for name in ("nobody", "viewer")] == [1, 1]
    assert (main([*command, "technician", "--preview"]), Instrument.objects.count()) == (0, 0)
    assert (main([*command, "technician"]), Instrument.objects.count()) == (0, 6)
    assert capsys.readouterr().out.endswith("Added: 6 instruments and 2 customers.\n")
    assert AuditEntry.objects.first().reason == "Imported from register.csv"


@pytest.mark.parametrize(
    ("way", "mark", "sheet", "expected"),
    [
        (
            "points",
            ",",
            "Nominal size / mm\tDeviation / µm\tU / µm (k=2)\n1.005\t-0.05\t0.08\n10\t+0.10\t0.10",
            {"nominal": "10 mm", "correction": "0,10 µm", "U": "0,10 µm", "k": "2"},
        ),
        (
            "table",
            ".",
            "Reference (°C);Reading (°C);Error (K);U (mK);k\n0,002;0,01;0,008;10;2\n99,98;100,00;0,020;20;2,1",
            {"value": "99.98 °C", "nominal": "100.00 °C", "error": "0.020 K", "U": "20 mK", "k": "2.1"},
        ),
        (
            "specification",
            ".",
            "Function\tRange\tFrequency\t1 year ±(ppm of output + µV)\n"
            "ACV\t0.33 to 3.29999 V\t10 Hz to 45 Hz\t300 + 50\n\t\t45 Hz to 10 kHz\t150 + 60",
            {"function": "ACV", "low": "0.33", "high": "3.29999 V", "frequency_low": "45 Hz"}
            | {"frequency_high": "10 kHz", "relative": "150 ppm", "floor": "60 µV"},
        ),
        (
            "specification",
            ".",
            "Function,From (V),To (V),% of reading,% of range\nDCV,0,1,0.004,0.0007\nDCV,0,10,0.0035,0.0005",
            {"function": "DCV", "low": "0 V", "high": "10 V", "relative": "0.0035 %", "floor": "0.0005 % of range"},
        ),
        (
            "specification",
            ".",
            "Function;Range;Unit;ppm of reading;ppm of range\nDCV;10;V;35;5",
            {"function": "DCV", "low": "0 V", "high": "10 V", "relative": "35 ppm", "floor": "5 ppm of range"},
        ),
    ],
)
def test_a_standards_figures_take_their_units_from_the_headings(send, way, mark, sheet, expected):
    audit.save(LabProfile(name="Example Laboratory", decimal_mark=mark), by=None)
    answer = send(sheet, f"standard/{way}", decimal_mark="." if "." in sheet else "")
    assert errors(answer) == []
    assert answer["result"]["rows"][-1] == expected


@pytest.mark.parametrize(
    ("heading", "k"),
    [("Combined standard uncertainty", "1"), ("uc", "1"), ("U (99 %)", "2.58"), ("U95", "2"), ("Uncertainty", "2")],
)
def test_the_heading_of_an_uncertainty_proposes_its_coverage_factor(send, heading, k):
    answer = send(f"Nominal (mm);Deviation (µm);{heading} (µm)\n10;-0.12;±0.05\n20;0.08;± 0.1", "standard/points")
    assert [(row["U"], row["k"]) for row in answer["result"]["rows"]] == [("0.05 µm", k), ("0.1 µm", k)]
    assert f"k = {k} is filled in" in answer["sheet"]["notes"][-1]["text"]


def test_a_signed_figure_is_not_read_from_plus_or_minus(send):
    answer = send("Nominal (mm);Deviation (µm);U (µm)\n10;0.1;0.05\n20;±0.08;0.1", "standard/points")
    assert errors(answer) == [("line 3", "“±0.08” in “Deviation (µm)” is not a number.")]


@pytest.mark.parametrize("heading", ["Standard deviation (mg)", "Std. deviation (mg)", "Error (mg)"])
def test_figures_that_have_no_role_are_pointed_out(send, heading):
    answer = send(f"No.;Nominal (g);{heading};U (mg);k\n1;100;0.01;0.05;2\n2;200;0.02;0.1;2", "standard/points")
    assert answer["result"]["rows"][0] == {"nominal": "100 g", "U": "0.05 mg", "k": "2"}
    assert [x["text"] for x in answer["sheet"]["notes"] if x["is_warning"]] == [
        f"The column “{heading}” holds numbers that were not used (lines 2, 3)."
    ]


@pytest.mark.parametrize(
    ("headings", "unit"),
    [("PPM OF OUTPUT;PPM OF RANGE", "ppm"), ("% of reading;% of FS", "%"), ("% of reading;Floor (% full scale)", "%")],
)
def test_a_part_of_the_range_in_other_spellings(send, headings, unit):
    [row] = send(f"Function;Range;{headings}\nDCV;10 V;0.2;0.1", "standard/specification")["result"]["rows"]
    assert (row["relative"], row["floor"]) == (f"0.2 {unit}", f"0.1 {unit} of range")


def test_what_a_spreadsheet_spoiled_is_refused(send):
    answer = send("Name;Serial;Customer\nGauge;1,23457E+11;Acme\nGauge;12E45;#N/A\nGauge;#7;Acme")
    assert errors(answer) == [
        ("line 2", "“1,23457E+11” has lost digits. Import the workbook itself, or format the column as text."),
        ("line 3", "“#N/A” is a spreadsheet error."),
    ]


def test_an_interval_with_no_unit_is_not_taken_for_months_against_the_signs(send):
    assert "may be in days" in errors(send("Name;Serial;Interval\nGauge;1;365"))[0][1]
    send("Name;Serial;Interval (months)\nGauge;1;120", commit="keep")
    assert Instrument.objects.get().interval_months == 120
    dated = "Name;Serial;Interval;Last cal;Due\nGauge;2;{};2024-01-15;2025-01-15"
    assert "read as 1 month, which does not fit" in send(dated.format(1))["result"]["html"]
    assert "does not fit" not in send(dated.format(12))["result"]["html"]


def test_rows_that_name_no_customer_are_pointed_out(send):
    html = send("Customer;Name;Serial\nAcme;Gauge;1\n;Gauge;2\n;Gauge;3\nBeta;Gauge;4")["result"]["html"]
    assert "No customer is named on lines 3, 4, so the lab is taken as the owner." in html


def test_two_columns_that_are_named_alike_are_a_question(send):
    sheet = "Nominal (g);Correction as found (mg);Correction as left (mg);U (mg);k\n100;0.52;0.02;0.05;2"
    assert errors(send(sheet, "standard/points")) == [
        ("line 1", "Several columns could be “Value − nominal”. Say which one it is.")
    ]
    assert send(sheet, "standard/points", roles="C=correction")["result"]["rows"][0]["correction"] == "0.02 mg"
    dates = "Name;Serial;Previous cal date;Latest cal date\nGauge;1;2023-01-15;2025-01-15"
    assert "Several columns could be “Last calibration”" in errors(send(dates))[0][1]


@pytest.mark.parametrize("mark", [".", ","])
def test_a_weights_value_is_read_as_its_nominal_and_a_difference(send, mark):
    sheet = "Nominal;Conventional mass;U (mg);k\n100 g;100 g + 0.12 mg;0.05;2\n1 kg;1 kg − 0.8 mg;0.5;2"
    rows = send(sheet.replace(".", mark), "standard/points")["result"]["rows"]
    assert [(x["nominal"], x["value"], x["correction"]) for x in rows] == [
        ("100 g", "", "0.12 mg"),
        ("1 kg", "", "-0.8 mg"),
    ]
