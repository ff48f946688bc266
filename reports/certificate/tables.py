"""The points, arranged in the tables that the page and the PDF both show."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from django.utils.html import format_html

from budgets.presentation.figures import symbol
from labcalc.engine import rounding
from labcalc.procedures.printed import Point
from reports.certificate.content import Content
from reports.certificate.statements import uncertainty
from reports.certificate.words import words

# As wide as a digit and as a decimal mark. Padding with them lines figures up without a box for each.
_DIGIT_SPACE, _MARK_SPACE = "\u2007", "\u2008"
_LONGEST_NAME = 32


class Entry(NamedTuple):
    number: int  # shared by a point as found and the same point as left
    point: Point
    marks: str


class Heading(NamedTuple):
    text: str
    symbol: str = ""
    unit: str = ""


@dataclass(frozen=True)
class Column:
    heading: Heading
    cells: list[str]
    kind: str = "number"  # or "label", "decision", "marks"


def entries(content: Content) -> list[Entry]:
    seen: Counter[tuple[str, str]] = Counter()
    found = []
    for point, marks in zip(content.points, uncertainty(content).marks, strict=True):
        seen[point.stage, point.quantity] += 1
        found.append(Entry(point.row or seen[point.stage, point.quantity], point, marks))
    return found


def by_units(all_entries: Iterable[Entry]) -> list[list[Entry]]:
    """The points that can share a table's headings or a chart's axes."""
    groups: dict[tuple[str, ...], list[Entry]] = {}
    for entry in all_entries:
        point = entry.point
        groups.setdefault((point.quantity, point.unit, point.nominal_unit, point.indication_unit), []).append(entry)
    return list(groups.values())


def written(number: str | None, decimal_mark: str) -> str:
    return "–" if number is None else number.replace("-", "−").replace(".", decimal_mark)


def conformity_percent(probability: float) -> str:
    return rounding.round_like(100 * probability, 0.1, 1)


def chance(probability: float | None, decimal_mark: str) -> str:
    """In per cent. Neither 0 nor 100 is claimed, since the tails are only a model."""
    text = None if probability is None else conformity_percent(probability)
    return written({"100.0": ">99.9", "0.0": "<0.1"}.get(text or "", text), decimal_mark)


def is_plus_minus(point: Point) -> bool:
    return point.upper is not None and point.lower == f"-{point.upper}"


def result_name(content: Content, point: Point) -> str:
    own = point.quantity in ("", content.sections[0].quantity)
    return (
        content.sections[0].description
        if own and content.sections[0].description
        else words(content.language)["result"]
    )


def pair(low: str, high: str, decimal_mark: str) -> str:
    return f"[{low}{';' if decimal_mark == ',' else ','} {high}]"


def short_name(content: Content, point: Point) -> str:
    """The result's name, if it fits a column's heading or an axis."""
    name = " ".join(result_name(content, point).split())
    return name if len(name) <= _LONGEST_NAME else words(content.language)["result"]


def lined_up(texts: Iterable[str], decimal_mark: str) -> list[str]:
    """Figures padded to one width, so that they line up on the decimal mark in centred cells."""
    parts = [text.partition(decimal_mark) for text in texts]
    before, after = max(len(whole) for whole, _, _ in parts), max(len(places) for _, _, places in parts)
    return [
        whole.rjust(before, _DIGIT_SPACE) + (mark or _MARK_SPACE * bool(after)) + places.ljust(after, _DIGIT_SPACE)
        for whole, mark, places in parts
    ]


def has_subheadings(group: Sequence[Entry]) -> bool:
    """Labels that name runs of points, such as ranges, go above them and take no column."""
    labels = [label for label, _ in groupby(entry.point.label for entry in group)]
    return all(labels) and len(labels) <= max(1, len(group) / 2)


def columns(content: Content, group: Sequence[Entry]) -> list[Column]:
    """A column that would be empty is left out."""
    say, mark = words(content.language), content.decimal_mark
    points = [entry.point for entry in group]
    first, unit = points[0], points[0].unit
    found: list[Column] = []

    def values(field: str) -> list[str]:
        return [written(getattr(point, field), mark) for point in points]

    def add(heading: Heading, texts: Iterable[str]) -> None:
        found.append(Column(heading, lined_up(texts, mark)))

    def has(*fields: str) -> bool:
        return any(getattr(point, field) not in (None, "") for point in points for field in fields)

    add(Heading(say["row"]), (str(entry.number) for entry in group))
    if has("label") and not has_subheadings(group):
        found.append(Column(Heading(say["label"]), [point.label for point in points], "label"))
    given = {"nominal": first.nominal_unit, "reference": first.nominal_unit, "indication": first.indication_unit}
    for field in filter(has, given):
        add(Heading(say[field], unit=given[field]), values(field))
    name = first.quantity or content.sections[0].quantity
    add(Heading(short_name(content, first), symbol(name) if name else "", unit), values("value"))
    add(Heading(say["U"], symbol("U"), unit), values("U"))
    add(Heading(say["k_column"], symbol("k")), values("k"))
    coverage: str = format_html("{} = {}", symbol("p"), rounding.percent(first.p, decimal_mark=mark))
    if len({point.p for point in content.points}) > 1:
        coverage = ""
        chances = (rounding.percent(point.p, decimal_mark=mark).removesuffix(" %") for point in points)
        add(Heading(say["p_column"], symbol("p"), "%"), chances)
    intervals = [pair(low, high, mark) for low, high in zip(values("low"), values("high"), strict=True)]
    found.append(Column(Heading(say["interval"], coverage, unit), intervals))
    if all(map(is_plus_minus, points)):
        add(Heading(say["tolerance"], unit=unit), (f"±{limit}" for limit in values("upper")))
    elif has("lower", "upper"):
        found.append(Column(Heading(say["tolerance"], unit=unit), [_limits(point, mark) for point in points]))
    if has("probability"):
        add(Heading(say["probability_column"], symbol("p_c"), "%"), (chance(x.probability, mark) for x in points))
    if has("decision"):
        decisions = [say[point.decision] if point.decision else "–" for point in points]
        found.append(Column(Heading(say["decision"]), decisions, "decision"))
    if any(entry.marks for entry in group):
        found.append(Column(Heading(say["note"]), [entry.marks for entry in group], "marks"))
    return found


def _limits(point: Point, mark: str) -> str:
    lower, upper = written(point.lower, mark), written(point.upper, mark)
    if point.lower is None:
        return upper if point.upper is None else f"≤ {upper}"
    return f"≥ {lower}" if point.upper is None else pair(lower, upper, mark)
