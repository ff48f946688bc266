"""Spreadsheet formulas that carry their values, and the sheets that hold them."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_OPERATORS: dict[str, tuple[Callable[[float, float], float], int]] = {
    "+": (operator.add, _SUM),
    "-": (operator.sub, _SUM),
    "*": (operator.mul, _PRODUCT),
    "/": (operator.truediv, _PRODUCT),
    "^": (math.pow, _POWER),
}


@dataclass(frozen=True)
class Live:
    """Arithmetic on these builds the formula and works out its value in one go. Only our own text enters it."""

    text: str
    value: float  # NaN where it is undefined
    binding: int = _ATOM

    def _within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def _combine(self, sign: str, other: "Live | float") -> "Live":
        right = live(other)
        function, binding = _OPERATORS[sign]
        text = f"{self._within(binding + (sign == '^'))}{sign}{right._within(binding + (sign in '-/^'))}"
        return Live(text, _computed(function, self.value, right.value), binding)

    def __add__(self, other: "Live | float") -> "Live":
        return self._combine("+", other)

    def __sub__(self, other: "Live | float") -> "Live":
        return self._combine("-", other)

    def __mul__(self, other: "Live | float") -> "Live":
        return self if live(other).text == "1" else live(other) if self.text == "1" else self._combine("*", other)

    def __truediv__(self, other: "Live | float") -> "Live":
        return self._combine("/", other)

    def __pow__(self, other: "Live | float") -> "Live":
        return self._combine("^", other)

    def __neg__(self) -> "Live":
        return Live(f"-{self._within(_ATOM)}", -self.value, _SUM)  # a spreadsheet reads -x^2 as (-x)^2


def live(number: Live | float) -> Live:
    if isinstance(number, Live):
        return number
    return Live(repr(float(number)).removesuffix(".0").upper(), float(number), _SUM if number < 0 else _ATOM)


def call(name: str, function: Callable[..., float], *arguments: Live | float) -> Live:
    given = [live(argument) for argument in arguments]
    return Live(f"{name}({','.join(a.text for a in given)})", _computed(function, *(a.value for a in given)))


def sqrt(number: Live | float) -> Live:
    return call("SQRT", math.sqrt, number)


def total(terms: Iterable[Live]) -> Live:
    first, *rest = list(terms) or [live(0)]
    return sum(rest, first)


def or_number(formula: Live | None, exact: float, noise: float = 0.0) -> Live | float:
    """The formula where it gives the engine's figure, and else the figure itself."""
    agrees = formula is not None and math.isclose(formula.value, exact, rel_tol=1e-9, abs_tol=noise)
    return formula if formula and agrees else exact


def _computed(function: Callable[..., float], *values: float) -> float:
    try:
        return float(function(*values))
    except (ArithmeticError, ValueError):
        return math.nan


Content = Live | float | str | None


class FormulaCell(NamedTuple):
    content: Content
    style: str = ""
    number_format: str = "General"
    span: int = 1  # columns


@dataclass
class FormulaSheet:
    name: str
    widths: list[float]
    in_csv: bool = False
    cells: dict[tuple[int, int], FormulaCell] = field(default_factory=dict)
    header_row: int | None = None  # repeated on each printed page

    def put(
        self, row: int, column: int, content: Content, style: str = "", number_format: str = "General", span: int = 1
    ) -> Live:
        """Fills a cell, and gives a reference to it."""
        self.cells[row, column] = FormulaCell(content, style, number_format, span)
        return self.at(row, column)

    def at(self, row: int, column: int) -> Live:
        content = self.cells[row, column].content
        value = math.nan if content is None or isinstance(content, str) else live(content).value
        return Live(f"'{self.name}'!{xl_rowcol_to_cell(row, column)}", value)

    def put_row(self, row: int, texts: Iterable[str], style: str) -> None:
        for column, text in enumerate(texts):
            self.put(row, column, text, style)

    def area(self, top: int, left: int, bottom: int, right: int) -> str:
        return f"'{self.name}'!{xl_range(top, left, bottom, right)}"

    def values(self) -> Iterator[list[float | str | None]]:
        rows, columns = (max(place[axis] for place in self.cells) + 1 for axis in (0, 1))
        for row in range(rows):
            yield [shown(self.cells.get((row, column), FormulaCell(None)).content) for column in range(columns)]


def shown(content: Content) -> float | str | None:
    value = content.value if isinstance(content, Live) else content
    if isinstance(value, float) and not math.isfinite(value):
        return "∞" if value == math.inf else None
    return value


def digits_format(size: float, digits: int = 3) -> str:
    """A number format that shows a number of this size to so many significant digits."""
    if not size or not math.isfinite(size):
        return "General"
    decimals = digits - 1 - math.floor(math.log10(abs(size)))
    if not -4 <= decimals <= 9:
        return f"0.{'0' * (digits - 1)}E+00"
    return f"0.{'0' * decimals}" if decimals > 0 else "0"
