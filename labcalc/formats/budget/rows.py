"""Sorts the rows of a budget table into sources, the output and totals, and reads their numbers."""

import math
import re
from dataclasses import dataclass, field

from labcalc.formats.budget.columns import AMOUNTS, Columns, size_of
from labcalc.formats.budget.remarks import check_remarks
from labcalc.formats.budget.vocabulary import is_full_width, is_relative
from labcalc.formats.options import FileError, NoTable, quoted
from labcalc.formats.tables.headings import fold, known_unit
from labcalc.formats.tables.numbers import CellValue, is_number, is_value, quantity, settle_decimal_mark, written
from labcalc.formats.tables.table import Row, Table

_MAX_ROWS = 5_000
_TOTALS = {
    "dof": r"effective (number of )?degrees?|efektywna liczba|wypadkowa liczba|v ?eff?\b",
    "k": r"coverage (factor|coefficient)|expansion (factor|coefficient)(?=,? \(?k\)?$)|wsp\S* rozszerzenia",
    "U": r"(relative )?expanded( \w+)? unc\S*|niepewnosc rozszerzona|rozszerzona niepewnosc|"
    r"expanded(?=$|,| ?\(| [uk]\b)",
    "u": r"(relative )?(combined|total|overall)( standard| std\.?)?( unc\S*|$|(?= ?\(| u ?c?$))|"
    r"zlozona( \w+)? niepewnosc( standardowa)?|niepewnosc( standardowa)? (zlozona|calkowita)|(sub|grand )?totals?$|"
    r"(sum|suma|razem|rss)$|u ?c\b|root.sum.(of.)?squares?d?|sum in quadrature|quadrature sum",
    "other": r"(combined|total|suma|razem),? typ[eu]? [ab]\b|typ[eu]? [ab] (sub)?total|coverage probability|"
    r"(level of )?confidence|poziom ufnosci|prawdopodobienstwo rozsz|sum of squares|"
    r"(combined )?variance|suma kwadratow",
}
# What may follow a total's name without making it a source, as "of the reference" would.
_TOTAL_TAIL = r"[ ,:=]*(\(?(u ?c?|k)( ?\(\w+\))?\)?)?[ ,:=]*(\(.*\)|\[.*\]|k ?=.*|\d.*)?[ :=]*"
_TOTAL_SYMBOLS = {"U": r"U ?(\d+ ?%?|\(.+\))? ?=?", "u": r"u ?(\(.+\))? ?=?", "k": r"k ?(p|95)? ?=?"}
_STATED_K = re.compile(r"\bk ?= ?([1-9]\d*(?:[.,]\d+)?)", re.I)
_RESULT_WORDS = ("y", "result", "output", "measurand", "wynik", "menzurand")
_NOTHING = re.compile(r"negligible|neglected|negl\.?|pomijaln\w+|pominiet\w+")
_INFINITE = re.compile(r"[+>]?(∞|inf\w*\.?|oo|¥|nieskoncz\w*|large|n/?a|∝)")
# Code pages without the root sign save it as "?" or "v"; the Symbol font keeps it at "Ö".
_ROOT = re.compile(
    r"=?(?:([\d.,]+) ?[*·×x]? ?)?(?:√|sqrt|root|pierw\w*\.?|[?vö]) ?\(?([\d.,]+)\)?|([\d.,]+)\^\(?(?:0[.,]5|1/2)\)?"
)


@dataclass
class Entry:
    """One row, as written."""

    line: int
    symbol: str
    description: str
    source: str
    note: str
    distribution: str
    type_a: bool
    full_width: bool  # the limit spans the whole distribution
    estimate: CellValue | None
    limit: CellValue | None
    u: CellValue | None
    sensitivity: CellValue | None
    contribution: CellValue | None
    divisor: CellValue | None
    dof: float | None  # None where it is not given

    @property
    def label(self) -> str:
        return quoted(self.symbol or self.source or self.description or f"row {self.line}")


@dataclass(frozen=True)
class Total:
    line: int
    kind: str
    symbol: str
    stated: CellValue | None
    k: float | None


@dataclass
class BudgetTable:
    columns: Columns
    decimal_mark: str
    entries: list[Entry] = field(default_factory=list)
    output: Entry | None = None
    totals: list[Total] = field(default_factory=list)


