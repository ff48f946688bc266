"""Evaluating a budget file for a command, with its progress on standard error."""

import argparse
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

from labcalc.cli.file_options import file_options, file_warnings
from labcalc.engine.evaluation import evaluate_prepared
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.results.result import BudgetResult
from labcalc.engine.rounding import round_result
from labcalc.engine.simulation import Progress
from labcalc.formats import load_budget

QUIET_SECONDS = 1  # a shorter run shows no progress


class EvaluatedFile(NamedTuple):
    document: dict[str, Any]
    result: BudgetResult
    data: dict[str, Any]  # the result's, with the reader's notes among its warnings


def evaluate_file(file: Path, args: argparse.Namespace, methods: tuple[str, ...] = ()) -> EvaluatedFile:
    """Raises BudgetError."""
    imported, meter = load_budget(file, file_options(args)), _Meter()
    try:
        result = evaluate_prepared(prepare(imported.document), methods, progress=meter.show)
        data = result.to_dict()
    finally:
        meter.clear()
    data["warnings"] += file_warnings(imported.notes)
    return EvaluatedFile(imported.document, result, data)


class _Meter:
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
