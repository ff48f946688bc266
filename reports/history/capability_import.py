"""Importing the lines of the lab's scope."""

import re

from budgets.equipment.cells import check_mark
from budgets.equipment.identity import key
from budgets.equipment.importing.headings import role
from budgets.equipment.importing.quantities import (
    heading_of,
    implied_factor,
    stated_factor,
    typed_cells,
    warn_of_unused_figures,
)
from budgets.equipment.importing.register import RegisterImport
from labcalc.engine.rounding import with_unit
from labcalc.engine.units.amount import is_relative
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, parse_unit
from labcalc.formats import FileError, ImportedRow, TableKind
from labcalc.formats.tables.headings import fold
from labcalc.procedures.capability import read_capability
from labcalc.procedures.fields import Fault, sentence
from reports.models import Capability

_ROLES = [
    role("service", "Service", required=True),
    role("low", "Range from", holds="number"),
    role("high", "Range to", holds="number"),
    role("range", "Range, as “a to b”", holds="amount"),
    role("frequency_low", "Frequency from", holds="number"),
    role("frequency_high", "Frequency to", holds="number"),
    role("band", "Frequency, as “a to b”", holds="amount"),
    role("a", "Constant part a", "constant", "absolute", "floor", holds="number", is_limit=True),
    role("b", "Proportional part b", "proportional", "relative", holds="number", is_limit=True),
    role("form", "Formula: linear or quadrature", "formula"),
    role("cmc", "CMC, as “a + b”", holds="amount"),
]
_FIGURES = ("low", "high", "frequency_low", "frequency_high", "a", "b")
_FORMS = {"": "linear", "linear": "linear", "sum": "linear", "quadrature": "quadrature", "rss": "quadrature"}
_TIMES_VALUE = re.compile(r"\s*[·⋅*×]\s*[A-Za-z]$")


class CapabilityImport(RegisterImport):
    kind = TableKind("capabilities", _ROLES)
    kind.mostly_numbers = False
    model = Capability
    shown = {"Service": "service", "From": "low", "To": "high", "Frequency from": "frequency_low"}
    shown |= {"Frequency to": "frequency_high", "Least U": "formula"}

    def prepare(self) -> None:
        self._known = {_place(line): line for line in Capability.objects.order_by("is_active")}
        self._service = ""
        warn_of_unused_figures(self.step)
        for title in (heading_of(self.step, name) for name in ("a", "b", "cmc")):
            if not 1.95 < float(k := stated_factor(title) or implied_factor(title)) < 2.1:
                message = f"“{title[:60]}” is at k = {k}, but a CMC is an expanded uncertainty at 95 %."
                raise FileError(f"{message} Convert the column, and change its heading.", self.step.block.header_line)

    def read(self, row: ImportedRow) -> None:
        # A scope names a service once for all its ranges.
        self._service = self.texts(row, Capability, "service").get("service") or self._service
        if any(cells[0].fault for cells in row.cells.values()):
            return
        try:
            values = self._values(row)
            place = _place(Capability(**values), strict=True)
        except Fault as fault:
            self.refuse(row, f"{self.kind.roles[fault.problem.path].title}: {fault.problem.message}")
        except ValueError as error:
            self.refuse(row, sentence(str(error)))
        else:
            self._known[place] = self.take(row, self._known.get(place), values)

    def _values(self, row: ImportedRow) -> dict[str, str]:
        cells = typed_cells(self.step, row, self.lab.decimal_mark, from_zero=False)
        if not self._service or not cells.get("high"):
            raise ValueError(f"the {'range' if self._service else 'service'} is missing")
        if (form := fold(cells.get("form", ""))) not in _FORMS:
            raise ValueError(f"the formula must be linear or quadrature, and not “{form[:40]}”")
        values = {name: cells.get(name, "") for name in _FIGURES} | {"form": _FORMS[form]}
        if cells.get("cmc"):
            if values["a"] or values["b"]:
                raise ValueError("the CMC is given both as a whole and in parts")
            values |= _parts(cells["cmc"], row.cell("cmc").unit or "", values["high"])
        for name in _FIGURES:
            check_mark(values[name], self.lab.decimal_mark)
            if len(values[name]) > 60:
                raise ValueError(f"“{values[name][:40]}…” is too long")
        return values | {"service": self._service}

    def is_empty(self, stored: object) -> bool:
        return False  # a missing term is zero, so adding one changes the CMC


def _parts(text: str, bare: str, high: str) -> dict[str, str]:
    """Of "0.8 µm + 10 ppm", "0.8 µm + 1e-5·L", or Q[50 nm; 0.5e-6·L], which adds in quadrature."""
    if text.lstrip("± ").startswith("("):  # (0.5 + 10·L) µm leaves the unit of L open
        raise ValueError(f"write “{text[:60]}” with a unit on each part, as in “0.8 µm + 10 ppm”")
    quadrature = re.fullmatch(r"Q\s*[\[(](.+)[\])]", text)
    terms = re.split(r";|, ", quadrature[1]) if quadrature else re.split(r"(?<![\d.][eE])\+", text.lstrip("±"))
    parts, own = {"form": "quadrature"} if quadrature else {}, Quantity.read(high, NO_UNIT).unit
    for term in map(str.strip, terms):
        if _TIMES_VALUE.search(term):
            name, term = "b", _TIMES_VALUE.sub("", term)
            if bare and not Quantity.read(term, NO_UNIT).unit.powers:
                raise ValueError(f"“{term}” times the value could be in {bare} or a plain fraction. Write it in ppm")
        else:
            term = term if Quantity.read(term, NO_UNIT).unit.powers else with_unit(term, str(parse_unit(bare)))
            name = "b" if is_relative(Quantity.read(term, NO_UNIT).unit, own) else "a"
        if name in parts:
            raise ValueError(f"“{text[:60]}” is not a constant part plus a proportional one, such as “0.8 µm + 10 ppm”")
        parts[name] = term
    return parts


def _place(line: Capability, *, strict: bool = False) -> tuple[object, ...]:
    """The same for 0.1 m and 100 mm. A stored line that no longer reads matches nothing."""
    try:
        found = read_capability(line.line)
    except Fault:
        if strict:
            raise
        return (line.pk,)
    ends = (f"{end * float(found.unit.factor):.12g}" for end in (found.low, found.high))
    return key(line.service), found.unit.dimension, *ends, found.band
