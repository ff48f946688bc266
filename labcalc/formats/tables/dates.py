"""Dates in a table's cells. Whether 01/02/25 begins with its day, its month or its year is never guessed."""

import datetime
import re

from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.headings import fold
from labcalc.formats.tables.sheet import WorkbookCell
from labcalc.formats.tables.step import ImportStep

_ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = (
    "jan|sty|ene", "feb|lut|fev", "mar|mrz", "apr|kwi|abr|avr", "ma[yij]", "jun|cze|juin", "jul|lip|juil",
    "aug|sie|ago|aou", "sep|wrz", "o[ck]t|paz", "nov|lis", "de[cz]|gru|dic",
)  # fmt: skip
_DATE = re.compile(r"(\w{1,12})[-./ ]{1,2}(\w{1,12})[-./, ]{1,2}(\d{1,4})(?:\.| ?r\.?|,?[ t]\d\d?:\d\d.*)?")
_IN_FIGURES = re.compile(r"\d\d?\W+\d")  # any other date begins with its full year or names its month
_CENTURY_TURN = 69  # as POSIX: 68 is 2068, and 69 is 1969


def read_date(cell: str, order: str) -> datetime.date | None:
    if isinstance(cell, WorkbookCell):
        return cell.date
    readings = _readings(cell)
    return readings.get(order) if _IN_FIGURES.match(cell) else next(iter(readings.values()), None)


def settle_date_order(step: ImportStep, columns: list[int]) -> str:
    """The one order that fits every date written as text. Asks if a date is then still open to doubt."""
    if step.options.date_order:
        return step.options.date_order
    cells = {row.cell(column): row.line for row in reversed(step.block.rows) for column in columns}
    dates = {cell: found for cell in cells if not isinstance(cell, WorkbookCell) and (found := _readings(cell))}
    telling = [found for cell, found in dates.items() if _IN_FIGURES.match(cell)]
    orders = [order for order in _ORDERS if all(order in found for found in telling)] or list(_ORDERS)
    for cell, found in sorted(dates.items(), key=lambda item: cells[item[0]]):
        ways = {order: f"{date.day} {date:%B %Y}" for order in orders if (date := found.get(order))}
        if len(set(ways.values())) > 1:
            message = f"{quoted(cell)} can mean {' or '.join(dict.fromkeys(ways.values()))}. Say which it is."
            raise FileError(
                message, cells[cell], "date_order", {order: f"{cell} is {way}" for order, way in ways.items()}
            )
    return orders[0]


def _readings(cell: str) -> dict[str, datetime.date]:
    """The date in each order that gives a real one."""
    found = _DATE.fullmatch(fold(cell[:60]))
    readings = {}
    for order in _ORDERS if found else ():
        assert found
        day, month, year = (found[order.index(part) + 1] for part in "dmy")
        named = next((str(n) for n, names in enumerate(_MONTHS, 1) if re.match(names, month)), None)
        if len(year) not in (2, 4) or len(day) > 2 or (named and order == "ymd" and len(year) == 2):
            continue
        try:
            century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_TURN else 1900
            readings[order] = datetime.date(century + int(year), int(named or month), int(day))
        except ValueError:
            continue
    return readings
