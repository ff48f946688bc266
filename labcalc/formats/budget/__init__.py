"""A budget document from a JSON file or from a laboratory's own budget table."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labcalc.engine.schema.checking import parse_json
from labcalc.formats.budget.columns import find_columns
from labcalc.formats.budget.document import assemble
from labcalc.formats.budget.rows import sort_rows
from labcalc.formats.budget.settings import read_settings
from labcalc.formats.budget.totals import check_against_sheet
from labcalc.formats.decoding import decode
from labcalc.formats.options import Options, check_size, read_file
from labcalc.formats.tables.opening import is_workbook, read_table
from labcalc.formats.tables.table import Layout, Table

_FENCE = re.compile(r"\A\s*```\w*|```\s*\Z")  # as copied from a message or a manual
_JSON_START = re.compile(r'\s*(\{|\[\s*[{"\]])')


@dataclass(frozen=True)
class ImportedBudget:
    document: dict[str, Any]
    notes: list[str]
    layout: Layout | None  # None for JSON


def load_budget(path: str | Path, options: Options | None = None) -> ImportedBudget:
    return read_budget(read_file(path), Path(path).name, options)


def read_budget(data: bytes | str, name: str = "", options: Options | None = None) -> ImportedBudget:
    options = options or Options()
    check_size(len(data))
    if not is_workbook(data):
        decoded = decode(data, options.encoding)
        text = _FENCE.sub("", decoded.text)
        if _JSON_START.match(text) or (name.lower().endswith(".json") and text.strip()):
            return ImportedBudget(parse_json(text), [decoded.note] if decoded.note else [], None)
    return read_table(data, name, options, _from_table)


def _from_table(table: Table) -> ImportedBudget:
    columns = find_columns(table)
    settings = read_settings(table, columns.above)
    sheet = sort_rows(table, columns)
    budget = assemble(table, sheet)
    document = {"format": 1, "title": "Imported budget"} | budget.document | settings
    check_against_sheet(table, sheet, budget, document)
    return ImportedBudget(document, table.notes, table.layout)
