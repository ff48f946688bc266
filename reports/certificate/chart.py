"""Error bars against the tolerance, drawn from the rounded figures that the tables print."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby, pairwise

from budgets.pdf.svg import ACCENT, MUTED, SECOND, Axis, Plot, axis
from budgets.presentation.figures import per_unit
from labcalc.engine.arithmetic import exact
from labcalc.engine.units.unit import UnitError, convert
from labcalc.procedures.printed import STAGES, Point
from reports.certificate.content import Content
from reports.certificate.tables import Entry, by_units, short_name, written
from reports.certificate.words import words

_WIDTH = 487.0
_LIMIT = "#a8231d"
_WIDEST_RATIO = 20  # of tolerances on one axis; past it the narrow ones could not be seen


@dataclass(frozen=True)
class Chart:
    svg: str
    caption: str


def charts(content: Content, all_entries: Sequence[Entry]) -> list[Chart]:
    """One chart for each unit, or a single one in per cent of the tolerance where no axis would suit all points."""
    say = words(content.language)
    groups = [(group, _as_deviations(group)) for group in by_units(all_entries)]
    all_entries = [entry for group, deviations in groups for entry in deviations or group]
    limits = [_half_tolerance(entry.point) for entry in all_entries]
    one_output = len({entry.point.quantity for entry in all_entries}) == 1
    relative = one_output and all(limits) and (len(groups) > 1 or max(limits) > _WIDEST_RATIO * min(limits))
    found = []
    for group, deviations in [(list(all_entries), None)] if relative else groups:
        limited = any(entry.point.lower or entry.point.upper for entry in group)
        caption = say["caption_tolerance" if limited else "caption"]
        if len(group) > 1:
            first = group[0].point
            label = say["deviation"] + per_unit(first.unit) if deviations else _result_label(content, first)
            svg = _many(content, deviations or group, say["of_tolerance"] if relative else label, relative)
            found.append(Chart(svg, caption))
        elif limited:
            found.append(Chart(_single(content, group[0].point), caption))
    return found


def _as_deviations(group: Sequence[Entry]) -> list[Entry] | None:
    """Results that follow their nominal values, as masses of weights do, less those values: no bar would show."""
    moved = []
    for entry in group:
        point = entry.point
        if point.nominal is None:
            return None
        try:
            origin = exact(convert(float(point.nominal), point.nominal_unit, point.unit, difference=False))
        except UnitError:
            return None
        figures = {name: getattr(point, name) for name in ("value", "low", "high", "lower", "upper")}
        less = {name: format(Decimal(text) - origin, "f") for name, text in figures.items() if text is not None}
        moved.append(entry._replace(point=point.model_copy(update=less)))
    before, after = ([float(entry.point.value) for entry in own] for own in (group, moved))
    return moved if 10 * max(map(abs, after)) < max(before) - min(before) else None


def _half_tolerance(point: Point) -> float:
    """0 unless the tolerance is two-sided and about zero."""
    if point.lower is None or point.upper is None or float(point.lower) != -float(point.upper):
        return 0.0
    return float(point.upper)


def _result_label(content: Content, point: Point) -> str:
    return short_name(content, point) + per_unit(point.unit)


def _limits(point: Point) -> list[float]:
    return [float(limit) for limit in (point.lower, point.upper) if limit is not None]


def _single(content: Content, point: Point) -> str:
    low, high, limits = float(point.low), float(point.high), _limits(point)
    x = axis([low, high, *limits], _result_label(content, point), content.decimal_mark, pad=0.08, count=10)
    plot = Plot(x, Axis(0, 1, [], ""), _WIDTH, 86, grid="x")
    for limit in limits:
        plot.line([limit, limit], [0, 1], _LIMIT, 0.9, dashed=True)
    plot.line([low, high], [0.5, 0.5])
    for end in (low, high):
        plot.line([end, end], [0.38, 0.62])
    plot.dot(float(point.value), 0.5, radius=2.4)
    say = words(content.language)
    plot.legend(say["interval"], ACCENT)
    plot.legend(say["tolerance"], _LIMIT, 0.9, dashed=True)
    return plot.svg()


def _across(content: Content, group: Sequence[Entry]) -> tuple[Axis, dict[int, float], float]:
    """The level axis, each point's place on it, and the least gap between two places."""
    say, mark = words(content.language), content.decimal_mark
    points = {entry.number: entry.point for entry in group}
    places = {number: float(point.nominal) for number, point in points.items() if point.nominal is not None}
    units = {point.nominal_unit for point in points.values()}
    named = len(set(places.values())) == len(points) and len(units) == 1
    label = say["nominal"] + per_unit(min(units)) if named else say["point_number"]
    if named and len(points) > 1:
        ordered = sorted(places.values())
        gap = min(b - a for a, b in pairwise(ordered))
        if gap * max(60, 3 * len(points)) >= ordered[-1] - ordered[0]:
            return axis(ordered, label, mark, pad=0.05, count=10), places, gap
    # Points that crowd at one end, as decades do, are spaced evenly.
    order = sorted(points, key=lambda number: places[number] if named else number)
    texts = [written(points[number].nominal, mark) if named else str(number) for number in order]
    every = -(-len(order) * (max(map(len, texts)) + 2) // 85)
    if not named:
        every = next(step for step in (1, 2, 5, 10, 20, 50, 100, every) if step >= every)
    ticks = [(float(at), text) for at, text in enumerate(texts) if (at if named else at + 1) % every == 0]
    return Axis(-0.7, len(order) - 0.3, ticks, label), {number: at for at, number in enumerate(order)}, 1.0


def _many(content: Content, group: Sequence[Entry], label: str, relative: bool) -> str:
    say = words(content.language)
    x, places, gap = _across(content, group)

    def scaled(point: Point, number: str | float) -> float:
        return float(number) * (100 / _half_tolerance(point) if relative else 1)

    points = [entry.point for entry in group]
    heights = [scaled(x, n) for x in points for n in (float(x.low), float(x.high), *_limits(x))]
    y = axis(heights, label, content.decimal_mark, pad=0.08, count=8)
    plot = Plot(x, y, _WIDTH, 190)
    if y.low < 0 < y.high:
        plot.line([x.low, x.high], [0, 0], MUTED, 0.5)
    per_point = (x.high - x.low) / (plot.right - plot.left)  # axis units in one typographic point
    ordered = sorted({places[entry.number]: entry.point for entry in group}.items())
    for side in ("lower", "upper"):
        limits = [(at, scaled(point, end) if (end := getattr(point, side)) else None) for at, point in ordered]
        for absent, run in groupby(limits, lambda item: item[1] is None):
            if not absent:
                xs, ys = zip(*run, strict=True)
                reach = min(gap / 2, 16 * per_point)
                plot.line([xs[0] - reach, *xs, xs[-1] + reach], [ys[0], *ys, ys[-1]], _LIMIT, 0.9, dashed=True)
    stages = [stage for stage in STAGES if any(point.stage == stage for point in points)]
    size = min(2.0, max(0.6, gap / per_point / 2.5 / len(stages)))
    for index, stage in enumerate(stages):
        earlier = stage == "as_found" and len(stages) > 1
        colour = SECOND if earlier else ACCENT
        shift = (index - (len(stages) - 1) / 2) * min(gap / len(stages), 6 * per_point)
        for number, point, _ in (entry for entry in group if entry.point.stage == stage):
            at = places[number] + shift
            plot.error_bar(at, scaled(point, point.low), scaled(point, point.high), colour, round(size, 2))
            plot.dot(at, scaled(point, point.value), colour, hollow=earlier, radius=size)
        name = say[stage] if stage else say["result"]
        plot.legend(f"{name} ({'○' if earlier else '●'})" if len(stages) > 1 else name, colour)
    if any(map(_limits, points)):
        plot.legend(say["tolerance"], _LIMIT, 0.9, dashed=True)
    return plot.svg()
