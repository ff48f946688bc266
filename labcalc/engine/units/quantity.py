"""A number with its unit, as a cell holds it."""

from dataclasses import dataclass

from labcalc.engine import limits
from labcalc.engine.rounding import round_like, with_unit
from labcalc.engine.units.numbers import read_unambiguous
from labcalc.engine.units.unit import Unit, UnitError, convert, parse_unit


@dataclass(frozen=True)
class Quantity:
    number: float
    unit: Unit

    @classmethod
    def read(cls, text: str, unit: Unit, decimal_mark: str = ",") -> "Quantity":
        """`unit` is that of a bare number, and `decimal_mark` the lab's. Raises ValueError with the cause."""
        written = read_unambiguous(text, decimal_mark)
        number, typed = written.finite(), written.unit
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
        return with_unit(round_like(self.number, 0), str(self.unit))
