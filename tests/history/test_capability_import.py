import pytest

from reports.models import Capability

SCOPE = """Service\tRange\tFrequency\tCMC
Micrometers\t0 to 25 mm\t\t0.8 µm + 10 ppm
\t25 mm to 100 mm\t\tQ[1 µm; 2e-5·L]
AC voltage\t1 V to 10 V\t45 Hz to 1 kHz\t0.02 %
"""


@pytest.fixture
def send(client_for, approver):
    return lambda text, how="keep": (
        client_for(approver).post("/lab/capabilities/import/", {"text": text, "commit": how}).json()
    )


def stored():
    return list(Capability.objects.order_by("pk").values_list("service", "high", "frequency_high", "form", "a", "b"))


def test_a_scope_is_imported_once_and_changed_only_on_request(send):
    send(SCOPE)
    expected = [
        ("Micrometers", "25 mm", "", "linear", "0.8 µm", "10 ppm"),
        ("Micrometers", "100 mm", "", "quadrature", "1 µm", "2e-5"),
        ("AC voltage", "10 V", "1 kHz", "linear", "", "0.02 %"),
    ]
    assert stored() == expected
    changed = SCOPE.replace("0.02 %", "0.02 % + 1 mV")
    assert "1 differs from the sheet" in send(changed)["result"]["summary"]
    assert stored() == expected
    send(changed, "replace")
    assert [line[4] for line in stored()] == ["0.8 µm", "1 µm", "1 mV"]


@pytest.mark.parametrize(
    "sheet",
    [
        "Service;From (bar);To (bar);a (mbar);b (%)\nGauges;0;200;5;0.02",
        "Service;From (bar);To (bar);a (mbar);b (%)\n;bar;bar;-;-\nGauges;0;200;5;0.02",
        "Service;Range;Unit;CMC;Unit\nGauges;0 to 200;bar;5 + 0.02 %;mbar",
    ],
)
def test_bare_numbers_take_the_unit_above_them_or_beside_them(send, sheet):
    send(sheet)
    assert stored() == [("Gauges", "200 bar", "", "linear", "5 mbar", "0.02 %")]


@pytest.mark.parametrize(
    ("written", "ends"),
    [
        ("up to 50 mm", ("0", "50 mm")),
        ("(25 to 50) mm", ("25 mm", "50 mm")),
        ("> 25 mm to 50 mm", ("25 mm", "50 mm")),
        ("50 mm", ("50 mm", "50 mm")),  # a fixed value claims no scope below it
    ],
)
def test_ranges_as_scopes_write_them(send, written, ends):
    send(f"Service;Range;CMC\nRings;{written};1 µm")
    assert Capability.objects.values_list("low", "high").get() == ends


def test_a_range_is_not_taken_from_one_of_two_columns(send):
    assert "Both" in send("Service;From;To;Range;CMC\nRings;1 mm;5 mm;0 to 9 mm;1 µm")["errors"][0]["message"]


def test_only_who_may_enter_a_capability_may_import_one(client_for, technician):
    client, sent = client_for(technician), {"text": SCOPE, "commit": "keep"}
    assert client.post("/lab/capabilities/import/", sent).status_code == 403
    assert client.post("/import/capabilities/", sent).status_code == 404
    assert stored() == []


@pytest.mark.parametrize("cmc", ["0.8", "1 kg", "1 µm + 2 µm", "1,000 µm", "good", "-1 µm", "(1 + 10·L) µm"])
def test_a_faulty_line_stops_all(send, cmc):
    assert [error["path"] for error in send(f"{SCOPE}Callipers\t0 to 150 mm\t\t{cmc}")["errors"]] == ["line 5"]
    assert stored() == []


@pytest.mark.parametrize("heading", ["Standard uncertainty", "CMC (k = 1)", "CMC (99 %)"])
def test_a_cmc_at_another_level_is_refused(send, heading):
    assert "at 95 %" in send(f"Service;Range;{heading}\nMass;1 kg;0.5 mg")["errors"][0]["message"]
    assert stored() == []
    send("Service;Range;CMC (k = 2)\nMass;1 kg;0.5 mg")
    assert stored() == [("Mass", "1 kg", "", "linear", "0.5 mg", "")]
