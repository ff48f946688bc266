"""From a worksheet to its figures. This is the one evaluator: the bench, the API and the command line all use it."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from decimal import localcontext
from typing import Any

from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.conformity.decision import Decision
from labcalc.engine.errors import BudgetError, BudgetWarning, Problem
from labcalc.procedures import plausibility
from labcalc.procedures.budget import Simulate
from labcalc.procedures.checking import procedure_faults
from labcalc.procedures.entries import RowEntry, Stage
from labcalc.procedures.fields import Cells, Fault
from labcalc.procedures.fitting import FittedCurve, fit_section
from labcalc.procedures.procedure import Check, Criterion, Section
from labcalc.procedures.scopes import Context, Scope
from labcalc.procedures.statement import Statement, worst
from labcalc.procedures.tables import Calculation, Row, Table
from labcalc.procedures.worksheet import Worksheet

CHECK_OUTCOMES: dict[str, Decision | None] = {"pass": "pass", "fail": "fail", "remark": None}


@dataclass
class JudgedRow:
    row: Row
    statements: tuple[Statement, ...] = ()  # none in a test, or where the row has a fault
    criteria: dict[str, Decision] = field(default_factory=dict)

    @property
    def decision(self) -> Decision | None:
        return worst(*(x.point.decision for x in self.statements), *self.criteria.values())


@dataclass
class JudgedCheck:
    check: Check
    number: int
    stage: Stage
    decision: Decision | None
    remark: str


@dataclass
class JudgedSection:
    """Each list holds what was found, then what was measured again as left."""

    section: Section
    tables: list[Table] = field(default_factory=list)
    rows: list[JudgedRow] = field(default_factory=list)
    checks: list[JudgedCheck] = field(default_factory=list)
    criteria: dict[tuple[Stage, str], Decision] = field(default_factory=dict)
    curve: FittedCurve | None = None

    @property
    def decision(self) -> Decision | None:
        """As left. What was not measured again counts as found."""
        last: dict[Any, Decision | None] = {name: decision for (_, name), decision in self.criteria.items()}
        last |= {x.row.point.index: x.decision for x in self.rows}
        return worst(*(last | {x.check.name: x.decision for x in self.checks}).values())


@dataclass
class Evaluation:
    """With a problem, the figures are provisional and good only for showing progress."""

    calculation: Calculation  # at the last stage
    sections: list[JudgedSection]
    problems: list[Problem]
    warnings: list[BudgetWarning]

    @property
    def decision(self) -> Decision | None:
        return worst(*(each.decision for each in self.sections if not each.section.annex))

    @property
    def is_adjusted(self) -> bool:
        return self.calculation.stage == "left"


def evaluate_worksheet(worksheet: Worksheet, simulate: Simulate = lambda *_: None) -> Evaluation:
    """Raises BudgetError for a faulty procedure. The faults of the entries are all listed in the result."""
    with localcontext(CONTEXT):
        stages = _stages(worksheet, simulate)
        context = stages[0].context
        context.faults |= dict.fromkeys(_unknown_names(worksheet))
        with _noting(context):
            stages[-1].shown_unit  # noqa: B018 (for its fault)
            _work_out(stages[-1])
        sections = []
        for section in worksheet.procedure.sections:
            with _noting(context):
                sections += _judge_section(section, _tables(section, stages))
    problems = _causes(list(dict.fromkeys(fault.problem for fault in context.faults)))
    return Evaluation(stages[-1], sections, problems, list(context.warnings))


def evaluate_row(worksheet: Worksheet, simulate: Simulate, section: str, index: int) -> list[JudgedRow]:
    """One row at each stage, with only the work that it depends on. Raises BudgetError for a faulty procedure."""
    with localcontext(CONTEXT), suppress(Fault):
        stages = _stages(worksheet, simulate)
        tables = [table for x in worksheet.procedure.sections if x.name == section for table in _tables(x, stages)]
        wanted = {table: [row for row in table.rows if row.index == index] for table in tables if table.is_wanted}
        return [judged for table, rows in wanted.items() for judged in _judge_rows(table, rows)]
    return []


def _stages(worksheet: Worksheet, simulate: Simulate) -> list[Calculation]:
    if faults := procedure_faults(worksheet.procedure):
        raise BudgetError(faults)
    stages = [Calculation(Context(worksheet), simulate)]
    if any(row.is_adjusted for entry in worksheet.sections.values() for row in entry.rows):
        stages.append(Calculation(stages[0].context, simulate, stages[0]))
    return stages


def _tables(section: Section, stages: list[Calculation]) -> list[Table]:
    return list(dict.fromkeys(x.tables[section.name] for x in (stages[-1:] if section.rows_from else stages)))


def _causes(problems: list[Problem]) -> list[Problem]:
    """A row that has an empty or faulty cell need not also say that its budget lacks something."""
    rows = {found[1] for x in problems if (found := re.match(r"(.+?])\.(cells|left)\.", x.path))}
    return [x for x in problems if x.code != "missing" or x.path not in rows]


@contextmanager
def _noting(context: Context) -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        context.faults[fault] = None


def _work_out(scope: Scope) -> None:
    for name in scope.variables:
        scope.or_blank(name)


def _judge_section(section: Section, tables: list[Table]) -> list[JudgedSection]:
    first, judged = tables[0], JudgedSection(section, tables)
    entered = [row for row in first.entry.rows if not row.is_empty]
    if not first.is_wanted:
        measured = [x.name for x in section.columns if x.kind in ("readings", "value")]
        if any(row.is_adjusted or any(any(row.cells.get(name, ())) for name in measured) for row in entered):
            raise Fault(
                first.path, f"“{section.heading}” has readings, but is not part of the calibration as it is chosen"
            )
        return []
    if section.optional and not first.is_present:
        return []
    if section.kind == "checks":
        judged.checks = [x for stage in ("found", "left") for x in _judge_checks(first, stage)]
    elif not first.all_rows and not (section.optional and section.kind == "test"):
        raise Fault(first.path, f"“{section.title}” has no rows" if section.title else "There are no points", "missing")
    for table in tables:
        judged.rows += _judge_rows(table, table.rows) if section.kind != "checks" else []
        _work_out(table)
        found = _judge_criteria(table, [x for x in section.criteria if x.of == "section"])
        judged.criteria |= {(table.stage, name): decision for name, decision in found.items()}
    with _noting(first.context):
        judged.curve = fit_section(tables[-1], section.curve) if section.curve else None
    return [judged]


def _judge_rows(table: Table, rows: Sequence[Row]) -> list[JudgedRow]:
    """Each step is taken for all rows before the next, which keeps its code in the processor's cache."""
    context, judged = table.context, [JudgedRow(row) for row in rows]
    with _in_order_of_rows(context.faults), _in_order_of_rows(context.warnings):
        sound = _passing(judged, lambda x: plausibility.check_readings(x.row))
        if table.budget:
            sound = _passing(sound, lambda x: x.row.results.budget)
            sound = _passing(sound, lambda x: x.row.results.terms)
            sound = _passing(sound, lambda x: x.row.results.statements)
            for each in sound:
                each.statements = each.row.results.statements
            _passing(sound, lambda x: plausibility.check_result(x.row, x.statements[0]))
        for row in rows:
            _work_out(row)
        sound = _passing(judged, lambda x: plausibility.check_figures(x.row))
        _passing(sound, lambda x: plausibility.check_series(x.row))
        for each in judged:
            each.criteria = _judge_criteria(each.row, [x for x in table.section.criteria if x.of == "row"])
    return judged


