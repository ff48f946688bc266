"""Reads the rows of a budget table: its sources, its result and its totals."""

import math
import re
from dataclasses import dataclass, field

from labcalc.formats.budget.cells import cell_parts, divided_by, figure, number_in, read_amount, read_factor, size_of
from labcalc.formats.budget.columns import AMOUNTS, BudgetColumns
from labcalc.formats.budget.remarks import check_remarks
from labcalc.formats.budget.row_kinds import (
    ends_in_result,
    holds_number,
    is_source,
    is_total_on_top,
    output_row,
    total_kind,
)
from labcalc.formats.budget.vocabulary import RESOLUTION, STATED_K
from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.decimal_mark import settle_decimal_mark
from labcalc.formats.tables.headings import fold, known_unit
from labcalc.formats.tables.numbers import CellValue, is_number, quantity
from labcalc.formats.tables.sheet import FileRow
from labcalc.formats.tables.step import ImportStep

_INFINITE = re.compile(r"[+>]?(∞|inf\w*\.?|oo|¥|nieskoncz\w*|unendlich|large|n/?a|∝)")


@dataclass
class StatedRow:
    """One row, as written."""

    line: int
    symbol: str
    source: str
    description: str
    note: str
    distribution: str
    parameters: str  # such as "k=2", from the cells of numbers
    type_a: bool
    full_width: bool  # the limit spans the whole distribution
    estimate: CellValue | None
    limit: CellValue | None
    u: CellValue | None
    sensitivity: CellValue | None
    contribution: CellValue | None
    divisor: CellValue | None
    dof: float | None  # None where it is not given
    flags: list[str] = field(default_factory=list)  # what could not be read, and what was taken instead

    @property
    def label(self) -> str:
        return quoted(self.symbol or self.source or self.description or f"row {self.line}")

    @property
    def is_resolution(self) -> bool:
        return bool(RESOLUTION.search(fold(f"{self.source or self.description or self.symbol} {self.distribution}")))


@dataclass(frozen=True)
class StatedTotal:
    line: int
    kind: str  # a key of TOTALS
    symbol: str
    stated: CellValue | None
    k: float | None


@dataclass
class BudgetTable:
    columns: BudgetColumns
    decimal_mark: str
    rows: list[StatedRow] = field(default_factory=list)
    output: StatedRow | None = None
    totals: list[StatedTotal] = field(default_factory=list)


def sort_rows(step: ImportStep, columns: BudgetColumns) -> BudgetTable:
    block = step.block
    numeric = [column for column, role in enumerate(step.roles) if role in ("divisor", "k")]
    amounts = [c for c, role in enumerate(step.roles) if role in (*AMOUNTS, "width", "s") or "relative" in role]
    table = BudgetTable(columns, settle_decimal_mark(step, numeric + amounts, amounts, number_in))
    for row in block.above + block.below:
        check_remarks(step, columns, row, is_source=False)
    rows = []
    for row in block.rows:
        check_remarks(step, columns, row, is_source=is_source(columns, row))
        if row.line not in step.options.lines_to_use and (kind := total_kind(columns, row)):
            table.totals.append(_total(table, row, kind))
            step.skipped[row.line] = "a total, compared with the recomputed one"
        else:
            rows.append(row)
    sources = [row for row in rows if is_source(columns, row)]
    if sources and sources[-1].line not in step.options.lines_to_use and ends_in_result(columns, sources):
        sources.pop()
    if not sources:
        raise FileError("The table has headings, but no row with an uncertainty.", block.header_line)
    _read_rows(step, table, rows, sources)
    return table


def _read_rows(step: ImportStep, table: BudgetTable, rows: list[FileRow], sources: list[FileRow]) -> None:
    columns, last_source = table.columns, sources[-1].line
    below = output_row(columns, [row for row in rows if row.line > last_source])
    end = below.line if below else next((t.line for t in table.totals if t.line > last_source), math.inf)
    output = rows[0] if rows[0].line < sources[0].line and is_total_on_top(columns, rows[0], sources) else below
    for row in rows:
        holds = any(holds_number(columns, row, role) for role in ("estimate", "contribution", "sensitivity"))
        if row is output:
            table.output = _read_row(step, table, row, is_output=True)
            step.skipped[row.line] = "the result, and no source"
        elif row.line < end and (holds or is_source(columns, row)):
            table.rows.append(_read_row(step, table, row))
        else:
            step.skipped[row.line] = "below the budget" if row.line > last_source else "no numbers in this row"
            if (row.line < last_source and len(row.filled) > 1) or any(map(is_number, row.cells)):
                step.warn(f"Line {row.line}, {quoted(row.filled[0])}, gives no uncertainty and was not used.")


