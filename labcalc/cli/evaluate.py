"""`labcalc evaluate`: the budget table and the result of each file."""

import argparse
import json
import sys
import time
from pathlib import Path
from typing import Any

from labcalc.cli import CommandFailed
from labcalc.cli.file_options import add_file_options, file_options, refusal_text
from labcalc.cli.result_text import result_text
from labcalc.engine.document import METHOD_NAMES
from labcalc.engine.errors import BudgetError
from labcalc.engine.evaluation import evaluate_prepared, method_names
from labcalc.engine.prepared import prepare
from labcalc.engine.rounding import round_result
from labcalc.engine.simulation import Progress
from labcalc.formats import load_budget

QUIET_SECONDS = 1  # a shorter run shows no progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+", help="a JSON budget, or a CSV or XLSX table")
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")
    parser.add_argument(
        "--methods", metavar="A,B", default="", help=f"only these, reporting the first: {', '.join(METHOD_NAMES)}"
    )
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    try:
        methods = method_names(args.methods.replace(",", " ").split())
    except BudgetError as error:
        raise CommandFailed(error.errors[0].message) from error
    refused = False
    for file in args.files:
        try:
            document, data = _evaluate(file, methods, args)
        except BudgetError as error:
            refused = True
            if args.json:
                print(json.dumps(error.to_dict(), ensure_ascii=False))
            else:
                print(f"{file} is refused.\n{refusal_text(error)}\n", file=sys.stderr)
            continue
        if args.json:
            print(json.dumps(data, ensure_ascii=False, allow_nan=False))
        else:
            print(result_text(document.get("title") or file.name, document["model"], data), end="\n\n")
    return int(refused)


def _evaluate(file: Path, methods: tuple[str, ...], args: argparse.Namespace) -> tuple[dict[str, Any], dict[str, Any]]:
    imported, meter = load_budget(file, file_options(args)), Meter()
    try:
        data = evaluate_prepared(prepare(imported.document), methods, progress=meter.show).to_dict()
    finally:
        meter.clear()
    data["warnings"] += [{"code": "file", "path": "", "message": note} for note in imported.notes]
    return imported.document, data


class Meter:
    """Progress on standard error: one line on a terminal, and a log otherwise."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._due = self._started + QUIET_SECONDS
        self._terminal = sys.stderr.isatty()
        self._width = 0

    def show(self, progress: Progress) -> None:
        now = time.monotonic()
        if now < self._due or not progress.done:
            return
        self._due = now + (0.2 if self._terminal else 5)
        left = (now - self._started) * (progress.expected / progress.done - 1)
        line = f"{progress.done / progress.expected:4.0%} of {progress.expected:.3g} trials, {left:.0f} s left"
        for name, (low, high) in list(progress.intervals.items())[:1]:
            ends = round_result((low + high) / 2, (high - low) / 2, 4, ends=(low, high))
            line += f", {name} in [{ends.low}, {ends.high}]"
        if self._terminal:
            self._width = max(self._width, len(line))
        print(line.ljust(self._width), end="\r" if self._terminal else "\n", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)
