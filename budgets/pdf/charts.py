"""The report's charts, drawn from the data of the page's charts, so that both show the same."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.html import format_html
from django.utils.safestring import SafeString

from budgets.pdf.svg import ACCENT, INK, MUTED, SECOND, WASH, Axis, Plot, axis
from budgets.presentation.figures import per_unit, short

_WIDTH, _HEIGHT = 246, 165
_CURVES = {"exact": (ACCENT, 1.2, False), "gum": (SECOND, 0.9, True)}
_RISKS = ((ACCENT, 1.2, False), (ACCENT, 0.9, True), (SECOND, 1.2, False))
_LONGEST_TICK = 7  # characters


def distribution_svgs(name: str, specs: dict[str, str], mark: str) -> dict[str, SafeString]:
    if not specs:
        return {}
    density, cdf = json.loads(specs["density"]), json.loads(specs["cdf"])
    x, origin = _value_axis(name, density["unit"], density["range"], mark)
    # The label holds a name, so it is set as HTML: the text of an SVG cannot run right to left in a PDF.
    label, x = x.label, x._replace(label="")
    plots = {
        "density": Plot(x, Axis(0, density["top"], [], "Probability density"), _WIDTH, _HEIGHT),
        "cdf": Plot(x, axis([0, 1], "Probability", mark, count=5)._replace(high=1.14), _WIDTH, _HEIGHT),
    }
    if histogram := density["histogram"]:
        edges, heights = np.array(histogram["edges"]) - origin, histogram["density"]
        plots["density"].area(np.repeat(edges, 2).tolist(), [0, *np.repeat(heights, 2).tolist(), 0])
        plots["density"].legend("Monte Carlo", WASH, 6)
    for plot, spec in zip(plots.values(), (density, cdf), strict=True):
        for curve in spec["curves"]:
            xs, ys = np.array(curve["x"]) - origin, np.array(curve["y"])
            inside = (x.low <= xs) & (xs <= x.high)
            plot.line(xs[inside].tolist(), ys[inside].tolist(), *_CURVES[curve["kind"]])
            plot.legend(curve["name"].replace("Exact, linearised", "Linearised"), *_CURVES[curve["kind"]])
        _mark_interval(plot, spec, origin)
    return {key: format_html('{}<div class="x-label">{}</div>', plot.svg(), label) for key, plot in plots.items()}


def _value_axis(name: str, unit: str, ends: Sequence[float], mark: str) -> tuple[Axis, float]:
    """A small scatter on a large value is drawn as the difference from a round number."""
    low, high = ends
    origin, quantity = 0.0, name
    if max(len(text) for _, text in axis([low, high], "").ticks) > _LONGEST_TICK and low * high > 0:
        step = 10.0 ** math.ceil(math.log10(high - low))
        origin = float(f"{round((low + high) / 2 / step) * step:.15g}")
        offset = f"{short(abs(origin), decimal_mark=mark)} {unit}".strip()
        quantity = f"({name} {'−' if origin > 0 else '+'} {offset})" if origin else name
    label, span = quantity + per_unit(unit), [low - origin, high - origin]
    crowded = max(len(text) for _, text in axis(span, "").ticks) > 5
    return axis(span, label, mark, count=5 if crowded else 7), origin


def _mark_interval(plot: Plot, spec: dict[str, Any], origin: float) -> None:
    low, high = (end["at"] - origin for end in spec["ends"])
    level = 0.93 * plot.y.high
    plot.line([low, low, high, high], [0, level, level, 0], INK, 0.5)
    first, last = (end["text"] for end in spec["ends"])
    text = f"{spec['coverage']}: {first} to {last}"
    plot.text((plot.x.low + plot.x.high) / 2 if len(text) > 30 else (low + high) / 2, level, text, "middle", dy=-3)
    for limit in spec["limits"]:
        at, left = limit["at"] - origin, limit["side"] == "left"
        plot.line([at, at], [0, 0.8 * plot.y.high], MUTED, 1.0, dashed=True)
        plot.text(at, 0.8 * plot.y.high, "limit", "start" if left else "end", dx=2 if left else -2, dy=6)


def curve_svgs(spec: str, mark: str) -> list[SafeString]:
    """The fit and its residuals, each with the band."""
    chart = json.loads(spec)
    band, u = chart["band"], np.array(chart["u"] or 0.0)
    x, x_origin = _value_axis("x", chart["x_unit"], _padded(np.array(chart["x"])), mark)
    at, along, U = np.array(chart["x"]) - x_origin, (np.array(band["x"]) - x_origin).tolist(), np.array(band["U"])
    drawn = []
    for name, ys, line in (("y", chart["y"], np.array(band["y"])), ("Residual", chart["residuals"], 0 * U)):
        ends = _padded(np.concatenate([ys - u, ys + u, line - U, line + U]))
        y, origin = _value_axis(name, chart["y_unit"], ends, mark)
        plot, points, line = Plot(x, y, _WIDTH, _HEIGHT), np.array(ys) - origin, line - origin
        plot.area([*along, *along[::-1]], [*(line - U), *(line + U)[::-1]])
        plot.line(along, line.tolist())
        if chart["u"]:
            plot.error_bars(zip(at, points - u, points + u, strict=True), MUTED, 1.5, 0.5)
        for point in zip(at, points, strict=True):
            plot.dot(*point, INK, radius=1.3 if at.size <= 200 else 0.4)
        plot.legend("Fit", ACCENT)
        plot.legend(f"Band, {chart['coverage']}", WASH, 6)
        if chart["u"]:
            plot.legend("± u", MUTED, 0.5)
        drawn.append(plot.svg())
    return drawn


def _padded(values: np.ndarray) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    margin = (high - low) / 25 or abs(low) / 10 or 1.0
    return low - margin, high + margin


def risk_svg(spec: str, mark: str) -> SafeString:
    """On a logarithmic axis, because a guard band takes the two risks decades apart."""
    chart = json.loads(spec)
    y = Axis(-3, 2, [(n, short(10.0**n, decimal_mark=mark)) for n in range(-3, 3)], "Risk / %")
    plot = Plot(axis(chart["r"], "Guard band / U", mark, count=8), y, 2 * _WIDTH, _HEIGHT)
    for curve, style in zip(chart["curves"], _RISKS, strict=True):
        shown = [(r, math.log10(risk)) for r, risk in zip(chart["r"], curve["y"], strict=True) if (risk or 0) >= 1e-3]
        plot.line([r for r, _ in shown], [height for _, height in shown], *style)
        plot.legend(curve["name"], *style)
    plot.line([chart["own"]] * 2, [y.low, y.high], INK, 0.5, dashed=True)
    plot.text(chart["own"], y.low, "this rule", dx=2, dy=-3)
    return plot.svg()


def ranking_rows(spec: str) -> list[dict[str, str]]:
    """Set as a table and not drawn, so that long names wrap."""
    bars = json.loads(spec)["bars"]
    longest = max(bar["contribution"] for bar in bars)
    return [
        {
            "symbol": format_html("<var>{}</var><sub>{}</sub>", *bar["symbol"]) if bar["symbol"] else "",
            "source": bar["source"],
            "width": f"{100 * bar['contribution'] / longest:.1f}",
            "amount": bar["text"],
            "share": bar["share"],
        }
        for bar in bars
    ]
