"""The points, arranged in the tables that the page and the PDF both show."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from django.utils.html import format_html

from budgets.presentation.figures import symbol
from labcalc.engine import rounding
from reports.certificate.content import Content, Point
from reports.certificate.statements import uncertainty
from reports.certificate.words import words

STAGES = ("", "as_found", "as_left")
# As wide as a digit and as a decimal mark. Padding with them lines figures up without a box for each.
_DIGIT_SPACE, _MARK_SPACE = "\u2007", "\u2008"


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
    """One heading, over one run of cells or, for an interval, two."""

    heading: Heading
    cells: tuple[list[str], ...]
    kind: str = "number"  # or "text", "label", "decision"


def entries(content: Content) -> list[Entry]:
    seen: Counter[tuple[object, ...]] = Counter()
    numbers: dict[tuple[object, ...], int] = {}
    found = []
    for point, marks in zip(content.points, uncertainty(content).marks, strict=True):
        what = point.label, point.quantity, point.nominal and Decimal(point.nominal), point.nominal_unit
        seen[point.stage, what] += 1
        found.append(Entry(numbers.setdefault((what, seen[point.stage, what]), len(numbers) + 1), point, marks))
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
    return written({"100.0": ">\u202f99.9", "0.0": "<\u202f0.1"}.get(text or "", text), decimal_mark)


def is_plus_minus(point: Point) -> bool:
    return point.upper is not None and point.lower == f"-{point.upper}"


def result_name(content: Content, point: Point) -> str:
    own = point.quantity in ("", content.quantity)
    return content.description if own and content.description else words(content.language)["result"]


def lined_up(texts: Sequence[str], decimal_mark: str) -> list[str]:
    """Figures padded on the right, so that right-aligned cells line up on the decimal mark."""
    places = [len(text.partition(decimal_mark)[2]) for text in texts]
    most = max(places)
    return [
        text + (_MARK_SPACE if most and not own else "") + _DIGIT_SPACE * (most - own)
        for text, own in zip(texts, places, strict=True)
    ]


def columns(content: Content, group: Sequence[Entry]) -> list[Column]:
    """A column that would be empty is left out."""
    say, mark = words(content.language), content.decimal_mark
    points = [entry.point for entry in group]
    first, unit = points[0], points[0].unit

    def has(*fields: str) -> bool:
        return any(getattr(point, field) not in (None, "") for point in points for field in fields)

    def figures(heading: Heading, *fields: str, sign: str = "") -> Column:
        runs = ([sign + written(getattr(point, field), mark) for point in points] for field in fields)
        return Column(heading, tuple(lined_up(run, mark) for run in runs))

    def percentages(heading: Heading, texts: Iterable[str]) -> Column:
        return Column(heading, (lined_up(list(texts), mark),))

    found = [Column(Heading(say["row"]), ([str(entry.number) for entry in group],))]
    if has("label"):
        found.append(Column(Heading(say["label"]), ([point.label for point in points],), "label"))
    found += [
        figures(Heading(say[field], unit=own_unit), field)
        for field, own_unit in (
            ("nominal", first.nominal_unit),
            ("reference", first.nominal_unit),
            ("indication", first.indication_unit),
        )
        if has(field)
    ]
    name = first.quantity or content.quantity
    found += [
        figures(Heading(result_name(content, first), symbol(name) if name else "", unit), "value"),
        figures(Heading(say["U"], symbol("U"), unit), "U"),
        figures(Heading(say["k"], symbol("k")), "k"),
    ]
    if len({point.p for point in content.points}) > 1:
        chances = (rounding.percent(point.p, decimal_mark=mark).removesuffix(" %") for point in points)
        found.append(percentages(Heading(say["p"], symbol("p"), "%"), chances))
        coverage = ""
    else:
        coverage = format_html("{} = {}", symbol("p"), rounding.percent(first.p, decimal_mark=mark))
    found.append(figures(Heading(say["interval"], coverage, unit), "low", "high"))
    if all(map(is_plus_minus, points)):
        found.append(figures(Heading(say["tolerance"], unit=unit), "upper", sign="±"))
    elif has("lower", "upper"):
        found.append(figures(Heading(say["tolerance"], unit=unit), "lower", "upper"))
    if has("probability"):
        chances = (chance(point.probability, mark) for point in points)
        found.append(percentages(Heading(say["probability"], symbol("p_c"), "%"), chances))
    if has("decision"):
        decisions = [say[point.decision] if point.decision else "–" for point in points]
        found.append(Column(Heading(say["decision"]), (decisions,), "decision"))
    if any(entry.marks for entry in group):
        found.append(Column(Heading(say["note"]), ([entry.marks for entry in group],), "text"))
    return found
