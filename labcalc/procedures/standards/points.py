"""A certificate's points: the pieces of a set, or the rows of a table of corrections."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from labcalc.engine.arithmetic import ZERO, exact
from labcalc.engine.units.amount import as_difference, is_relative, other_readings
from labcalc.engine.units.numbers import Ambiguous
from labcalc.engine.units.unit import Unit
from labcalc.procedures.standards.data import StandardPoint
from labcalc.procedures.standards.use import StandardUse, amount, has_unit, in_field, one, read
from labcalc.procedures.values import Value, number


class ReadPoint(NamedTuple):
    """U, drift and MPE are in the value's unit."""

    stated: StandardPoint
    nominal: Value | None  # it may be of another quantity, such as the frequency of a calibration factor
    value: Value
    U: Value
    drift: Value
    mpe: Value

    def use(self, unit: Unit, position: int = 0) -> StandardUse:
        value, point = self.value.on(unit), self.stated
        U, drift, mpe = (one(x.to(unit)) for x in (self.U, self.drift, self.mpe))
        nominal = one(self.nominal.on(unit)) if self.nominal and self.nominal.unit.dimension == unit.dimension else None
        return StandardUse(
            one(value),
            nominal,
            U,
            U / exact(point.k),
            drift,
            mpe if point.mpe else None,
            value.step,
            pieces=((position, point.name),),
            dof=point.dof or math.inf,
        )


def read_point(point: StandardPoint, bare: Unit, *, difference: bool = False) -> ReadPoint:
    """Raises Unreadable."""
    with in_field("nominal"):
        nominal = read(point.nominal, bare) if point.nominal else None
    with in_field("value"):
        value = read(point.value, bare, difference=difference) if point.value else nominal
    assert value is not None
    bare = bare if bare.powers else value.unit
    if point.correction:
        with in_field("correction"):
            value = _corrected(value, point.correction, bare)
    amounts = []
    for field in ("U", "drift", "mpe"):
        with in_field(field):
            amounts.append(amount(getattr(point, field), value, bare))
    return ReadPoint(point, nominal, value, *amounts)


def _corrected(nominal: Value, text: str, bare: Unit) -> Value:
    stated, size = read(text, bare, difference=True), one(nominal)
    if has_unit(text) and (ways := other_readings(one(stated), stated.unit, nominal.unit, abs(size))):
        raise Ambiguous(text, ways)
    if is_relative(stated.unit, nominal.unit):
        times = stated.unit.factor * size
        change, step = one(stated) * times, (stated.step or ZERO) * abs(times)
    else:
        change, step = (as_difference(x, stated.unit, nominal.unit) for x in (one(stated), stated.step or ZERO))
    return nominal._replace(numbers=(size + change,), step=min(nominal.step or ZERO, step))


def combined(pieces: Sequence[StandardUse]) -> StandardUse:
    """A set. The pieces' errors are correlated, so their uncertainties add linearly."""

    def total(field: str) -> Decimal | None:
        parts = [getattr(piece, field) for piece in pieces]
        return None if None in parts else sum(parts, ZERO)

    value, U, u, drift = (total(field) or ZERO for field in ("value", "U", "u", "drift"))
    step = min((piece.step or ZERO for piece in pieces), default=Decimal(1))
    traced = tuple(x for piece in pieces for x in piece.pieces)
    dof = min((piece.dof for piece in pieces), default=math.inf)
    return StandardUse(value, total("nominal"), U, u, drift, total("mpe"), step, pieces=traced, dof=dof)


def interpolated(points: Sequence[ReadPoint], x: Value, unit: Unit, name: str) -> StandardUse:
    """At the standard's own reading, with the larger neighbour's U. Raises ValueError."""
    usable = [(p.nominal, p) for p in points if p.nominal and p.nominal.unit.dimension == x.unit.dimension]
    rows = sorted(((one(nominal.on(x.unit)), p) for nominal, p in usable), key=lambda row: row[0])
    readings, at = [reading for reading, _ in rows], one(x)
    if len(rows) < 2 or len(set(readings)) < len(rows):
        raise ValueError(f"the table of {name} needs two or more rows of this quantity, each at a reading of its own")
    if not readings[0] <= at <= readings[-1]:
        first, last = (number(each, x.unit).quantity() for each in (readings[0], readings[-1]))
        raise ValueError(f"the certificate of {name} covers {first} to {last}, and not {x.quantity()}")
    i = min(bisect_right(readings, at), len(rows) - 1)
    (a, below), (b, above) = ((reading, p.use(unit)) for reading, p in rows[i - 1 : i + 1])
    wider, rise = max(below, above, key=lambda use: use.u), above.value - below.value
    return StandardUse(
        below.value + rise * (at - a) / (b - a),
        one(x.on(unit)) if x.unit.dimension == unit.dimension else None,
        wider.U,
        wider.u,
        max(below.drift, above.drift),
        wider.mpe,
        pieces=((0, ""),),
        dof=wider.dof,
        sensitivity=number(rise / (b - a), unit * x.unit**-1),
    )
