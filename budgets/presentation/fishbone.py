"""The cause-and-effect (Ishikawa) diagram of an output: a bone for each input, a twig for each of its sources."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from labcalc.engine.expression.typesetting import symbol_parts

MOST_BONES = 24
_MOST_TWIGS = 8
_LETTERS = 30
_LETTER_WIDTH = 6.8  # on average, at 12 px
_ROW = 24
_SLANT = 0.32
_NARROWEST = 120
_WIDEST = 1050


@dataclass(frozen=True)
class Twig:
    name: str
    share: float  # of the output's variance
    share_text: str

    @property
    def label(self) -> str:
        return _cut(" ".join(self.name.split()))

    @property
    def width(self) -> float:
        return _LETTER_WIDTH * (len(self.label) + len(self.share_text) + 2)


@dataclass(frozen=True)
class Bone:
    name: str
    twigs: Sequence[Twig]

    @property
    def shown(self) -> Sequence[Twig]:
        if len(self.twigs) <= _MOST_TWIGS:
            return self.twigs
        ranked = sorted(self.twigs, key=lambda twig: -twig.share)
        return [*ranked[: _MOST_TWIGS - 1], Twig(f"{len(ranked) - _MOST_TWIGS + 1} smaller sources", 0, "")]


def fishbone(output: str, bones: Sequence[Bone]) -> SafeString:
    """Inline SVG, styled by results.css. Bones that do not fit across a page go on a further spine."""
    rows, width = [list[Bone]()], 0.0
    for i in range(0, len(bones), 2):
        pair = bones[i : i + 2]
        if width and width + _room(pair) > _WIDEST:
            rows.append([])
            width = 0
        rows[-1] += pair
        width += _room(pair)
    return format_html_join("", "{}", ((_fish(output, row),) for row in rows))


def _room(pair: Sequence[Bone]) -> float:
    return max(_NARROWEST, *map(_reach, pair))


def _fish(output: str, bones: Sequence[Bone]) -> SafeString:
    """The lines of larger shares are thicker."""
    above, below = (
        _ROW * (max(len(bone.shown) for bone in side) + 1) + 8 if side else 0 for side in (bones[::2], bones[1::2])
    )
    spine, x, marks = above + 30, 4.0, list[SafeString]()
    for i in range(0, len(bones), 2):
        pair = bones[i : i + 2]
        x += _room(pair)
        for bone, length in zip(pair, (-above, below), strict=False):
            marks += _bone(bone, x, spine, length)
    head = 9.5 * len(_cut(output)) + 34
    width, height = x + 44 + head, spine + below + 30
    marks += [
        format_html('<path class="spine" d="M4 {}H{}m-9 -5l9 5l-9 5"/>', spine, f"{x + 38:.0f}"),
        format_html('<rect x="{}" y="{}" width="{}" height="36" rx="5"/>', f"{x + 42:.0f}", spine - 18, f"{head:.0f}"),
        _symbol(output, x + 42 + head / 2, spine + 5, "head"),
    ]
    return format_html(
        '<svg class="fishbone" role="img" aria-label="Fishbone diagram of the inputs and sources of {}" '
        'viewBox="0 0 {} {}" style="max-width:{}px;min-width:{}px">{}</svg>',
        output,
        *(f"{size:.0f}" for size in (width, height, width, 0.62 * width)),
        format_html_join("", "{}", ((mark,) for mark in marks)),
    )


def _cut(text: str) -> str:
    return text if len(text) <= _LETTERS else f"{text[: _LETTERS - 1]}…"


def _reach(bone: Bone) -> float:
    """How far to the left of its joint with the spine a bone and its labels extend."""
    twigs = (twig.width + 16 + _SLANT * _ROW * (row + 1) for row, twig in enumerate(bone.shown))
    return max(10 * len(_cut(bone.name)) + 30, *twigs) + 10


def _line(x1: float, y1: float, x2: float, y2: float, share: float, kind: str) -> SafeString:
    numbers = (f"{n:.1f}" for n in (x1, y1, x2, y2, 1 + 3 * min(max(share, 0), 1)))
    return format_html('<path class="{}" d="M{} {}L{} {}" stroke-width="{}"/>', kind, *numbers)


def _bone(bone: Bone, x: float, spine: float, length: float) -> Iterator[SafeString]:
    tip = x - _SLANT * abs(length)
    yield _line(x, spine, tip, spine + length, sum(twig.share for twig in bone.twigs), "bone")
    yield _symbol(bone.name, tip, spine + length + (18 if length > 0 else -9), "input")
    for row, twig in enumerate(bone.shown if length > 0 else bone.shown[::-1], 1):
        at, y = x - _SLANT * _ROW * row, spine + (_ROW * row + 2 if length > 0 else 6 - _ROW * row)
        yield _line(at - twig.width - 8, y, x - _SLANT * abs(y - spine), y, twig.share, "twig")
        yield format_html(
            '<text x="{}" y="{}" text-anchor="end"><title>{}</title>{}<tspan class="share" dx="6">{}</tspan></text>',
            *(f"{at - 10:.1f}", f"{y - 5:.1f}", twig.name, twig.label, twig.share_text),
        )


def _symbol(name: str, x: float, y: float, kind: str) -> SafeString:
    letters, index = symbol_parts(_cut(name))
    return format_html(
        '<text class="{}" x="{}" y="{}" text-anchor="middle">{}<tspan dy="4">{}</tspan></text>',
        *(kind, f"{x:.1f}", f"{y:.1f}", letters, index),
    )