def _total(table: BudgetTable, row: FileRow, kind: str) -> StatedTotal:
    columns = table.columns
    role = next((r for r in ("contribution", "u", "limit") if figure(columns.cell(row, r))), None)
    elsewhere = (c for c, role in zip(row.cells, columns.roles, strict=False) if role != "share" and is_number(c))
    in_label = cell_parts(row.filled[-1]).number if "=" in row.filled[-1] and kind != "k" else ""
    try:
        stated = read_amount(columns.cell(row, role) if role else next(elsewhere, in_label), table.decimal_mark)
    except ValueError:
        stated = None
    if stated:
        unit = stated.unit or (role and columns.unit(row, role))
        stated = stated._replace(unit=known_unit(unit) if unit else None)
    named = STATED_K.search(" ".join(row.filled))
    k = size_of(named[1]) if named else stated.value if stated and kind == "k" else None
    return StatedTotal(row.line, kind, columns.cell(row, "symbol"), stated, k)


def _read_row(step: ImportStep, table: BudgetTable, row: FileRow, *, is_output: bool = False) -> StatedRow:
    columns = table.columns
    parameters = ", ".join(
        filter(None, (cell_parts(columns.cell(row, r)).parameters for r in ("limit", "u", "divisor")))
    )
    n = count_of_readings(columns, row)
    dof = None if is_output else _dof(step, row, columns.cell(row, "dof"))
    numbers, flags = _numbers(step, table, row, n, is_output=is_output)
    distribution = str(columns.cell(row, "distribution"))
    divisor, k = numbers.get("divisor"), numbers.get("k")
    if divisor and k and k.value != 1 and divisor.value != 1 and not math.isclose(divisor.value, k.value, rel_tol=0.01):
        raise FileError(f"The divisor {divisor.value:g} and k = {k.value:g} disagree. Keep one.", row.line)
    divisor = k if k and (not divisor or divisor.value == 1) else divisor
    if not divisor and (level := size_of(columns.cell(row, "confidence"))) and level not in (1, 100):
        distribution = f"{distribution or 'normal'} ({level if level > 1 else 100 * level:.10g} %)"
    if not divisor and "limit" in numbers and re.fullmatch(r"(norm|gaus)\w*|", fold(distribution)):
        if columns.form(row, "limit") == "s":
            divisor = CellValue(math.sqrt(n or 1), None)
        elif stated_k := STATED_K.search(f"{parameters} {columns.label(row, 'limit')}"):
            divisor = read_factor(stated_k[1])
    symbol, source, description = map(str, columns.names(row))
    found = StatedRow(
        *(row.line, symbol, source, description, str(columns.cell(row, "note")), distribution, parameters),
        type_a=bool(re.search(r"\ba$", fold(columns.cell(row, "type")))) or columns.form(row, "limit") == "s",
        full_width=columns.form(row, "limit") == "width",
        estimate=numbers.get("estimate"),
        limit=numbers.get("limit"),
        u=numbers.get("u"),
        sensitivity=numbers.get("sensitivity"),
        contribution=numbers.get("contribution"),
        divisor=divisor,
        dof=dof or (n - 1 if n and n > 1 and not is_output else None),
        flags=flags,
    )
    _check_working(found, columns.cell(row, "limit"), n)
    return found


def count_of_readings(columns: BudgetColumns, row: FileRow) -> float | None:
    """From its own column. For a divisor of √n, also from "n = 5" anywhere in the row, or the degrees of freedom."""
    if n := size_of(columns.cell(row, "n")):
        return n
    if not any(re.search(r"(√|sqrt) ?\(?[nN]\b", cell) for cell in row.cells):
        return None
    if stated := re.search(r"\b[nN] ?= ?(\d{1,9})\b", " ".join(row.cells)):
        return float(stated[1])
    return dof + 1 if (dof := size_of(columns.cell(row, "dof"))) else None


