"""Which column of a budget table holds what, from its English or Polish headings."""

import math
import re
from dataclasses import dataclass

from labcalc.formats.budget.vocabulary import is_relative, role_of
from labcalc.formats.options import FileError, NoTable, quoted
from labcalc.formats.tables.headings import Heading, heading, is_unit_row, known_unit, shouted_mega, unit_cell
from labcalc.formats.tables.numbers import is_blank, is_number, written
from labcalc.formats.tables.table import Column, Row, Table, listed_lines

_VAGUE = ("", "uncertainty", "value", "quantity")
AMOUNTS = ("estimate", "limit", "u", "sensitivity", "contribution")
_USES = {"u": "standard uncertainty", "k": "coverage factor", "dof": "degrees of freedom", "other limit": "limit"}
_USES |= {"n": "number of readings", "confidence": "coverage probability"}
_HEADER_SEARCH = 100


@dataclass
class Columns:
    places: dict[str, int]
    headings: list[Heading]
    unit_places: dict[str, int]
    above: list[Row]
    header: Row
    body: list[Row]
    shares: list[int]  # columns of variances and percentages

    def cell(self, row: Row, role: str) -> str:
        cell = row.cell(self.places.get(role))
        if role == "limit":  # half-widths and expanded uncertainties may have a column each
            cell = row.cell(self.places.get("other limit")) if is_blank(cell) else cell
        elif role not in ("estimate", "u", "contribution"):  # a merged amount counts once
            cell = cell or getattr(cell, "merged_with", "")
        return "" if is_blank(cell) else cell

    def unit(self, row: Row, role: str) -> str | None:
        cell = row.cell(self.unit_places.get(role))
        return unit_cell(cell or getattr(cell, "merged_with", "")) or self.headings[self.places[role]].unit

    def heading(self, role: str) -> Heading:
        return self.headings[self.places[role]]

    def label(self, role: str) -> str:
        return quoted(self.heading(role).text)


def find_columns(table: Table) -> Columns:
    position = _header_position(table.rows)
    header, end = table.rows[position], position + 1
    while end < min(position + 3, len(table.rows)) and _continues_header(table.rows[end], header):
        end += 1
    upper = table.rows[position - 1] if position and _continues_header(table.rows[position - 1], header) else None
    body = table.rows[end:]
    width = max(len(row.cells) for row in [header, *body])
    headings, roles = [], []
    for column in range(width):
        found, role = _joined_heading(column, header, upper, table.rows[position + 1 : end])
        headings.append(found)
        cells = [cell for row in body if not is_blank(cell := row.cell(column))]
        roles.append("unit" if not found.text and cells and all(map(known_unit, cells)) else role)
    table.layout.header_line = header.line
    _check_shifts(table, header, body)
    places = _places(table, roles, headings, body)
    unit_places = _unit_places(roles, places, headings, body)
    shares = [column for column, role in enumerate(roles) if role == "share"]
    columns = Columns(places, headings, unit_places, table.rows[:position], header, body, shares)
    _describe(table, columns, roles)
    return columns


def _header_position(rows: list[Row]) -> int:
    best, best_score = None, 1
    for position, row in enumerate(rows[:_HEADER_SEARCH]):
        roles = {role_of(heading(cell)) for cell in row.filled[:60] if len(cell) < 120} - {""}
        if len(roles) > best_score and not any(map(is_number, row.cells)):
            best, best_score = position, len(roles)
        elif best is not None and best_score > 3 and any(map(is_number, row.cells)):
            break
    if best is None:
        raise NoTable(
            "No budget table was found. It needs a row of headings such as Symbol, Estimate, Standard uncertainty, "
            "Distribution and Sensitivity coefficient, with tabs, semicolons or commas between the columns."
        )
    return best


def _continues_header(row: Row, header: Row) -> bool:
    """A second row of words, symbols or units, or the columns' numbers."""
    if row.filled == [str(n + 1) for n in range(len(header.filled))]:
        return True
    if abs(row.line - header.line) > 2 or any(is_number(cell) and cell != "1" for cell in row.cells):
        return False
    known = sum(bool(role_of(heading(cell))) for cell in row.filled)
    return (is_unit_row(row.cells) and (len(row.filled) > 1 or not row.cells[0])) or known > max(
        1, len(row.filled) // 2
    )


def _joined_heading(column: int, header: Row, upper: Row | None, lower: list[Row]) -> tuple[Heading, str]:
    found = heading(header.cell(column))
    role, unit = role_of(found), found.unit
    words = [header.cell(column)]
    for row in lower:
        if (cell := row.cell(column)) and not is_number(cell):
            if is_unit_row([cell]) and (is_unit_row(row.cells) or not role_of(heading(cell))):
                unit = unit or unit_cell(cell)
            else:
                words.append(cell)
                unit = unit or heading(cell).unit
    for text in (" ".join(words), " ".join([upper.cell(column) if upper else "", *words]).strip(), words[-1]):
        if role in _VAGUE and (joined := role_of(heading(text))) not in (_VAGUE if role else ("",)):
            found, role = heading(text), joined
    if role == "contribution" and (unit or found.unit) == "%" and "(y)" not in found.name:
        role = "percent contribution"
    return found._replace(unit=unit or found.unit), role


