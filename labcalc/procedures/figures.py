"""An evaluation as plain data: unrounded for programs, and rounded for the certificate."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from decimal import localcontext
from typing import Any

from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.errors import BudgetError
from labcalc.engine.rounding import with_unit
from labcalc.procedures.entries import Stage
from labcalc.procedures.evaluation import Evaluation, JudgedRow, JudgedSection
from labcalc.procedures.fields import Fault
from labcalc.procedures.fitting import printed_curve
from labcalc.procedures.printed import EMPTY_CELL, Cell, DerivedFigure, Heading, Point, PrintedRow, PrintedSection
from labcalc.procedures.printing import printed_cell, shown
from labcalc.procedures.procedure import Variable
from labcalc.procedures.scopes import Scope
from labcalc.procedures.tables import Row


def unrounded(evaluation: Evaluation) -> dict[str, Any]:
    """What `labcalc calibrate --json` prints. docs/procedures.md describes it."""
    with localcontext(CONTEXT):
        return {
            "sections": [_section(each) for each in evaluation.sections],
            **_figures(evaluation.calculation),
            "decision": evaluation.decision,
            "warnings": [asdict(warning) for warning in evaluation.warnings],
        }


def _section(judged: JudgedSection) -> dict[str, Any]:
    blank = dict.fromkeys(("value", "U", "k", "unit"))
    checks: list[dict[str, Any]] = [
        {
            "id": x.check.name,
            "label": x.check.title,
            "stage": x.stage,
            **blank,
            "decision": x.decision,
            "figures": {},
            "remark": x.remark,
        }
        for x in judged.checks
    ]
    return {
        "name": judged.section.name,
        "title": judged.section.title,
        **_figures(judged.tables[-1]),
        "criteria": {name: decision for (_, name), decision in judged.criteria.items()},
        "decision": judged.decision,
        **({"curve": judged.curve.to_dict()} if judged.curve else {}),
        "rows": checks or [_row(each, blank) for each in judged.rows],
    }


def _row(judged: JudgedRow, blank: dict[str, Any]) -> dict[str, Any]:
    row, data = judged.row, _figures(judged.row)
    found = {"id": row.entry.id, "number": row.number, "label": row.entry.label, "stage": row.table.stage, **blank}
    if judged.statements:
        (main, *others), terms = judged.statements, row.results.terms
        (lower, upper), output = terms[0].limits, row.results.budget.prepared.outputs[0]
        found |= {
            "value": main.value,
            "U": main.U,
            "k": main.k,
            "unit": main.point.unit,
            "service": row.results.service,
        }
        more: dict[str, Any] = {"u": (output.u or 0) * terms[0].scale, "dof": output.dof}
        more |= {"U_budget": main.U_budget, "CMC": terms[0].cmc, "lower": lower, "upper": upper, "tur": main.tur}
        more["tolerance"] = terms[0].tolerance
        data["figures"] = {name: float(x) for name, x in more.items() if x not in (None, float("inf"))} | data[
            "figures"
        ]
        if others:
            found["outputs"] = {
                x.output: {"value": y.value, "U": y.U, "k": y.k, "unit": x.unit}
                for x, y in zip(terms[1:], others, strict=True)
            }
    pieces = {name: row[name].text for name in row.uses if row[name].text}
    return found | {"decision": judged.decision, "criteria": judged.criteria, "pieces": pieces, **data}


def _figures(scope: Scope) -> dict[str, Any]:
    figures, units = {}, {}
    for variable in scope.variables.values():
        if variable.kind not in ("text", "choice") and not (value := shown(scope, variable)).is_blank:
            numbers = [float(x) for x in value.present]
            figures[variable.name] = numbers if len(value.numbers) > 1 else numbers[0]
            units[variable.name] = str(value.unit)
    return {"figures": figures, "units": units}


def printed(
    evaluation: Evaluation, decimal_mark: str = "."
) -> tuple[tuple[PrintedSection, ...], tuple[DerivedFigure, ...]]:
    """The sections, and the facts of the whole calibration. Raises BudgetError."""
    with localcontext(CONTEXT):
        try:
            sections: list[PrintedSection] = []
            for each in evaluation.sections:
                sections.append(_printed_section(each, evaluation.is_adjusted, decimal_mark))
                sections += printed_curve(each.tables[-1], each.curve, decimal_mark) if each.curve else []
            return tuple(sections), tuple(_derived(evaluation.calculation, ""))
        except Fault as fault:
            raise BudgetError([fault.problem]) from None


def _derived(scope: Scope, stage: Any) -> Iterator[DerivedFigure]:
    for x in scope.variables.values():
        if x.printed and (cell := printed_cell(scope, x)) != EMPTY_CELL:
            yield DerivedFigure(name=x.name, title=x.heading, symbol=x.symbol, stage=stage, cell=cell)


def _printed_section(judged: JudgedSection, adjusted: bool, decimal_mark: str) -> PrintedSection:
    section = judged.section

    def named(stage: Stage) -> Any:
        return f"as_{stage}" if adjusted else ""

    rows = [_printed_row(each, named(each.row.table.stage), decimal_mark) for each in judged.rows]
    rows += [
        PrintedRow(
            id=x.check.name,
            number=x.number,
            stage=named(x.stage),
            label=x.check.title,
            cells={"remark": Cell(text=x.remark)},
            decision=x.decision,
        )
        for x in judged.checks
    ]
    titles = {criterion.name: criterion.title for criterion in section.criteria}
    figures = [x for table in judged.tables for x in _derived(table, named(table.stage))]
    figures += [
        DerivedFigure(name=name, title=titles[name], stage=named(stage), decision=x)
        for (stage, name), x in judged.criteria.items()
    ]
    tolerances = {each.row.results.tolerance for each in judged.rows if each.statements}
    output = section.budget["outputs"][0] if section.kind == "results" else {}
    return PrintedSection(
        **{name: getattr(section, name) for name in ("name", "title", "kind", "annex", "note")},
        quantity=output.get("name", ""),
        description=output.get("description") or "",
        result_is=section.result_is if output else "other",
        tolerance=next((x for x in tolerances if len(tolerances) == 1 and x[:1] != "="), ""),
        columns=tuple(_headings(_columns(judged), rows)),
        criteria=tuple(
            Heading(name=name, title=title) for name, title in titles.items() if any(name in x.criteria for x in rows)
        ),
        result_columns=section.result_columns if output else (),
        chart=section.chart and bool(output),
        rows=tuple(rows),
        figures=tuple(figures),
        decision=judged.decision,
    )


def _columns(judged: JudgedSection) -> list[Variable]:
    return [x for x in judged.section.columns if x.printed]


def _headings(columns: Sequence[Variable], rows: Sequence[PrintedRow]) -> Iterator[Heading]:
    """A column that is empty is left out, and so is a reference value that only repeats the nominal one."""
    filled = [x for x in columns if any(x.name in row.cells for row in rows)]
    points = [row.results[0] for row in rows if row.results]
    has_nominal = any(x.role == "nominal" for x in filled)
    for x in filled:
        if not (x.role == "reference" and has_nominal and points and all(map(_is_at_nominal, points))):
            yield Heading(name=x.name, title=x.title, symbol=x.symbol, role=x.role, after_result=x.after_result)


def _is_at_nominal(point: Point) -> bool:
    return point.reference is None or (point.nominal is not None and float(point.reference) == float(point.nominal))


def _printed_row(judged: JudgedRow, stage: Any, decimal_mark: str) -> PrintedRow:
    row, points = judged.row, [statement.point for statement in judged.statements]
    wanted = [x for x in row.variables.values() if x.printed or x.role]
    cells = {
        x.name: cell for x in wanted if (cell := printed_cell(row, x, points[0] if points else None)) != EMPTY_CELL
    }
    beside: dict[str, Any] = {"label": row.entry.label, "row": row.number, "stage": stage}
    for x in wanted:
        if (
            x.role in ("nominal", "reference", "indication")
            and len((cell := cells.get(x.name, EMPTY_CELL)).numbers) == 1
        ):
            unit = "indication_unit" if x.role == "indication" else "nominal_unit"
            if beside.setdefault(unit, cell.unit) == cell.unit:
                beside[x.role] = cell.numbers[0]
    names = ["", *row.table.budget.outputs[1:]] if row.table.budget else []
    return PrintedRow(
        id=row.point.entry.id or str(row.point.number),
        number=row.number,
        stage=stage,
        label=row.entry.label,
        cells={name: cell for name, cell in cells.items() if row.variables[name].printed},
        results=tuple(x.model_copy(update=beside | {"quantity": name}) for x, name in zip(points, names, strict=True)),
        criteria=judged.criteria,
        decision=judged.decision,
        exclusions=tuple(_exclusions(row, decimal_mark)),
    )


def _exclusions(row: Row, decimal_mark: str) -> Iterator[str]:
    for x in row.entry.excluded:
        variable = row.variables[x.column]
        if x.stage == (row.table.stage if variable.kind == "readings" else "found") and (cell := row.typed(variable)):
            reading = row.read(variable, cell)[x.index]
            text = format(reading.present[0].quantize(reading.step or reading.present[0]), "f")
            text = with_unit(text.replace(".", decimal_mark), str(reading.unit))
            yield f"{variable.symbol or variable.heading} = {text} ({x.reason})"
