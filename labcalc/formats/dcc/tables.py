"""A DCC's results as tables of numbers."""

import re
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

from labcalc.engine.rounding import with_unit
from labcalc.formats.dcc.units import unit_symbol

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
# Where each version of D-SI keeps an uncertainty and its coverage factor. A standard uncertainty has none.
_UNCERTAINTIES = (
    ("valueExpandedMU", "coverageFactor"),
    ("uncertainty", "coverageFactor"),
    ("valueStandardMU", ""),
    ("standardUnc", ""),
)
_STAGES = {"beforeAdjustment": "found", "beforeRepair": "found", "afterAdjustment": "left", "afterRepair": "left"}


class DccCell(NamedTuple):
    number: str
    unit: str
    U: str = ""
    k: str = ""

    def __str__(self) -> str:
        return with_unit(self.number, self.unit)


@dataclass
class DccColumn:
    name: str
    ref_types: frozenset[str]
    cells: list[DccCell]

    @property
    def is_uncertain(self) -> bool:
        return all(cell.U for cell in self.cells)


@dataclass
class DccTable:
    title: str
    stage: str  # "found" before an adjustment, "left" after one, or else empty
    columns: list[DccColumn]
    labels: list[str]  # of each row: the name of the result that it came from


def text_of(element: Element | None) -> str:
    """In English, if it is given in several languages."""
    contents = [] if element is None else element.findall("content")
    chosen = next((each for each in contents if each.get("lang") == "en"), contents[0] if contents else element)
    return "" if chosen is None else " ".join((chosen.text or "").split())


def read_tables(root: Element, notes: list[str]) -> list[DccTable]:
    """Those that state an uncertainty. What cannot be read is added to `notes`."""
    tables: list[DccTable] = []
    for measurement in root.iterfind("measurementResults/measurementResult"):
        for result in measurement.iterfind("results/result"):
            title = text_of(result.find("name"))
            for holder in (*result.findall("data"), *result.iter("list")):
                try:
                    table = _table(holder, title, _stage(holder) or _stage(measurement))
                except ValueError as error:
                    notes.append(f"“{title[:100]}” was left out: {error}.")
                    continue
                if table and tables and _continues(tables[-1], table, holder):
                    _extend(tables[-1], table)
                elif table:
                    tables.append(table)
    return tables


def _stage(element: Element) -> str:
    found = element.iterfind("influenceConditions/influenceCondition/status")
    return next((_STAGES[text] for status in found if (text := text_of(status)) in _STAGES), "")


def _table(holder: Element, title: str, stage: str) -> DccTable | None:
    quantities = holder.findall("quantity")
    if not any(_uncertainty(real)[0] for quantity in quantities for real in _reals(quantity)):
        return None
    columns = [column for column in map(_column, quantities) if column]
    count = max(len(column.cells) for column in columns if column.is_uncertain)
    columns = [x for x in columns if len(x.cells) == count and "labcalc_pointNumber" not in x.ref_types]
    return DccTable(title, stage, columns, [text_of(holder.find("name")) or title] * count)


def _reals(quantity: Element) -> list[Element]:
    """The same figures in one unit or several. The lab's own unit follows the SI's."""
    return [x for x in (*quantity, *quantity.iterfind("hybrid/*")) if x.tag in ("real", "realListXMLList")]


def _column(quantity: Element) -> DccColumn | None:
    reals, ref_types = _reals(quantity), frozenset(quantity.get("refType", "").split())
    name = text_of(quantity.find("name")) or " ".join(sorted(ref_types))
    with_U = [real for real in reals if _uncertainty(real)[0]]
    for real in reversed(with_U or reals):
        try:
            return DccColumn(name, ref_types, _cells(real))
        except ValueError as error:
            if real is (with_U or reals)[0]:
                raise ValueError(f"in “{name[:100]}”, {error}") from None
    return None


def _listed(real: Element, tag: str) -> list[str]:
    return (real.findtext(f".//{tag}XMLList") or real.findtext(f".//{tag}") or "").split()


def _uncertainty(real: Element) -> tuple[list[str], list[str]]:
    found = ((_listed(real, size), _listed(real, factor) if factor else ["1"]) for size, factor in _UNCERTAINTIES)
    return next((pair for pair in found if pair[0]), ([], []))


def _cells(real: Element) -> list[DccCell]:
    values, (U, k) = _listed(real, "value"), _uncertainty(real)
    if bad := next((text for text in (*values, *U, *k) if not _NUMBER.fullmatch(text)), None):
        raise ValueError(f"“{bad[:40]}” is not a number")
    parts = [[unit_symbol(text) for text in _listed(real, "unit")], *([U, k] if U else [])]
    if not values or any(len(part) not in (1, len(values)) for part in parts):
        raise ValueError("the values, units, uncertainties and coverage factors differ in number")
    filled = [part if part[1:] else part * len(values) for part in parts]
    return [DccCell(*each) for each in zip(values, *filled, strict=True)]


def _continues(table: DccTable, more: DccTable, holder: Element) -> bool:
    """A table is often split where a unit changes, and each piece of a set has a result of its own."""
    first, second = ([(x.name, x.ref_types, x.is_uncertain) for x in each.columns] for each in (table, more))
    before, now = (label.rpartition(": ")[0] or label for label in (table.labels[-1], more.labels[0]))
    single = (
        len(more.labels) == 1
        and len(set(table.labels)) == len(table.labels)
        and "Table" not in holder.get("refType", "")
    )
    return table.stage == more.stage and first == second and (before == now or single)


def _extend(table: DccTable, more: DccTable) -> None:
    if table.title != more.title:
        table.title = more.title.rpartition(": ")[0] or "Results"
    table.labels += more.labels
    for column, further in zip(table.columns, more.columns, strict=True):
        column.cells += further.cells
