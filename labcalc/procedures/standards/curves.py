"""A standard whose certificate gives a curve: a polynomial, or a platinum thermometer's coefficients."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from labcalc.engine.arithmetic import exact
from labcalc.engine.curves import Curve, CurveError
from labcalc.engine.distributions.dof import t_factor, welch_satterthwaite
from labcalc.engine.reference import CvdThermometer, Its90Thermometer, OutOfRange
from labcalc.engine.units.unit import Unit, parse_unit, ratio
from labcalc.procedures.standards.data import CurveUncertainty, Polynomial, StandardFigures, ThermometerCoefficients
from labcalc.procedures.standards.use import StandardUse, Unreadable, amount, in_field, one, read
from labcalc.procedures.values import Value, described, number

P = math.erf(math.sqrt(2))  # at which k is 2 for a normal distribution
_OHM, _CELSIUS = parse_unit("Ω"), parse_unit("°C")


class _Found(NamedTuple):
    value: float
    slope: float  # of the value against the reading
    terms: tuple[tuple[float, float], ...] = ()  # standard uncertainties of the value, each with its dof


def on_scale(x: float | Decimal, unit: Unit) -> Value:
    return number(x, unit)._replace(on_scale=unit.is_temperature)


class StandardCurve(ABC):
    """Constructors raise Unreadable, and `at` raises ValueError."""

    reading_unit: Unit
    unit: Unit
    readings: tuple[float, float]  # the least and the greatest

    def __init__(self, figures: StandardFigures) -> None:
        self.figures = figures
        self._stated: list[tuple[Decimal | None, CurveUncertainty]] = []
        middle = on_scale(self._at(sum(self.readings) / 2).value, self.unit)
        for i, row in enumerate(figures.uncertainty):
            with in_field(f"uncertainty[{i}].at"):
                place = one(read(row.at, self.unit).on(self.unit)) if row.at or figures.uncertainty[1:] else None
                if place in (other for other, _ in self._stated):
                    raise ValueError("another row is at this value too")
            with in_field(f"uncertainty[{i}].U"):
                amount(row.U, middle, self.unit)
            self._stated.append((place, row))
        self._stated.sort(key=lambda pair: pair[0] or 0)
        if len(self._stated) == 1 and self._stated[0][0] is not None:
            raise Unreadable("uncertainty[0].at", "give U at two or more values, or clear this to let it hold at all")
        with in_field("drift"):
            amount(figures.drift, middle, self.unit)

    @abstractmethod
    def _at(self, reading: float) -> _Found: ...

    def _read_as(self, x: Value, name: str) -> tuple[_Found, Unit]:
        if x.unit.dimension != self.reading_unit.dimension:
            raise ValueError(
                f"the curve of {name} takes its reading in {described(self.reading_unit)}, and not {x.quantity()}"
            )
        return self._at(float(one(x.on(self.reading_unit)))), self.reading_unit

    def at(self, x: Value, unit: Unit, name: str) -> StandardUse:
        if unit.dimension != self.unit.dimension:
            raise ValueError(f"the curve of {name} gives a value in {described(self.unit)}, not in {described(unit)}")
        try:
            found, per = self._read_as(x, name)
        except (OutOfRange, CurveError):
            first, last = (number(float(f"{end:.8g}"), self.reading_unit).quantity() for end in self.readings)
            raise ValueError(f"the certificate of {name} covers {first} to {last}, and not {x.quantity()}") from None
        value = on_scale(found.value, self.unit)
        stated, k = self._stated_u(value, name)
        terms = [*found.terms, (stated, math.inf)]
        u, dof = math.hypot(*(u for u, _ in terms)), welch_satterthwaite(terms)
        U = u * (t_factor(dof, P) if u > stated else k)
        scale = ratio(self.unit, unit)
        return StandardUse(
            one(value.on(unit)),
            one(x.on(unit)) if x.unit.dimension == unit.dimension else None,
            exact(U) * scale,
            exact(u) * scale,
            one(amount(self.figures.drift, value, self.unit)) * scale,
            pieces=((0, ""),),
            dof=dof,
            sensitivity=number(exact(found.slope) * scale, unit * per**-1),
        )

    def _stated_u(self, value: Value, name: str) -> tuple[float, float]:
        """u and k of the larger neighbour."""
        rows, places = self._stated, [place for place, _ in self._stated if place is not None]
        if places:
            slack = (places[-1] - places[0]) / 10**5  # as the ends of the coefficients' own range have
            if not places[0] - slack <= one(value) <= places[-1] + slack:
                first, last, at = (number(float(f"{x:.8g}"), self.unit) for x in (places[0], places[-1], one(value)))
                raise ValueError(
                    f"the certificate of {name} states U from {first.quantity()} to {last.quantity()}, "
                    f"and not at {at.quantity()}"
                )
            i = min(max(bisect_right(places, one(value)), 1), len(rows) - 1)
            rows = rows[i - 1 : i + 1]
        return max(((float(one(amount(row.U, value, self.unit))) / row.k, row.k) for _, row in rows), default=(0, 2))


class _PolynomialCurve(StandardCurve):
    def __init__(self, figures: StandardFigures, stated: Polynomial) -> None:
        x_unit, y_unit = parse_unit(stated.x_unit), parse_unit(stated.y_unit)
        if stated.x == stated.y:
            raise Unreadable("polynomial.y", f"x is the {stated.x}, so y must be something else")
        size, scale = max(len(stated.coefficients), 2), 1.0
        powers = np.pad(stated.coefficients, (0, size - len(stated.coefficients)))
        covariance = np.pad(stated.covariance, (0, size - len(stated.coefficients))) if _is_square(stated) else None
        if stated.y in ("correction", "error"):  # with x itself added, the curve runs between reading and value
            with in_field("polynomial.y_unit"):
                scale = float(ratio(y_unit, x_unit))
            powers *= scale if (stated.y == "correction") == (stated.x == "reading") else -scale
            powers[:2] += stated.origin, 1
            y_unit = x_unit
        self._inverted, self._u_common = stated.x == "value", stated.u_common * scale
        self.reading_unit, self.unit = (y_unit, x_unit) if self._inverted else (x_unit, y_unit)
        try:
            self._curve = Curve.from_coefficients(
                powers,
                None if covariance is None else covariance * scale**2,
                stated.low,
                stated.high,
                origin=stated.origin,
                dof=stated.dof or math.inf,
            )
            ends = self._curve.value([stated.low, stated.high]) if self._inverted else (stated.low, stated.high)
            self.readings = float(min(ends)), float(max(ends))
            self._at(self.readings[0])
        except CurveError as error:
            raise Unreadable(f"polynomial.{error.field or 'coefficients'}", error) from None
        super().__init__(figures)

    def _at(self, reading: float) -> _Found:
        curve = self._curve
        if not curve.covers(x := curve.inverse(reading) if self._inverted else reading):
            raise OutOfRange
        slope = float(curve.derivative(x))
        if self._inverted and not slope:
            raise CurveError("no_inverse", "", "The curve is flat at one end, so it has no inverse there.")
        per = abs(slope) if self._inverted else 1.0
        terms = (float(curve.u(x)) / per, curve.dof), (self._u_common / per, math.inf)
        return _Found(float(x), 1 / slope, terms) if self._inverted else _Found(float(curve.value(x)), slope, terms)


def _is_square(stated: Polynomial) -> bool:
    """False where there is no covariance."""
    size = len(stated.coefficients)
    if stated.covariance and {len(stated.covariance), *map(len, stated.covariance)} != {size}:
        raise Unreadable("polynomial.covariance", f"{size} coefficients need {size} rows of {size} numbers")
    return bool(stated.covariance)


class _ThermometerCurve(StandardCurve):
    reading_unit, unit = _OHM, _CELSIUS

    def __init__(self, figures: StandardFigures, stated: ThermometerCoefficients) -> None:
        self._in_readout = stated.in_readout
        with in_field("thermometer"):
            self._probe = (
                _cvd(stated)
                if figures.way == "cvd"
                else Its90Thermometer(stated.resistance, stated.deviations, stated.low, stated.high)
            )
            low, high, *_ = self._probe.range
            self.readings = self._probe.resistance(low), self._probe.resistance(high)
        super().__init__(figures)

    def _at(self, reading: float) -> _Found:
        t = self._probe.temperature(reading)
        return _Found(t, 1 / self._probe.slope(t))

    def _read_as(self, x: Value, name: str) -> tuple[_Found, Unit]:
        if not (self._in_readout and x.unit.is_temperature):
            return super()._read_as(x, name)
        if not self._probe.range.holds(t := float(one(x.on(_CELSIUS)))):
            raise ValueError(f"the certificate of {name} covers {self._probe.range}, and not {x.quantity()}")
        return _Found(t, 1.0), _CELSIUS


def _cvd(stated: ThermometerCoefficients) -> CvdThermometer:
    if stated.low is None or stated.high is None:
        raise ValueError("Callendar-Van Dusen coefficients need the range in which they were calibrated")
    for make, names in ((CvdThermometer, ("A", "B", "C")), (CvdThermometer.from_alpha, ("alpha", "delta", "beta"))):
        if set(stated.cvd) == set(names) or (set(stated.cvd) == set(names[:2]) and stated.low >= 0):
            first, second, third = (stated.cvd.get(name, 0.0) for name in names)
            return make(stated.resistance, first, second, third, stated.low, stated.high)
    raise ValueError("give A and B, or else α and δ. A range below 0 °C needs C or β too, also if it is 0")


def read_curve(figures: StandardFigures) -> StandardCurve:
    """Raises Unreadable, whose field is a path such as "polynomial.covariance"."""
    if figures.polynomial:
        return _PolynomialCurve(figures, figures.polynomial)
    assert figures.thermometer
    return _ThermometerCurve(figures, figures.thermometer)
