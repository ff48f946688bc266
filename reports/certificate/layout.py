"""The content as the templates show it, on a page or in the PDF."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.html import escape, format_html
from django.utils.safestring import mark_safe

from budgets.presentation.figures import minus, symbol
from labcalc.engine import rounding
from labcalc.procedures.printed import STAGES, Point
from reports.certificate import statements
from reports.certificate.chart import charts
from reports.certificate.content import Content
from reports.certificate.tables import (
    Column,
    Entry,
    by_units,
    chance,
    columns,
    entries,
    has_subheadings,
    is_plus_minus,
    pair,
    result_name,
    short_name,
    written,
)
from reports.certificate.words import words

_MOST_STATEMENTS = 4
_TEXT_WIDTH = 487.0  # points
_LARGEST_TYPE = 8.5
# In em, for the widest font that a PDF may get. Headings are set smaller.
_DIGIT, _LETTER, _HEADING_LETTER, _PADDING = 0.636, 0.62, 0.53, 0.6
_NARROW = re.compile(r"[][.,; \u2008]")


@dataclass(frozen=True)
class Table:
    title: str  # a name of the result that is too long for its column
    columns: list[Column]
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


def particulars(content: Content) -> dict[str, Any]:
    """What the certificate says about the item and the work."""
    say, first, last = words(content.language), content.performed_on, content.performed_until
    dates = {
        "received_on": content.received_on,
        "performed_on": say["span"].format(first, last) if first and last and last != first else first,
        "due_on": content.due_on and say["as_agreed"].format(content.due_on),
    }
    return {
        "identification": [(say[field], value) for field, value in content.item if value and field != "name"],
        "dates": [(say[key], str(value)) for key, value in dates.items() if value],
        "conditions": [(say.get(x.kind, ""), x.text) for x in content.conditions if x.text],
        "traceability": statements.traceability(content),
        "replacement": statements.replacement(content),
    }


def results_context(content: Content) -> dict[str, Any]:
    say, all_entries = words(content.language), entries(content)
    stages = [(stage, by_units(entry for entry in all_entries if entry.point.stage == stage)) for stage in STAGES]
    alone = sum(len(groups) for _, groups in stages) == len(all_entries) <= _MOST_STATEMENTS
    tables = iter(() if alone else _tables(content, [group for _, groups in stages for group in groups]))
    return {
        "say": say,
        "sections": [
            {
                "title": say[stage] if stage else "",
                "statements": [statement(content, group[0]) for group in groups if alone],
                "tables": [next(tables) for _ in groups if not alone],
            }
            for stage, groups in stages
            if groups
        ],
        "charts": charts(content, all_entries),
        "uncertainty": statements.uncertainty(content) if all_entries else None,
        "rule": statements.decision_rule(content),
        "specification": statements.specification(content),
        "verdicts": statements.verdicts(content),
    }


def equation(content: Content, point: Point) -> str:
    """Such as "e = (0.8 ± 1.2) µm". An interval that is not value ± U is stated beside it, by its ends."""
    name, mark = point.quantity or content.sections[0].quantity, content.decimal_mark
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

    ends = pair(written(point.low, mark), written(point.high, mark), mark)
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


def _tables(content: Content, groups: Sequence[Sequence[Entry]]) -> list[Table]:
    """Tables with the same headings get the same widths, so that they read as one."""
    found = [columns(content, group) for group in groups]
    keys = [tuple(column.heading.text for column in own) for own in found]
    needs: dict[tuple[str, ...], list[float]] = {}
    for key, own in zip(keys, found, strict=True):
        widths = [_width(column) for column in own]
        needs[key] = list(map(max, widths, needs.get(key, widths)))
    return [
        Table(
            _long_name(content, group[0].point),
            own,
            _rows(group, own),
            [f"{100 * need / sum(needs[key]):.2f}" for need in needs[key]],
            round(min(_LARGEST_TYPE, _TEXT_WIDTH / sum(needs[key])), 2),
        )
        for group, key, own in zip(groups, keys, found, strict=True)
    ]


def _long_name(content: Content, point: Point) -> str:
    name = result_name(content, point)
    return "" if name.split() == short_name(content, point).split() else name


def _rows(group: Sequence[Entry], found: Sequence[Column]) -> str:
    """Built here, since a template takes a good part of a second over thousands of cells."""
    rows, label, headed = [], "", has_subheadings(group)
    tags = ["<td>" if column.kind == "number" else f'<td class="{column.kind}">' for column in found]
    for index, entry in enumerate(group):
        if headed and entry.point.label != label:
            label = entry.point.label
            rows.append(format_html('<tr class="part"><td colspan="{}">{}</td></tr>', len(found), label))
        cells = mark_safe("".join(f"{tag}{escape(x.cells[index])}</td>" for tag, x in zip(tags, found, strict=True)))
        rows.append(format_html('<tr class="{}">{}</tr>', entry.point.decision or "", cells))
    return mark_safe("\n".join(rows))


def _width(column: Column) -> float:
    """The least width, in em. Headings and decisions break between words, and a long label anywhere."""
    text, _, unit = column.heading
    word = max(map(len, [*text.split(), unit]))
    above = _HEADING_LETTER * max(min(word, 14), min(len(text) / 5, 20))
    if column.kind == "number":
        below = _DIGIT * max(len(cell) - len(_NARROW.findall(cell)) / 2 for cell in column.cells)
    elif column.kind == "decision":
        below = 1.15 * _LETTER * max(len(part) for cell in column.cells for part in cell.split())
    else:
        below = _LETTER * min(max(map(len, column.cells)), 15)
    return _PADDING + max(above, below)
