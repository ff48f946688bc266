"""Readers for the files that laboratories keep. The writers are in `labcalc.formats.export`."""

from labcalc.formats.budget import ImportedBudget, load_budget, read_budget
from labcalc.formats.grid import Grid, GridColumn, read_grid
from labcalc.formats.options import MAX_FILE_BYTES, FileError, Options
from labcalc.formats.readings import Readings, read_readings

__all__ = [
    "MAX_FILE_BYTES",
    "FileError",
    "Grid",
    "GridColumn",
    "ImportedBudget",
    "Options",
    "Readings",
    "load_budget",
    "read_budget",
    "read_grid",
    "read_readings",
]