def sort_rows(table: Table, columns: Columns) -> BudgetTable:
    if len(columns.body) > _MAX_ROWS:
        raise FileError(f"A budget table can have up to {_MAX_ROWS} rows, and this one has {len(columns.body)}.")
    numeric = [columns.places[role] for role in (*AMOUNTS, "other limit", "divisor", "k") if role in columns.places]
    amounts = [column for column in numeric if column not in (columns.places.get("divisor"), columns.places.get("k"))]
    sheet = BudgetTable(columns, settle_decimal_mark(table, columns.body, numeric, amounts))
    rows = []
    for row in columns.above:
        check_remarks(table, columns, row, is_source=False)
    for row in columns.body:
        check_remarks(table, columns, row, is_source=_is_source(columns, row))
        if row.filled == columns.header.filled:
            message = "The headings come again here. If a second budget begins, give it a file of its own."
            raise table.options.bad_line(message, row.line)
        if kind := _total_kind(columns, row):
            sheet.totals.append(_total(sheet, row, kind))
            table.skip(row, "a total, compared with the recomputed one")
        else:
            rows.append(row)
    sources = [row for row in rows if _is_source(columns, row)]
    if sources and _is_result(columns, sources):
        sources.pop()
    if not sources:
        raise NoTable("The table has headings, but no row with an uncertainty.", columns.header.line)
    _read_rows(table, sheet, rows, sources)
    return sheet


def _read_rows(table: Table, sheet: BudgetTable, rows: list[Row], sources: list[Row]) -> None:
    columns, last_source = sheet.columns, sources[-1].line
    below = _output_row(columns, [row for row in rows if row.line > last_source])
    end = below.line if below else next((t.line for t in sheet.totals if t.line > last_source), math.inf)
    output = rows[0] if rows[0].line < sources[0].line and _is_total_on_top(columns, rows[0], sources) else below
    for row in rows:
        holds = any(_holds_number(columns, row, role) for role in ("estimate", "contribution", "sensitivity"))
        if row is output:
            sheet.output = _entry(table, sheet, row, lenient=True)
        elif row.line < end and (holds or _is_source(columns, row)):
            sheet.entries.append(_entry(table, sheet, row))
        else:
            table.skip(row, "below the budget" if row.line > last_source else "no numbers in this row")
            if row.line < last_source or any(map(is_number, row.cells)):
                table.note(f"Line {row.line}, {quoted(row.filled[0])}, gives no uncertainty and was not used.")


def _is_total_on_top(columns: Columns, row: Row, sources: list[Row]) -> bool:
    """A first row with no uncertainty of its own, whose contribution is that of all the others together."""
    total, *parts = (size_of(columns.cell(each, "contribution")) for each in (row, *sources))
    return len(parts) > 1 and total > 0 and math.isclose(math.hypot(*parts), total, rel_tol=0.05)


def _holds_number(columns: Columns, row: Row, role: str) -> bool:
    return is_value(columns.cell(row, role).lstrip("±+/ "))


def _is_source(columns: Columns, row: Row) -> bool:
    """It gives an uncertainty, or shows that it was meant to."""
    amounts = [columns.cell(row, role) for role in ("u", "limit")]
    if any(_holds_number(columns, row, role) for role in ("u", "limit", "sensitivity", "divisor")):
        return True
    if not {"u", "limit"} & set(columns.places):
        return _holds_number(columns, row, "contribution")
    described = bool(columns.cell(row, "distribution") or columns.cell(row, "divisor"))
    named = any(columns.cell(row, role) for role in ("symbol", "source", "description"))
    return named and (described or any(re.match(r"[-+±]?\d", cell) for cell in amounts))


def _is_result(columns: Columns, sources: list[Row]) -> bool:
    """Whether the last row that looks like a source is the output, with u_c in the column of uncertainties."""
    *others, last = sources
    if not others or columns.cell(last, "sensitivity") or columns.cell(last, "divisor"):
        return False
    if fold(columns.cell(last, "symbol")) in _RESULT_WORDS or fold(last.filled[0]) in _RESULT_WORDS:
        return True
    if columns.cell(last, "limit"):
        return False
    marks = [role for role in ("sensitivity", "distribution") if all(columns.cell(row, role) for row in others)]
    if "sensitivity" in marks and not columns.cell(last, "u") and columns.cell(last, "contribution"):
        return True
    return bool(marks) and not columns.cell(last, "distribution") and bool(columns.cell(last, "symbol"))


