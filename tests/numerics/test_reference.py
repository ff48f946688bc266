from itertools import combinations_with_replacement

import mpmath
import numpy as np
import pytest

from labcalc.engine.calculus.taylor import expand
from labcalc.engine.reference import REFERENCE_FUNCTIONS as F
from labcalc.engine.reference import SUB_RANGES, CvdThermometer, Its90Thermometer, OutOfRange
from labcalc.engine.reference.constants import ITS90_A, THERMOCOUPLES

PT100 = (100, 3.9083e-3, -5.775e-7, -4.183e-12)
# ITS-90, table 1: t in °C and Wr.
FIXED_POINTS = {
    **{"H2": (-259.3467, 0.00119007), "Ne": (-248.5939, 0.00844974), "O2": (-218.7916, 0.09171804)},
    **{"Ar": (-189.3442, 0.21585975), "Hg": (-38.8344, 0.84414211), "H2O": (0.01, 1), "Ga": (29.7646, 1.11813889)},
    **{"In": (156.5985, 1.60980185), "Sn": (231.928, 1.89279768), "Zn": (419.527, 2.56891730)},
    **{"Al": (660.323, 3.37600860), "Ag": (961.78, 4.28642053)},
}
# NIST Monograph 175: mV by °C.
EMF = {
    "B": {300: 0.431, 1000: 4.834, 1820: 13.820},
    "E": {-270: -9.835, -100: -5.237, 100: 6.319, 1000: 76.373},
    "J": {-210: -8.095, 100: 5.269, 760: 42.919, 1200: 69.553},
    "K": {-270: -6.458, -100: -3.554, 0: 0, 100: 4.096, 500: 20.644, 1372: 54.886},
    "N": {-270: -4.345, 100: 2.774, 1000: 36.256, 1300: 47.513},
    "R": {-50: -0.226, 1000: 10.506, 1500: 17.451, 1700: 20.222},
    "S": {-50: -0.236, 1000: 9.587, 1500: 15.582, 1700: 17.947},
    "T": {-270: -6.258, -100: -3.379, 100: 4.279, 400: 20.872},
}


def test_published_tables():
    for letter, table in EMF.items():
        assert [F[f"type_{letter}"](t) for t in table] == pytest.approx(list(table.values()), abs=5e-4)
    for t, wr in FIXED_POINTS.values():
        assert F["its90"](t) == pytest.approx(wr, abs=6e-9)
        assert F["its90_inverse"](wr) == pytest.approx(t, abs=2e-5)
    assert [F["cvd"](t, *PT100) for t in (-200, -100, 100, 850)] == pytest.approx(
        [18.52, 60.26, 138.51, 390.48], abs=5e-3
    )
    water = [F["water_density"](t) for t in (0, 4, 20, 40)]
    assert water == pytest.approx([999.8428, 999.9749, 998.2067, 992.2152], abs=5e-5)
    # Water's triple point and its boiling point, which Sonntag's formula was not taken from.
    assert [F["vapour_pressure"](t) for t in (0.01, 99.974)] == pytest.approx([611.657, 101325], rel=2e-5)
    assert F["air_density"](101325, 20, 0.5) == pytest.approx(1.199314, abs=5e-7)


@pytest.mark.parametrize("name", [name for name in F if name.endswith("_inverse")])
def test_inverse_over_the_whole_range_and_a_little_beyond(name):
    forward, inverse, more = F[name.removesuffix("_inverse")], F[name], PT100 if "cvd" in name else ()
    low, high, *_ = inverse.result.range
    joins = list(THERMOCOUPLES[name[5]][1]) if name.startswith("type") else [0, 0.01]
    t = np.r_[np.linspace(low - 1e-3, high + 1e-3, 50_001), np.add.outer(joins, [-1e-7, 0, 1e-7]).ravel()]
    np.testing.assert_allclose(inverse.formula(forward.formula(t, *more), *more), t, atol=5e-6 if more == () else 1e-8)
    assert inverse(forward(high, *more), *more) == pytest.approx(high, abs=1e-7)


