"""The results as templates/certificate/results.html shows them, on a page or in the PDF."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.html import format_html, format_html_join

from budgets.presentation.figures import minus, symbol
from labcalc.engine import rounding
from reports.certificate import statements
from reports.certificate.chart import charts
from reports.certificate.content import Content, Point
from reports.certificate.tables import (
    STAGES,
    Column,
    Entry,
    by_units,
    chance,
    columns,
    entries,
    is_plus_minus,
    result_name,
    written,
)
from reports.certificate.words import words

_MOST_STATEMENTS = 4
_TEXT_WIDTH = 487.0  # points
_SIZES = (8.5, 8.0, 7.5, 7.0, 6.5, 6.0, 5.5)
# In em, for the widest font that a PDF may get.
_DIGIT, _LETTER, _HEADING_LETTER, _PADDING = 0.64, 0.6, 0.5, 1.0
# Long words that would otherwise set the width of a narrow column.
_BREAKS = {
    "Prawdopodobieństwo": "Prawdo\xadpodo\xadbieństwo",
    "Współczynnik": "Współ\xadczynnik",
    "rozszerzenia": "rozsze\xadrzenia",
}


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    headings: list[tuple[str, Column]]
    rows: str  # HTML
    widths: list[str]  # per cent; fixed widths spare the PDF from measuring every cell
    size: float  # of the type, in points


@dataclass(frozen=True)
class Statement:
    """A result that stands alone."""

    title: str
    equation: str  # HTML
    facts: list[tuple[str, str, str]]  # name, symbol, value
    marks: str


def results_context(content: Content) -> dict[str, Any]:
    say, all_entries = words(content.language), entries(content)
    stages = [(stage, by_units(entry for entry in all_entries if entry.point.stage == stage)) for stage in STAGES]
    alone = sum(len(groups) for _, groups in stages) == len(all_entries) <= _MOST_STATEMENTS
    return {
        "say": say,
        "sections": [
            {
                "title": say[stage] if stage else "",
                "statements": [statement(content, group[0]) for group in groups if alone],
                "tables": [_table(content, group) for group in groups if not alone],
            }
            for stage, groups in stages
            if groups
        ],
        "charts": charts(content, all_entries),
        "uncertainty": statements.uncertainty(content) if all_entries else None,
        "rule": statements.decision_rule(content),
        "specification": content.rule
        and content.rule.tolerance
        and say["specification"].format(content.rule.tolerance),
        "verdicts": statements.verdicts(content),
    }


def equation(content: Content, point: Point) -> str:
    """Such as "e = (0.8 ± 1.2) µm". An interval that is not value ± U is stated beside it, by its ends."""
    name, mark = point.quantity or content.quantity, content.decimal_mark
    if point.symmetric:
        rounded = rounding.Rounded(point.value, point.U, point.low, point.high)
        text = rounding.statement("", rounded, point.unit, point.p, decimal_mark=mark).removeprefix(" = ")
    else:
        text = rounding.with_unit(written(point.value, mark), point.unit)
    return format_html("{} = {}", symbol(name), minus(text)) if name else minus(text)


def statement(content: Content, entry: Entry) -> Statement:
    say, mark, point = words(content.language), content.decimal_mark, entry.point

    def amount(number: str | None, unit: str = point.unit) -> str:
        return "" if number is None else rounding.with_unit(written(number, mark), unit)

    ends = f"[{written(point.low, mark)}{';' if mark == ',' else ','} {written(point.high, mark)}]"
    if is_plus_minus(point):
        limits = [(say["tolerance"], "", f"±{amount(point.upper)}")]
    else:
        limits = [(say["lower"], "", amount(point.lower)), (say["upper"], "", amount(point.upper))]
    facts = [
        (say["nominal"], "", amount(point.nominal, point.nominal_unit)),
        (say["reference"], "", amount(point.reference, point.nominal_unit)),
        (say["indication"], "", amount(point.indication, point.indication_unit)),
        (say["U"], symbol("U"), amount(point.U)),
        (say["k"], symbol("k"), amount(point.k, "")),
        (say["p"], symbol("p"), rounding.percent(point.p, decimal_mark=mark)),
        (say["interval"], "", rounding.with_unit(ends, point.unit)),
        *limits,
        (say["probability"], "", "" if point.probability is None else f"{chance(point.probability, mark)} %"),
        (say["decision"], "", say[point.decision] if point.decision else ""),
    ]
    title = ": ".join(filter(None, (point.label, result_name(content, point))))
    return Statement(title, equation(content, point), [fact for fact in facts if fact[2]], entry.marks)


def _table(content: Content, group: Sequence[Entry]) -> Table:
    found = columns(content, group)
    headings = [(re.sub(r"\w+", lambda word: _BREAKS.get(word[0], word[0]), c.heading.text), c) for c in found]
    needs = [width for heading, column in headings for width in _widths(column, heading)]
    size = next((size for size in _SIZES if size * sum(needs) <= _TEXT_WIDTH), _TEXT_WIDTH / sum(needs))
    kinds = [column.kind for column in found for _ in column.cells]
    rows = (
        (entry.point.decision or "", format_html_join("", '<td class="{}">{}</td>', zip(kinds, cells, strict=True)))
        for entry, *cells in zip(group, *(run for column in found for run in column.cells), strict=True)
    )
    widths = [f"{100 * need / sum(needs):.2f}" for need in needs]
    return Table(found, headings, format_html_join("\n", '<tr class="{}">{}</tr>', rows), widths, round(size, 2))


def _widths(column: Column, heading: str) -> list[float]:
    """The least width of each run of cells, in em. A heading breaks between words, and a long label anywhere."""
    word = min(max(map(len, re.split(r"[\s\xad]", heading))), 14)
    above = _HEADING_LETTER * max(word, min(len(column.heading.unit), 14), min(len(heading) / 5, 20))
    if column.kind == "number":
        below = [_DIGIT * max(len(cell) - 0.5 * any(c in cell for c in ".,") for cell in run) for run in column.cells]
    elif column.kind == "decision":
        below = [1.1 * _LETTER * max(len(part) for cell in column.cells[0] for part in cell.split())]
    else:
        below = [_LETTER * min(max(map(len, column.cells[0])), 15)]
    return [_PADDING + max(width, above / len(below)) for width in below]