def _output_row(columns: Columns, rows: list[Row]) -> Row | None:
    with_total = [
        row for row in rows if _holds_number(columns, row, "contribution") or _holds_number(columns, row, "u")
    ]
    with_estimate = [row for row in rows if _holds_number(columns, row, "estimate")]
    named = [row for row in rows if re.fullmatch(r"\w{1,6}", columns.cell(row, "symbol"))]
    return next(iter(with_total[:1] or with_estimate[-1:] or named[:1]), None)


def _total_kind(columns: Columns, row: Row) -> str:
    labels = [cell for cell in row.filled if not is_number(cell) and cell != columns.cell(row, "distribution")]
    labels = labels or row.filled[:1]
    own = any(columns.cell(row, role) for role in ("u", "limit"))
    weighed = bool(columns.cell(row, "sensitivity")) or (own and bool(columns.cell(row, "distribution")))
    estimated = bool(columns.cell(row, "estimate"))
    for kind, pattern in _TOTALS.items():
        for label in labels:
            if match := re.match(pattern, folded := fold(label)):
                bare = re.fullmatch(_TOTAL_TAIL, folded[match.end() :])
                plainly = re.fullmatch(r"((sub|grand )?totals?|sum|suma|razem):?", folded)
                symbol = estimated and len(label) < 4  # an input or an output called u_c
                term = weighed and (own or estimated)
                if plainly or ((bare or not own) and not term and not symbol):
                    return kind
    if estimated or weighed or (own and not {"sensitivity", "distribution"} & set(columns.places)):
        return ""
    return next((kind for kind, pattern in _TOTAL_SYMBOLS.items() if re.fullmatch(pattern, labels[0])), "")


def _total(sheet: BudgetTable, row: Row, kind: str) -> Total:
    columns = sheet.columns
    role = next((r for r in ("contribution", "u", "limit") if is_number(columns.cell(row, r).lstrip("± "))), None)
    elsewhere = (cell for column, cell in enumerate(row.cells) if column not in columns.shares and is_number(cell))
    cell = columns.cell(row, role) if role else next(elsewhere, "")
    try:
        stated = quantity(cell.lstrip("± ") if "±" in cell else cell, sheet.decimal_mark)
    except ValueError:
        stated = None
    if stated:
        unit = stated.unit or (role and columns.unit(row, role))
        stated = stated._replace(unit=known_unit(unit) if unit else None)
    factor = _STATED_K.search(" ".join(row.filled))
    k = float(factor[1].replace(",", ".")) if factor else stated.value if stated and kind == "k" else None
    return Total(row.line, kind, columns.cell(row, "symbol"), stated, k)


def _entry(table: Table, sheet: BudgetTable, row: Row, lenient: bool = False) -> Entry:
    columns = sheet.columns

    def read(role: str) -> CellValue | None:
        cell = columns.cell(row, role)
        try:
            return _number(sheet, row, role, cell) if cell else None
        except ValueError as error:
            if lenient or role == "contribution" or (role == "u" and columns.cell(row, "limit")):
                table.note(f"{quoted(cell)} on line {row.line} {error}, so it could not be compared.")
                return None
            raise FileError(f"{quoted(cell)} under {columns.label(role)} {error}. Correct it.", row.line) from None

    divisor, k = read("divisor"), read("k")
    if divisor and k and k.value != 1 and divisor.value != 1 and not math.isclose(divisor.value, k.value, rel_tol=0.01):
        raise FileError(f"The divisor {divisor.value:g} and k = {k.value:g} disagree. Keep one.", row.line)
    texts = [columns.cell(row, role) for role in ("symbol", "description", "source", "note", "distribution")]
    symbol, description, source, note, distribution = map(str, texts)
    if not (divisor or k) and (level := size_of(columns.cell(row, "confidence"))) and level not in (1, 100):
        distribution = f"{distribution or 'normal'} ({level if level > 1 else 100 * level:.10g} %)"
    if not (divisor or k) and columns.cell(row, "limit") and re.fullmatch(r"(norm|gaus)\w*|", fold(distribution)):
        in_heading = _STATED_K.search(columns.label("limit"))
        divisor = _arithmetic(in_heading[1]) if in_heading else None
    return Entry(
        *(row.line, symbol, description, source, note, distribution),
        type_a=bool(re.search(r"\ba$", fold(columns.cell(row, "type")))),
        full_width="limit" in columns.places and is_full_width(columns.heading("limit")),
        estimate=(estimate := read("estimate")),
        limit=_of_estimate(table, columns, "limit", read("limit"), estimate),
        u=_of_estimate(table, columns, "u", read("u"), estimate),
        sensitivity=read("sensitivity"),
        contribution=read("contribution"),
        divisor=k if k and (not divisor or divisor.value == 1) else divisor,
        dof=None if lenient else _dof(table, row, columns.cell(row, "dof")) or _dof_from_count(columns, row),
    )


