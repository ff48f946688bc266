"""The published formulas, written for `labcalc.engine.calculus`. t is in °C, T in K and p in Pa."""

from typing import Any

from labcalc.engine.calculus.taylor import exp, ln, polynomial, split
from labcalc.engine.reference.constants import ITS90_A, ITS90_C, THERMOCOUPLES, TYPE_K_TERM

ICE_POINT = 273.15


def air_density(p: Any, t: Any, h: Any) -> Any:
    """CIPM-2007 with 400 µmol/mol of CO₂, in kg/m³. h is the relative humidity as a fraction."""
    T = t + ICE_POINT
    saturation = exp(polynomial(T, (33.93711047, -1.9121316e-2, 1.2378847e-5)) - 6343.1645 / T)
    enhancement = 1.00062 + 3.14e-8 * p + 5.6e-7 * t * t
    x = h * enhancement * saturation / p  # the mole fraction of water vapour
    virial = polynomial(
        x, (polynomial(t, (1.58123e-6, -2.9331e-8, 1.1043e-10)), 5.707e-6 - 2.051e-8 * t, 1.9898e-4 - 2.376e-6 * t)
    )
    ratio = p / T
    compressibility = 1 - ratio * virial + ratio * ratio * (1.83e-11 - 0.765e-8 * x * x)
    return ratio * (28.96546e-3 * (1 - x) + 18.01528e-3 * x) / (compressibility * 8.314472)


def water_density(t: Any) -> Any:
    """Tanaka et al. (2001), for air-free water at 101 325 Pa, in kg/m³."""
    from_densest = t - 3.983035
    return 999.974950 * (1 - from_densest * from_densest * (t + 301.797) / (522528.9 * (t + 69.34881)))


def vapour_pressure(t: Any) -> Any:
    """Sonntag (1990), at saturation over water, in Pa."""
    T = t + ICE_POINT
    return exp(polynomial(T, (21.2409642, -2.711193e-2, 1.673952e-5)) - 6096.9385 / T + 2.433502 * ln(T))


def cvd(t: Any, R0: Any, A: Any, B: Any, C: Any) -> Any:
    """The Callendar-Van Dusen equation (IEC 60751), in the unit of R0."""
    return R0 * split(t, 0.0, lambda: polynomial(t, (1.0, A, B, -100 * C, C)), lambda: polynomial(t, (1.0, A, B)))


def its90(t: Any) -> Any:
    """The reference resistance ratio Wr (ITS-90, equations 9a and 10a)."""
    return split(
        t,
        0.01 - 1e-12,  # the triple point itself takes the upper function, which is the nearer to 1 there
        lambda: exp(polynomial(ln((t + ICE_POINT) / 273.16) / 1.5 + 1, ITS90_A)),
        lambda: polynomial(t / 481 - 1, ITS90_C),
    )


def thermocouple(letter: str, t: Any, piece: int = 0) -> Any:
    """The emf in mV, with the reference junction at 0 °C."""
    (end, coefficients), *later = list(THERMOCOUPLES[letter][1].items())[piece:]
    if later:
        return split(t, end, lambda: polynomial(t, coefficients), lambda: thermocouple(letter, t, piece + 1))
    if letter != "K":
        return polynomial(t, coefficients)
    height, width, centre = TYPE_K_TERM
    offset = t - centre
    return polynomial(t, coefficients) + height * exp(width * offset * offset)
