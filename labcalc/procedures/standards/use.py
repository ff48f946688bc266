"""What a standard gives at one point, and reading the figures on its certificate."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal

from labcalc.engine.arithmetic import ZERO
from labcalc.engine.units.amount import amount_on
from labcalc.engine.units.numbers import read_unambiguous
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import Unit
from labcalc.procedures.values import Value, number, read_value


@dataclass(frozen=True)
class StandardUse:
    """All in the unit that was asked for."""

    value: Decimal
    nominal: Decimal | None
    U: Decimal  # or a specification's limit
    u: Decimal
    drift: Decimal = ZERO
    mpe: Decimal | None = None
    step: Decimal | None = None  # of the value's last digit, unless it was interpolated
    rectangular: bool = False
    pieces: tuple[tuple[int, str], ...] = ()  # each standard's position in its role, and the label that was used
    dof: float = math.inf
    sensitivity: Value | None = None  # of the value to the standard's reading, where a table or a curve gives it


class Unreadable(ValueError):
    """A fault in one field of a certificate's line or curve."""

    def __init__(self, field: str, cause: object) -> None:
        super().__init__(str(cause))
        self.field, self.ways = field, getattr(cause, "ways", [])  # as in Ambiguous


@contextmanager
def in_field(field: str) -> Iterator[None]:
    try:
        yield
    except Unreadable:
        raise
    except ValueError as error:
        raise Unreadable(field, error) from None


def read(text: str, unit: Unit, *, difference: bool = False) -> Value:
    """A certificate's numbers were checked when they were entered, so a comma in one is a decimal mark."""
    return read_value(text, unit, ",", difference=difference)


def one(x: Value) -> Decimal:
    return x.one() or ZERO


def has_unit(text: str) -> bool:
    return bool(read_unambiguous(text, ",").unit)


def amount(text: str, of: Value, bare: Unit) -> Value:
    """A U or a limit, which may be a fraction of the value `of`, in that value's unit."""
    if text and has_unit(text):
        found = number(amount_on(text, Quantity(float(one(of)), of.unit), ","), of.unit)
    else:
        found = read(text or "0", bare, difference=True).to(of.unit)
    if one(found) < 0 or (text and read_unambiguous(text, ",").negative):
        raise ValueError(f"“{text}” cannot be negative")
    return found
