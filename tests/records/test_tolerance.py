import pytest

from labcalc.engine.conformity.tolerance import parse_tolerance


@pytest.mark.parametrize(
    ("text", "nominal", "nominal_unit", "result_unit", "limit"),
    [
        ("4 µm", 20, "mm", "µm", 4),
        ("±0,004 mm", None, None, "µm", 4),
        ("0.5 %", -10, "V", "mV", 50),
        ("±(0.05 % + 2 mV)", 10, "V", "mV", 7),
        ("1e+1 ppm + 1 mΩ", 10, "kΩ", "Ω", 0.101),
        ("0.2 K", 100, "°C", "°C", 0.2),
        ("0.9 °F", 100, "°C", "°C", 0.5),
        ("2 %", 200, "L", "%", 2),
        ("2 %", 40, "%RH", "%RH", 2),
    ],
)
def test_a_tolerance_is_worked_out_at_the_point(text, nominal, nominal_unit, result_unit, limit):
    assert parse_tolerance(text).at(nominal, nominal_unit, result_unit) == pytest.approx(limit, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "nominal", "cause"), [("4", 20, "needs a unit"), ("1 %", None, "nominal value"), ("4 mV", 20, "mV")]
)
def test_a_tolerance_that_does_not_fit_the_point_is_refused(text, nominal, cause):
    with pytest.raises(ValueError, match=cause):
        parse_tolerance(text).at(nominal, "mm", "µm")


def test_digits_are_worth_the_resolution():
    tolerance = parse_tolerance("±(0,05% + 2 digits)")
    assert tolerance.at(10, "V", "mV", digit=0.1) == 5.2
    assert parse_tolerance("2 digits").at(10, "V", "digit") == 2
    with pytest.raises(ValueError, match="resolution"):
        tolerance.at(10, "V", "mV")