def _passing(rows: list[JudgedRow], step: Callable[[JudgedRow], object]) -> list[JudgedRow]:
    """The rows in which the step meets no fault."""
    passed = []
    for each in rows:
        try:
            step(each)
            passed.append(each)
        except Fault as fault:
            each.row.context.faults[fault] = None
    return passed


@contextmanager
def _in_order_of_rows(findings: dict[Any, None]) -> Iterator[None]:
    """Sorts those that are added meanwhile. One that names no row comes first."""

    def row_of(finding: Fault | BudgetWarning) -> int:
        found = re.search(r"\.rows\[(\d+)]", (finding.problem if isinstance(finding, Fault) else finding).path)
        return int(found[1]) if found else -1

    before = len(findings)
    yield
    for finding in sorted(list(findings)[before:], key=row_of):
        findings[finding] = findings.pop(finding)


def _judge_criteria(scope: Scope, criteria: list[Criterion]) -> dict[str, Decision]:
    decisions: dict[str, Decision] = {}
    for criterion in criteria:
        with _noting(scope.context):
            holds = scope.holds(criterion.holds, f"“{criterion.title}”")
            if criterion.blocks and holds is False:
                raise Fault(scope.path, criterion.title)
            if not criterion.blocks and holds is not None:
                decisions[criterion.name] = "pass" if holds else "fail"
    return decisions


