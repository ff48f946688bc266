"""Numbers and symbols as they are set in tables. The rounding itself is the engine's."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString

from labcalc.engine import rounding
from labcalc.engine.expression.typesetting import symbol_parts

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PLAIN_POWERS = range(-7, 10)  # beyond these, the zeros are too many to count


def minus(text: str) -> str:
    """With true minus signs before numbers."""
    return re.sub(r"(?<![\w^])-(?=\d)", "−", text)


def marked(figures: Any, mark: str) -> Any:
    """Figures that were written with a point, in any nesting, with the lab's decimal mark. Not for users' text."""
    if isinstance(figures, dict):
        return {key: marked(value, mark) for key, value in figures.items()}
    if isinstance(figures, list | tuple):
        return [marked(value, mark) for value in figures]
    if mark == "." or not isinstance(figures, str):
        return figures
    return re.sub(r"(?<=\d)\.(?=\d)", mark, re.sub(r", (?=[−\d])", "; ", figures))


def ten_to(power: int) -> str:
    return f"10{str(power).translate(_SUPERSCRIPTS)}"


def _written(number: Decimal, decimal_mark: str) -> str:
    power = number.adjusted()
    if not number or power in _PLAIN_POWERS:
        text = format(number if number else abs(number), "f")
    else:
        text = f"{number.scaleb(-power):f} × {ten_to(power)}"
    return minus(text).replace(".", decimal_mark)


def figure(number: float | None, digits: int = 3, decimal_mark: str = ".") -> str:
    """To `digits` significant digits, with its zeros kept. Nothing for None."""
    if number is None:
        return ""
    return _written(
        Decimal(f"{Decimal(rounding.significant(number, digits)):.{digits - 1}e}") if number else Decimal(0),
        decimal_mark,
    )


def short(number: float | None, digits: int = 15, decimal_mark: str = ".") -> str:
    """To at most `digits` significant digits, with no trailing zeros: a number as it was typed, or a coefficient."""
    if number is None:
        return ""
    return _written(Decimal(rounding.significant(number, digits)).normalize(), decimal_mark)


def beside(number: float, u: float | None, digits: int = 2, decimal_mark: str = ".") -> str:
    """To the last place of its uncertainty, taken to `digits` digits."""
    if not u:
        return short(number, decimal_mark=decimal_mark)
    text = rounding.round_like(number, u, digits)
    if max(abs(number), u) < 10.0**_PLAIN_POWERS.start:
        return _written(Decimal(text), decimal_mark) if Decimal(text) else "0"
    return minus(text).replace(".", decimal_mark)


def with_power(value: str, U: str) -> str:
    """A rounded value and its uncertainty with one power of ten taken out, and every digit kept."""
    power = max(abs(Decimal(value)), Decimal(U)).adjusted()
    return minus(f"({Decimal(value).scaleb(-power):f} ± {Decimal(U).scaleb(-power):f}) × {ten_to(power)}")


def fixed(number: float, places: int, decimal_mark: str = ".") -> str:
    return minus(rounding.round_like(number, 10.0**-places, 1, decimal_mark=decimal_mark))


def dof_text(dof: float | None, decimal_mark: str = ".") -> str:
    """None is infinite."""
    if dof is None:
        return "∞"
    return (
        short(dof, 3, decimal_mark)
        if dof >= 1e6
        else fixed(dof, 1 if dof < 100 else 0, decimal_mark).removesuffix(f"{decimal_mark}0")
    )


def count(number: int) -> str:
    """With its digits in threes from 10 000 up, as the SI groups them."""
    return f"{number:,}".replace(",", "\u202f") if number > 9999 else str(number)


def aligned(texts: Iterable[str]) -> list[SafeString]:
    """One column's figures, which line up on the decimal mark in right-aligned cells."""
    parts = [re.split(r"(?=[.,]| ×|$)", text, maxsplit=1) for text in texts]
    width = max((len(tail) for _, tail in parts), default=0)
    cell = '{}<span class="tail" style="min-width:{}ch">{}</span>'
    return [
        format_html(cell, whole, width, tail) if whole and width else format_html("{}", whole) for whole, tail in parts
    ]


def bracketed(unit: str) -> str:
    """A unit as a factor or a divisor."""
    return f"({unit})" if re.search(r"[/·* ]", unit) else unit


def per_unit(unit: str) -> str:
    """What follows a quantity in a heading or on an axis (ISO 80000-1), such as " / (mV/V)"."""
    return unit and f" / {bracketed(unit)}"


def symbol(name: str) -> SafeString:
    """A quantity's name in italics, as its equation sets it."""
    letters, index = symbol_parts(name)
    return format_html("<var>{}</var><sub>{}</sub>", letters, index) if index else format_html("<var>{}</var>", letters)
