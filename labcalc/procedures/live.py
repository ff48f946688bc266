"""What the bench shows while readings are typed. static/js/bench/types.js describes it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import localcontext
from typing import Any

from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.rounding import with_unit
from labcalc.procedures.evaluation import Evaluation, JudgedRow, JudgedSection
from labcalc.procedures.fields import Fault
from labcalc.procedures.printed import Cell, Point, plain
from labcalc.procedures.printing import printed_cell, shown
from labcalc.procedures.procedure import Variable
from labcalc.procedures.scopes import Scope

_OFFERED_PIECES = 300


def live(evaluation: Evaluation) -> dict[str, Any]:
    calculation = evaluation.calculation
    worksheet, mark = calculation.context.worksheet, calculation.context.decimal_mark
    with localcontext(CONTEXT):
        hidden = [f"fields.{name}" for name in _hidden(calculation, calculation.variables.values())]
        for name, table in calculation.tables.items():
            hidden += [f"{name}.{x}" for x in _hidden(table, (*table.section.fields, *table.section.columns))]
            hidden += [name] if table.section.when and not _holds(calculation, table.section.when) else []
        sections = {each.section.name: _section(each, mark) for each in evaluation.sections}
        implied = dict(x for scope in (calculation, *calculation.tables.values()) for x in _implied(scope, mark))
    quiet = ("missing", "waiting")
    # A formula over a whole column may fail only because its rows are not ready.
    problems = [x for x in evaluation.problems if x.code != "formula"] or evaluation.problems
    notes = [{"path": x.path, "message": x.message, "kind": x.code if x.code in quiet else "fault"} for x in problems]
    notes += [{"path": x.path, "message": x.message, "kind": "warning"} for x in evaluation.warnings]
    pieces = {
        role: [x.label for standard in standards for x in standard.points if x.label][:_OFFERED_PIECES]
        for role, standards in worksheet.standards.items()
    }
    decision = None if evaluation.problems else evaluation.decision
    return {
        "sections": sections,
        "hidden": hidden,
        "notes": notes,
        "pieces": pieces,
        "implied": implied,
        "decision": decision,
    }


def _holds(scope: Scope, condition: str) -> bool:
    with suppress(Fault):
        return bool(scope.holds(condition, ""))
    return False


def _hidden(scope: Scope, variables: Iterable[Variable]) -> list[str]:
    return [x.name for x in variables if x.when and not _holds(scope, x.when)]


def _implied(scope: Scope, mark: str) -> Iterator[tuple[str, str]]:
    """What each empty field stands for, such as the item's resolution."""
    for x in scope.variables.values():
        if x.kind == "setting" and not scope.typed(x) and (x.role == "resolution" or x.default.startswith("=")):
            with suppress(Fault):
                yield scope.place(x), "; ".join(_written(plain(float(n)), mark) for n in shown(scope, x).present)


def _row_units(judged: JudgedSection) -> dict[int, str]:
    """Of each row's bare numbers; empty where the headings can say it."""
    units, usual = {}, ""
    for each in judged.rows:
        with suppress(Fault):
            usual, units[each.row.index] = str(each.row.table.shown_unit), str(each.row.shown_unit)
    return units if set(units.values()) - {usual} else {}


def _section(judged: JudgedSection, mark: str) -> dict[str, Any]:
    rows: dict[int, list[dict[str, Any]]] = {}
    for each in judged.rows:
        if found := result_lines([each], mark):
            rows.setdefault(each.row.index, []).extend(found)
    services = sorted({each.row.results.service for each in judged.rows if each.statements} - {""})
    return {
        "rows": rows,
        "figures": derived(judged.tables[-1], mark),
        "services": services,
        "units": _row_units(judged),
    }


def result_lines(rows: Iterable[JudgedRow], mark: str) -> list[dict[str, Any]]:
    with localcontext(CONTEXT):
        return [
            {
                "stage": each.row.table.stage,
                "text": text,
                "decision": each.decision,
                "failed": [x.title for x in each.row.table.section.criteria if each.criteria.get(x.name) == "fail"],
                "raised": any(x.point.raised for x in each.statements),
            }
            for each in rows
            if (text := _row_text(each, mark))
        ]


def _row_text(judged: JudgedRow, mark: str) -> str:
    if not (budget := judged.row.table.budget):
        return "; ".join(derived(judged.row, mark))
    return "; ".join(
        f"{name} = {result_text(x.point, mark)}" for name, x in zip(budget.outputs, judged.statements, strict=False)
    )


def derived(scope: Scope, mark: str) -> list[str]:
    """The printed figures that are worked out, as far as they can be yet."""
    lines = []
    for variable in scope.variables.values():
        with suppress(Fault):
            if (
                variable.kind == "formula"
                and variable.printed
                and (text := cell_text(printed_cell(scope, variable), mark))
            ):
                lines.append(f"{variable.heading}: {text}")
    return lines


def cell_text(cell: Cell, mark: str) -> str:
    numbers = "; ".join(_written(x, mark) if x else "–" for x in cell.numbers)
    return with_unit(numbers, cell.unit) if numbers else cell.text


def result_text(point: Point, mark: str) -> str:
    if not point.symmetric:
        ends = f"{_written(point.low, mark)}; {_written(point.high, mark)}"
        return with_unit(f"{_written(point.value, mark)} in [{ends}]", point.unit)
    pair = _written(f"{point.value} ± {point.U}", mark)
    return with_unit(f"({pair})", point.unit) if point.unit else pair


def _written(number: str, mark: str) -> str:
    return number.replace("-", "−").replace(".", mark)
