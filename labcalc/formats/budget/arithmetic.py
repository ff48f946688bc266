"""How well roles fit the sheet's own arithmetic: limit ÷ divisor = u, c·u = contribution, and the total."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from labcalc.formats.budget.cells import figure, size_of
from labcalc.formats.budget.columns import BudgetColumns
from labcalc.formats.budget.row_kinds import total_kind
from labcalc.formats.budget.rows import count_of_readings
from labcalc.formats.budget.sources import implied_divisor
from labcalc.formats.budget.vocabulary import RESOLUTION, STATED_K
from labcalc.formats.tables.headings import factor, fold, known_unit
from labcalc.formats.tables.numbers import CellValue
from labcalc.formats.tables.sheet import FileRow

_ROWS = 200
# Rows that differ weigh little, however many they are: they are for the person to see, and must not change a role.
_FITS, _DIFFERS, _TOTAL_FITS = 1.0, -0.3, 2.0


class ArithmeticFit(NamedTuple):
    score: float
    u: float | None  # the combined standard uncertainty, in the sheet's bare numbers
    has_total: bool  # the sheet's last total is that u


class _RowFigures(NamedTuple):
    numbers: dict[int, CellValue]  # by column
    divisor: float | None  # as its distribution implies
    n: float | None
    is_resolution: bool


class SheetArithmetic:
    def __init__(self, columns: BudgetColumns, rows: list[FileRow]) -> None:
        """`columns` need only have the roles of the columns of words."""
        self._rows: list[_RowFigures] = []
        self._totals: list[CellValue] = []  # the figures in the last total of u
        self._expanded: list[CellValue] = []  # those in a total of U, over its k
        for row in rows[:_ROWS]:
            n = count_of_readings(columns, row)
            numbers = {c: found for c, cell in enumerate(row.cells) if cell and (found := figure(cell, n))}
            numbers = {c: _with_unit(found, columns, c) for c, found in numbers.items() if _is_plain(found)}
            kind, stated_k = total_kind(columns, row), STATED_K.search(" ".join(row.cells))
            if kind == "u" and numbers:
                self._totals = list(numbers.values())
            elif kind == "U" and stated_k:
                k = size_of(stated_k[1])
                self._expanded = [CellValue(x.value / k, x.unit, x.step / k) for x in numbers.values()]
            elif not kind and numbers:
                divisor = implied_divisor(columns.cell(row, "distribution")) or (stated_k and size_of(stated_k[1]))
                self._rows.append(_RowFigures(numbers, divisor, n, bool(RESOLUTION.search(fold(" ".join(row.cells))))))
                last = row
        if len(self._rows) > 2 and not self._totals and len(last.filled) < min(len(r.filled) for r in rows[:2]):
            self._totals = list(self._rows.pop().numbers.values())  # the result's row

    def fit(self, roles: list[str]) -> ArithmeticFit:
        places: dict[str, list[int]] = {}
        for column, role in enumerate(roles):
            places.setdefault(role.removeprefix("relative_"), []).append(column)
        rows = [_fit_row(row, places) for row in self._rows]
        fits = [fit for own, _ in rows for fit in own]
        score = _FITS * sum(fits) + _DIFFERS * (not all(fits))
        parts = [contribution for _, contribution in rows if contribution is not None]
        u = math.hypot(*parts) if parts else None
        has_total = bool(u) and len(parts) > 1 and any(_close(u, None, x) for x in self._totals or self._expanded)
        return ArithmeticFit(score + _TOTAL_FITS * has_total, u, has_total)


def _is_plain(number: CellValue) -> bool:
    """Not 0.05 % + 2 digits."""
    return not number.unit or not re.search(r"[-+] ?[\d.]+ ", number.unit + " ") or bool(known_unit(number.unit))


def _with_unit(number: CellValue, columns: BudgetColumns, column: int) -> CellValue:
    headings = columns.block.headings
    unit = number.unit or (headings[column].unit if column < len(headings) else None)
    unit = unit or ("?" if "unit" in columns.roles else None)  # which column it serves depends on the roles
    return CellValue(abs(number.value), unit, number.step)


def _fit_row(row: _RowFigures, places: dict[str, list[int]]) -> tuple[list[bool], float | None]:
    """Whether each of the row's relations holds, and its contribution as the reader would work it out."""

    def first(*roles: str) -> CellValue | None:
        return next((row.numbers[c] for role in roles for c in places.get(role, ()) if c in row.numbers), None)

    limit, divisor, stated_u = first("limit", "width", "s"), first("divisor", "k"), first("u")
    by = divisor.value if divisor else math.sqrt(row.n or 1) if first("s") else row.divisor
    by = by * 2 if by and not divisor and first("width") else by
    u = limit._replace(value=limit.value / by) if limit and by else stated_u
    halves = (1, 2) if row.is_resolution and limit else (1,)
    fits = []
    if u and stated_u and u is not stated_u and stated_u.value:
        fits.append(any(_close(u.value / half, u.unit, stated_u) for half in halves))
    c, contribution, share = (first("sensitivity") or CellValue(1, None)).value, first("contribution"), first("share")
    if (own := stated_u or u) and contribution and contribution.value:
        unit = own.unit if c == 1 or not own.unit else "?"
        slack = 0.02 + min(own.step / own.value / 2, 0.2) if own is stated_u and own.value and own.step < 1 else 0.02
        fits.append(any(_close(c * own.value / half, unit, contribution, slack) for half in halves))
    if own and share and c * own.value != 1 and _close((c * own.value) ** 2, "1", share._replace(unit="1"), 0.05):
        fits.append(True)  # a column of variances
    return fits, c * u.value if u else contribution.value if contribution else None


def _close(computed: float | None, unit: str | None, stated: CellValue, slack: float = 0.02) -> bool:
    """Within the rounding of the stated figure. Between units that cannot be compared, a prefix may differ."""
    if not computed or not stated.value or not 1e-99 < computed < 1e99 or stated.value < 1e-99:
        return False
    scale = _scale(unit, stated.unit) or 1000 ** round(math.log10(stated.value / computed) / 3)
    return abs(computed * scale - stated.value) <= min(0.6 * stated.step, 0.15 * stated.value) + slack * stated.value


@lru_cache(maxsize=256)
def _scale(unit: str | None, target: str | None) -> float | None:
    if not (unit and target):
        return 1 if {unit, target} <= {None, "%"} else None
    return None if "?" in (unit, target) else factor(unit, target)
