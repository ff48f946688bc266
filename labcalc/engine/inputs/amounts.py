"""Amounts such as "0.1 µm" or "0.5 %", turned into plain numbers in their input's unit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from labcalc.engine.arithmetic import CONTEXT, exact
from labcalc.engine.errors import BudgetError, BudgetWarning, Severity
from labcalc.engine.schema.checking import refuse
from labcalc.engine.schema.fields import Part, split_amount
from labcalc.engine.units.amount import is_relative
from labcalc.engine.units.table import ANGLES
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, parse_unit, ratio, same_size

_PERCENTS = ("%", "%RH", "%vol")
_COMMA_EITHER_WAY = re.compile(r"[\s±+−-]*[1-9]\d{0,2},000(?![\d,.])")


@dataclass
class Amounts:
    """The fields of one source, read in the light of its input."""

    stated: Part
    path: str
    label: str
    unit: Unit
    warnings: list[BudgetWarning]
    value: Decimal | None = None
    resolution: float = 0.0  # the step that the input states; 0 if none

    def refuse(self, field: str, message: str) -> BudgetError:
        return refuse(f"{self.path}.{field}" if field else self.path, f"{self.label}: {message}.")

    def warn(self, code: str, field: str, message: str, severity: Severity = "warning") -> None:
        self.warnings.append(BudgetWarning(code, f"{self.path}.{field}", f"{self.label}: {message}", severity))

    def _read(self, field: str) -> tuple[Decimal, Unit | None]:
        typed = getattr(self.stated, field) or 0.0
        number, text = split_amount(typed)
        if isinstance(typed, str) and _COMMA_EITHER_WAY.match(typed):
            self.warn("unit_scale", field, f"the comma in “{typed}” is read as a decimal mark, so that is {number:g}.")
        return exact(number), None if text is None else parse_unit(text)

    def _converted(self, field: str, target: Unit) -> Decimal:
        number, unit = self._read(field)
        try:
            return number if unit is None else CONTEXT.multiply(number, ratio(unit, target))
        except UnitError as error:
            hint = "; give the input a unit" if not target.powers else ""
            raise self.refuse(field, f"{field} is “{getattr(self.stated, field)}”, but {error}{hint}") from None

    def decimal(self, field: str) -> Decimal:
        """An amount, converted as a difference; 0 if it is not given."""
        number, unit = self._read(field)
        if unit is not None and is_relative(unit, self.unit):
            if self.value is None:
                raise self.refuse(field, f"{field} gives the input its value, so it cannot be a fraction of that value")
            return self.of_value(field, CONTEXT.multiply(number, unit.factor))
        if (
            unit is not None
            and not self.unit.powers
            and not same_size(unit, NO_UNIT)
            and unit.has((*ANGLES, *_PERCENTS))
        ):
            raise self.refuse(field, f"{field} is in {unit}, but the input has no unit; give it one")
        return self._converted(field, self.unit)

    def of_value(self, field: str, fraction: Decimal) -> Decimal:
        if fraction and not self.value:
            has_floor = field == "of_reading" and self.stated.given("of_range", "digits", "plus")
            self.warn(
                "relative_to_zero",
                field,
                f"{field} is a fraction of this input's value, which is 0, so it adds nothing. If it is a fraction "
                "of another input's value, move the source to that input.",
                "note" if has_floor else "warning",
            )
        return CONTEXT.multiply(fraction, (self.value or Decimal(0)).copy_abs())

    def __getitem__(self, field: str) -> float:
        return float(self.decimal(field))

    def measured_in(self, field: str, unit: str) -> float:
        """A time or a frequency, which has nothing to do with the input's unit."""
        return float(self._converted(field, parse_unit(unit)))

    def fraction(self, field: str) -> Decimal:
        number, unit = self._read(field)
        if unit is None and number:
            share = f"{float(number) * 100:g} %"
            self.warn(
                "unit_scale", field, f"{field} has no unit, so it is a fraction, {share}. Add % if that was meant."
            )
        if unit is not None and (unit.dimension or unit.has(ANGLES)):
            raise self.refuse(field, f"{field} must be a fraction, such as “0.05 %” or “20 ppm”")
        return self._converted(field, NO_UNIT)

    def ends(self) -> tuple[Decimal, Decimal]:
        """The limits low and high."""
        low, high = self.decimal("low"), self.decimal("high")
        for field in ("low", "high"):
            unit = self._read(field)[1]
            other_zero = unit is not None and unit.symbol in ("K", "°C", "°F") and unit.scale != self.unit.scale
            if other_zero and low != high.copy_negate():
                self.warn(
                    "temperature_scale",
                    field,
                    f"{field} in {unit} is converted to {self.unit} as a difference, with no offset. "
                    f"If it is a temperature reading, state it in {self.unit}.",
                )
        if low > high:
            raise self.refuse("high", "the upper limit, high, is below the lower limit, low")
        return low, high
