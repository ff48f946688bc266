"""`labcalc readings`: the Type A evaluation of one column (JCGM 100 4.2)."""

import argparse
import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from labcalc.cli import CommandFailed
from labcalc.cli.file_options import add_file_options, file_options, file_warnings, refusal_text
from labcalc.engine.errors import BudgetError
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.rounding import round_like, significant, with_unit
from labcalc.formats.options import read_file
from labcalc.formats.readings import READINGS, ImportedReadings, readings_from
from labcalc.formats.tables.step import ImportStep


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a text file or a workbook")
    parser.add_argument("--column", metavar="NAME", help="the column's heading or number; * reads all, row by row")
    parser.add_argument("--json", action="store_true", help="print one line of JSON")
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    try:
        step = ImportStep(READINGS, file_options(args)).open(read_file(args.file), args.file.name)
        readings = readings_from(step)
        found = _statistics(readings)
    except BudgetError as error:
        if not args.json:
            raise CommandFailed(refusal_text(error)) from error
        print(json.dumps(error.to_dict(), ensure_ascii=False))
        return 1
    print(json.dumps(found, ensure_ascii=False, allow_nan=False) if args.json else _text(step, readings, found))
    return 0


def _statistics(readings: ImportedReadings) -> dict[str, Any]:
    """Through the engine, so that the figures and the checks are those of a budget with these readings."""
    source = {"kind": "readings", "values": readings.values}
    prepared = prepare({"format": 1, "model": ["mean = x"], "inputs": [{"name": "x", "sources": [source]}]})
    n, quantity = len(readings.values), prepared.inputs[0]
    warnings = [asdict(warning) for warning in prepared.warnings]
    warnings += file_warnings(readings.notes)
    if not quantity.u:
        message = "One reading, or equal ones, show no scatter. The resolution then limits what is known."
        warnings.append({"code": "no_scatter", "path": "", "message": message, "severity": "warning"})
    statistics = {"n": n, "mean": quantity.value, "s": quantity.u * math.sqrt(n), "u": quantity.u}
    return statistics | {"unit": readings.unit, "column": readings.column, "warnings": warnings}


def _text(step: ImportStep, readings: ImportedReadings, found: dict[str, Any]) -> str:
    unit = readings.unit or ""
    return "\n".join(
        [
            f"{readings.column}. {step.summary()}",
            f"n    = {found['n']}",
            f"mean = {with_unit(round_like(found['mean'], found['u'], 3), unit)}",
            f"s    = {with_unit(significant(found['s'], 3), unit)}",
            f"u    = {with_unit(significant(found['u'], 3), unit)}",
            *(f"Warning: {warning['message']}" for warning in found["warnings"]),
        ]
    )
