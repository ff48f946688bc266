"""The reference functions that a model can call."""

from collections.abc import Iterator
from functools import partial

from labcalc.engine.reference import formulas
from labcalc.engine.reference.constants import THERMOCOUPLES
from labcalc.engine.reference.function import OwnUncertainty, Parameter, Range, ReferenceFunction

_DENSITY = Parameter("ρ", "density", "kg/m³")
_TYPE_B_RISES_FROM = 42.14  # °C. Below it the emf is negative, and two temperatures give each value.


def _temperature(low: float, high: float, published: Range | None = None) -> Parameter:
    return Parameter("t", "temperature", "°C", Range(low, high, "°C"), published)


def _functions() -> Iterator[ReferenceFunction]:
    yield ReferenceFunction(
        "air_density",
        "Density of moist air",
        "CIPM-2007, with 400 µmol/mol of CO₂",
        (
            Parameter("p", "pressure", "Pa", Range(500, 1200, "hPa", 100), Range(600, 1100, "hPa", 100)),
            _temperature(0, 40, Range(15, 27, "°C")),
            Parameter("h", "relative humidity", "", Range(0, 100, "%", 0.01)),
        ),
        _DENSITY,
        formulas.air_density,
        OwnUncertainty(22e-6, relative=True),
    )
    yield ReferenceFunction(
        "water_density",
        "Density of air-free water",
        "Tanaka et al. (2001)",
        (_temperature(0, 40),),
        _DENSITY,
        formulas.water_density,
        OwnUncertainty(0.0004, relative=False, note="Dissolved air, impurities and isotopes are not in it."),
    )
    yield ReferenceFunction(
        "vapour_pressure",
        "Saturation vapour pressure over water",
        "Sonntag (1990)",
        (_temperature(-100, 100),),
        Parameter("e", "vapour pressure", "Pa"),
        formulas.vapour_pressure,
        OwnUncertainty(5e-5, relative=True, note="It holds above 0 °C, and is larger over supercooled water."),
    )
    cvd = ReferenceFunction(
        "cvd",
        "Resistance of a platinum thermometer",
        "Callendar-Van Dusen, IEC 60751",
        (
            _temperature(-200, 850),
            Parameter("R0", "resistance at 0 °C", "Ω"),
            Parameter("A", "coefficient A", "1/°C"),
            Parameter("B", "coefficient B", "1/°C^2"),
            Parameter("C", "coefficient C", "1/°C^4"),
        ),
        Parameter("R", "resistance", "Ω"),
        formulas.cvd,
    )
    yield from (cvd, cvd.inverted("Temperature of a platinum thermometer"))
    its90 = ReferenceFunction(
        "its90",
        "ITS-90 reference resistance ratio",
        "ITS-90, equations 9a and 10a",
        (_temperature(-259.3467, 961.78),),
        Parameter("Wr", "resistance ratio", ""),
        formulas.its90,
    )
    yield from (its90, its90.inverted("Temperature from the ITS-90 reference ratio"))
    for letter, (lowest, pieces) in THERMOCOUPLES.items():
        emf = ReferenceFunction(
            f"type_{letter}",
            f"Emf of a type {letter} thermocouple",
            "NIST Monograph 175, with the reference junction at 0 °C",
            (_temperature(lowest, max(pieces)),),
            Parameter("E", "emf", "mV"),
            partial(formulas.thermocouple, letter),
        )
        yield emf
        yield emf.inverted(
            f"Temperature of a type {letter} thermocouple", _TYPE_B_RISES_FROM if letter == "B" else lowest
        )


REFERENCE_FUNCTIONS = {function.name: function for function in _functions()}
