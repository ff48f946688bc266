"""The cell that holds a list of readings. Tables with headings or several columns go to labcalc.formats instead."""

import re
from collections.abc import Iterator, Sequence

from budgets.editor import cells
from budgets.editor.cells import Number
from labcalc.engine import limits
from labcalc.engine.units.numbers import parse_quantity
from labcalc.formats.options import quoted

_APART = re.compile(r"[;\t\r\n]|,(?=\s|$)|(?<= ) ")
_SPACE = re.compile(r"(?<![-+−×x·*±]) (?=[-+−]?[.,]?\d)(?!1 ?/)")
_LEADING_ZERO = re.compile(r"0\d\d(?!\d)")


def read_readings(text: str, marks: str) -> list[tuple[Number, str | None]]:
    """Each reading with the unit that was typed after it. Raises ValueError."""
    items = [item for part in _APART.split(text) if (item := part.strip())]
    if len(items) > limits.READINGS:
        raise ValueError(f"A budget may have at most {limits.READINGS} readings.")
    words = [word for item in items for word in _words(item, alone=len(items) == 1)]
    distinct = dict.fromkeys(words)
    marks += _proven_mark(list(distinct))
    found = {}
    for word in distinct:
        try:
            found[word] = cells.quantity(word, marks)
        except cells.Doubt:
            raise
        except ValueError as error:
            raise ValueError(f"Reading {words.index(word) + 1}: {error}") from None
    return [found[word] for word in words]


def _words(item: str, *, alone: bool) -> Iterator[str]:
    words = _SPACE.split(item) if " " in item else [item]
    if len(words) > 1 and _may_be_digit_groups(item, words, alone):
        raise ValueError(
            f"In {quoted(item)}, a space could part two readings or the digits of one. "
            "Write each reading without spaces, and put a semicolon between them."
        )
    for word in words:
        yield from word.split(",") if word.count(".") > 1 else [word]


def _may_be_digit_groups(item: str, words: list[str], alone: bool) -> bool:
    if (not alone and _is_one_number(item)) or any(map(_LEADING_ZERO.match, words[1:])):
        return True
    for size in (2, 3):
        groups = [words[i : i + size] for i in range(0, len(words), size)]
        if all(_is_one_number(" ".join(group)) and len(set(map(len, group))) > 1 for group in groups):
            return True
    return False


def _is_one_number(text: str) -> bool:
    try:
        return not re.search(r" [-+−]?\d(?!/)", parse_quantity(text)[1] or "")
    except ValueError:
        return False


def _proven_mark(words: list[str]) -> str:
    """A mark that one of the readings can only be using as a decimal mark, as 0,998 does for 1,002."""
    marks = {
        found[1] for word in words if not cells.doubtful(word) and (found := re.search(r"([.,])\d+(?![\d.,])", word))
    }
    return marks.pop() if len(marks) == 1 else ""


def show_readings(values: Sequence[Number], mark: str) -> str:
    """With the zeros that the instrument showed: 20.000 beside 20.001."""
    texts = [cells.show_number(value, ".") for value in values]
    places = max((len(text.partition(".")[2]) for text in texts if "e" not in text), default=0)
    if places <= 9:
        texts = [t.ljust(t.index(".") + 1 + places, "0") if "." in t and "e" not in t else t for t in texts]
    return "; ".join(texts).replace(".", mark)
