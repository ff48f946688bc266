"""LaTeX and Markdown in a cell, as plain text.

A command that is not listed stays as it is, so that its cell is refused. A general converter would drop it, and with
it perhaps a unit's prefix.
"""

import re
import unicodedata
from contextlib import suppress

_MARKUP_SIGN = re.compile(r"[$\\{*_`<]")
_MARKUP = re.compile(r"\$.*\$|\\[A-Za-z%,(]|\{,\}|^([*_`]).+\1$|\*\*\S.*\*\*|</?(su[bp]|br|[bi]|em|strong) ?/?>")
_SYMBOLS = {
    "pm": "±", "times": "×", "cdot": "·", "infty": "∞", "approx": "≈", "sim": "~", "le": "≤", "leq": "≤", "ge": "≥",
    "geq": "≥", "circ": "°", "degree": "°", "textdegree": "°", "celsius": "°C", "degreeCelsius": "°C", "mu": "µ",
    "upmu": "µ", "textmu": "µ", "micro": "µ", "ohm": "Ω", "percent": "%", "partial": "∂", "dagger": "†", "ast": "*",
    "to": "→", "rightarrow": "→", "lambda": "λ", "ell": "l", "sqrt": "√", "surd": "√", "vert": "|", "lvert": "|",
    "rvert": "|", "quad": " ", "per": "/", "nano": "n", "milli": "m", "kilo": "k", "metre": "m", "meter": "m",
    "gram": "g", "second": "s", "kelvin": "K", "volt": "V", "ampere": "A", "pascal": "Pa",
}  # fmt: skip
_STYLE = re.compile(r"math(rm|bf|it|sf)|text(rm|bf|it|normal)?|emph|bm|boldsymbol|mbox|rm|bf|left|right|num|si|unit")
_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_REWRITES = [
    (r"\\(?:SI|qty)" + _GROUP * 2, r"\1 \2"),
    (r"\\[dt]?frac" + _GROUP * 2, r"{\1}/({\2})"),
    (r"\\(?:bar|overline|hat)(?=\{)", ""),
    (r"\^ ?\{?\\circ\}?", "°"),
    (r"\\[,;: ]|~", " "),
    (r"\\[()!]|\$|`|</?(?:sub|[bi]|em|strong)>", ""),
    (r"\\([%&_#|])", r"\1"),
    (r"<br ?/?>", " "),
    (r"<sup>(.*?)</sup>", r"^\1"),
    (r"\*\*(\S.*?)\*\*|^([*_])(.+)\2$", r"\1\3"),
]


def without_markup(text: str) -> str:
    if not _MARKUP_SIGN.search(text) or len(text) > 300 or not _MARKUP.search(text):
        return text
    for pattern, plain in _REWRITES:
        text = re.sub(pattern, plain, text)
    text = re.sub(r"\\([A-Za-z]+) ?", _command, text)
    text = re.sub(r"√ ?\{([^{}]*[-+/*×·][^{}]*)\}", r"√(\1)", text)
    return re.sub("[{}]", "", text)


def _command(found: re.Match[str]) -> str:
    name = found[1]
    if name in _SYMBOLS or _STYLE.fullmatch(name):
        return _SYMBOLS.get(name, "")
    with suppress(KeyError):
        case = "CAPITAL" if name[0].isupper() else "SMALL"
        return unicodedata.lookup(f"GREEK {case} LETTER {name.removeprefix('var')}")
    return found[0]
