"""A row's result: its budget evaluated, and stated with the row's own unit, tolerance and CMC."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from labcalc.engine.conformity.decision import DecisionRule
from labcalc.engine.conformity.tolerance import NO_LIMITS, Limits, TolerancePoint, tolerance_limits
from labcalc.engine.distributions.dof import t_factor
from labcalc.engine.errors import BudgetError, BudgetWarning, Severity
from labcalc.engine.evaluation import evaluate_reported, needs_simulation
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.propagation.tolerances import tolerances
from labcalc.engine.results.result import BudgetResult
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import Unit, convert, parse_unit
from labcalc.procedures.budget import RowBudget, SectionBudget, cell_of, is_bound, linearised, matters
from labcalc.procedures.capability import least_at
from labcalc.procedures.entries import RowEntry, SectionEntry
from labcalc.procedures.fields import MAX_ROWS, Fault, located
from labcalc.procedures.item import known_item_value
from labcalc.procedures.scopes import Scope
from labcalc.procedures.statement import Statement, Terms, state
from labcalc.procedures.values import BLANK, Value, number
from labcalc.procedures.worksheet import ItemRange

RESULT_NAMES = ("U", "k", "u", "dof", "U_budget", "CMC", "tolerance")
_HERTZ = parse_unit("Hz")


class RowStatements(NamedTuple):
    statements: tuple[Statement, ...]  # one for each output
    warnings: tuple[BudgetWarning, ...]


def with_factor(prepared: Prepared, k: float | None) -> Prepared:
    if k is None:
        return prepared
    coverage = prepared.budget.coverage.model_copy(update={"k": k})
    return replace(prepared, budget=prepared.budget.model_copy(update={"coverage": coverage}))


def _stated(result: BudgetResult, terms: tuple[Terms, ...], rule: DecisionRule) -> RowStatements:
    statements = tuple(state(result, result.output(each.output), each, rule) for each in terms)
    return RowStatements(statements, tuple(x for x in result.warnings if matters(x) or x.code == "outlier"))


@lru_cache(maxsize=4 * MAX_ROWS)
def _evaluated(prepared: Prepared, k: float | None, terms: tuple[Terms, ...], rule: DecisionRule) -> RowStatements:
    return _stated(evaluate_reported(with_factor(prepared, k)), terms, rule)


def forget_rows() -> None:
    """Rows are remembered by their numbers, which suits the editor but would make a recomputation a look-up."""
    linearised.cache_clear()
    _evaluated.cache_clear()


class RowResults:
    """Methods raise Fault."""

    def __init__(
        self, row: Scope, budget: SectionBudget, entry: RowEntry, table: SectionEntry, item_range: ItemRange | None
    ) -> None:
        self.row, self.section, self.section_budget = row, budget.section, budget
        of_range = item_range.tolerance if item_range else ""
        self.tolerance = entry.tolerance or of_range or table.tolerance or self.section.tolerance
        self.asked_service = entry.service or (table.service if table.service != "" else self.section.service)
        self.service = ""  # the one that covers the row

    @property
    def budget(self) -> RowBudget:
        return self.row.once("the budget", lambda: self.section_budget.at(self.row))

    @property
    def terms(self) -> tuple[Terms, ...]:
        return self.row.once("the result's limits", lambda: tuple(map(self._terms, self.budget.prepared.outputs)))

    @property
    def statements(self) -> tuple[Statement, ...]:
        return self.row.once("the result", self._statements)

    @property
    def k(self) -> tuple[float | None, bool]:
        """The factor that replaces the budget's own, if any, and whether it is Student's."""
        return self.row.once("the coverage factor", self._factor)

    def value_of(self, name: str) -> Value:
        main, outputs = self.budget.prepared.outputs[0], self.section_budget.outputs
        if name in ("u", "dof") and name not in outputs:
            return number(main.u, parse_unit(main.unit)) if name == "u" else number(min(main.dof, 1e12))
        if name == "tolerance" and name not in outputs:
            return number(self.terms[0].tolerance, parse_unit(self.terms[0].unit))
        position = outputs.index(name) if name in outputs else 0
        found, unit = self.statements[position], parse_unit(self.terms[position].unit)
        if name in outputs:
            return number(found.value, unit)._replace(
                on_scale=unit.is_temperature and self.section.result_is == "value"
            )
        return (
            number(found.k)
            if name == "k"
            else number(self.terms[0].cmc if name == "CMC" else getattr(found, name), unit)
        )

    def uncertainty_of(self, name: str) -> Value:
        item = next((x for x in self.budget.prepared.inputs if x.name == name), None)
        if item is None:
            raise ValueError(f"{name} is not an input of the budget")
        return number(item.u, parse_unit(item.unit))

    def _one(self, formula: str, subject: str, unit: Unit) -> float | None:
        found = self.row.evaluate(formula, subject, unit) if formula else BLANK
        with located(self.row.path, f"The formula of {subject}: "):
            return None if (size := found.one()) is None else float(size)

    def _factor(self) -> tuple[float | None, bool]:
        prepared = self.budget.prepared
        k = self._one(self.section.k, "the coverage factor", parse_unit(""))
        if k is not None and not 0.1 <= k <= 1000:
            raise Fault(self.row.path, f"The formula of the coverage factor gives {k:g}", "formula")
        if k is None and self.section.interpolate_dof:
            return t_factor(prepared.outputs[0].dof, prepared.p), True
        return k, False

    def _statements(self) -> tuple[Statement, ...]:
        budget, terms, k, row = self.budget, self.terms, self.k[0], self.row
        worksheet = row.context.worksheet
        rule, prepared = DecisionRule(worksheet.guard_band, worksheet.statement), with_factor(budget.prepared, k)
        try:
            made = self.section_budget.simulate(prepared, row.path) if needs_simulation(prepared) else None
            statements, warnings = _stated(made, terms, rule) if made else _evaluated(budget.prepared, k, terms, rule)
        except BudgetError as error:
            raise Fault(row.path, error.errors[0].message, "budget") from None
        except ValueError as error:
            raise Fault(row.path, str(error)) from None
        for warning in warnings:
            if warning.code == "not_converged":
                raise Fault(row.path, f"The simulation has not converged. {warning.message}")
            place = cell_of(warning.path, budget.places, row.path)
            if warning.code != "outlier" or self._is_beyond_a_step(place, warning):
                severity: Severity = "question" if warning.severity == "question" else "warning"
                row.context.warnings[BudgetWarning(warning.code, place, warning.message, severity)] = None
        return statements

    def _is_beyond_a_step(self, place: str, outlier: BudgetWarning) -> bool:
        """Grubbs' test flags any reading among equal ones. The engine cannot see how many digits were typed."""
        row = self.row
        readings = next((row[x.name] for x in row.variables.values() if x.is_typed and row.place(x) == place), BLANK)
        if not readings.step:
            return matters(outlier)
        resolution = row.with_role("resolution")
        steps = resolution.to(readings.unit).present if resolution.unit.dimension == readings.unit.dimension else []
        return 2 * (max(readings.present) - min(readings.present)) > 3 * max([readings.step, *steps])

    def _terms(self, output: OutputQuantity) -> Terms:
        own, prepared = parse_unit(output.unit), self.budget.prepared
        if output.index:
            limits = tolerances(prepared.budget, prepared.outputs).get(output.name, NO_LIMITS)
            return Terms(output.name, output.unit, limits=(limits[0], limits[1]), cmc=self._cmc(own, main=False))
        unit = self.row.shown_unit if self.section_budget.follows_row else own
        with located(self.row.path):
            scale = convert(1, own, unit, difference=True)
            offset = convert(0, own, unit, difference=self.section.result_is != "value")
        least = self._one(self.section.least_U, "the least U", unit)
        return Terms(output.name, str(unit), scale, offset, self._limits(unit), least, self._cmc(unit), self.k[1])

    def _quantity(self, *roles: str) -> Quantity | None:
        """The mean, where the variable with the role holds a series."""
        for role in roles:
            if present := (found := self.row.with_role(role)).present:
                return Quantity(float(sum(present) / len(present)), found.unit)
        return None

    def _limits(self, unit: Unit) -> Limits:
        text, context = self.tolerance, self.row.context
        if is_bound(text):
            if text != self.section.tolerance:
                raise Fault(f"{self.row.path}.tolerance", "Only the procedure can give a tolerance as a formula")
            size = self._one(text[1:], "the tolerance", unit)
            text = "" if size is None else f"{size!r} {unit}"
        if not text:
            return NO_LIMITS
        item = context.worksheet.item
        span, end = (known_item_value(item, name, context.decimal_mark).quantity() for name in ("span", "max"))
        resolution = self._quantity("resolution") or self.row.stated_resolution().quantity()
        on_range = self._quantity("range")
        nominal = self._quantity("nominal", "reference")
        point = TolerancePoint(
            unit, self.section.judged_as, nominal, resolution, on_range or end, None if on_range else span
        )
        with located(f"{self.row.path}.tolerance", f"The tolerance “{text[:60]}”: "):
            return tolerance_limits(text, point, context.decimal_mark)

    def _cmc(self, unit: Unit, *, main: bool = True) -> float | None:
        row, service, output = self.row, self.asked_service, self.budget.prepared.outputs[0]
        scope = row.context.scope
        if service is None or not (scope or service):
            return None
        if service and all(each.line.service != service for each in scope):
            raise Fault(f"{row.path}.service", f"The lab has no capability in force that is named “{service}”")
        x = self._quantity("nominal", "reference", "indication")
        if x is None and self.section.result_is == "value":
            x = Quantity(output.value, parse_unit(output.unit))
        kinds = {(x.unit if x else unit).dimension, row.unit.dimension}
        expected = bool(service) or any(each.unit.dimension in kinds for each in scope)
        if x is None:
            if expected:
                raise Fault(row.path, "The nominal value is needed to find the lab's capability here")
            return None
        # One choice for the section settles all its rows.
        with located(f"{row.path}.service" if service else f"sections.{self.section.name}.service"):
            frequency = self._quantity("frequency")
            found = least_at(scope, service, x, frequency.to(_HERTZ) if frequency else None, unit)
        if main and found:
            self.service = found[0]
        elif main and expected:
            row.context.warn(
                "outside_scope",
                row.path,
                "None of the lab's capabilities covers this point, so it is outside the scope.",
            )
        return found[1] if found else None
