"""The number in a budget's cell, among the working, remarks and footnote marks that people write around it."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from labcalc.formats.budget.vocabulary import NEGLIGIBLE
from labcalc.formats.tables.headings import fold, known_unit
from labcalc.formats.tables.numbers import CellValue, quantity, without_footnote, written
from labcalc.formats.tables.sheet import WorkbookCell

_PARAMETER = re.compile(r"[,;]? ?\(?\b([knpνv] ?= ?\d+(?:[.,]\d+)?(?: ?%)?)\)?", re.I)
_REMARK = re.compile(r"(?<=\S) \(([^()]*|[^()]*\([^()]*\))\)$")
# A remark of this kind changes what the number means, so it cannot be passed over.
_QUALIFIER = re.compile(r"%|pp[mb]|10 ?[\^⁻-]|\be-\d|[×x*] ?\d|rel|width|p-?p|peak|\bper\b|each|^/")
# Code pages without the root sign save it as "?" or "v"; the Symbol font keeps it at "Ö".
_ROOT = re.compile(
    r"(?:([\d.,]+) ?[*·×x]? ?)?(?:√|sqrt|root|pierw\w*\.?|wurzel|ra[ií]z|racine|[?vö]) ?\(?([\d.,]+|n)\)?|"
    r"([\d.,]+)\^\(?(?:0[.,]5|1/2)\)?"
)
_PRODUCT = re.compile(r"([\d.,]+) ?[×*·] ?(\d.*)")
_QUOTIENT = re.compile(r"(.+?) ?/ ?(\(?(?:\d ?[*·×]? ?)?(?:√|sqrt) ?\(?[\d.,n]+\)?\)?|2)(?: (\S+))?")


class CellParts(NamedTuple):
    number: str
    parameters: str = ""  # such as "k=2, n = 5"
    working: str = ""  # what stands before the last equals sign
    remark: str = ""  # a footnote mark or words that were passed over


def cell_parts(cell: str) -> CellParts:
    return CellParts(cell) if isinstance(cell, WorkbookCell) or len(cell) > 200 else _parts(str(cell))


@lru_cache(maxsize=4096)
def _parts(cell: str) -> CellParts:
    if NEGLIGIBLE.fullmatch(fold(cell)):
        return CellParts("0")
    parameters = [found[1] for found in _PARAMETER.finditer(cell, 1)]
    text, remark = without_footnote((cell[:1] + _PARAMETER.sub("", cell[1:])).strip())
    if (aside := _REMARK.search(text)) and re.search(r"\d$|\d ?[^\d\s/*×·]+$", text[: aside.start()]):
        if known_unit(aside[1]) and text[aside.start() - 1].isdigit():
            text = f"{text[: aside.start()]} {aside[1]}"
        elif not _QUALIFIER.search(aside[1].lower()) or re.fullmatch(r"9\d([.,]\d+)? ?%", aside[1]):
            text, remark = text[: aside.start()], "" if "√" in aside[1] else f"({aside[1]})"
    working, _, text = re.sub("[≈→]", "=", text).rpartition("=")
    if bound := re.match(r" ?[<≤]", text):
        text, remark = text[bound.end() :], bound[0].strip()
    number = re.sub(r"^(~|±|\+/?[-−]|\s)+", "", text)
    if re.fullmatch(r"\d+[.,]\d+ ?\(\d\)", number):
        number, _, digit = number.partition("(")
        remark = f"({digit}"
    return CellParts(number.strip(), ", ".join(parameters), working.strip(), remark)


def number_in(cell: str) -> str:
    text = cell_parts(cell).number
    return quotient[1] if not isinstance(text, WorkbookCell) and (quotient := _QUOTIENT.fullmatch(text)) else text


def read_amount(cell: str, decimal_mark: str, n: float | None = None) -> CellValue:
    """A number with its unit, a product such as 2 × 3 mV, or a quotient such as 0.4 mV/√3."""
    text = cell_parts(cell).number
    if not written(text) and (product := _PRODUCT.fullmatch(text)):
        times, amount = (quantity(part, decimal_mark) for part in product.groups())
        return CellValue(float(f"{times.value * amount.value:.15g}"), amount.unit, abs(times.value) * amount.step)
    if isinstance(text, WorkbookCell) or not (quotient := _QUOTIENT.fullmatch(text)):
        return quantity(text, decimal_mark)
    top, by = quantity(quotient[1], decimal_mark), read_factor(quotient[2], n).value
    if not by or (top.unit and quotient[3]):
        raise ValueError("is not a number")
    return CellValue(top.value / by, top.unit or quotient[3], top.step / by)


def divided_by(cell: str, n: float | None) -> float | None:
    """The divisor in a cell's own working: √3 in 0.4/√3 = 0.231."""
    parts = cell_parts(cell)
    quotient = _QUOTIENT.fullmatch(parts.working.rpartition("=")[2].strip()) or _QUOTIENT.fullmatch(parts.number)
    try:
        return read_factor(quotient[2], n).value if quotient else None
    except ValueError:
        return None


def read_factor(cell: str, n: float | None = None) -> CellValue:
    """A small factor such as 2, 1,732, √3, 2√3, √n or 1/2. Its mark is decimal, since none is in thousands."""
    text = cell_parts(cell).number
    if isinstance(text, WorkbookCell):
        return quantity(text, ".")
    text = text[1:-1] if text[:1] + text[-1:] == "()" else text
    if text.count("/") == 1 and "^" not in text:
        top, bottom = (read_factor(part.strip(), n).value for part in text.split("/"))
        if not bottom:
            raise ValueError("divides by zero")
        return CellValue(top / bottom, None)
    if root := _ROOT.fullmatch(text.lower().lstrip("-−")):
        if root[2] == "n" and not n:
            raise ValueError("needs the number of readings, as in “√n (n = 5)” or in a column headed n")
        square = n if n and root[2] == "n" else read_factor(root[2] or root[3]).value
        value = read_factor(root[1] or "1").value * math.sqrt(square)
        return CellValue(-value if text[0] in "-−" else value, None)
    number = written(text)
    return quantity(text, (number and number.doubt) or ".")


def figure(cell: str, n: float | None = None) -> CellValue | None:
    """A first look at any cell, before the decimal mark is settled. None unless it holds a number."""
    number = written(number_in(cell))
    for read in (lambda: read_amount(cell, (number and number.doubt) or ".", n), lambda: read_factor(cell, n)):
        try:
            return read()
        except ValueError:
            continue
    return None


def size_of(cell: str) -> float:
    """The size of a cell's number, whatever its unit; 0 for anything else."""
    found = figure(cell)
    return abs(found.value) if found and abs(found.value) > 1e-99 else 0.0