def _check_shifts(table: Table, header: Row, body: list[Row]) -> None:
    spaced = table.layout.separator == "space"
    for row in body if spaced or table.layout.separator == "comma" else ():
        beyond = row.cells[len(header.cells) :]
        extra = any(map(is_number, beyond)) or any(beyond[-1:])
        if extra or (spaced and 3 < len(row.cells) < len(header.cells) and row is not body[-1]):
            raise FileError(
                f"This row has {len(row.cells)} cells under {len(header.cells)} headings, so its columns are not "
                "certain. Separate the columns with semicolons or tabs.",
                row.line,
            )


def _places(table: Table, roles: list[str], headings: list[Heading], body: list[Row]) -> dict[str, int]:
    _settle_repeats(roles, headings, body)
    places = {role: roles.index(role) for role in roles if role not in ("", "unit", "share")}
    if (percent := places.pop("percent contribution", None)) is not None:
        # In a budget of relative terms this is the contribution; in any other it is a share of the variance.
        others = [places[role] for role in ("u", "limit", "value", "uncertainty") if role in places]
        if all(headings[column].unit == "%" for column in others):
            places.setdefault("contribution", percent)
    if "limit" not in places and {"divisor", "k"} & set(places) and {"u", "contribution"} & set(places):
        _settle_by_arithmetic(places, body)
    if "u" in places and "limit" not in places and {"divisor", "k"} & set(places):
        if re.match(r"U ?\(", headings[places["u"]].text) and not _in_capitals(headings):
            places["limit"] = places.pop("u")  # U(x), not u(x)
        elif not {"value", "uncertainty"} & set(places):
            table.note("The uncertainties are headed as standard ones, so they were not divided again.")
    if (named := places.pop("quantity", None)) is not None:
        short = all(len(row.cell(named).split()) < 3 and len(row.cell(named)) < 12 for row in body[:3])
        places.setdefault("symbol" if short and "symbol" not in places else "description", named)
    if (vague := places.pop("uncertainty", None)) is not None:
        places.setdefault(_meaning(table, places, headings, vague), vague)
    if (value := places.pop("value", None)) is not None:
        divided = "divisor" in places or "k" in places
        if "limit" not in places and (divided or not {"u", "contribution"} & set(places)):
            places.setdefault("limit" if divided else _meaning(table, places, headings, value), value)
        else:
            places.setdefault("estimate", value)
    if not {"u", "limit", "contribution"} & set(places):
        raise NoTable(
            "The table has no column of uncertainties. Head one “Standard uncertainty”, or “Value ±” with a "
            "“Divisor” or a “Distribution” beside it.",
            table.layout.header_line,
        )
    return places


def _settle_by_arithmetic(places: dict[str, int], body: list[Row]) -> None:
    """Whether a "Value" or an "Estimated value" is what the sheet divides, or the estimate of the input."""
    role = "value" if "value" in places else "estimate"
    if role not in places:
        return
    divisor, u = places.get("divisor", places.get("k")), places.get("u", places.get("contribution"))
    matches = []
    for row in body:
        value, by, stated, c = (size_of(row.cell(at)) for at in (places[role], divisor, u, places.get("sensitivity")))
        if value and by and stated:
            # Up to a prefix of the unit, with or without the sensitivity coefficient.
            powers = (math.log10(value / by / stated * times) for times in (1, c or 1))
            matches.append(any(abs(power - 3 * round(power / 3)) < 0.03 for power in powers))
    if 2 * sum(matches) > len(matches) and (role == "value" or len(matches) > 1):
        places["limit"] = places.pop(role)
    elif len(matches) > 1 and not any(matches) and places.get("u", math.inf) < (divisor or 0):
        places.setdefault("estimate", places.pop(role))  # nothing that stands before the divisor was divided


def size_of(cell: str) -> float:
    """The size of a number or a root, whatever its unit; 0 for anything else."""
    number = written(cell.lstrip("±√ "))
    size = abs(number.value(number.doubt or ".")) if number else 0.0
    return (math.sqrt(size) if cell.startswith("√") else size) if 1e-99 < size < 1e99 else 0.0


def _settle_repeats(roles: list[str], headings: list[Heading], body: list[Row]) -> None:
    """Two columns for one thing: the usual pairs are told apart, and any other pair of numbers is refused."""
    for role in dict.fromkeys(roles):
        same = [column for column, other in enumerate(roles) if other == role]
        if len(same) < 2 or role in ("", "unit", "share"):
            continue
        first, second = same[:2]
        if role == "u" and len(same) == 2 and is_relative(headings[first]) != is_relative(headings[second]):
            roles[first if is_relative(headings[first]) else second] = "share"
        elif role == "u" and "contribution" not in roles and first < _index(roles, "sensitivity") < second:
            roles[second] = "contribution"
        elif role == "estimate" and headings[first].text.startswith("X") and "symbol" not in roles:
            roles[first] = "symbol"
        elif role == "limit" and len(same) == 2 and _alternate(first, second, headings, body):
            roles[second] = "other limit"
        elif role in (*AMOUNTS, "divisor", "k", "dof", "value", "uncertainty"):
            numeric = [column for column in same if any(is_number(row.cell(column).lstrip("±√")) for row in body)]
            if role == "contribution":  # only compared, so the first will do
                numeric = numeric[:1]
            if len(numeric) > 1:
                pair = " and ".join(quoted(headings[column].text) for column in numeric[:2])
                raise FileError(f"The columns {pair} seem to hold the same thing. Remove or rename one of them.")
            for column in set(same) - set(numeric or same[:1]):
                roles[column] = ""


