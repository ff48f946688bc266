"""The scopes of one stage of a calibration: the whole of it, each section's table, and each row."""

from collections.abc import Iterable
from functools import cached_property

from labcalc.engine.units.unit import NO_UNIT, Unit, parse_unit, ratio
from labcalc.procedures.budget import SectionBudget, Simulate
from labcalc.procedures.entries import RowEntry, SectionEntry, Stage
from labcalc.procedures.fields import Fault, located
from labcalc.procedures.item import ITEM_NAMES, item_value, range_of
from labcalc.procedures.procedure import KEPT_KINDS, Section, Variable
from labcalc.procedures.results import RESULT_NAMES, RowResults
from labcalc.procedures.scopes import Context, Scope
from labcalc.procedures.standards import StandardUse
from labcalc.procedures.values import BLANK, Value, number, pooled, read_value
from labcalc.procedures.worksheet import ItemRange


def _by_name(variables: Iterable[Variable]) -> dict[str, Variable]:
    return {variable.name: variable for variable in variables}


def _respelt(unit: Unit) -> Unit:
    """kΩ for kOhm, and µV for uV. A ratio such as mm/mm would cancel."""
    return Unit(unit.powers) if unit.dimension and str(unit) != unit.spelling else unit


class Calculation(Scope):
    """As left, a section that was not measured again counts as found."""

    def __init__(self, context: Context, simulate: Simulate, found: "Calculation | None" = None) -> None:
        worksheet = context.worksheet
        super().__init__(context, None, _by_name(worksheet.procedure.fields), worksheet.fields, "")
        self.simulate, self.found = simulate, found
        self.stage: Stage = "left" if found else "found"
        self.tables: dict[str, Table] = {}
        for section in worksheet.procedure.sections:
            entry = worksheet.sections.get(section.name, SectionEntry())
            repeated = section.rows_from or any(row.is_adjusted for row in entry.rows)
            self.tables[section.name] = (
                found.tables[section.name] if found and not repeated else Table(self, section, entry)
            )

    @cached_property
    def shown_unit(self) -> Unit:
        with located("unit", "The unit: "):
            ratio(chosen := parse_unit(self.context.worksheet.unit or str(self.unit)), self.unit)
        return _respelt(chosen)

    def outside(self, name: str) -> Value:
        head, _, part = name.partition(".")
        if head in self.tables and part:
            return self.tables[head][part] if self.tables[head].is_present else BLANK
        if head == "item" and part in ITEM_NAMES:
            return item_value(self.context.worksheet.item, part, self.context.decimal_mark)
        return super().outside(name)


class Table(Scope):
    """A section's fields. Here the name of a column is the whole column."""

    def __init__(self, calculation: Calculation, section: Section, entry: SectionEntry) -> None:
        super().__init__(
            calculation.context, calculation, _by_name(section.fields), entry.fields, f"sections.{section.name}"
        )
        self.calculation, self.section, self.entry, self.stage = calculation, section, entry, calculation.stage
        self.unit = parse_unit(section.unit) if section.unit else self.unit
        self.columns = _by_name(section.columns)
        self.budget = SectionBudget(section, self.unit, calculation.simulate) if section.kind == "results" else None
        self.applying: dict[str, bool] = {}

    @property
    def shown_unit(self) -> Unit:
        return self.unit if self.section.unit else self.calculation.shown_unit

    @cached_property
    def is_wanted(self) -> bool:
        when = self.section.when
        return not when or bool(self.calculation.holds(when, f"when “{self.section.heading}” applies"))

    @cached_property
    def is_present(self) -> bool:
        return self.is_wanted and bool(self.all_rows or any(map(any, self.entry.fields.values())))

    @cached_property
    def all_rows(self) -> list["Row | None"]:
        """None stands for a row that was not measured at this stage."""
        if self.section.rows_from:
            shared = self.calculation.tables[self.section.rows_from].all_rows
            return [x and Row(self, x.index, x.number, RowEntry(id=x.entry.id, label=x.entry.label), x) for x in shared]
        entries = [(i, row) for i, row in enumerate(self.entry.rows) if not row.is_empty]
        if not entries and self.budget and not any(x.is_typed and not x.optional for x in self.section.columns):
            entries = [(0, RowEntry())]  # a budget that needs no entry is one point
        return [Row(self, i, n, row) if self._is_measured(row) else None for n, (i, row) in enumerate(entries, 1)]

    @cached_property
    def repeated(self) -> dict[int, "Row"]:
        """By the position of a row with readings as left alone, the row as found that it repeats.

        A reference value may differ after an adjustment, which takes a second row. The two are one point if they, and
        no others, have the same label and settings.
        """
        if self.calculation.found is None:
            return {}
        as_found = self.calculation.found.tables[self.section.name].all_rows
        kept = [x.name for x in self.section.columns if x.kind in KEPT_KINDS]
        alike: dict[tuple[str, ...], list[tuple[Row | None, Row | None]]] = {}
        for found, left in zip(as_found, self.all_rows, strict=True):
            if row := found or left:
                key = (row.entry.label, *(";".join(row.entry.cells.get(name, ())) for name in kept))
                alike.setdefault(key, []).append((found, left))
        repeated = {}
        for key, rows in alike.items():
            match rows:
                case [(Row() as found, None), (None, Row() as left)] if any(key):
                    repeated[left.index] = found
        return repeated

    def _is_measured(self, row: RowEntry) -> bool:
        if self.stage == "left" or not row.is_adjusted:
            return row.is_adjusted or self.stage == "found"
        return any(any(row.cells.get(x.name, ())) for x in self.section.columns if x.kind == "readings")

    @cached_property
    def rows(self) -> list["Row"]:
        return [row for row in self.all_rows if row]

    def outside(self, name: str) -> Value:
        if not self.is_column(name):
            return super().outside(name)
        return self.once(name, lambda: pooled([row.or_blank(name) if row else BLANK for row in self.all_rows]))

    def is_column(self, name: str) -> bool:
        return name.partition(".")[0] in self.columns or self.is_result(name)

    def is_result(self, name: str) -> bool:
        return self.budget is not None and (name in RESULT_NAMES or name in self.budget.outputs)