def _judge_checks(table: Table, stage: Stage) -> Iterator[JudgedCheck]:
    rows = {row.id: (i, row) for i, row in enumerate(table.entry.rows)}
    for number, check in enumerate(table.section.checks, 1):
        i, row = rows.get(check.name, (number - 1, RowEntry()))
        outcome, remark = (
            " ".join((row.left if stage == "left" else row.cells).get(key, ())) for key in ("outcome", "remark")
        )
        if not (outcome or remark) and (row.is_adjusted if stage == "found" else True):
            continue
        place = f"{table.path}.rows[{i}].{'left' if stage == 'left' else 'cells'}"
        with _noting(table.context):
            if outcome not in CHECK_OUTCOMES:
                raise Fault(
                    f"{place}.outcome",
                    f"“{check.title}” needs its outcome: pass, fail or remark",
                    "invalid" if outcome else "missing",
                )
            if outcome == "remark" and not remark:
                raise Fault(f"{place}.remark", f"The remark on “{check.title}” is missing", "missing")
            yield JudgedCheck(check, number, stage, CHECK_OUTCOMES[outcome], remark)


def _unknown_names(worksheet: Worksheet) -> Iterator[Fault]:
    """A misspelt name must not pass for an empty cell."""

    def strays(cells: Cells, known: set[str], path: str) -> Iterator[Fault]:
        for name in cells.keys() - known:
            if any(cells[name]):
                yield Fault(
                    f"{path}.{name}".lstrip("."),
                    f"The procedure asks for no “{name}” here, so its entry would go unused",
                )

    procedure = worksheet.procedure
    sections = {section.name: section for section in procedure.sections}
    yield from strays(worksheet.fields, {x.name for x in procedure.fields if x.is_typed}, "fields")
    for role in worksheet.standards.keys() - {role.name for role in procedure.standards}:
        yield Fault(f"standards.{role}", f"The procedure has no standard “{role}”")
    for name, entry in worksheet.sections.items():
        if name not in sections:
            yield Fault(f"sections.{name}", f"The procedure has no section “{name}”")
            continue
        section, path = sections[name], f"sections.{name}"
        yield from strays(entry.fields, {x.name for x in section.fields if x.is_typed}, f"{path}.fields")
        of_check = {"outcome", "remark"} if section.kind == "checks" else set()
        typed = of_check | {x.name for x in section.columns if x.is_typed}
        staged = of_check | {x.name for x in section.columns if x.kind == "readings"}
        checks = [check.name for check in section.checks]
        for i, row in enumerate(entry.rows):
            yield from strays(row.cells, typed, f"{path}.rows[{i}].cells")
            yield from strays(row.left, staged, f"{path}.rows[{i}].left")
            yield from strays({x.column: ("excluded",) for x in row.excluded}, typed, f"{path}.rows[{i}].excluded")
            if of_check and row.id not in checks:
                yield Fault(f"{path}.rows[{i}]", f"The procedure has no check “{row.id}”, or it is entered twice")
            checks = [name for name in checks if name != row.id]
