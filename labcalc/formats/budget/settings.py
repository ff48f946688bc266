"""The lines above a budget table: its title, and the settings that an exported table carries."""

from typing import Any

from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.headings import fold
from labcalc.formats.tables.numbers import is_number, quantity, written
from labcalc.formats.tables.sheet import FileRow

# Label, and the section and field of the document.
SETTINGS = {
    "Coverage probability": ("coverage", "p"),
    "Fixed coverage factor": ("coverage", "k"),
    "Reported method": ("coverage", "method"),
    "Monte Carlo interval": ("coverage", "interval"),
    "Monte Carlo trials": ("monte_carlo", "trials"),
    "Monte Carlo digits": ("monte_carlo", "digits"),
    "Monte Carlo seed": ("monte_carlo", "seed"),
    "Significant digits of U": ("rounding", "digits"),
    "Rounding of U": ("rounding", "mode"),
}
INCOMPLETE = "For reading only"
_BY_LABEL = {fold(label): place for label, place in SETTINGS.items()} | {
    "prawdopodobienstwo rozszerzenia": ("coverage", "p")
}


def check_complete(rows: list[FileRow]) -> None:
    for row in rows:
        if row.filled[0] == INCOMPLETE:
            raise FileError(f"This table does not hold the whole budget. {' '.join(row.filled[1:])}", row.line)


def read_settings(rows: list[FileRow]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for row in rows:
        label, *rest = row.filled
        if rest and (place := _BY_LABEL.get(fold(label).rstrip(": "))):
            found.setdefault(place[0], {})[place[1]] = _setting(row, rest[0], place[1])
        elif not rest and "title" not in found:
            found["title"] = str(label[:200]).lstrip("# ")
    return found


def _setting(row: FileRow, cell: str, field: str) -> str | float:
    if not (is_number(cell) and (number := written(cell))):
        return str(cell)
    try:
        value = quantity(cell, number.doubt or ".").value
    except ValueError as error:
        raise FileError(f"{quoted(cell)} {error}.", row.line) from None
    if field == "p" and value > 1:
        return float(f"{value / 100:.15g}")
    return int(value) if value.is_integer() else value
