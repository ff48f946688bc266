"""Where a formula's names lead: to its row, to its section's fields, to the procedure's, or to another section.

Each value is worked out when it is first asked for, so a procedure may name things in any order.
"""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeVar

from labcalc.engine.errors import BudgetWarning
from labcalc.engine.units.unit import Unit, parse_unit
from labcalc.procedures import formulas
from labcalc.procedures.capability import Capability, read_capability
from labcalc.procedures.fields import Cells, Fault, located
from labcalc.procedures.item import known_item_value
from labcalc.procedures.procedure import Variable
from labcalc.procedures.standards import StandardsInRole, StandardUse
from labcalc.procedures.values import BLANK, Value, number, pooled, read_value
from labcalc.procedures.worksheet import Worksheet

Found = TypeVar("Found")
STANDARD_PARTS = ("nominal", "correction", "U", "u", "drift", "mpe", "sensitivity")


class Context:
    """What all the scopes of one worksheet share."""

    def __init__(self, worksheet: Worksheet) -> None:
        self.worksheet, self.decimal_mark = worksheet, worksheet.decimal_mark
        self.faults: dict[Fault, None] = {}
        self.warnings: dict[BudgetWarning, None] = {}
        self._standards: dict[tuple[str, Unit, bool], StandardsInRole] = {}

    @cached_property
    def scope(self) -> list[Capability]:
        """The lab's capabilities. Raises Fault."""
        lines = []
        for i, line in enumerate(self.worksheet.capabilities):
            try:
                lines.append(read_capability(line))
            except Fault as fault:
                raise Fault(
                    f"capabilities[{i}].{fault.problem.path}", f"The capability “{line.service}”: {fault}"
                ) from None
        return lines

    def warn(self, code: str, path: str, message: str) -> None:
        self.warnings[BudgetWarning(code, path, message)] = None

    def standards(self, role: str, unit: Unit, difference: bool) -> StandardsInRole:
        """Raises Fault."""
        if (role, unit, difference) not in self._standards:
            title = next(x.title for x in self.worksheet.procedure.standards if x.name == role)
            if not (chosen := self.worksheet.standards.get(role)):
                raise Fault(f"standards.{role}", f"Choose the standard: {title}", "missing")
            with located(f"standards.{role}"):
                self._standards[role, unit, difference] = StandardsInRole(chosen, unit, difference=difference)
        return self._standards[role, unit, difference]


