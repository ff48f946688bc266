"""What each column of a section's table says. The page and the PDF show the same, and so does a list of changes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from labcalc.engine import rounding
from labcalc.engine.conformity.decision import Decision
from labcalc.procedures.printed import Cell, Heading, Point, PrintedSection
from reports.certificate.content import Content
from reports.certificate.entries import Entry, column_title, result_name, results_of
from reports.certificate.wording import Words, words

ABSENT = "–"


class Amount(NamedTuple):
    """A cell as it is written. It has several parts if it is a series of readings."""

    parts: tuple[str, ...] = ()
    unit: str = ""

    def text(self, decimal_mark: str) -> str:
        listed = ("; " if decimal_mark == "," else ", ").join(self.parts)
        return listed and rounding.with_unit(listed, self.unit)


@dataclass(frozen=True)
class Column:
    key: str  # the same in every certificate that has this column
    title: str
    cells: list[Amount]
    kind: Literal["number", "interval", "text", "decision", "marks"] = "number"
    symbol: str = ""
    short_title: str = ""  # for a narrow heading
    place: Literal["identity", "before", "result", "after"] = "after"  # identity: it tells the rows apart
    decisions: Sequence[Decision | None] = ()  # the codes of a column of decisions


def written(number: str | None, decimal_mark: str) -> str:
    return ABSENT if number is None else number.replace("-", "−").replace(".", decimal_mark)


def amount(cell: Cell, decimal_mark: str) -> Amount:
    if cell.text:
        return Amount((cell.text,))
    numbers = list(cell.numbers)
    while numbers and numbers[-1] is None:
        numbers.pop()
    return Amount(tuple(written(number, decimal_mark) for number in numbers), cell.unit if numbers else "")


def conformity_percent(probability: float) -> str:
    return rounding.round_like(100 * probability, 0.1, 1)


def columns(content: Content, section: PrintedSection, entries: Sequence[Entry]) -> list[Column]:
    """For entries of one output. A column that would be empty is left out."""
    say, mark, is_main = words(content.language), content.decimal_mark, entries[0].is_main
    settings = [heading for heading in section.columns if heading.role in ("nominal", "range", "frequency")]
    if not any(heading.role == "nominal" for heading in settings):
        settings += [heading for heading in section.columns if heading.role == "reference"]
    # Such as a direction or a channel
    settings += [x for x in section.columns if not x.after_result and any(entry.cell(x).text for entry in entries)]

    def stated(after_result: bool) -> Iterator[Column]:
        for heading in section.columns:
            if heading.after_result == after_result and (is_main or heading.role):
                cells = [entry.cell(heading) for entry in entries]
                alone = [other.role for other in section.columns].count(heading.role) == 1
                yield Column(
                    f"column {heading.role if heading.role and alone else heading.name}",
                    column_title(heading, say),
                    [amount(cell, mark) for cell in cells],
                    "text" if any(cell.text for cell in cells) else "number",
                    heading.symbol,
                    place="after" if after_result else "identity" if heading in settings else "before",
                )

    labels = [_text(entry.row.label) for entry in entries]
    found = [Column("label", say["checked" if section.kind == "checks" else "label"], labels, "text", place="identity")]
    found += stated(after_result=False)
    if section.kind == "checks" and all(heading.name != "remark" for heading in section.columns):
        remarks = [amount(entry.cell(Heading(name="remark", title="")), mark) for entry in entries]
        found.append(Column("remark", say["remark"], remarks, "text"))
    results = list(_result_columns(content, section, entries))
    found += [column for column in results if column.place == "result"]
    found += stated(after_result=True)
    found += [column for column in results if column.place != "result"]
    found += _decisions(section, entries, say)
    return [column for column in found if any(cell.parts for cell in column.cells)]


def _text(text: str | None, unit: str = "") -> Amount:
    return Amount((text,), unit) if text else Amount()


def _result_columns(content: Content, section: PrintedSection, entries: Sequence[Entry]) -> Iterator[Column]:
    say, mark, chosen = words(content.language), content.decimal_mark, section.result_columns
    points = [entry.point for entry in entries]
    first = next(filter(None, points), None)
    if first is None:
        return

    def figures(field: str, *, pure: bool = False) -> list[Amount]:
        return [
            _text(written(number, mark), "" if pure else x.unit) if x and (number := getattr(x, field)) else Amount()
            for x in points
        ]

    name, symbol = result_name(content, section, first), first.quantity or section.quantity
    yield Column("value", name, figures("value"), symbol=symbol, place="result")
    if "U" in chosen:
        yield Column("U", say["U"], figures("U"), symbol="U", place="result")
    if "k" in chosen:
        yield Column("k", say["k"], figures("k", pure=True), symbol="k", short_title=say["k_column"], place="result")
    percents = [_text(rounding.percent(x.p, decimal_mark=mark)[:-2], "%") if x else Amount() for x in points]
    yield Column("p", say["p"], percents, symbol="p", short_title=say["p_column"], place="result")
    # U alone would mislead where the interval is not centred on the result.
    if "interval" in chosen or not all(point.symmetric for point in results_of(entries)):
        intervals = [_text(_pair(x.low, x.high, mark), x.unit) if x else Amount() for x in points]
        yield Column("interval", say["interval"], intervals, "interval", place="result")
    if "tolerance" in chosen:
        plus_minus = all(x.lower == f"-{x.upper}" for x in results_of(entries) if x.lower or x.upper)
        limits = [_text(_limits(x, mark, plus_minus), x.unit) if x else Amount() for x in points]
        yield Column("tolerance", say["tolerance"], limits, "number" if plus_minus else "interval")
    if "tur" in chosen:
        yield Column("tur", say["tur"], figures("tur", pure=True), short_title=say["tur_column"])
    if "probability" in chosen:
        chances = [_text(_probability(x, mark), "%") if x else Amount() for x in points]
        yield Column("probability", say["probability"], chances, symbol="p_c", short_title=say["probability_column"])


def _decisions(section: PrintedSection, entries: Sequence[Entry], say: Words) -> list[Column]:
    """Each thing that is judged has a column. Where there are several, a last one gives the worst."""

    def column(key: str, title: str, decisions: Sequence[Decision | None]) -> Column:
        cells = [_text(decision and say[decision]) for decision in decisions]
        return Column(key, title, cells, "decision", decisions=decisions)

    found = [
        column(f"criterion {x.name}", x.title, [entry.row.criteria.get(x.name) for entry in entries])
        for x in section.criteria
        if entries[0].is_main and any(x.name in entry.row.criteria for entry in entries)
    ]
    if section.kind == "results" and "decision" not in section.result_columns:
        return found
    on_tolerance = [entry.point.decision if entry.point else None for entry in entries]
    if found and any(on_tolerance):
        found.insert(0, column("tolerance decision", say["tolerance_decision"], on_tolerance))
    overall = column("decision", say["decision"], [entry.decision for entry in entries])
    return found if len(found) == 1 and found[0].cells == overall.cells else [*found, overall]


def _pair(low: str, high: str, mark: str) -> str:
    return f"[{written(low, mark)}{';' if mark == ',' else ','} {written(high, mark)}]"


def _limits(point: Point, mark: str, plus_minus: bool) -> str:
    if point.lower is None:
        return "" if point.upper is None else f"≤ {written(point.upper, mark)}"
    if point.upper is None:
        return f"≥ {written(point.lower, mark)}"
    return f"±{written(point.upper, mark)}" if plus_minus else _pair(point.lower, point.upper, mark)


def _probability(point: Point, mark: str) -> str:
    """In per cent. Neither 0 nor 100 is claimed, since the tails are only a model."""
    if point.probability is None:
        return ""
    text = conformity_percent(point.probability)
    return written({"100.0": ">99.9", "0.0": "<0.1"}.get(text, text), mark)
