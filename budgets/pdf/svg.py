"""Axes and marks for the charts in PDFs, as inline SVG. Sizes are in points."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

INK, MUTED, GRID = "#1b2430", "#566171", "#e1e5ea"
ACCENT, WASH, SECOND = "#14568f", "#c9dcee", "#b4500f"
_FONT_SIZE = 7.5
_CHARACTER = 0.62 * _FONT_SIZE  # a digit's width, near enough for margins


class Axis(NamedTuple):
    low: float
    high: float
    ticks: list[tuple[float, str]]
    label: str


def axis(values: Iterable[float], label: str, decimal_mark: str = ".", *, pad: float = 0.0, count: int = 6) -> Axis:
    """Spans the values, widened on each side by `pad` of their range, with about `count` ticks at round numbers."""
    numbers = list(values)
    low, high = min(numbers), max(numbers)
    margin = pad * (high - low) if high > low else abs(low) / 10 or 1.0
    low, high = low - margin, high + margin
    rough = (high - low) / count
    power = math.floor(math.log10(rough))
    step = next(size for m in (1, 2, 5, 10) if (size := Decimal(m).scaleb(power).normalize()) >= rough * 0.999)
    first, last = math.ceil(low / float(step) - 1e-9), math.floor(high / float(step) + 1e-9)
    ticks = [(float(n * step), _tick_text(n * step, power, decimal_mark)) for n in range(first, last + 1)]
    return Axis(low, high, ticks, label)


def _tick_text(number: Decimal, power: int, decimal_mark: str) -> str:
    text = format(number, "f") if -7 < power < 6 else format(number.normalize(), "e") if number else "0"
    return text.replace(".", decimal_mark).replace("-", "−")


def _element(tag: str, content: str = "", **attributes: object) -> SafeString:
    pairs = ((k.replace("_", "-"), f"{v:.2f}" if isinstance(v, float) else v) for k, v in attributes.items())
    return format_html("<{0} {1}>{2}</{0}>", tag, format_html_join(" ", '{}="{}"', pairs), content)


class Plot:
    """Draw in the axes' own units, back to front, then call `svg()`. All text is escaped."""

    def __init__(self, x: Axis, y: Axis, width: float = 480, height: float = 170, *, grid: str = "y") -> None:
        self.x, self.y, self.width, self.height = x, y, width, height
        widest = max((len(text) for _, text in y.ticks), default=0)
        self.left, self.right = 8 + widest * _CHARACTER + (13 if y.label else 0), width - 14.0
        self.top, self.bottom = 16.0, height - 28.0
        self._legend_at = self.left
        self._marks: list[SafeString] = []
        for value, _ in y.ticks if "y" in grid else ():
            self.line([x.low, x.high], [value, value], GRID, 0.5)
        for value, _ in x.ticks if "x" in grid else ():
            self.line([value, value], [y.low, y.high], GRID, 0.5)

    def _at(self, x: float, y: float) -> tuple[float, float]:
        """The position on the page; what lies beyond an axis is drawn at its end."""
        across = min(max((x - self.x.low) / (self.x.high - self.x.low), 0.0), 1.0)
        up = min(max((y - self.y.low) / (self.y.high - self.y.low), 0.0), 1.0)
        return self.left + across * (self.right - self.left), self.bottom - up * (self.bottom - self.top)

    def _points(self, xs: Sequence[float], ys: Sequence[float]) -> str:
        return " ".join("{:.2f},{:.2f}".format(*self._at(x, y)) for x, y in zip(xs, ys, strict=True))

    def line(
        self, xs: Sequence[float], ys: Sequence[float], colour: str = ACCENT, width: float = 1.1, dashed: bool = False
    ) -> None:
        self._marks.append(_stroke(self._points(xs, ys), colour, width, dashed))

    def area(self, xs: Sequence[float], ys: Sequence[float], colour: str = WASH) -> None:
        """A filled polygon through the points."""
        self._marks.append(_element("polygon", points=self._points(xs, ys), fill=colour))

    def dot(self, x: float, y: float, colour: str = ACCENT, hollow: bool = False, radius: float = 2.0) -> None:
        cx, cy = self._at(x, y)
        fill = "#fff" if hollow else colour
        self._marks.append(_element("circle", cx=cx, cy=cy, r=radius, fill=fill, stroke=colour, stroke_width=0.8))

    def error_bars(
        self, bars: Iterable[tuple[float, float, float]], colour: str = ACCENT, cap: float = 2.0, width: float = 0.8
    ) -> None:
        """Each is (x, low, high). They share one path, which a PDF draws much faster than one for each."""
        path = []
        for x, low, high in bars:
            (at, bottom), (_, top) = self._at(x, low), self._at(x, high)
            caps = f"m{-cap} 0h{2 * cap}M{at - cap:.2f} {bottom:.2f}h{2 * cap}" if cap else ""
            path.append(f"M{at:.2f} {bottom:.2f}V{top:.2f}{caps}")
        self._marks.append(_element("path", d="".join(path), fill="none", stroke=colour, stroke_width=width))

    def text(self, x: float, y: float, text: str, anchor: str = "start", dx: float = 0, dy: float = 0) -> None:
        at_x, at_y = self._at(x, y)
        self._marks.append(_text(at_x + dx, at_y + dy, text, anchor))

    def legend(self, text: str, colour: str, width: float = 1.1, dashed: bool = False) -> None:
        """Adds an entry to the row above the plot."""
        at = self._legend_at
        self._marks += [_stroke(f"{at:.2f},6 {at + 14:.2f},6", colour, width, dashed), _text(at + 18, 8.5, text)]
        self._legend_at += 28 + 0.88 * _CHARACTER * len(text)

    def svg(self) -> SafeString:
        marks = [*self._marks, _stroke(self._points([self.x.low, self.x.high], [self.y.low] * 2), MUTED, 0.6)]
        for value, text in self.x.ticks:
            at = self._at(value, self.y.low)[0]
            marks.append(_stroke(f"{at:.2f},{self.bottom} {at:.2f},{self.bottom + 3}", MUTED, 0.6))
            marks.append(_text(at, self.bottom + 11.5, text, "middle"))
        marks += [_text(self.left - 4, self._at(self.x.low, y)[1] + 2.6, text, "end") for y, text in self.y.ticks]
        marks.append(_text((self.left + self.right) / 2, self.height - 4.0, self.x.label, "middle"))
        turned = f"translate(8 {(self.top + self.bottom) / 2:.2f}) rotate(-90)"
        marks.append(_element("g", _text(0, 0, self.y.label, "middle"), transform=turned))
        return _element(
            "svg",
            format_html_join("", "{}", ((mark,) for mark in marks)),
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {self.width} {self.height}",
            width=f"{self.width}pt",
            height=f"{self.height}pt",
        )


def _stroke(points: str, colour: str, width: float, dashed: bool = False) -> SafeString:
    dashes = {"stroke_dasharray": "3 2"} if dashed else {}
    return _element("polyline", "", points=points, fill="none", stroke=colour, stroke_width=width, **dashes)


def _text(x: float, y: float, text: str, anchor: str = "start") -> SafeString:
    return _element(
        "text", text, x=x, y=y, text_anchor=anchor, fill=INK, font_size=_FONT_SIZE, font_family="DejaVu Sans"
    )