def test_an_emf_between_two_pieces_is_the_temperature_of_their_join():
    assert F["type_K_inverse"](1e-9) == pytest.approx(0, abs=1e-6)


def test_inverse_with_coefficients_that_differ_from_trial_to_trial():
    R0, A, B = np.random.default_rng(2).normal(PT100[:3], [1, 1e-5, 1e-8], (5000, 3)).T
    roots = (-A + np.sqrt(A * A - 4 * B * (1 - 200 / R0))) / (2 * B)
    np.testing.assert_allclose(F["cvd_inverse"].formula(200.0, R0, A, B, 0.0), roots, rtol=1e-12)


def cvd_root(R, R0, A, B, C):
    return mpmath.findroot(lambda t: R0 * (1 + A * t + B * t**2 + C * (t - 100) * t**3) - R, -100)


def its90_low(t):
    return mpmath.exp(mpmath.polyval(ITS90_A[::-1], (mpmath.log((t + 273.15) / 273.16) + 1.5) / 1.5))


def air(p, t, h):
    T = t + 273.15
    psv = mpmath.exp(1.2378847e-5 * T**2 - 1.9121316e-2 * T + 33.93711047 - 6343.1645 / T)
    x = h * (1.00062 + 3.14e-8 * p + 5.6e-7 * t**2) * psv / p
    a = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2 + (5.707e-6 - 2.051e-8 * t) * x
    Z = 1 - p / T * (a + (1.9898e-4 - 2.376e-6 * t) * x**2) + (p / T) ** 2 * (1.83e-11 - 0.765e-8 * x**2)
    return p * 28.96546e-3 / (Z * 8.314472 * T) * (1 - x * (1 - mpmath.mpf(18.01528) / 28.96546))


@pytest.mark.parametrize(
    ("name", "independent", "at"),
    [
        ("air_density", air, (95000, 22, 0.4)),
        ("cvd_inverse", cvd_root, (60.26, *PT100)),
        ("its90", its90_low, (-200,)),
        ("its90_inverse", lambda w: mpmath.findroot(lambda t: its90_low(t) - w, -120), (0.5,)),
    ],
)
def test_every_derivative_to_the_third_order(name, independent, at):
    found = expand(F[name].formula, at, 3)
    with mpmath.workdps(60):
        for order, tensor in enumerate(found.derivatives, 1):
            for by in combinations_with_replacement(range(len(at)), order):
                exact = mpmath.diff(independent, at, [by.count(i) for i in range(len(at))], h=mpmath.mpf("1e-25"))
                assert (tensor[by], tensor[by[::-1]]) == pytest.approx((float(exact),) * 2, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("water_density", (80,), "temperature from 0 to 40 °C, and is given 80 °C"),
        ("air_density", (1013, 20, 0.5), "pressure from 600 to 1100 hPa, and is given 10.13 hPa"),
        ("air_density", (101325, 20, 50), "humidity from 0 to 100 %, and is given 5000 %"),
        ("type_T", (401,), "−270 to 400 °C"),
        ("type_B_inverse", (-0.001,), "from 42.14 to 1820 °C"),
        ("type_K_inverse", (55,), "−6.45774 to 54.8864 mV"),
        ("cvd_inverse", (100, 100, 3.9e-3, -5.8e-4, 0), "no unique value"),
    ],
)
def test_a_refusal_names_the_range(name, arguments, words):
    with pytest.raises(OutOfRange, match=words):
        F[name](*arguments)


def test_air_a_little_outside_its_range_gets_a_warning():
    assert F["air_density"].warning(101325, 27, 0.5) is None
    assert "15 to 27 °C, and is used at 29 °C" in F["air_density"].warning(101325, 29, 0.5)


