"""The report's charts, drawn from the data of the page's charts, so that both show the same."""

import json
import math
from typing import Any

import numpy as np
from django.utils.html import format_html
from django.utils.safestring import SafeString

from budgets.pdf.svg import ACCENT, INK, MUTED, SECOND, WASH, Axis, Plot, axis
from budgets.presentation.figures import per_unit, short

_WIDTH, _HEIGHT = 246, 165
_CURVES = {"exact": (ACCENT, 1.2, False), "gum": (SECOND, 0.9, True)}
_LONGEST_TICK = 7  # characters


def distribution_svgs(name: str, specs: dict[str, str], mark: str) -> dict[str, SafeString]:
    if not specs:
        return {}
    density, cdf = json.loads(specs["density"]), json.loads(specs["cdf"])
    x, origin = _value_axis(name, density, mark)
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


def _value_axis(name: str, spec: dict[str, Any], mark: str) -> tuple[Axis, float]:
    """A small scatter on a large value is drawn as the difference from a round number."""
    low, high = spec["range"]
    origin, quantity = 0.0, name
    if max(len(text) for _, text in axis([low, high], "").ticks) > _LONGEST_TICK and low * high > 0:
        step = 10.0 ** math.ceil(math.log10(high - low))
        origin = float(f"{round((low + high) / 2 / step) * step:.15g}")
        offset = f"{short(abs(origin), decimal_mark=mark)} {spec['unit']}".strip()
        quantity = f"({name} {'−' if origin > 0 else '+'} {offset})" if origin else name
    label, span = quantity + per_unit(spec["unit"]), [low - origin, high - origin]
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
