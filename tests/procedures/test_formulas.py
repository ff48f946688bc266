import math

import pytest

from labcalc.engine.errors import BudgetError
from tests.procedures.worksheets import faults, figures, voltmeter

FIELDS = {
    "a": ("mm", [1, 2, 6]),
    "b": ("mm", [1, None, 3]),
    "none": ("mm", None),
    "t": ("°C", 25),
    "T": ("K", 300),
    "share": ("%", 2),
}


def worksheet(formula, unit):
    fields = [{"name": name, "unit": own, "optional": True} for name, (own, _) in FIELDS.items()]
    found = voltmeter({"nominal": 1, "readings": 1}, {"nominal": 2, "readings": 2.1})
    found["procedure"]["fields"] = [*fields, {"name": "y", "kind": "formula", "formula": formula, "unit": unit}]
    return found | {"fields": {name: cell for name, (_, cell) in FIELDS.items()}, "item": {"range": "-5 to 20 V"}}


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("mean(a)", "µm", 3000),
        ("s(a)", "mm", math.sqrt(7)),
        ("s(1[mm])", "mm", None),
        ("spread(a, 10[mm])", "mm", 9),
        ("sum(a - b)", "mm", 3),  # a reading that is missing takes its partner with it
        ("count(a, b, none)", "1", 5),
        ("differences(a)", "mm", [1, 4]),
        ("max(none, 0)", "mm", 0),
        ("none + a", "mm", None),
        ("rss(none) + 1[m]", "mm", 1000),
        ("first(none, b)", "mm", 1),
        ("item(a, 3)^2", "mm²", 36),
        ("lookup(1.5[mm], a, 1[V]*a/1[mm])", "V", 2),
        ("round(mean(a)/7, 0.05[mm])", "mm", 0.45),
        ("polynomial(2, a/1[mm])", "1", 29),
        ("if(max(a) >= 6000[µm], 1, 1/0)", "1", 1),
        ("choose(2, 1/0, 5)", "1", 5),
        ("if(and(a > 0, t < 20[°C]), 1)", "1", None),
        ("1 + share", "1", 1.02),
        ("t + 1[mK]", "°C", 25.001),
        ("t", "°F", 77),
        ("kelvin(t)/T", "1", 298.15 / 300),
        ("sin(30[°])", "1", 0.5),
        ("100[1]*a/a", "%", [1e4] * 3),
        ("item.span", "V", 25),
        ("max(dc.e)", "mV", 100),
        ("sum(dc.U)", "mV", 4),
    ],
)
def test_a_formula(formula, unit, expected):
    assert figures(worksheet(formula, unit))["figures"].get("y") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "unit", "cause"),
    [
        ("100*a/a", "%", "the factor 100 could be the conversion"),
        ("a/1000 + 1[m]", "m", "the factor 1000"),
        ("a + 1", "mm", "write it with its unit"),
        ("share + 0.5", "%", "write it with its unit"),
        ("a + t", "mm", "cannot be converted"),
        ("T - t", "K", "mixes temperatures"),
        ("T/t", "1", "kelvin(t)"),
        ("exp(a)", "1", "a pure number is needed"),
        ("a/(t - t)", "mm/K", "divides by zero"),
        ("item(a, 4)", "mm", "there are 3"),
        ("lookup(7[mm], a, a)", "mm", "above every range"),
        ("y + 1", "1", "depends on itself"),
        ("a", "V", "does not suit its unit"),
        ("item.class", "1", "accuracy class is needed"),
    ],
)
def test_a_formula_that_would_take_a_guess_or_has_no_value(formula, unit, cause):
    assert cause in " ".join(faults(worksheet(formula, unit)).values())


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("meen(a)", "Did you mean mean?"),
        ("dc.nomnal", "Did you mean dc.nominal?"),
        ("item(a)", "takes 2"),
        ("a +", "ends"),
    ],
)
def test_a_fault_of_the_procedure_names_its_place(formula, cause):
    with pytest.raises(BudgetError) as refusal:
        faults(worksheet(formula, "mm"))
    (problem,) = refusal.value.errors
    assert (problem.path, cause in problem.message) == ("procedure.fields[6].formula", True)


@pytest.mark.parametrize("text", ["-5 to 20 V", "(−5…20) V", "-5 V - 20 V", "od -5000 mV do 20 V", "±12.5 V", "0-25 V"])
def test_the_span_of_an_item(text):
    assert figures(worksheet("item.span", "V") | {"item": {"range": text}})["figures"]["y"] == 25


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("list(a, 1[cm])", "mm", [1, 2, 6, 10]),
        ("water_density(t)", "g/cm³", 0.9970470),  # Tanaka et al. (2001), table 1
        ("water_density(list(293.15[K], 277.15[K]))", "kg/m³", [998.2067, 999.9749]),
        ("type_K(212[°F])", "µV", 4096.23),  # NIST Monograph 175
        ("type_K_inverse(4096.23[µV])", "K", 373.15),
        ("cvd(100[°C], 0.1[kΩ], 3.9083e-3[1/K], -5.775e-7[1/K^2], 0)", "Ω", 138.5055),  # IEC 60751
    ],
)
def test_lists_and_reference_functions_take_any_unit(formula, unit, expected):
    assert figures(worksheet(formula, unit))["figures"]["y"] == pytest.approx(expected, rel=2e-7)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("water_density(2*t)", "from 0 to 40 °C"),
        ("water_density(20)", "needs a temperature"),
        ("air_density(1[barg], t, share)", "without the atmospheric pressure"),
        ("air_density(1[bar], t, 45)", "relative humidity from 0 to 100 %"),
    ],
)
def test_a_reference_function_refuses_what_it_does_not_cover(formula, cause):
    assert cause in faults(worksheet(formula, "kg/m³"))[""]


def test_a_reference_function_warns_outside_its_published_range():
    found = [figures(worksheet(f"air_density(1[bar], {t}[°C], 45[%RH])", "kg/m³"))["warnings"] for t in (20, 30)]
    assert [[warning["code"] for warning in each] for each in found] == [[], ["extrapolation"]]
