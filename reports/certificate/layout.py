"""A certificate's results as the templates show them, on a page or in the PDF."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from django.utils.html import format_html

from budgets.presentation.figures import minus, symbol
from labcalc.engine import rounding
from labcalc.procedures.printed import STAGES, PrintedSection
from reports.certificate import conformity
from reports.certificate.chart import charts
from reports.certificate.columns import columns, written
from reports.certificate.content import Content
from reports.certificate.entries import OUT_OF_SCOPE, Entry, Listing, at_stage, listing, result_name, results_of
from reports.certificate.particulars import Fact, facts
from reports.certificate.tables import tables
from reports.certificate.wording import words

_MOST_STATEMENTS = 4


@dataclass(frozen=True)
class SingleResult:
    """A result that stands alone, written out."""

    heading: str
    title: str
    equation: str  # HTML
    facts: list[Fact]
    marks: str


def results_context(content: Content, *, pdf: bool = False) -> dict[str, Any]:
    """For certificate/results.html."""
    certified, informative, figure_numbers = listing(content), listing(content, annex=True), count(1)
    tolerance = content.rule.tolerance if content.rule else ""
    return {
        "pdf": pdf,
        "say": words(content.language),
        "facts": _with_symbols(facts(content, content.facts)),
        "certified": _part(content, certified, figure_numbers, pdf),
        "informative": _part(content, informative, figure_numbers, pdf) if informative.sections else None,
        "verdicts": conformity.verdicts(content, certified),
        "specification": conformity.specification(content, tolerance),
        "rule": conformity.decision_rule(content),
    }


def _part(content: Content, listed: Listing, figure_numbers: Iterator[int], pdf: bool) -> dict[str, Any]:
    results = [(section.name, x.row.stage, x.output) for section, own in listed.sections for x in own if x.point]
    alone = len(set(results)) == len(results) <= _MOST_STATEMENTS and len({name for name, _, _ in results}) == 1
    several_p = len({point.p for _, own in listed.sections for point in results_of(own)}) > 1
    sections = []
    for section, entries in listed.sections:
        written_out = alone and all(entry.point for entry in entries)
        in_order = sorted(entries, key=lambda entry: STAGES.index(entry.row.stage))
        drawn = charts(content, section, entries, alone=written_out)
        below = {
            "figures": _with_symbols(facts(content, section.figures)),
            "scope": _scope_note(content, entries),
            "exclusions": exclusions(content, section),
            "notes": list(filter(None, (_tolerance_note(content, section, entries), section.note))),
            "charts": [(next(figure_numbers), chart) for chart in drawn],
        }
        sections.append(
            {
                "title": section.title,
                "statements": [statement(content, section, entry) for entry in in_order if written_out],
                "tables": [] if written_out else tables(content, section, entries, several_p=several_p, pdf=pdf),
                "only_tables": not any(below.values()),
                **below,
            }
        )
    return {"sections": sections, "uncertainty": listed.uncertainty}


def _with_symbols(found: Sequence[Fact]) -> list[Fact]:
    return [fact._replace(symbol=fact.symbol and symbol(fact.symbol)) for fact in found]


def _tolerance_note(content: Content, section: PrintedSection, entries: Sequence[Entry]) -> str:
    """The section's tolerance as it was typed, unless the decision rule or every row says just that."""
    typed = section.tolerance.replace(",", ".").removeprefix("±").strip()
    in_rows = {f"{x.upper} {x.unit}" if x.lower == f"-{x.upper}" else "" for x in results_of(entries) if not x.quantity}
    if (content.rule and section.tolerance == content.rule.tolerance) or (
        "tolerance" in section.result_columns and in_rows == {typed}
    ):
        return ""
    return conformity.specification(content, section.tolerance)


def _scope_note(content: Content, entries: Sequence[Entry]) -> str:
    outside = [entry.out_of_scope for entry in entries if entry.point]
    if not any(outside):
        return ""
    return f"{OUT_OF_SCOPE} {words(content.language)['all_out_of_scope' if all(outside) else 'out_of_scope']}"


def exclusions(content: Content, section: PrintedSection) -> list[str]:
    say = words(content.language)
    return [
        f"{at_stage(say['row_number'].format(number=row.number), row.stage, say)}: {exclusion}"
        for row in section.rows
        for exclusion in row.exclusions
    ]


def statement(content: Content, section: PrintedSection, entry: Entry) -> SingleResult:
    """Such as "e = (0.8 ± 1.2) µm". An interval that is not value ± U is stated beside it, by its ends."""
    mark, point = content.decimal_mark, entry.point
    assert point
    if point.symmetric and "U" in section.result_columns:
        rounded = rounding.Rounded(point.value, point.U, point.low, point.high)
        text = rounding.statement("", rounded, point.unit, point.p, decimal_mark=mark).removeprefix(" = ")
    else:
        text = rounding.with_unit(written(point.value, mark), point.unit)
    name = point.quantity or section.quantity
    beside = [
        Fact(
            column.title,
            column.cells[0].text(mark),
            "" if column.key == "probability" else column.symbol,
            verdict=next(filter(None, column.decisions), ""),
        )
        for column in columns(content, section, [entry])
        if column.key not in ("label", "value")
    ]
    return SingleResult(
        at_stage(section.title, entry.row.stage, words(content.language)) if entry.is_main else "",
        ": ".join(filter(None, (entry.row.label, result_name(content, section, point)))),
        format_html("{} = {}", symbol(name), minus(text)) if name else minus(text),
        _with_symbols(beside),
        " ".join(filter(None, (entry.marks and f"{entry.marks})", OUT_OF_SCOPE * entry.out_of_scope))),
    )
