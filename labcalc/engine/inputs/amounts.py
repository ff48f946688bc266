"""Amounts such as "0.1 µm" or "0.5 %", turned into plain numbers in their input's unit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from labcalc.engine.arithmetic import CONTEXT, exact
from labcalc.engine.errors import Answer, BudgetError, BudgetWarning, Keys, Question, Remark, Severity, path_of
from labcalc.engine.inputs.curves import BudgetCurve
from labcalc.engine.schema.checking import refuse
from labcalc.engine.schema.fields import Part, split_amount
from labcalc.engine.units.amount import (
    Ways,
    as_difference,
    as_fraction,
    comma_readings,
    limit_readings,
    other_readings,
    written,
)
from labcalc.engine.units.amount import is_relative as is_relative
from labcalc.engine.units.table import ANGLES
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, parse_unit, ratio

_NEVER_RELATIVE = ("step", "range", "low", "high", "mode")
_LEAST_PERCENTAGE = Decimal("1e-4")  # a smaller number of percent would be below 1 ppm, which no data sheet writes so


def rewritten(keys: Keys, ways: Ways) -> list[Answer]:
    """Each reading of the amount at `keys`, as an answer."""
    return [Answer(meaning, f"write “{text}”", {keys: _as_field(text)}) for meaning, text in ways]


def _as_field(text: str) -> float | str:
    number, unit = split_amount(text)
    return text if unit else number


@dataclass
class Amounts:
    """The fields of one source, read in the light of its input."""

    stated: Part
    keys: Keys
    label: str
    unit: Unit
    remarks: list[Remark]
    value: Decimal | None = None
    decimal_mark: str = "."
    curves: Mapping[str, BudgetCurve | None] | None = None  # by name_key; None for one that was refused
    resolution: float = 0.0  # the step that the input states; 0 if none

    @property
    def path(self) -> str:
        return path_of(self.keys)

    def refuse(self, field: str, message: str) -> BudgetError:
        return refuse(f"{self.path}.{field}" if field else self.path, f"{self.label}: {message}.")

    def warn(self, code: str, field: str, message: str, severity: Severity = "warning") -> None:
        self.remarks.append(BudgetWarning(code, f"{self.path}.{field}", f"{self.label}: {message}", severity))

    def ask(self, code: str, field: str, asks: str, answers: Iterable[Answer]) -> Question:
        self.remarks.append(question := Question.of(code, f"{self.path}.{field}", f"{self.label}: {asks}", answers))
        return question

    def answer(self, meaning: str, action: str, **fields: Any) -> Answer:
        return Answer(meaning, action, {(*self.keys, field): value for field, value in fields.items()})

    def _ask_which(self, field: str, ways: Ways) -> Question | None:
        if not ways:
            return None
        typed = getattr(self.stated, field)
        asks = f"“{typed}” can be read in two ways" + (f" on a value in {self.unit}." if self.unit.powers else ".")
        return self.ask("unit_scale", field, asks, rewritten((*self.keys, field), ways))

    def _read(self, field: str) -> tuple[Decimal, Unit | None]:
        typed = getattr(self.stated, field) or 0.0
        number, text = split_amount(typed)
        if isinstance(typed, str) and (ways := comma_readings(typed, self.decimal_mark)):
            self.ask("unit_scale", field, f"“{typed}” can be read in two ways.", rewritten((*self.keys, field), ways))
        return exact(number), None if text is None else parse_unit(text)

    def _unfit(self, field: str, error: UnitError, target: Unit) -> BudgetError:
        hint = "; give the input a unit" if not target.powers else ""
        return self.refuse(field, f"{field} is “{getattr(self.stated, field)}”, but {error}{hint}")

    def _converted(self, field: str, target: Unit) -> Decimal:
        number, unit = self._read(field)
        try:
            return number if unit is None else CONTEXT.multiply(number, ratio(unit, target))
        except UnitError as error:
            raise self._unfit(field, error, target) from None

    def decimal(self, field: str) -> Decimal:
        """An amount, converted as a difference; 0 if it is not given."""
        number, unit = self._read(field)
        if unit is None:
            return number
        fraction, question = as_fraction(number, unit, self.unit), None
        if fraction is not None or field not in _NEVER_RELATIVE:
            question = self._ask_which(field, other_readings(number, unit, self.unit, self.value))
        if fraction is None:
            try:
                return as_difference(number, unit, self.unit)
            except UnitError as error:
                raise BudgetError([question]) if question else self._unfit(field, error, self.unit) from None
        if self.value is None:
            raise self.refuse(field, f"{field} gives the input its value, so it cannot be a fraction of that value")
        return self.of_value(field, fraction)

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
        if unit is None and number >= _LEAST_PERCENTAGE:
            ways = [("it is a percentage", written(number, "%")), ("it is a fraction", written(100 * number, "%"))]
            self.ask("unit_scale", field, f"{field} has no unit.", rewritten((*self.keys, field), ways))
        if unit is not None and (unit.dimension or unit.has(ANGLES)):
            raise self.refuse(field, f"{field} must be a fraction, such as “0.05 %” or “20 ppm”")
        return self._converted(field, NO_UNIT)

    def ask_about_level(self, field: str) -> None:
        """A data sheet's percentage of a reading in dBm is of the power or the amplitude, never of the decibels."""
        if not self.unit.level_symbol:
            return
        answers = []
        for meaning, text in other_readings(100 * self.fraction(field), parse_unit("% of value"), self.unit, None):
            plus = written(exact(split_amount(text)[0]) + self.decimal("plus"), "dB")
            answers.append(self.answer(meaning, f"give “{plus}” as the constant part", plus=plus, **{field: None}))
        if answers:
            self.ask("unit_scale", field, f"{field} can be read in two ways on a level in {self.unit}.", answers)

    def ends(self) -> tuple[Decimal, Decimal]:
        """The limits low and high."""
        low, high = self.decimal("low"), self.decimal("high")
        if low > high:
            raise self.refuse("high", "the upper limit, high, is below the lower limit, low")
        if low != high.copy_negate():
            ends = {(*self.keys, field): self._read(field) for field in self._limit_fields()}
            if answers := limit_answers(ends, self.unit):
                self.ask("temperature_scale", "low", f"a limit has another zero than {self.unit}.", answers)
        return low, high

    def _limit_fields(self) -> list[str]:
        return [name for name in ("low", "high", "mode") if getattr(self.stated, name, None) is not None]


def limit_answers(ends: dict[Keys, tuple[Decimal, Unit | None]], own: Unit) -> list[Answer]:
    """For limits on another temperature scale: both as temperatures, or both as differences."""
    ways = {keys: found for keys, (x, unit) in ends.items() if unit and (found := limit_readings(x, unit, own))}
    return [
        Answer(
            each[0][0],
            "write " + " and ".join(f"“{text}”" for _, text in each),
            dict(zip(ways, (text for _, text in each), strict=True)),
        )
        for each in zip(*ways.values(), strict=True)
    ]