def _alternate(first: int, second: int, headings: list[Heading], body: list[Row]) -> bool:
    both = any(not is_blank(row.cell(first)) and not is_blank(row.cell(second)) for row in body)
    return not both and headings[first].unit == headings[second].unit


def _index(roles: list[str], role: str) -> int:
    return roles.index(role) if role in roles else -1


def _meaning(table: Table, places: dict[str, int], headings: list[Heading], column: int) -> str:
    """Whether a column headed just "Uncertainty" or "Value" holds standard uncertainties or limits."""
    text = headings[column].text
    if table.options.amounts:
        return "u" if table.options.amounts == "standard" else "limit"
    if "limit" in places or re.match(r"u\b", text):
        return "u"
    if {"divisor", "k", "u"} & set(places):
        return "limit"
    if re.search("dev|odch", headings[column].name) or (headings[column].name == "u" and _in_capitals(headings)):
        return "u"
    if _equals_contribution(table, places, column):
        return "u"
    raise FileError(
        f"The column {quoted(text)} may hold standard uncertainties, or limits that are still to be divided. "
        "Say which, or head it “Standard uncertainty” or “Half-width”.",
        table.layout.header_line,
        "amounts",
        {"standard": "They are standard uncertainties", "limits": "They are limits or expanded uncertainties"},
    )


def _in_capitals(headings: list[Heading]) -> bool:
    return all(found.text.isupper() for found in headings if found.name.isalpha())


def _equals_contribution(table: Table, places: dict[str, int], column: int) -> bool:
    """Whether every row with c = ±1 repeats its amount as its contribution, so that nothing was divided."""
    rows = [row for row in table.rows if is_number(row.cell(column))]
    plain = [row for row in rows if row.cell(places.get("sensitivity")).lstrip("+-−") in ("", "1")]
    repeated = (row.cell(places.get("contribution")).lstrip("-−") == row.cell(column) for row in plain)
    return bool(plain) and all(repeated)


def _unit_places(roles: list[str], places: dict[str, int], headings: list[Heading], body: list[Row]) -> dict[str, int]:
    amounts = {column: role for role, column in places.items() if role in AMOUNTS}
    unit_columns = [column for column, role in enumerate(roles) if role == "unit"]
    units_first = len(unit_columns) > 1 and unit_columns[0] < min(amounts) and unit_columns[-1] < max(amounts)
    found: dict[str, int] = {}
    for column in unit_columns:
        rest = re.sub(r"\b(units?|jednostka|jedn\.?|of|for)\b", "", headings[column].name).strip(" .()")
        named = "u" if rest == "u" else role_of(heading(rest))
        beside = amounts.get(column + 1 if units_first else column - 1)
        if len(unit_columns) == 1 and beside == "sensitivity" and not any("/" in row.cell(column) for row in body):
            beside = None
        if role := (named if named in AMOUNTS else beside):
            found[role] = column
    shared = [column for column in unit_columns if column != found.get("sensitivity")]
    shared = [column for column in shared if column != found.get("contribution")] or shared
    for role in ("estimate", "limit", "u"):
        if role in places and role not in found and shared and not headings[places[role]].unit:
            found[role] = min(shared, key=lambda column: abs(column - places[role]))
    return found


def _describe(table: Table, columns: Columns, roles: list[str]) -> None:
    uses = {column: _USES.get(role, role) for role, column in columns.places.items()}
    uses |= dict.fromkeys(columns.unit_places.values(), "unit")
    first_amount = min(column for role, column in columns.places.items() if role in AMOUNTS)
    for column, found in enumerate(columns.headings):
        numbers = [row for row in columns.body if is_number(row.cell(column))]
        if column in uses and (doubt := shouted_mega(found)):
            table.note(doubt)
        if found.text or numbers:
            table.layout.columns.append(Column(found.text, found.unit, uses.get(column, "")))
        counting = [row.cell(column).rstrip(".") for row in numbers] == [str(n + 1) for n in range(len(numbers))]
        counting = counting and (column < first_amount or not numbers)
        wordless = uses.get(column) in ("source", "description", "type") and 2 * len(numbers) > len(columns.body)
        if (column not in uses or wordless) and not counting and roles[column] not in ("share", "percent contribution"):
            what = f"The column {quoted(found.text)}" if found.text else f"Column {column + 1}, which has no heading,"
            table.note(f"{what} holds numbers that were not used ({listed_lines([row.line for row in numbers])}).")
