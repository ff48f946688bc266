"""`labcalc calibrate`: the figures of a worksheet."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.rounding import with_unit
from labcalc.procedures.evaluation import Evaluation, evaluate_worksheet
from labcalc.procedures.figures import printed, unrounded
from labcalc.procedures.printed import Cell, DerivedFigure, PrintedRow, PrintedSection, printable
from labcalc.procedures.worksheet import MAX_BYTES, read_worksheet


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a worksheet in JSON")
    parser.add_argument("--json", action="store_true", help="print the unrounded figures as JSON")


def run(args: argparse.Namespace) -> int:
    try:
        evaluation = evaluate_worksheet(read_worksheet(_read(args.file)))
        if evaluation.problems:
            raise BudgetError(evaluation.problems)
        text = json.dumps(unrounded(evaluation), ensure_ascii=False) if args.json else "\n".join(_lines(evaluation))
    except BudgetError as error:
        if args.json:
            print(json.dumps(error.to_dict(), ensure_ascii=False))
        else:
            print(printable(f"{args.file} is refused.\n{error}"), file=sys.stderr)
        return 1
    print(text if args.json else printable(text))
    return 0


def _read(file: Path) -> bytes:
    try:
        with file.open("rb") as opened:
            return opened.read(MAX_BYTES + 1)
    except OSError as error:
        raise BudgetError([Problem("", f"{file} cannot be read: {error.strerror}.")]) from None


def _lines(evaluation: Evaluation) -> Iterator[str]:
    sections, facts = printed(evaluation)
    yield evaluation.calculation.context.worksheet.procedure.title
    yield from map(_figure, facts)
    for section in sections:
        yield from ("", section.title)
        for row in section.rows:
            yield f"  {row.number}. " + "; ".join(filter(None, _row(section, row)))
        yield from map(_figure, section.figures)
    yield from ("", f"Overall: {evaluation.decision or 'no decision'}")
    yield from (f"Warning at {warning.path}: {warning.message}" for warning in evaluation.warnings)


def _row(section: PrintedSection, row: PrintedRow) -> Iterator[str]:
    yield from (
        row.stage.replace("_", " "),
        row.label,
        row.cells.get("remark", Cell()).text * (section.kind == "checks"),
    )
    yield from (f"{x.name} = {_cell(row.cells[x.name])}" for x in section.columns if x.name in row.cells)
    for x in row.results:
        figures = f"({x.value} ± {x.U})" if x.symmetric else f"{x.value} in [{x.low}, {x.high}]"
        yield f"{x.quantity or section.quantity} = {with_unit(figures, x.unit)}" + (f", k = {x.k}" if x.k else "")
    yield from (f"{x.title}: {row.criteria[x.name]}" for x in section.criteria if x.name in row.criteria)
    yield row.decision or ""


def _cell(cell: Cell) -> str:
    return cell.text or with_unit(" ".join(x or "-" for x in cell.numbers), cell.unit)


def _figure(figure: DerivedFigure) -> str:
    title = ", ".join(filter(None, (figure.title, figure.stage.replace("_", " "))))
    return f"  {title}: {figure.decision or _cell(figure.cell)}"
