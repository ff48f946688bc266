"""Strict JSON: what Python's reader would let through and silently change is refused."""

import json
import math
import re
from collections import Counter
from typing import Any, NoReturn

from labcalc.formats.options import FileError, quoted

_FENCE = re.compile(r"\A\s*```\w*|```\s*\Z")
_HINTS = (
    (r"[“”„‘’']", "Names and text need straight double quotation marks."),
    (r"//|/\*|#", "JSON has no comments."),
    (r",?\s*[\]}]", "There must be no comma before a closing bracket."),
    (r"\d", "Numbers need a decimal point, not a comma."),
    (r"\s*\Z", "The file seems to be cut short."),
)


def looks_like_json(text: str, name: str) -> bool:
    return bool(re.match(r'\s*(```\w*\s*)?(\{|\[\s*[{"\]])', text) or (name.lower().endswith(".json") and text.strip()))


def parse_json(text: str) -> dict[str, Any]:
    text = _FENCE.sub("", text).replace("\r\n", "\n").replace("\r", "\n").rstrip("\0")

    def refuse(word: str, message: str, occurrence: int = 0) -> NoReturn:
        places = [match.start() for match in re.finditer(re.escape(word), text)]
        raise FileError(message, text.count("\n", 0, places[0]) + 1 if len(places) == occurrence + 1 else None)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            owner = f" of {quoted(found['name'])}" if isinstance(found.get("name"), str) else ""
            refuse(f'"{key}"', f"The field {quoted(key)}{owner} is given twice. Keep one of them.", 1)
        return found

    def finite(word: str) -> float:
        if not math.isfinite(number := float(word)):
            refuse(word, f"{quoted(word)} is not a finite number. For infinite degrees of freedom, leave dof out.")
        return number

    try:
        document = json.loads(text, object_pairs_hook=unique, parse_float=finite, parse_constant=finite)
    except json.JSONDecodeError as error:
        hint = next((f" {hint}" for pattern, hint in _HINTS if re.match(pattern, text[error.pos :])), "")
        raise FileError(f"This is not valid JSON at column {error.colno}: {error.msg}.{hint}", error.lineno) from None
    except FileError:
        raise
    except (RecursionError, ValueError):
        raise FileError("The JSON is nested too deeply, or has a number with thousands of digits.") from None
    if not isinstance(document, dict):
        raise FileError("A budget file holds one JSON object, in braces, with a model and inputs.")
    return document