def _numbers(
    step: ImportStep, table: BudgetTable, row: FileRow, n: float | None, *, is_output: bool
) -> tuple[dict[str, CellValue], list[str]]:
    """The row's numbers by role, and its flags. A limit that cannot be read gives way to the row's own u."""
    columns, flags = table.columns, []
    numbers: dict[str, CellValue] = {}
    faults: dict[str, str] = {}
    for role in (*AMOUNTS, "divisor", "k"):
        if len(filled := columns.filled(row, role)) > 1 and not is_output:
            pair = " and ".join(quoted(columns.block.label(column)) for column in filled[:2])
            raise FileError(f"This row fills both {pair}, which have the same role. Change one's role.", row.line)
        if cell := columns.cell(row, role):
            try:
                numbers[role] = _number(step, table, row, role, n, numbers.get("estimate"))
            except ValueError as error:
                faults[role] = f"{quoted(cell)} under {columns.label(row, role)} {error}"
                continue
            if remark := cell_parts(cell).remark:
                flags.append(f"{quoted(cell)} was read without its {quoted(remark)}.")
    has_own = "u" in numbers or "contribution" in numbers
    has_limit = "limit" in numbers and not faults.keys() & {"divisor", "k"}
    for role, fault in faults.items():
        if role in ("limit", "divisor", "k") and has_own:
            numbers.pop("limit", None)
            flags.append(f"{fault}, so the sheet's own u was taken.")
        elif is_output or (role in ("u", "contribution") and (has_limit or "u" in numbers)):
            step.note(f"On line {row.line}, {fault}, so it could not be compared.")
        else:
            raise FileError(f"{fault}. Correct it.", row.line)
    return numbers, flags


def _number(
    step: ImportStep, table: BudgetTable, row: FileRow, role: str, n: float | None, estimate: CellValue | None
) -> CellValue:
    cell = table.columns.cell(row, role)
    if role in ("divisor", "k"):
        found = read_factor(cell, n)
        if found.value <= 0 or found.unit:
            raise ValueError("is not a positive number")
        return found
    if role == "sensitivity" and re.fullmatch(r"[-−]?[\d.,√]+ ?/ ?[\d.,√]+|[-−]?√[\d.,]+", cell):
        return read_factor(cell)
    if role in ("estimate", "sensitivity") and re.search(r"^(±|\+/?[-−])|[<≤]", cell):
        raise ValueError("is not one number")
    found = read_amount(cell, table.decimal_mark, n)
    if found.value < 0 and role in ("u", "limit"):
        raise ValueError("is negative, which an uncertainty cannot be")
    unit = found.unit or table.columns.unit(row, role)
    found = found._replace(unit=known_unit(unit) or unit if unit else None)
    if (
        "relative" in table.columns.form(row, role)
        and estimate
        and estimate.value
        and found.unit in (None, estimate.unit)
    ):
        label = table.columns.label(row, role)
        step.note(f"The numbers under {label} were taken as fractions of the estimates: 0.01 is 1 %.")
        return CellValue(float(f"{100 * found.value:.15g}"), "%", 100 * found.step)
    return found


def _check_working(row: StatedRow, cell: str, n: float | None) -> None:
    """A limit written as 0.4/√3 = 0.231 must not be divided by √3 again."""
    by = divided_by(cell, n) if row.limit else None
    if not by or not row.limit or (by == 2 and not row.divisor):
        return
    repeated = not row.divisor or math.isclose(by, row.divisor.value, rel_tol=0.02)
    own = row.u or (row.contribution if not row.sensitivity or abs(row.sensitivity.value) == 1 else None)
    if repeated and by == 2 and not own:
        message = f"{quoted(cell)} may be half of a width, or be divided by the divisor 2 already."
        raise FileError(f"{message} Write the number that is still to be divided.", row.line)
    if repeated and not (own and abs(own.value) < 0.8 * row.limit.value):
        row.u, row.limit = row.u or row.limit, None
        row.flags.append(f"{quoted(cell)} is divided already, so it was not divided again.")


def _dof(step: ImportStep, row: FileRow, cell: str) -> float | None:
    if not cell:
        return None
    if cell == "?":
        step.note(f"“?” for the degrees of freedom, as on line {row.line}, was read as ∞, which the encoding lacks.")
    if cell == "?" or _INFINITE.fullmatch(fold(cell)):
        return math.inf
    try:
        found = quantity(cell_parts(cell[1:] if cell[0] in ">≥" else cell).number, step.decimal_mark or ".")
    except ValueError:
        if is_number(cell):  # 1E+99, a spreadsheet's stand-in for ∞
            return math.inf
        found = None
    if not found or found.value <= 0 or found.unit:
        raise FileError(f"The degrees of freedom {quoted(cell)} are not a positive number or ∞.", row.line)
    return found.value
