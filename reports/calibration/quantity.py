"""A number with its unit, as a cell holds it."""

from dataclasses import dataclass

from labcalc.engine import limits
from labcalc.engine.rounding import with_unit
from labcalc.engine.units.numbers import parse_quantity
from labcalc.engine.units.unit import Unit, UnitError, convert, parse_unit
from reports.certificate.content import plain


@dataclass(frozen=True)
class Quantity:
    number: float
    unit: Unit

    @classmethod
    def read(cls, text: str, unit: Unit) -> "Quantity":
        """`unit` is that of a bare number. Raises ValueError with the cause."""
        number, typed = parse_quantity(text)
        if number and not limits.SMALLEST <= abs(number) <= limits.LARGEST:
            raise ValueError(f"“{text[:40]}” is too large or too small a number")
        try:
            return cls(number, parse_unit(typed) if typed else unit)
        except UnitError as error:
            raise ValueError(f"“{text.strip()[:40]}” is not a number with a unit: {error}") from None

    def to(self, unit: Unit, *, difference: bool = False) -> float:
        """Raises ValueError if the units do not convert."""
        return convert(self.number, self.unit, unit, difference=difference)

    def fits(self, unit: Unit) -> bool:
        try:
            self.to(unit)
        except ValueError:
            return False
        return True

    def __str__(self) -> str:
        return with_unit(plain(self.number), str(self.unit))