def _of_estimate(
    table: Table, columns: Columns, role: str, amount: CellValue | None, estimate: CellValue | None
) -> CellValue | None:
    """A bare number under a heading that calls it relative is a fraction of the estimate."""
    if not (amount and estimate and estimate.value and is_relative(columns.heading(role))):
        return amount
    if amount.unit not in (None, estimate.unit):
        return amount
    table.note(f"The numbers under {columns.label(role)} were taken as fractions of the estimates: 0.01 is 1 %.")
    return CellValue(float(f"{100 * amount.value:.15g}"), "%", 100 * amount.step)


def _dof_from_count(columns: Columns, row: Row) -> float | None:
    n = size_of(columns.cell(row, "n"))
    if n > 1 and "u" in columns.places and re.search("dev|odch", columns.heading("u").name):
        raise FileError(
            f"{columns.label('u')} may be that of one reading or of the mean of {n:g}. Add a column “Divisor”, with "
            f"√{n:g} if the mean is used and 1 if one reading is.",
            row.line,
        )
    return n - 1 if n > 1 else None


def _number(sheet: BudgetTable, row: Row, role: str, cell: str) -> CellValue:
    if role in ("divisor", "k"):
        found = _arithmetic(re.sub(r"^k ?= ?", "", cell) if type(cell) is str else cell)
        if found.value <= 0 or found.unit:
            raise ValueError("is not a positive number")
        return found
    if role in ("u", "limit", "contribution") and type(cell) is str:
        cell = "0" if _NOTHING.fullmatch(fold(cell)) else re.sub(r"^(±|\+/?[-−]) ?", "", cell)
    if role == "sensitivity" and re.fullmatch(r"[-−]?[\d.,√]+ ?/ ?[\d.,√]+|[-−]?√[\d.,]+", cell):
        return _arithmetic(cell)
    found = quantity(cell, sheet.decimal_mark)
    if found.value < 0 and role in ("u", "limit"):
        raise ValueError("is negative, which an uncertainty cannot be")
    unit = found.unit or sheet.columns.unit(row, role)
    return found._replace(unit=known_unit(unit) or unit if unit else None)


def _arithmetic(cell: str) -> CellValue:
    """A small factor such as 2, 1,732, √3, 2√3 or 1/2. Its mark is decimal, since no such factor is in thousands."""
    if type(cell) is str and cell.count("/") == 1 and "^" not in cell:
        top, bottom = (_arithmetic(part.strip()).value for part in cell.split("/"))
        if not bottom:
            raise ValueError("divides by zero")
        return CellValue(top / bottom, None)
    if type(cell) is str and (root := _ROOT.fullmatch(cell.lower().lstrip("-−"))):
        value = _arithmetic(root[1] or "1").value * math.sqrt(_arithmetic(root[2] or root[3]).value)
        return CellValue(-value if cell[0] in "-−" else value, None)
    number = written(cell)
    return quantity(cell, (number and number.doubt) or ".")


def _dof(table: Table, row: Row, cell: str) -> float | None:
    if not cell:
        return None
    if cell == "?":
        table.note(f"“?” for the degrees of freedom, as on line {row.line}, was read as ∞, which the encoding lacks.")
    if cell == "?" or _INFINITE.fullmatch(fold(cell)):
        return math.inf
    try:
        found = quantity(cell.lstrip(">≥~≈ ") if type(cell) is str else cell, table.layout.decimal_mark or ".")
    except ValueError as error:
        if "overload" in str(error) and is_number(cell):  # 1E+99, a spreadsheet's stand-in for ∞
            return math.inf
        found = None
    if not found or found.value <= 0 or found.unit:
        raise FileError(f"The degrees of freedom {quoted(cell)} are not a positive number or ∞.", row.line)
    return found.value
