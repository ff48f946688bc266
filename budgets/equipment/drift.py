"""A standard's drift, fitted to its past certificates, and the values that it predicts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import localcontext
from math import isfinite

from budgets.models import StandardCertificate
from labcalc.engine.arithmetic import CONTEXT, exact
from labcalc.engine.curves import CertifiedValue, CurveError, Drift
from labcalc.engine.rounding import round_result, with_unit
from labcalc.engine.units.unit import Unit, parse_unit, ratio
from labcalc.procedures.standards import StandardFigures, StandardPoint, StandardUse
from labcalc.procedures.standards.curves import on_scale, read_curve
from labcalc.procedures.standards.data import CURVES
from labcalc.procedures.standards.points import ReadPoint, interpolated, read_point
from labcalc.procedures.standards.use import one
from labcalc.procedures.values import Value

# A table's first and last readings differ a little from year to year. Within this share of its span they are one point.
_SAME_END = exact(0.01)


@dataclass(frozen=True)
class ValueHistory:
    """One value of a standard over the years, all in `unit`."""

    name: str
    unit: Unit
    latest: StandardUse
    drift: Drift | None  # None with fewer than two certificates that give it

    def predicted(self, day: date) -> tuple[str, str]:
        """The value and U, rounded."""
        assert self.drift
        found = self.drift.predict(day)
        rounded = round_result(float(found.value), found.U)
        return rounded.value, rounded.U


def since_adjustment(certificate: StandardCertificate) -> list[StandardCertificate]:
    """It and those before it, newest first, as far back as the last adjustment."""
    found = [certificate]
    earlier = certificate.standard.standard_certificates.filter(
        correction=None, calibrated_on__lt=certificate.calibrated_on
    )
    for each in earlier.prefetch_related("values"):
        if found[-1].was_adjusted:
            break
        found.append(each)
    return found


def histories(certificate: StandardCertificate) -> list[ValueHistory]:
    """For each piece or row of the certificate in order; for a curve, at its ends and its middle."""
    with localcontext(CONTEXT):
        past = [(each.calibrated_on, _Certified(each.figures)) for each in since_adjustment(certificate)]
        found = []
        for name, unit, reading, latest in past[0][1].places():
            uses = [(day, use) for day, each in past[1:] if (use := each.at(name, unit, reading))]
            values = [CertifiedValue(day, float(x.value), float(x.u)) for day, x in [(past[0][0], latest), *uses]]
            found.append(ValueHistory(name, unit, latest, _fitted(values)))
        return found


def _fitted(values: Sequence[CertifiedValue]) -> Drift | None:
    with suppress(CurveError):
        return Drift(values)
    return None


def predicted_points(certificate: StandardCertificate, day: date) -> tuple[StandardPoint, ...]:
    """A prediction's U takes the place of the certificate's and of the drift limit. Raises ValueError."""
    figures, standard = certificate.figures, certificate.standard
    if not figures.points:
        raise ValueError(f"only values and tables can be predicted, and the certificate of {standard} has neither")
    found = histories(certificate)
    if not any(history.drift for history in found):
        raise ValueError(
            f"the drift of {standard} is not known yet. It takes two certificates with the same labels and with U, "
            "and no adjustment between them"
        )
    return tuple(_predicted(*pair, day, parse_unit(figures.unit)) for pair in zip(figures.points, found, strict=True))


def _predicted(point: StandardPoint, history: ValueHistory, day: date, bare: Unit) -> StandardPoint:
    if not history.drift:  # a piece that joined the set lately keeps its certified value and its drift limit
        return point
    found, unit = history.drift.predict(day), history.unit
    # As a bare number where the value is a ratio: "0.1 %" on a value in % could be relative.
    U = f"{found.U:.6g} {unit}" if unit.dimension else f"{found.U * float(ratio(unit, bare) if bare.powers else 1):.6g}"
    return StandardPoint(
        label=point.label or (point.value if not point.nominal else ""),
        nominal=point.nominal,
        value=with_unit(history.predicted(day)[0], str(unit)),
        U=U,
        k=found.k,
        dof=found.dof if isfinite(found.dof) else None,
        mpe=point.mpe,
    )


class _Certified:
    """One certificate's values, whichever way it states them."""

    def __init__(self, figures: StandardFigures) -> None:
        self.way, self.curve = figures.way, read_curve(figures) if figures.way in CURVES else None
        self.points = [read_point(point, parse_unit(figures.unit)) for point in figures.points]
        self.by_name: dict[str, list[ReadPoint]] = {}
        for point in self.points:
            self.by_name.setdefault(_key(point.stated.name), []).append(point)

    def places(self) -> Iterator[tuple[str, Unit, Value | None, StandardUse]]:
        for point in self.points:
            unit = point.value.unit
            yield point.stated.name, unit, point.nominal if self.way == "table" else None, point.use(unit)
        if curve := self.curve:
            low, high = curve.readings
            for share in (0.05, 0.5, 0.95):  # inside the ends, which move as the standard drifts
                reading = on_scale(float(f"{low + share * (high - low):.6g}"), curve.reading_unit)
                with suppress(ValueError):
                    yield str(reading.quantity()), curve.unit, reading, curve.at(reading, curve.unit, "")

    def at(self, name: str, unit: Unit, reading: Value | None) -> StandardUse | None:
        with suppress(ValueError):
            if reading is None:
                (point,) = self.by_name.get(_key(name), [])
                return point.use(unit)
            return self.curve.at(reading, unit, "") if self.curve else self._in_table(reading, unit)
        return None

    def _in_table(self, reading: Value, unit: Unit) -> StandardUse:
        rows = [p for p in self.points if p.nominal and p.value.unit.dimension == unit.dimension]
        places = [one(p.nominal.on(reading.unit)) for p in rows if p.nominal]
        if one(reading) in places:  # a row's own U, which interpolating would exchange for a neighbour's
            return rows[places.index(one(reading))].use(unit)
        nearest = min(max(one(reading), min(places)), max(places))
        beyond = one(reading) - nearest
        if abs(beyond) > _SAME_END * (max(places) - min(places)):
            raise ValueError("outside the table")
        use = interpolated(rows, reading._replace(numbers=(nearest,)), unit, "")
        assert use.sensitivity
        return replace(use, value=use.value + beyond * one(use.sensitivity))


def _key(name: str) -> str:
    return "".join(name.casefold().replace(",", ".").split())
