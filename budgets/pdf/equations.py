"""Equations for PDFs. WeasyPrint flattens MathML, losing roots and fraction bars, so they are drawn as SVG."""

import base64
import re
import threading
from functools import lru_cache
from xml.etree.ElementTree import Element, tostring

from defusedxml.ElementTree import fromstring
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from labcalc.engine.expression.typesetting import mathml

_SIZE = 24  # of the drawing; it is scaled to the surrounding text
_LONGEST_DRAWN = 3_000  # characters; drawing takes about a millisecond for each
_WIDEST = 40  # em
_OUTSIDE_FONT = re.compile(r"[^\x20-\u052f\u2000-\u22ff]")
# The font's reader keeps a position in one shared file.
_drawing = threading.Lock()


def equation_html(equation: str, decimal_mark: str = ".") -> SafeString:
    """One picture for each term of a sum, so that a long equation breaks across lines."""
    if len(equation) > _LONGEST_DRAWN or _OUTSIDE_FONT.search(equation):
        return format_html("<code>{}</code>", equation)
    root = fromstring(re.sub(r' xmlns="[^"]*"', "", mathml(equation, decimal_mark), count=1))
    terms = ["".join(tostring(part, encoding="unicode") for part in term) for term in _terms(root[0])]
    if not (pictures := pieces_html(terms)):
        return format_html("<code>{}</code>", equation)
    return format_html('<span role="img" aria-label="{}">{}</span>', equation, pictures)


def pieces_html(pieces: list[str]) -> SafeString | None:
    """Pieces of MathML as pictures between which a line may break; None if one of them cannot be drawn legibly."""
    if any(len(piece) > 20 * _LONGEST_DRAWN or _OUTSIDE_FONT.search(piece) for piece in pieces):
        return None
    pictures = list(map(_picture, pieces))
    if any(width > 2 * _WIDEST for _, width, _ in pictures):
        return None
    image = '<img src="data:image/svg+xml;base64,{}" alt="" style="width:{}em;vertical-align:{}em">'
    sized = ((data, f"{min(width, _WIDEST):.3f}", f"{depth:.3f}") for data, width, depth in pictures)
    return format_html_join("\u200b", image, sized)


def _terms(row: Element) -> list[list[Element]]:
    *left, right = row
    parts = [*left, *right] if right.tag == "mrow" else [*left, right]
    terms: list[list[Element]] = [[]]
    for position, part in enumerate(parts):
        if part.tag == "mo" and part.text in ("+", "−") and position > len(left):
            terms.append([])
        terms[-1].append(part)
    return terms


@lru_cache(maxsize=512)
def _picture(body: str) -> tuple[str, float, float]:
    """The SVG in base64, its width, and the height of its lower edge above the baseline, both in em."""
    import ziamath  # loads its font on import

    with _drawing:
        ziamath.config.svg2 = False  # plain paths
        svg = ziamath.Math(f'<math display="block"><mrow>{body}</mrow></math>', size=_SIZE).svgxml()
    _, top, width, height = map(float, svg.attrib["viewBox"].split())
    return base64.b64encode(tostring(svg)).decode(), width / _SIZE, -(top + height) / _SIZE
