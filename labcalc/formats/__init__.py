"""Readers for the files that laboratories keep. The writers are in `labcalc.formats.export`."""

from labcalc.formats.budget import ImportedBudget, load_budget, read_budget
from labcalc.formats.options import MAX_FILE_BYTES, FileError, Options
from labcalc.formats.readings import ImportedReadings, read_readings
from labcalc.formats.tables.kind import ColumnRole, TableKind
from labcalc.formats.tables.records import ImportedCell, ImportedRow, read_rows
from labcalc.formats.tables.step import ImportStep

__all__ = [
    "MAX_FILE_BYTES",
    "ColumnRole",
    "FileError",
    "ImportStep",
    "ImportedBudget",
    "ImportedCell",
    "ImportedReadings",
    "ImportedRow",
    "Options",
    "TableKind",
    "load_budget",
    "read_budget",
    "read_readings",
    "read_rows",
]
