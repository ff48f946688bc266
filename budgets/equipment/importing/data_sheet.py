"""The columns that the registers of instruments and of their types share."""

import re
from typing import Any

from budgets.equipment.forms import unreadable
from budgets.equipment.importing.headings import role
from budgets.equipment.importing.register import RegisterImport
from budgets.models import InstrumentType
from labcalc.engine.conformity.tolerance import check_tolerance
from labcalc.formats import ImportedRow
from labcalc.formats.tables.headings import fold, known_unit
from labcalc.procedures.fields import sentence

DATA_SHEET = [
    role("name", "Name"),
    role("maker", "Maker"),
    role("model", "Model"),
    role("range", "Range", holds="amount"),
    role("resolution", "Resolution", holds="amount"),
    role("accuracy_class", "Accuracy class"),
    role("tolerance", "Tolerance", holds="amount"),
    role("interval", "Interval (months unless stated)"),
    role("notes", "Notes"),
]
# Each period's length in months, by its letter or the beginning of a word for it.
_PERIODS = {
    "m": (1, r"mon|mos?\b|mth|mies|m-c|mes(?:es)?\b|mois"),
    "y": (12, r"year|yr|jahr|rok|lat\b|lata|anos?\b|ans?\b|annee"),
    "w": (7 / 30.44, "week|wk|woch|tyg"),
    "d": (1 / 30.44, r"day|tage?\b|dni|dias|jour"),
}
_BARE = re.compile(r"(?:[-−–+±/.,…÷\d\s]|(?<=\d)[eE](?=[-+\d])|to|do)+")
_MOST_BARE_MONTHS = 60
_ONCE_A_YEAR = ("annual", "annually", "yearly")


def data_sheet_values(source: RegisterImport, row: ImportedRow) -> dict[str, Any]:
    values = source.texts(row, InstrumentType, *(x.name for x in DATA_SHEET if x.name != "interval"))
    for name in ("range", "resolution", "tolerance"):
        if name in values:
            values[name] = with_column_unit(row, name, values[name])
    try:
        check_tolerance(values.get("tolerance", ""), source.lab.decimal_mark)
    except ValueError as error:
        source.refuse(row, sentence(f"The tolerance “{values['tolerance']}” cannot be read: {error}"))
    sizes = {name: values.get(name, "") for name in ("range", "resolution")}
    for warning in unreadable(**sizes, mark=source.lab.decimal_mark):
        source.warn(row, warning)
    if (text := row.text("interval").strip()).lower() not in ("", "-", "–", "n/a"):
        heading = source.step.block.headings[source.step.columns_for("interval")[0]].text
        if text.isdecimal() and len(text) < 6 and int(text) > _MOST_BARE_MONTHS and not _period(heading):
            source.refuse(row, f"The interval {text} may be in days. Name its unit in the heading or in the cell.")
        elif months := _months(text, heading):
            values["interval_months"] = months
        else:
            source.refuse(row, f"The interval “{text[:40]}” is not a whole number of months from 1 to 600, such as 12.")
    return values


def with_column_unit(row: ImportedRow, name: str, text: str) -> str:
    """A bare "0-25" under "Range (mm)", or beside a column of units."""
    unit = known_unit(row.cell(name).unit or "")
    return f"{text} {unit}" if unit and len(text) < 58 and _BARE.fullmatch(text) else text


def _months(text: str, heading: str) -> int | None:
    """The period is the cell's own, or else the one that the heading names, or else the month."""
    if fold(text) in _ONCE_A_YEAR:
        return 12
    if not (found := re.fullmatch(r"(\d{1,5}(?:[.,]\d{1,2})?)[ -]?(\D*)", fold(text))):
        return None
    months = float(found[1].replace(",", ".")) * (_period(found[2]) if found[2] else _period(heading) or 1)
    return round(months) if 1 <= round(months) <= 600 and abs(months - round(months)) <= 0.02 * months else None


def _period(text: str) -> float:
    """The length in months of the period that the text names, or 0."""
    words = fold(text.replace("_", " "))
    return next(
        (size for letter, (size, start) in _PERIODS.items() if re.search(rf"\b(?:{letter}\b|{start})", words)), 0
    )
