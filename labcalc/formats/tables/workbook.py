"""What XLSX, XLS and ODS have in common: cells that are stored as numbers, dates, errors and formulas."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from labcalc.formats.tables.headings import known_unit
from labcalc.formats.tables.sheet import FileRow, WorkbookCell

ERROR = "is a spreadsheet error"
NO_VALUE = "is a formula that was saved without its value (open the workbook in a spreadsheet and save it again)"
_DATE = "is stored as a date or a time (a spreadsheet may turn a number typed with the wrong decimal mark into one)"
_STATISTIC = re.compile(
    r"\b(?:AVERAGE|STDEV|VAR|SUM|MEDIAN|MIN|MAX|COUNT|SUBTOTAL)[A-Z.]*\((?:\d+[,;])?([A-Z]+)\d+:\1\d+\)"
)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_MAX_MERGES = 2_000


def faulty_cell(text: str, fault: str | None, formula: str | None = None) -> WorkbookCell:
    cell = WorkbookCell(text)
    cell.fault = fault
    if formula:
        # A formula that also uses single cells, such as a reading less the mean, belongs to its own row.
        plain = formula.replace("$", "")
        cell.is_statistic = bool(_STATISTIC.search(plain)) and not re.search(r"[A-Z]\d", _STATISTIC.sub("", plain))
    return cell


def date_cell(value: datetime.date | datetime.time | datetime.timedelta) -> WorkbookCell:
    cell = faulty_cell(str(value).removesuffix(" 00:00:00"), _DATE)
    if isinstance(value, datetime.date):
        cell.date = datetime.date(value.year, value.month, value.day)
    return cell


def number_cell(value: float, number_format: str, formula: str | None) -> WorkbookCell:
    """With the zeros that its format shows. Digits that the format hides are kept."""
    percent, unit, places, scientific = _read_format(number_format)
    number = float(f"{value * 100:.15g}") if percent else float(value)
    text = f"{number:.15g}"
    exact = Decimal(text)
    if scientific:
        text = f"{exact:.{max(places, len(exact.normalize().as_tuple().digits) - 1)}e}" if number else text
    elif places and abs(number) < 1e15 and exact == round(exact, places):
        text = f"{exact:.{places}f}"
    cell = faulty_cell(text, None, formula)
    cell.number, cell.unit = number, "%" if percent else unit
    cell.shown = f"{text} {cell.unit}" if cell.unit else _as_code(text, number_format)
    return cell


@lru_cache(maxsize=256)
def _read_format(number_format: str) -> tuple[bool, str | None, int, bool]:
    """Whether it multiplies by 100, the unit that it prints, its decimal places, and whether it has an exponent."""
    positive = number_format.partition(";")[0]
    after_digits = re.sub(r'^(?:"[^"]*"|\\.)+(?=[0#])', "", positive)
    literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(after_digits)).strip(" ±+")
    code = re.sub(r"\[.*?\]", "", _LITERAL.sub("", positive))
    places = re.search(r"\.([0 ]*)", code)
    unit = known_unit(literal) if literal.strip("-/") else None
    return "%" in code, unit, min(places[1].count("0"), 12) if places else 0, bool(re.search("[eE][-+]", code))


def _as_code(digits: str, number_format: str) -> str:
    """A whole number under a format such as 00000 or "SN"000-000, as a serial number is shown."""
    if not digits.isdigit() or not re.fullmatch(r'(?:"[^"]*"|\\.|[-0 /])*', number_format):
        return digits
    parts = re.findall(r'"[^"]*"|\\.|.', number_format)
    if not (width := parts.count("0")):
        return digits
    padded = digits.zfill(width)
    groups = iter([padded[: len(padded) - width + 1], *padded[len(padded) - width + 1 :]])
    return "".join(next(groups) if part == "0" else part.strip('"').removeprefix("\\") for part in parts)


def mark_merged(rows: list[FileRow], merges: Iterable[tuple[int, int, int]]) -> None:
    """Each merge is its column from 0, and its first and last line."""
    by_line = {row.line: row for row in rows}
    for _, (column, top, bottom) in zip(range(_MAX_MERGES), merges, strict=False):
        if top in by_line and (first := by_line[top].cell(column)):
            for line in range(top + 1, min(bottom, top + 100) + 1):
                if line in by_line and not by_line[line].cell(column):
                    cells = by_line[line].cells
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = covered = WorkbookCell("")
                    covered.merged_with = first
