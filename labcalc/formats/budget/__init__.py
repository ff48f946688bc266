"""A budget document from a JSON file or from a laboratory's own budget table."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labcalc.engine.errors import BudgetError
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.schema.checking import parse_json
from labcalc.formats.budget.candidates import is_counter
from labcalc.formats.budget.columns import UNCERTAINTIES, BudgetColumns
from labcalc.formats.budget.document import assemble
from labcalc.formats.budget.kind import BUDGET, MAX_ROWS
from labcalc.formats.budget.rows import sort_rows
from labcalc.formats.budget.settings import read_settings
from labcalc.formats.budget.totals import compare_with_sheet
from labcalc.formats.budget.units import align_units
from labcalc.formats.decoding import decode
from labcalc.formats.options import FileError, Options, check_size, read_file
from labcalc.formats.tables.columns import warn_if_unused
from labcalc.formats.tables.headings import shouted_mega
from labcalc.formats.tables.numbers import is_number
from labcalc.formats.tables.opening import is_workbook
from labcalc.formats.tables.step import ImportStep

_FENCE = re.compile(r"\A\s*```\w*|```\s*\Z")  # as copied from a message or a manual
_JSON_START = re.compile(r'\s*(\{|\[\s*[{"\]])')


@dataclass(frozen=True)
class ImportedBudget:
    document: dict[str, Any]
    notes: list[str]


def load_budget(path: str | Path, options: Options | None = None) -> ImportedBudget:
    return read_budget(read_file(path), Path(path).name, options)


def read_budget(data: bytes | str, name: str = "", options: Options | None = None) -> ImportedBudget:
    return json_budget(data, name, options or Options()) or budget_from(ImportStep(BUDGET, options).open(data, name))


def json_budget(data: bytes | str, name: str, options: Options) -> ImportedBudget | None:
    """None if the file is not JSON."""
    check_size(len(data))
    if not is_workbook(data):
        decoded = decode(data, options.encoding)
        text = _FENCE.sub("", decoded.text)
        if _JSON_START.match(text) or (name.lower().endswith(".json") and text.strip()):
            return ImportedBudget(parse_json(text), [decoded.note] if decoded.note else [])
    return None


def budget_from(step: ImportStep, budget_format: int = 1) -> ImportedBudget:
    """The commands keep format 1, in which a question about the model is only a warning."""
    if len(step.block.rows) > MAX_ROWS:
        raise FileError(f"A budget table can have up to {MAX_ROWS} rows, and this one has {len(step.block.rows)}.")
    if UNCERTAINTIES.isdisjoint(step.roles):
        divided = {"divisor", "k"} & set(step.roles)
        wanted = "the limits that are to be divided" if divided else "the standard uncertainties"
        message = f"No column of uncertainties was found. Give each column its role, or say which holds {wanted}."
        raise step.ask_for("limit" if divided else "u", message)
    _note_columns(step)
    table = sort_rows(step, BudgetColumns(step.block, step.roles))
    align_units(step, table)
    settings = read_settings(step.block.above)
    for _ in range(2):  # the second time with the sheet's own figures, if the person chose them
        budget = assemble(step, table)
        document = {"format": 1, "title": "Imported budget"} | budget.document | settings
        if not (changed := compare_with_sheet(step, table, budget, document)):
            break
        table = changed
    return ImportedBudget(_in_format_2(document) if budget_format == 2 else document, step.notes)


def _in_format_2(document: dict[str, Any]) -> dict[str, Any]:
    """Where units are converted, format 2 asks whether a bare factor only converts them. A coefficient does not."""
    document = document | {"format": 2}
    try:
        prepare(document)
    except BudgetError:
        return document | {"model": [re.sub(r"(?<=[\d.])\*(?![^\[]*\])", "[1]*", document["model"][0])]}
    return document


def _note_columns(step: ImportStep) -> None:
    block, roles = step.block, step.roles
    for column, (found, role) in enumerate(zip(block.headings, roles, strict=True)):
        if role and (doubt := shouted_mega(found)):
            step.warn(doubt)
        numbers = sum(is_number(row.cell(column)) for row in block.rows)
        wordless = role in ("source", "description", "type") and 2 * numbers > len(block.rows)
        if numbers and (not role or wordless) and not is_counter(block, column):
            warn_if_unused(step, column)
    if (
        "u" in roles
        and {"divisor", "k"} & set(roles)
        and not {"limit", "width", "relative_limit", "estimate"} & set(roles)
    ):
        step.note("The uncertainties are headed as standard ones, so they were not divided again.")
