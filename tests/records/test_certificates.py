"""Each way of stating a standard's certificate, from the form to the value that a procedure gets."""

from decimal import Decimal

import pytest

from budgets.equipment.worksheets import standard_data
from budgets.models import StandardCertificate
from labcalc.lab import audit
from labcalc.lab.models import LabProfile
from reports.verification import damage
from tests.records.entering import CERTIFICATE, enter, faults, looked_up, shown_form, values
from tests.support.calibrations import add_standard

SET = {"unit": "mg"} | values(
    {"label": "50 g", "nominal": "50 g", "correction": "-0.020", "U": "0.03", "k": "2", "drift": "0.01", "mpe": "0.1"},
    {"label": "20 g*", "nominal": "20 g", "value": "20.000010 g", "U": "1 ppm", "k": "2", "mpe": "0.08"},
)
TABLE = {"way": "table", "unit": "°C"} | values(
    {"nominal": "0.00", "error": "-0.004", "U": "10 mK", "k": "2"},
    {"nominal": "100.00", "value": "99.96", "correction": "-0.036", "U": "0.02", "k": "2"},
    table="table",
)
SPECIFICATION = {"way": "specification", "basis": "confidence", "level": "99 %"} | values(
    {"function": "DCV", "low": "0", "high": "3.3 V", "relative": "11 ppm", "floor": "2 µV"},
    {"function": "DCV", "low": "0", "high": "10 V", "relative": "0.002 %", "floor": "5 ppm of range"},
    {
        "function": "ACV",
        "low": "0",
        "high": "3.3 V",
        "frequency_low": "45 Hz",
        "frequency_high": "10 kHz",
        "floor": "1 mV",
    },
    table="specification",
)
STATED_U = values({"U": "0.02", "k": "2"}, table="uncertainty")
# JCGM 100 H.3: b(t) = −0.1712 °C + 0.00218 (t − 20 °C), with u = 0.0029 °C and 0.00067, r = −0.930 and ν = 9.
POLYNOMIAL = values(table="uncertainty") | {
    "way": "polynomial",
    "relation": "reading correction",
    "x_unit": "°C",
    "y_unit": "°C",
    "origin": "20",
    "x_low": "21",
    "x_high": "30",
    "coefficients": "−0.1712\n2.18×10⁻³",
    "covariance": f"{0.0029**2}\t{-0.93 * 0.0029 * 0.00067}\n{-0.93 * 0.0029 * 0.00067}; {0.00067**2}",
    "dof": "9",
}
# IEC 60751
CVD = STATED_U | {"way": "cvd", "R0": "100", "form": "ABC", "low": "-100", "high": "200", "drift": "5 mK"}
CVD |= {"first": "3.9083e-3", "second": "-5.775e-7", "third": "-4.183e-12"}
ITS90 = {"way": "its90", "R_tpw": "25"} | values({"number": "8", "a": "0", "b": "0"}, table="deviations")
ITS90 |= values(
    *({"at": at, "U": U, "k": "2"} for at, U in [("0", "1 mK"), ("232", "3 mK"), ("420", "5 mK")]), table="uncertainty"
)


@pytest.fixture
def entered(client_for, technician, standard):
    def save(fields):
        response = enter(client_for(technician), standard, fields)
        assert response.status_code == 302, faults(response)
        return StandardCertificate.objects.get()

    return save


def test_the_pieces_of_a_set_add_up_and_can_be_taken_into_a_budget(entered):
    certificate = entered(SET)
    use = looked_up(certificate, "g", named="50 g + 20 g*")
    assert (use.value, use.U, use.drift, use.mpe) == pytest.approx(
        tuple(map(Decimal, ("69.99999", "0.00005000001", "0.00001", "0.00018")))
    )
    first = certificate.values.first()
    assert (first.label, first.value, first.unit, first.U, first.drift) == ("50 g", 49.99998, "g", "0.03 mg", "0.01 mg")
    assert damage() == []


@pytest.mark.parametrize(("nominal", "value"), [("10 kΩ", "10.00012"), ("-10 kΩ", "-10.00012")])
def test_a_correction_may_be_a_fraction_of_the_nominal_value(entered, nominal, value):
    certificate = entered(values({"label": "R", "nominal": nominal, "correction": "+12 ppm", "U": "1 ppm", "k": "2"}))
    assert looked_up(certificate, "kΩ", named="R").value == Decimal(value)


def test_a_certificate_with_no_figures_is_cited_and_gives_no_value(entered, client_for, technician):
    certificate = entered({"way": "none"})
    assert "No figures" in client_for(technician).get(certificate.standard.get_absolute_url()).text
    assert standard_data(certificate).certificate == "E-1"
    with pytest.raises(ValueError, match="has no value for 20 g"):
        looked_up(certificate, "g", "20 g")