class Row(Scope):
    def __init__(self, table: Table, index: int, number: int, entry: RowEntry, shared: "Row | None" = None) -> None:
        super().__init__(table.context, table, table.columns, entry.cells, f"{table.path}.rows[{index}]")
        self.table, self.index, self.number, self.entry, self.shared = table, index, number, entry, shared
        if table.stage == "left":
            self.cells = entry.cells | {
                x.name: entry.left.get(x.name, ()) for x in table.section.columns if x.kind == "readings"
            }

    @property
    def point(self) -> "Row":
        """The row at which its point was found."""
        return self.shared.point if self.shared else self.table.repeated.get(self.index, self)

    @cached_property
    def shown_unit(self) -> Unit:
        """That of the nominal value, where it is typed with one: "500 mV"."""
        for variable in self.variables.values():
            if (
                variable.role == "nominal"
                and variable.kind == "setting"
                and not variable.unit
                and (cell := self.typed(variable))
            ):
                with located(f"{self.place(variable)}[0]"):
                    unit = read_value(cell[0], self.table.shown_unit, self.context.decimal_mark).unit
                    ratio(unit, self.unit)
                    return _respelt(unit)
        return self.table.shown_unit

    def place(self, variable: Variable) -> str:
        staged = variable.kind == "readings" and self.table.stage == "left"
        return f"{self.path}.{'left' if staged else 'cells'}.{variable.name}"

    def excluded(self, variable: Variable) -> Iterable[int]:
        stage = self.table.stage if variable.kind == "readings" else "found"
        for x in (own := [x for x in self.entry.excluded if (x.column, x.stage) == (variable.name, stage)]):
            if not x.reason:
                raise Fault(f"{self.place(variable)}[{x.index}]", "Say why this reading is excluded")
        return {x.index for x in own}

    def applies(self, variable: Variable) -> bool:
        """A column applies to all rows or to none."""
        if variable.name not in self.table.applying:
            self.table.applying[variable.name] = self.table.applies(variable)
        return self.table.applying[variable.name]

    @cached_property
    def item_range(self) -> ItemRange | None:
        item = self.context.worksheet.item
        return (
            range_of(item, self.table.section.name, self.with_role("range"), self.context.decimal_mark)
            if item.ranges
            else None
        )

    def use_of(self, name: str) -> StandardUse:
        return self.shared.use_of(name) if self.shared and name in self.shared.variables else super().use_of(name)

    def stated_resolution(self) -> Value:
        if self.item_range and self.item_range.resolution:
            with located("item.ranges", "The item's ranges: "):
                return read_value(self.item_range.resolution, NO_UNIT, self.context.decimal_mark, difference=True)
        # One resolution cannot stand for an item that has several ranges.
        return super().stated_resolution() if self.with_role("range").is_blank else BLANK

    @cached_property
    def results(self) -> RowResults:
        assert self.table.budget is not None
        return RowResults(self, self.table.budget, self.entry, self.table.entry, self.item_range)

    def outside(self, name: str) -> Value:
        if name == "row":
            return number(self.number)
        if self.table.is_result(name):
            return self.once(name, lambda: self.results.value_of(name))
        if self.shared and self.shared.table.is_column(name):
            return self.shared[name]
        return self.table[name]

    def uncertainty_of(self, name: str) -> Value:
        return self.results.uncertainty_of(name) if self.table.budget else super().uncertainty_of(name)
