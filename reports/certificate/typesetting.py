"""One column of a table as HTML, with its figures lined up, and the width that it needs."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.utils.html import escape

from budgets.presentation.figures import symbol
from reports.certificate.columns import ABSENT, Amount, Column
from reports.certificate.entries import OUT_OF_SCOPE, Entry

# In em, for the widest font that a PDF may get. Headings are set smaller.
_DIGIT, _LETTER, _HEADING_SIZE, _PADDING = 0.636, 0.62, 0.88, 0.6
_NARROW = re.compile(r"[][.,; \u2008]")
# As wide as a digit and as a decimal mark. Padding with them lines figures up without a box for each.
_DIGIT_SPACE, _MARK_SPACE = "\u2007", "\u2008"
_MOST_IN_A_LINE = 6  # of a series


@dataclass(frozen=True)
class SetColumn:
    """A column as HTML, over all stages, so that the tables of the stages read as one."""

    title: str
    symbol: str
    unit: str  # empty where each cell has its own
    cells: list[str]  # whole td elements
    kind: str
    place: str
    width: float  # the least, in em
    padded: Sequence[str] = ()  # the cells as bare text, if all are figures of one width


def row_numbers(entries: Sequence[Entry], title: str) -> SetColumn:
    cells = _lined_up([str(entry.row.number) for entry in entries], ".")
    if any(entry.out_of_scope for entry in entries):
        cells = [
            cell + (OUT_OF_SCOPE if x.out_of_scope else _MARK_SPACE) for cell, x in zip(cells, entries, strict=True)
        ]
    width = _PADDING + _DIGIT * max(3, *map(len, cells))
    return SetColumn(title, "", "", [f"<td>{cell}</td>" for cell in cells], "number", "identity", width, cells)


def typeset(column: Column, mark: str, under_title: str | None = None) -> SetColumn:
    units = {cell.unit for cell in column.cells if cell.parts}
    unit = units.pop() if len(units) == 1 else ""
    lines = _lines(column, mark, flush_right=len(units) > 1)
    every_line = [line for own in lines for line in own]
    cells: list[str] = ["<br>".join(map(escape, own)) for own in lines]
    if column.kind == "text":
        longest = max(map(len, every_line))
        unbroken = max(len(word) for line in every_line for word in line.split())  # such as 1.234×10⁻⁶
        needed = _LETTER * max(min(longest, 15), min(longest / 3, 30), min(unbroken, 22))
    elif column.kind == "decision":
        needed = 1.15 * _LETTER * max(len(word) for line in every_line for word in line.split())
    else:
        needed = _DIGIT * max(map(in_digits, every_line))
    if len(units) > 1:  # 500 mV above 5 V
        room = round(_DIGIT * max(map(len, units)) + 0.3, 1)
        box = f'\u00a0<span class="unit" style="width: {room}em">{{}}</span>' if column.kind == "number" else "\u00a0{}"
        cells = [
            "<br>".join(escape(line) + box.format(escape(cell.unit)) for line in own)
            for own, cell in zip(lines, column.cells, strict=True)
        ]
        needed += room + 0.3
    is_even = column.kind in ("number", "interval") and len(units) < 2 and len(every_line) == len(cells)
    padded = cells if is_even else ()
    tags = [f'<td class="decision {decision or ""}">' for decision in column.decisions]
    tags = tags or ['<td class="text">' if column.kind == "text" else "<td>"] * len(cells)
    cells = [f"{tag}{cell}</td>" for tag, cell in zip(tags, cells, strict=True)]

    title = column.short_title or column.title
    sign = under_title or (symbol(column.symbol) if column.symbol else "")
    if title == column.symbol:
        title = ""
    word = max(map(_in_em, [*title.split(), unit, *re.sub("<.*?>", "", sign).split(" ")]))
    above = _HEADING_SIZE * max(min(word, 10), min(_in_em(title) / 3.5, 12))
    return SetColumn(title, sign, unit, cells, column.kind, column.place, _PADDING + max(above, needed), padded)


def _in_em(text: str) -> float:
    return sum(0.36 if x in "fijlłrt.,' " else 0.95 if x in "mwMW" else 0.74 if x.isupper() else 0.63 for x in text)


def in_digits(figures: str) -> float:
    """Their width. A mark, a bracket or a space is half as wide as a digit."""
    return len(figures) - len(_NARROW.findall(figures)) / 2


def _lines(column: Column, mark: str, *, flush_right: bool) -> list[list[str]]:
    """For each cell its lines, of which only a long series has several. `flush_right` is for a unit to follow."""
    cells = [cell.parts or (ABSENT,) for cell in column.cells]
    if column.kind == "interval" and not flush_right:
        return [[text] for text in _centred([parts[0] for parts in cells])]
    if column.kind != "number":
        return [[Amount(parts).text(mark)] for parts in cells]
    padded = iter((_flush_right if flush_right else _lined_up)([part for parts in cells for part in parts], mark))
    most = max(map(len, cells))
    step = most if most <= _MOST_IN_A_LINE else next((n for n in (5, 6, 4) if most % n == 0), 5)
    found = []
    for parts in cells:
        figures = [next(padded) for _ in parts]
        blanks = [re.sub(r"[^.,\u2008]", _DIGIT_SPACE, figures[0]).replace(mark, _MARK_SPACE)] * (-len(parts) % step)
        figures = blanks + figures if flush_right else figures + blanks
        found.append([(2 * _DIGIT_SPACE).join(figures[at : at + step]) for at in range(0, len(figures), step)])
    return found


def _lined_up(texts: Iterable[str], decimal_mark: str) -> list[str]:
    """Figures padded to one width, so that they line up on the decimal mark in centred cells."""
    parts = [text.partition(decimal_mark) for text in texts]
    before, after = max(len(whole) for whole, _, _ in parts), max(len(places) for _, _, places in parts)
    return [
        whole.rjust(before, _DIGIT_SPACE) + (mark or _MARK_SPACE * bool(after)) + places.ljust(after, _DIGIT_SPACE)
        for whole, mark, places in parts
    ]


def _centred(texts: Sequence[str]) -> list[str]:
    most = max(map(in_digits, texts))
    lacking = (round(2 * (most - in_digits(text))) for text in texts)
    return [_MARK_SPACE * (n // 2) + text + _MARK_SPACE * (n - n // 2) for n, text in zip(lacking, texts, strict=True)]


def _flush_right(texts: Sequence[str], decimal_mark: str) -> list[str]:
    most = max(len(text.replace(decimal_mark, "")) for text in texts)
    return [(text if decimal_mark in text else _MARK_SPACE + text).rjust(most + 1, _DIGIT_SPACE) for text in texts]