def test_a_table_takes_errors_with_the_other_sign(entered):
    use = looked_up(entered(TABLE), "°C", "25 °C")
    assert (use.value, use.U) == (Decimal("24.994"), Decimal("0.02"))


def test_an_error_of_zero_gets_no_sign(entered):
    rows = [{"nominal": x, "error": e, "U": "0.02", "k": "2"} for x, e in [("0", "0.000"), ("10", "0.003")]]
    certificate = entered({"way": "table", "unit": "bar"} | values(*rows, table="table"))
    assert [x.correction for x in certificate.figures.points] == ["0.000", "-0.003"]


def test_a_specification_by_function_range_and_band(entered):
    certificate = entered(SPECIFICATION)
    assert float(looked_up(certificate, "V", "1 V", function="DCV").u) == pytest.approx(13e-6 / 2.5758, rel=1e-4)
    assert Decimal("150e-6") == looked_up(certificate, "V", "-5 V", function="DCV").U
    assert looked_up(certificate, "mV", "1 V", function="ACV", frequency="1 kHz").U == 1


def test_a_polynomial_gives_the_correction_of_gum_h3_at_30_degrees(entered):
    use = looked_up(certificate := entered(POLYNOMIAL), "°C", "30 °C")
    assert (float(use.value) - 30, float(use.u), use.dof) == pytest.approx((-0.1494, 0.0041, 9), abs=5e-5)
    with pytest.raises(ValueError, match="covers 21 °C to 30 °C, and not 31 °C"):
        looked_up(certificate, "°C", "31 °C")


@pytest.mark.parametrize(("ohms", "celsius"), [("138.5055 Ω", 100), ("0.0803063 kΩ", -50)])
def test_callendar_van_dusen_coefficients_give_the_table_of_iec_60751(entered, ohms, celsius):
    use = looked_up(entered(CVD), "K", ohms)
    assert (float(use.value), use.U, use.drift) == (
        pytest.approx(celsius + 273.15, abs=2e-4),
        *map(Decimal, ("0.02", "0.005")),
    )


def test_a_thermometer_is_read_in_degrees_only_if_its_readout_holds_the_coefficients(entered, client_for, technician):
    certificate = entered(CVD)
    with pytest.raises(ValueError, match="takes its reading in Ω"):
        looked_up(certificate, "°C", "50 °C")
    enter(client_for(technician), certificate.standard, CVD | {"number": "E-2", "in_readout": "on"})
    certificate = StandardCertificate.objects.get(number="E-2")
    assert looked_up(certificate, "°C", "50 °C").value == 50
    for outside in ("201 °C", "190 Ω"):
        with pytest.raises(ValueError, match="covers"):
            looked_up(certificate, "°C", outside)


def test_its90_coefficients_give_the_indium_point(entered):
    use = looked_up(entered(ITS90), "°C", f"{25 * 1.60980185} Ω")  # ITS-90, table 1
    assert (float(use.value), float(use.U)) == pytest.approx((156.5985, 0.003), abs=1e-5)


@pytest.mark.parametrize(
    ("fields", "changes", "place", "cause"),
    [
        (SET, {"form-1-label": "50 G"}, "form-1-label", "a label each"),
        (SET, {"form-0-nominal": ""}, "form-0-nominal", "is needed"),
        (SET, {"form-0-correction": ""}, "form-0-value", "Enter the value"),
        (SET, {"form-0-mpe": "1 V"}, "form-0-mpe", "cannot be converted"),
        (SET, {"unit": "", "form-0-nominal": "50"}, "form-0-nominal", "its unit"),
        (SET, {"unit": "gramm"}, "unit", "gramm"),
        (TABLE, {"table-1-correction": "0.036"}, "table-1-value", "Check its sign"),
        (TABLE, {"table-1-value": "", "table-1-nominal": "0"}, "table-1-nominal", "this reading too"),
        (TABLE, {"table-0-error": "1 kg"}, "table-0-error", "cannot be converted"),
        (TABLE, {"table-0-error": "1 %"}, "table-0-error", "Give the true value"),
        (TABLE, {"table-TOTAL_FORMS": 1}, "__all__", "two rows"),
        (SPECIFICATION, {"basis": ""}, "basis", "required"),
        (SPECIFICATION, {"level": "99"}, "level", "percentage"),
        (SPECIFICATION, {"basis": "k"}, "level", "1 or more"),
        (SPECIFICATION, {"specification-0-relative": "0.002"}, "specification-0-relative", "“0.002 %”"),
        (SPECIFICATION, {"specification-0-floor": "2"}, "specification-0-floor", "its unit"),
        (SPECIFICATION, {"specification-0-floor": "0.001 %"}, "specification-0-floor", "of range"),
        (SPECIFICATION, {"specification-0-low": "5"}, "specification-0-low", "below its end"),
        (SPECIFICATION, {"specification-2-floor": ""}, "specification-2-relative", "or both"),
        (SPECIFICATION, {"specification-2-frequency_high": ""}, "specification-2-frequency_high", "missing"),
        (POLYNOMIAL, {"covariance": "1; 2\n2; 1"}, "covariance", "semi-definite"),
        (POLYNOMIAL, {"covariance": "1; 0\n0"}, "covariance", "2 rows of 2"),
        (POLYNOMIAL, {"covariance": ""}, "__all__", "uncertainty"),
        (POLYNOMIAL, {"coefficients": "1,234\n1"}, "coefficients", "two ways"),
        (POLYNOMIAL, {"y_unit": "Ω"}, "y_unit", "cannot be converted"),
        (POLYNOMIAL, {"x_high": "20"}, "x_high", "above the lower"),
        (
            POLYNOMIAL,
            {"relation": "value reading", "origin": "25", "coefficients": "0\n0\n1", "covariance": "", "u_common": "1"},
            "coefficients",
            "not monotonic",
        ),
        (CVD, {"third": ""}, "__all__", "needs C"),
        (CVD, {"second": "-5.775e-3"}, "__all__", "powers of ten"),
        (ITS90, {"deviations-0-c": "1e-6"}, "deviations-0-c", "has a, b"),
        (ITS90, {"uncertainty-1-at": ""}, "uncertainty-1-at", "missing"),
    ],
)
def test_a_fault_is_named_at_its_place(client_for, technician, standard, fields, changes, place, cause):
    response = enter(client_for(technician), standard, fields | changes)
    assert list(found := faults(response)) == [place]
    assert cause in found[place]
    assert not StandardCertificate.objects.exists()