class Scope:
    """Variables with their cells. A Fault that a value raises is noted in the context, and raised again when asked."""

    def __init__(
        self, context: Context, parent: "Scope | None", variables: dict[str, Variable], cells: Cells, path: str
    ) -> None:
        self.context, self.parent, self.variables, self.cells, self.path = context, parent, variables, cells, path
        self.unit: Unit = parent.unit if parent else parse_unit(context.worksheet.procedure.unit)  # formulas work in it
        self.uses: dict[str, StandardUse] = {}
        self._known: dict[str, Any] = {}  # None while it is being worked out
        self._read: dict[tuple[str, tuple[str, ...]], list[Value]] = {}

    @property
    def shown_unit(self) -> Unit:
        """Of bare numbers, and of what is printed."""
        return self.parent.shown_unit if self.parent else self.unit

    def unit_of(self, variable: Variable) -> Unit:
        return parse_unit(variable.unit) if variable.unit else self.unit

    def shown_unit_of(self, variable: Variable) -> Unit:
        return parse_unit(variable.unit) if variable.unit else self.shown_unit

    def __getitem__(self, name: str) -> Value:
        if isinstance(known := self._known.get(name), Value):
            return known
        if name in self.variables:
            return self.once(name, lambda: self._value(self.variables[name]))
        head, _, part = name.partition(".")
        if head in self.variables and part in STANDARD_PARTS:
            return self.once(name, lambda: self._of_standard(self.variables[head], part))
        return self.outside(name)

    def outside(self, name: str) -> Value:
        if self.parent is None:
            raise ValueError(f"{name} is not known here")
        return self.parent[name]

    def uncertainty_of(self, name: str) -> Value:
        raise ValueError("u(…) belongs in a column of a section with a budget")

    def warn_of_range(self, message: str) -> None:
        self.context.warn("extrapolation", self.path, message)

    def once(self, name: str, work: Callable[[], Found]) -> Found:
        if name not in self._known:
            self._known[name] = None
            try:
                self._known[name] = work()
            except Fault as fault:
                self._known[name] = fault
                self.context.faults[fault] = None
        if (known := self._known[name]) is None:
            formula = self.variables[name].formula if name in self.variables else ""
            raise Fault(self.path, f"The procedure goes in a circle: {name} depends on itself", "formula", formula)
        if isinstance(known, Fault):
            raise known.with_traceback(None)
        return known

    def or_blank(self, name: str) -> Value:
        """For whatever goes on although this value has a fault, which is noted and so stops the certificate."""
        try:
            return self[name]
        except Fault as fault:
            self.context.faults[fault] = None
            return BLANK

    def evaluate(self, formula: str, subject: str, unit: Unit | None = None) -> Value:
        """Raises Fault. `subject` says whose formula it is."""
        try:
            found = formulas.evaluate(formula, self)
            return found if unit is None else found.to(unit)
        except (ValueError, ArithmeticError) as error:
            cause = error if isinstance(error, ValueError) else "it gives too large a number"
            message = f"The formula of {subject} cannot be worked out: {cause}"
            raise Fault(self.path, message, "formula", formula) from None

    def holds(self, formula: str, subject: str) -> bool | None:
        """Whether a condition holds for every item; None where it has nothing to judge."""
        found = self.evaluate(formula, subject)
        return None if found.is_blank else all(found.present)

    def applies(self, variable: Variable) -> bool:
        return not variable.when or bool(self.holds(variable.when, f"when “{variable.heading}” applies"))

    def place(self, variable: Variable) -> str:
        return f"{self.path}.fields.{variable.name}".lstrip(".")

    def typed(self, variable: Variable) -> tuple[str, ...] | None:
        """None for an empty cell. An empty list is the empty set of a standard's pieces."""
        cell = self.cells.get(variable.name)
        return cell if cell is not None and (any(cell) or (not cell and variable.kind == "standard")) else None

    def excluded(self, variable: Variable) -> Iterable[int]:
        return ()

    def with_role(self, role: str) -> Value:
        """The nearest variable that has this role."""
        for variable in self.variables.values():
            if variable.role == role:
                return self[variable.name]
        return self.parent.with_role(role) if self.parent else BLANK

    def use_of(self, name: str) -> StandardUse:
        """Of a standard's variable that has been worked out, here or further out."""
        return self.uses[name] if name in self.uses or self.parent is None else self.parent.use_of(name)

    def stated_resolution(self) -> Value:
        return known_item_value(self.context.worksheet.item, "resolution", self.context.decimal_mark)

    def _value(self, variable: Variable) -> Value:
        cell, subject = self.typed(variable), f"“{variable.heading}”"
        if not self.applies(variable):
            if cell and variable.kind in ("value", "readings"):
                message = f"{subject} is filled in, but is not part of the calibration as it is chosen. Clear it"
                raise Fault(self.place(variable), message)
            return BLANK
        if variable.kind == "formula":
            return self._worked_out(variable, variable.formula)
        if variable.kind == "standard":
            return self._standard(variable, cell)
        if cell is None and variable.default.startswith("="):
            return self._worked_out(variable, variable.default[1:])
        cell = cell or ((variable.default,) if variable.default else None)
        if cell is None:
            return self._left_empty(variable)
        if variable.kind == "text":
            return Value((None,), text="; ".join(cell))
        if variable.kind == "choice":
            fits = [x for x in variable.options if x == cell[0]] or [
                x for x in variable.options if x.casefold() == cell[0].casefold()
            ]
            if len(set(fits)) != 1:
                raise Fault(self.place(variable), f"{subject} must be one of: {'; '.join(variable.options)}")
            return Value((Decimal(variable.options.index(fits[0]) + 1),), text=fits[0])
        return self._readings(variable, cell)

    def _left_empty(self, variable: Variable) -> Value:
        if variable.role == "resolution" and not (stated := self.stated_resolution()).is_blank:
            with located(self.place(variable), "The item's resolution: "):
                return stated.to(self.unit_of(variable))
        if not variable.optional:
            raise Fault(self.place(variable), f"“{variable.heading}” is missing", "missing")
        return BLANK

    def _worked_out(self, variable: Variable, formula: str) -> Value:
        unit, found = self.unit_of(variable), self.evaluate(formula, f"“{variable.heading}”")
        on_scale = unit.is_temperature and not variable.difference
        with located(self.path, f"The formula of “{variable.heading}” does not suit its unit: ", formula):
            found = found.on(unit) if on_scale else found.to(unit)
        return Value(found.numbers, unit, found.step, on_scale)

    def read(self, variable: Variable, cell: tuple[str, ...]) -> list[Value]:
        """Each reading in the unit that it was typed in, whether or not it is excluded. Raises Fault."""
        if (variable.name, cell) not in self._read:
            self._read[variable.name, cell] = self._read_cell(variable, cell)
        return self._read[variable.name, cell]

    def _read_cell(self, variable: Variable, cell: tuple[str, ...]) -> list[Value]:
        bare, readings, faults = self.shown_unit_of(variable), [], []
        for i, text in enumerate(cell):
            try:
                for part in text.split(";") if text else ("",):
                    x = (
                        read_value(part, bare, self.context.decimal_mark, difference=variable.difference)
                        if part.strip()
                        else BLANK
                    )
                    x.to(bare)
                    readings.append(x)
            except ValueError as error:
                faults.append(Fault(f"{self.place(variable)}[{i}]", str(error)))
        if faults:
            self.context.faults |= dict.fromkeys(faults)
            raise faults[0]
        return readings

    def _readings(self, variable: Variable, cell: tuple[str, ...]) -> Value:
        unit, place = self.unit_of(variable), self.place(variable)
        readings = [x.on(unit) for x in self.read(variable, cell)]
        for index in self.excluded(variable):
            if index >= len(readings) or readings[index].is_blank:
                raise Fault(place, f"Reading {index + 1} of “{variable.heading}” is excluded, but there is none")
            readings[index] = BLANK
        # A series is padded, so that a lone reading is not paired with every reading of another.
        found = pooled(readings + [BLANK] * (min(variable.count, 2) - len(readings)))._replace(unit=unit)
        if len(found.present) < variable.least:
            raise Fault(place, f"“{variable.heading}” needs at least {variable.least} readings", "missing")
        if variable.most and len(found.present) > variable.most:
            raise Fault(
                place, f"“{variable.heading}” takes at most {variable.most}, and has {len(found.present)} numbers"
            )
        return found

    def _standard(self, variable: Variable, cell: tuple[str, ...] | None) -> Value:
        unit, subject = self.unit_of(variable), f"“{variable.heading}”"
        if variable.optional and not self.context.worksheet.standards.get(variable.standard):
            return BLANK
        standards = self.context.standards(variable.standard, unit, variable.difference)
        at = self.evaluate(variable.at, f"where {subject} is read") if variable.at and cell is None else BLANK
        frequency = self.evaluate(variable.frequency, f"the frequency of {subject}") if variable.frequency else None
        with located(self.place(variable)):
            if not at.is_blank and (not variable.default or standards.has(at)):
                use = standards.at(at, variable.function, frequency)
            elif cell is not None or variable.default:
                named = (variable.default,) if cell is None else cell
                use = standards.named(named, self.shown_unit_of(variable), self.context.decimal_mark)
                if not at.is_blank:
                    message = f"{standards} has no value for {at.quantity()}, so that of “{variable.default}” is used."
                    self.context.warn("other_value", self.path, f"{message} Check that it holds at this point.")
            else:
                return self._left_empty(variable)
        self.uses[variable.name] = use
        text = " + ".join(label for _, label in use.pieces if label)
        return Value((use.value,), unit, use.step, unit.is_temperature and not variable.difference, text=text)

    def _of_standard(self, variable: Variable, part: str) -> Value:
        whole, use = self[variable.name], self.uses.get(variable.name)
        if use is None:
            return BLANK
        size = getattr(use, "nominal" if part == "correction" else part)
        if size is None:
            what = {"mpe": "MPE", "sensitivity": "table or curve, and so no sensitivity,"}.get(part, "nominal value")
            message = f"The standard's record gives no {what} for “{whole.text}”. Add it there by correcting the entry"
            raise Fault(self.place(variable), message)
        if part == "sensitivity":
            return size
        if part == "nominal":
            step = Decimal(1).scaleb(min(int((size.normalize()).as_tuple().exponent), 0))
            return whole._replace(numbers=(size,), step=step, text="")
        return Value((use.value - size,), whole.unit, whole.step) if part == "correction" else number(size, whole.unit)
