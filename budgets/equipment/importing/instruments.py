"""Importing instruments, with the customers that they name."""

import re
from collections import defaultdict
from typing import Any

from budgets.equipment.forms import check_dates
from budgets.equipment.identity import key, type_key
from budgets.equipment.importing.customers import ADDRESS, CONTACT, customer_values, customers_by_name
from budgets.equipment.importing.data_sheet import DATA_SHEET, data_sheet_values
from budgets.equipment.importing.headings import role
from budgets.equipment.importing.register import RegisterImport
from budgets.models import Customer, Instrument, InstrumentType
from labcalc.formats import ImportedRow, TableKind
from labcalc.formats.tables.sheet import listed_lines
from labcalc.lab.search import fold

_OWN = [
    role("customer", "Customer"),
    role("serial_number", "Serial number"),
    role("asset_number", "Asset number"),
    role("last_calibrated_on", "Last calibration", holds="date"),
    role("next_due_on", "Due on", holds="date"),
    role("is_standard", "Is a reference standard"),
]
_YES, _NO = (
    ("yes", "y", "x", "true", "1", "ja", "tak", "si", "oui"),
    ("", "no", "n", "false", "0", "nein", "nie", "non"),
)
_NO_NUMBER = {"", "n/a", "na", "none", "-", "–", "?", "b/n", "brak", "unknown"}
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d\d")  # what a spreadsheet makes of a long number
_MARKS = ("serial_number", "asset_number", "maker", "model")


def _mark(text: str) -> str:
    """Leading zeros and punctuation count in a number; case and spaces do not."""
    return "" if (plain := "".join(fold(text).split())) in _NO_NUMBER else plain


class InstrumentImport(RegisterImport):
    """An instrument is known by its owner and its serial or asset number, unless its maker or model says otherwise."""

    kind = TableKind("instruments", [*_OWN[:3], *DATA_SHEET, *_OWN[3:], ADDRESS, CONTACT])
    model = Instrument
    shown = {"Name": "name", "Customer": "customer", "Serial number": "serial_number", "Asset number": "asset_number"}
    shown |= {
        "Type": "type",
        "Last calibration": "last_calibrated_on",
        "Months": "interval_months",
        "Due": "next_due_on",
    }

    def prepare(self) -> None:
        self._customers = customers_by_name()
        self._types = {type_key(x.maker, x.model, x.name): x for x in InstrumentType.objects.all()}
        self._known: dict[tuple[str, ...], list[Instrument]] = defaultdict(list)
        by_id = {x.pk: x for namesakes in self._customers.values() for x in namesakes}
        types = {x.pk: x for x in self._types.values()}
        for instrument in Instrument.objects.order_by("pk"):
            instrument.customer = by_id.get(instrument.customer_id or 0)
            if instrument.type_id in types:
                instrument.type = types[instrument.type_id]
            self._remember(instrument)
        # Some registers name a customer only on the first of its rows.
        unowned = [row.line for row in self.rows if not row.text("customer") and fold(row.text("is_standard")) in _NO]
        if unowned and self.step.columns_for("customer"):
            self.warnings.append(f"No customer is named on {listed_lines(unowned)}, so the lab is taken as the owner.")

    def read(self, row: ImportedRow) -> None:
        values = data_sheet_values(self, row) | self.texts(row, Instrument, "serial_number", "asset_number")
        values |= {name: day for name in ("last_calibrated_on", "next_due_on") if (day := row.cell(name).date)}
        if (flag := fold(row.text("is_standard")).strip()) in _YES:
            values["is_standard"] = True
        elif flag not in _NO:
            self.refuse(row, f"Whether it is a reference standard must be yes or no, and not “{flag[:40]}”.")
        kind = self._types.get(type_key(values.get("maker", ""), values.get("model", ""), values.get("name", "")))
        if kind and kind.model:
            values["type"] = kind
        stated = Instrument(**{"name": kind.name if kind else ""} | values, customer=self._customer(row))
        for message in check_dates(stated).values():
            self.refuse(row, message)
        self._check_numbers(row, stated)
        if not (known := self._find(row, stated)):
            if not stated.name:
                return self.refuse(row, "The name is missing: what it is, such as “Outside micrometer”.")
            self._remember(self.take(row, None, values, stated))
        else:
            self.take(row, known, values)
        return None

    def _check_numbers(self, row: ImportedRow, stated: Instrument) -> None:
        for number in filter(_ROUNDED.fullmatch, (stated.serial_number, stated.asset_number)):
            self.refuse(row, f"“{number}” has lost digits. Import the workbook itself, or format the column as text.")
        last, due, months = stated.last_calibrated_on, stated.next_due_on, stated.interval_months
        if last and due and months and not 1 / 3 < (due - last).days / 30.44 / months < 3:
            read = f"{months} month{'s' * (months > 1)}"
            self.warn(row, f"Its interval was read as {read}, which does not fit its dates. Check the interval's unit.")

    def _customer(self, row: ImportedRow) -> Customer | None:
        values = customer_values(self, row, "customer")
        if not (name := key(values.get("name", ""))) or name == key(self.lab.name):
            return None
        namesakes = self._customers[name]
        if not namesakes:
            namesakes.append(Customer(**values))
            self.new.append(namesakes[0])
        found = [x for x in namesakes if len(namesakes) == 1 or key(x.address) == key(values.get("address", ""))]
        found = found or [x for x in namesakes if x.name == values["name"]]
        if len(found) != 1:
            self.refuse(row, f"Several customers are called “{values['name']}”. Give the address, or rename one.")
        customer = (found or namesakes)[0]
        if not customer.pk:  # its address may stand on any of its rows
            customer.address = customer.address or values.get("address", "")
            customer.contact = customer.contact or values.get("contact", "")
        return customer

    def _remember(self, instrument: Instrument) -> None:
        for each in _keys(instrument):
            self._known[each].append(instrument)

    def _find(self, row: ImportedRow, stated: Instrument) -> Instrument | None:
        keys = _keys(stated)
        alike = [other for each in keys for other in self._known[each]]
        if keys[0][1] == "unnumbered":  # like items with no number are counted off
            return next((x for x in alike if not self.is_taken(x)), None)
        if found := next((x for x in alike if x.customer is stated.customer and _is_same(x, stated)), None):
            return found
        if twin := next((x for x in alike if x.customer is stated.customer or _is_same(x, stated)), None):
            owner = twin.customer or "the lab"
            self.warn(row, f"“{twin}” of {owner} has this number too, but differs. This one is added beside it.")
        return None


def _keys(x: Instrument) -> list[tuple[str, ...]]:
    owner, keys = str(id(x.customer)), list[tuple[str, ...]]()
    if serial := _mark(x.serial_number):
        keys.append(("", "serial", serial))
    if asset := _mark(x.asset_number):
        keys.append((owner, "asset", asset))
    return keys or [(owner, "unnumbered", *map(_mark, (x.name, x.maker, x.model, x.range)))]


def _is_same(a: Instrument, b: Instrument) -> bool:
    """Nothing that both state differs, and they agree in more than a serial number such as 001."""
    marks: dict[str, Any] = {name: [key(getattr(x, name)) for x in (a, b)] for name in _MARKS[2:]}
    marks |= {name: [_mark(getattr(x, name)) for x in (a, b)] for name in _MARKS[:2]}
    stated = {name: first == second for name, (first, second) in marks.items() if first and second}
    return all(stated.values()) and (
        bool(stated.keys() - {"serial_number"}) or not b.name or key(a.name) == key(b.name)
    )