@pytest.mark.parametrize(
    ("cells", "answers"),
    [
        ({"value": "400 µmol/mol", "U": "2 ppm"}, ["2 µmol/mol", "2 ppm of value"]),
        ({"value": "-30 dBm", "U": "3 %"}, ["0.128 dB", "0.257 dB"]),
        ({"value": "2,500 psi", "U": "1 psi"}, ["2.500 psi", "2500 psi"]),
    ],
)
def test_what_reads_two_ways_is_a_question_whose_answers_are_accepted(client_for, technician, standard, cells, answers):
    client, row = client_for(technician), cells | {"k": "2"}
    response = enter(client, standard, values(row))
    (place,) = faults(response)
    for i, answer in enumerate(answers):
        assert f'data-write="{answer}"' in response.text
        assert enter(client, standard, values(row) | {place: answer, "number": i}).status_code == 302


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("fields", [SET, TABLE, SPECIFICATION, POLYNOMIAL, CVD, ITS90], ids=lambda x: x.get("way"))
def test_a_correction_opens_with_the_same_figures_and_a_recalibration_with_none(
    entered, client_for, technician, fields, mark
):
    first, client = entered(fields), client_for(technician)
    audit.save(LabProfile(name="Example Laboratory", decimal_mark=mark), by=None)
    base = f"/standards/{first.standard_id}/certificates"
    sent = shown_form(client.get(f"{base}/{first.pk}/correct/")) | {"reason": "The issuer's name"}
    assert client.post(f"{base}/{first.pk}/correct/", sent).status_code == 302
    again = StandardCertificate.objects.get(replaces=first).figures.model_dump_json()
    assert again.replace(",", ".") == first.figures.model_dump_json().replace(",", ".")

    blank = shown_form(client.get(f"{base}/new/"))
    figures = ("value", "correction", "error", "U", "relative", "floor", "coefficients", "first", "R_tpw", "a", "level")
    assert [name for name, (text,) in blank.items() if text.strip() and name.split("-")[-1] in figures] == []
    assert (blank["way"], blank.get("form-0-label", [""])) == ([first.figures.way], [fields.get("form-0-label", "")])
    assert client.post(f"{base}/new/", blank | CERTIFICATE | {"number": "E-2"}).status_code == 200
    assert client.get(first.standard.get_absolute_url()).status_code == 200


def test_a_specification_is_carried_over_only_when_that_is_stated(entered, client_for, technician):
    first = entered(SPECIFICATION)
    enter(client_for(technician), first.standard, {"number": "E-2", "way": "specification", "unchanged": "on"})
    assert StandardCertificate.objects.get(number="E-2").figures == first.figures


def test_a_certificate_is_not_entered_twice(entered, client_for, technician):
    assert "entered already" in enter(client_for(technician), entered(SET).standard, SET).text


def test_released_values_are_points(technician):
    certificate = add_standard(technician)["20 mm"].certificate
    assert [point.nominal for point in standard_data(certificate).points] == ["10 mm", "20 mm", "25 mm"]
    use = looked_up(certificate, "mm", "20 mm")
    assert (use.value, float(use.u)) == (Decimal("20.0002"), pytest.approx(0.05e-3))
