"""Error bars against the tolerance, drawn from the rounded figures that the tables print."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from budgets.pdf.svg import ACCENT, MUTED, SECOND, Axis, Plot, axis
from budgets.presentation.figures import per_unit
from labcalc.engine.arithmetic import exact
from labcalc.engine.units.unit import UnitError, convert
from labcalc.procedures.printed import STAGES, Point, PrintedSection
from reports.certificate.columns import written
from reports.certificate.content import Content
from reports.certificate.entries import Entry, by_output, column_title, result_name
from reports.certificate.tables import TEXT_WIDTH
from reports.certificate.wording import words

_LIMIT = "#a8231d"
_WIDEST_RATIO = 20  # of tolerances on one axis; past it the narrow ones could not be seen
_MOST_DOTS = 200  # with more results, dots and caps would run together
_TICK_CHARACTERS = 85  # that fit along the axis


@dataclass(frozen=True)
class Chart:
    """The axes' labels are users' text. They are set beside the SVG, in which a PDF could not run right to left."""

    svg: str
    caption: str
    x_label: str
    y_label: str = ""


class Bar(NamedTuple):
    number: int  # of its row
    stage: str
    point: Point


def charts(content: Content, section: PrintedSection, entries: Sequence[Entry], *, alone: bool) -> list[Chart]:
    """One result gets a chart of its own only where it stands `alone`, and has a tolerance."""
    found = []
    for own in by_output(entries) if section.chart else ():
        by_unit: dict[str, list[Bar]] = {}
        for entry in own:
            if entry.point:
                by_unit.setdefault(entry.point.unit, []).append(Bar(entry.row.number, entry.row.stage, entry.point))
        found += _of_one_output(content, section, list(by_unit.values()), alone) if by_unit else []
    return found


def _of_one_output(content: Content, section: PrintedSection, by_unit: Sequence[list[Bar]], alone: bool) -> list[Chart]:
    """One chart for each unit, or a single one in per cent of the tolerance where no axis would suit all results."""
    say = words(content.language)
    several = sum(map(len, by_unit)) > 1
    groups = [(bars, _as_deviations(bars) if several else None) for bars in by_unit]
    every = [bar for bars, deviations in groups for bar in deviations or bars]
    limits = [_half_tolerance(bar.point) for bar in every]
    relative = all(limits) and (len(groups) > 1 or max(limits) > _WIDEST_RATIO * min(limits))
    found = []
    for bars, deviations in [(every, None)] if relative else groups:
        limited, first = any(_limits(bar.point) for bar in bars), bars[0].point
        caption = say["caption_tolerance" if limited else "caption"]
        caption = f"{section.title}. {caption}" if section.title else caption
        name = say["deviation"] if deviations else result_name(content, section, first)
        label = say["of_tolerance"] if relative else name + per_unit(first.unit)
        if len(bars) > 1:
            x, places, gap = _across(content, section, bars)
            svg = _many(content, deviations or bars, x._replace(label=""), places, gap, relative)
            found.append(Chart(svg, caption, x.label, label))
        elif limited and alone:
            found.append(Chart(_single(content, (deviations or bars)[0].point), caption, label))
    return found


def _as_deviations(bars: Sequence[Bar]) -> list[Bar] | None:
    """Results that follow their nominal values, as masses of weights do, less those values: no bar would show."""
    moved = []
    for bar in bars:
        point = bar.point
        if point.nominal is None:
            return None
        try:
            origin = exact(convert(float(point.nominal), point.nominal_unit, point.unit, difference=False))
        except UnitError:
            return None
        figures = {name: getattr(point, name) for name in ("value", "low", "high", "lower", "upper")}
        less = {name: format(Decimal(text) - origin, "f") for name, text in figures.items() if text is not None}
        moved.append(bar._replace(point=point.model_copy(update=less)))
    before, after = ([float(bar.point.value) for bar in own] for own in (bars, moved))
    spread = max(before) - min(before) if len(bars) > 1 else abs(before[0])
    return moved if 10 * max(map(abs, after)) < spread else None


def _half_tolerance(point: Point) -> float:
    """0 unless the tolerance is two-sided and about zero."""
    if point.lower is None or point.upper is None or float(point.lower) != -float(point.upper):
        return 0.0
    return float(point.upper)


def _limits(point: Point) -> list[float]:
    return [float(limit) for limit in (point.lower, point.upper) if limit is not None]


def _single(content: Content, point: Point) -> str:
    low, high, limits = float(point.low), float(point.high), _limits(point)
    x = axis([low, high, *limits], "", content.decimal_mark, pad=0.08, count=10)
    plot = Plot(x, Axis(0, 1, [], ""), TEXT_WIDTH, 86, grid="x")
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


def _across(content: Content, section: PrintedSection, bars: Sequence[Bar]) -> tuple[Axis, dict[int, float], float]:
    """The horizontal axis, each row's place on it, and the least gap between two places."""
    say, mark = words(content.language), content.decimal_mark
    points = {bar.number: bar.point for bar in bars}
    role = "nominal" if any(point.nominal for point in points.values()) else "reference"
    values = {number: value for number, point in points.items() if (value := getattr(point, role))}
    places = {number: float(value) for number, value in values.items()}
    units = {point.nominal_unit for point in points.values()}
    by_value = len(set(places.values())) == len(points) and len(units) == 1
    title = next((column_title(x, say) for x in section.columns if x.role == role), say[role])
    label = title + per_unit(min(units)) if by_value else say["point_number"]
    if by_value and len(points) > 1:
        ordered = sorted(places.values())
        gap = min(b - a for a, b in pairwise(ordered))
        if gap * max(60, 3 * len(points)) >= ordered[-1] - ordered[0]:
            return axis(ordered, label, mark, pad=0.05, count=10), places, gap
    # Points that crowd at one end, as decades do, are spaced evenly.
    order = sorted(points, key=lambda number: places[number] if by_value else number)
    texts = [written(values[number], mark) if by_value else str(number) for number in order]
    every = -(-len(order) * (max(map(len, texts)) + 2) // _TICK_CHARACTERS)
    if not by_value:
        every = next(step for step in (1, 2, 5, 10, 20, 50, 100, every) if step >= every)
    ticks = [(float(at), text) for at, text in enumerate(texts) if (at if by_value else at + 1) % every == 0]
    return Axis(-0.7, len(order) - 0.3, ticks, label), {number: at for at, number in enumerate(order)}, 1.0


def _many(content: Content, bars: Sequence[Bar], x: Axis, places: dict[int, float], gap: float, relative: bool) -> str:
    say = words(content.language)

    def scaled(point: Point, number: str | float) -> float:
        return float(number) * (100 / _half_tolerance(point) if relative else 1)

    points = [bar.point for bar in bars]
    heights = [scaled(point, n) for point in points for n in (float(point.low), float(point.high), *_limits(point))]
    y = axis(heights, "", content.decimal_mark, pad=0.08, count=8)
    plot = Plot(x, y, TEXT_WIDTH, 170)
    if y.low < 0 < y.high:
        plot.line([x.low, x.high], [0, 0], MUTED, 0.5)
    per_pt = (x.high - x.low) / (plot.right - plot.left)  # axis units in one typographic point
    ordered = sorted({places[bar.number]: bar.point for bar in bars}.items())
    for side in ("lower", "upper"):
        limits = [(at, scaled(point, end) if (end := getattr(point, side)) else None) for at, point in ordered]
        for absent, run in groupby(limits, lambda item: item[1] is None):
            if not absent:
                xs, ys = zip(*run, strict=True)
                reach = min(gap / 2, 16 * per_pt)
                plot.line([xs[0] - reach, *xs, xs[-1] + reach], [ys[0], *ys, ys[-1]], _LIMIT, 0.9, dashed=True)
    stages = [stage for stage in STAGES if any(bar.stage == stage for bar in bars)]
    limited, crowded = any(map(_limits, points)), len(bars) > _MOST_DOTS
    size = min(2.0, max(0.6, gap / per_pt / 2.5 / len(stages)))
    for index, stage in enumerate(stages):
        earlier = stage == "as_found" and len(stages) > 1
        colour = SECOND if earlier else ACCENT
        shift = (index - (len(stages) - 1) / 2) * min(gap / len(stages), 6 * per_pt)
        own = [(places[number] + shift, point) for number, its_stage, point in bars if its_stage == stage]
        ends = [(at, scaled(point, point.low), scaled(point, point.high)) for at, point in own]
        values = [(at, scaled(point, point.value)) for at, point in own]
        if crowded:
            plot.error_bars(ends, colour, cap=0, width=0.3)
            half = 0.8 * (y.high - y.low) / (plot.bottom - plot.top)
            plot.error_bars([(at, value - half, value + half) for at, value in values], colour, cap=0, width=1.2)
        else:
            plot.error_bars(ends, colour, round(size, 2))
            for at, value in values:
                plot.dot(at, value, colour, hollow=earlier, radius=size)
        name = say[stage] if stage else say["result"]
        if stage or limited:
            plot.legend(f"{name} ({'○' if earlier else '●'})" if len(stages) > 1 and not crowded else name, colour)
    if limited:
        plot.legend(say["tolerance"], _LIMIT, 0.9, dashed=True)
    return plot.svg()