def test_callendars_own_form():
    probe = CvdThermometer.from_alpha(100, 0.00385055, 1.4998, 0.1086, -100, 200)
    for t in (-80, 150):
        x = t / 100
        R = 100 * (1 + 0.00385055 * (t - 1.4998 * x * (x - 1) - (t < 0) * 0.1086 * (x - 1) * x**3))
        assert (probe.resistance(t), probe.temperature(R)) == pytest.approx((R, t), rel=1e-12)
    assert probe.slope(50) == pytest.approx(0.385055)
    with pytest.raises(OutOfRange, match="−100 to 200 °C"):
        probe.temperature(180)


def rises(count):
    return [lambda w, k=k: (w - 1) ** k for k in range(1, count + 1)]


def logarithms(*powers):
    return [lambda w, k=k: np.log(w) ** k for k in powers]


def measured(point):
    wr = FIXED_POINTS[point][1]
    return wr - 2e-4 * (wr - 1) + 1e-5 * np.sin(3 * (wr - 1))


CALIBRATIONS = {
    2: ("H2 Ne O2 Ar Hg", rises(2) + logarithms(1, 2, 3)),
    3: ("O2 Ar Hg", rises(2) + logarithms(2)),
    4: ("Ar Hg", [*rises(1), lambda w: (w - 1) * np.log(w)]),
    5: ("Hg Ga", rises(2)),
    6: ("Sn Zn Al Ag", [*rises(3), lambda w: max(w - measured("Al"), 0) ** 2]),
    7: ("Sn Zn Al", rises(3)),
    8: ("Sn Zn", rises(2)),
    9: ("In Sn", rises(2)),
    10: ("In", rises(1)),
    11: ("Ga", rises(1)),
}


def coefficients(number):
    """As the calibrating laboratory finds them, from W at the fixed points."""
    points, terms = CALIBRATIONS[number][0].split(), CALIBRATIONS[number][1]
    rows = [[term(measured(point)) for term in terms] for point in points]
    found = np.linalg.solve(rows, [measured(point) - FIXED_POINTS[point][1] for point in points])
    return dict(zip(SUB_RANGES[number].coefficients, found, strict=True))


@pytest.mark.parametrize("numbers", [*([number] for number in CALIBRATIONS), [4, 8], [4, 5, 7]], ids=str)
def test_its90_coefficients_give_back_the_fixed_points(numbers):
    probe = Its90Thermometer(25.5, {number: coefficients(number) for number in numbers})
    for point in {"H2O", *(point for number in numbers for point in CALIBRATIONS[number][0].split())} - {"H2"}:
        t, R = FIXED_POINTS[point][0], 25.5 * measured(point)
        assert probe.temperature(R) == pytest.approx(t, abs=1e-5)
        assert probe.resistance(t) == pytest.approx(R, abs=2e-7)
    t = probe.range.low + 7
    assert probe.slope(t) == pytest.approx((probe.resistance(t + 1e-3) - probe.resistance(t - 1e-3)) / 2e-3, rel=1e-7)


def test_the_hydrogen_sub_range_starts_at_the_third_power_of_ln_w():
    c = [1e-7, 2e-8, 3e-9, 4e-10, 2e-11]
    probe = Its90Thermometer(25, {1: dict(zip(SUB_RANGES[1].coefficients, [-1e-4, 1e-5, *c], strict=True))})
    wr = 0.01 + 1e-4 * -0.99 - 1e-5 * 0.99**2 - sum(c[i] * np.log(0.01) ** (i + 3) for i in range(5))
    assert float(its90_low(probe.temperature(0.25))) == pytest.approx(wr, rel=1e-12)


def test_its90_ranges_and_slips():
    with pytest.raises(OutOfRange, match=r"0 to 419\.527 °C"):
        Its90Thermometer(25.5, {8: coefficients(8)}).temperature(20)
    extended = Its90Thermometer(25.5, {4: coefficients(4)}, low=-200)
    assert extended.temperature(extended.resistance(-197)) == pytest.approx(-197, abs=1e-9)
    with pytest.raises(ValueError, match="has the coefficients a, b"):
        Its90Thermometer(25.5, {8: {"a": 1e-4}})
    with pytest.raises(ValueError, match="powers of ten"):
        Its90Thermometer(25.5, {8: {"a": -2.1, "b": 1e-5}})
