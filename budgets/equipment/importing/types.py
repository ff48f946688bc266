"""Importing instrument types. One with several ranges takes a row for each."""

from collections import defaultdict
from typing import Any

from budgets.equipment.forms import range_faults
from budgets.equipment.identity import key, type_key
from budgets.equipment.importing.data_sheet import DATA_SHEET, data_sheet_values, with_column_unit
from budgets.equipment.importing.headings import role
from budgets.equipment.importing.register import RegisterImport
from budgets.models import InstrumentType, StoredProcedure
from labcalc.formats import ImportedRow, TableKind
from labcalc.procedures.fields import sentence
from labcalc.procedures.worksheet import ItemRange

_OWN = [
    role("procedure", "Procedure"),
    role("section", "Section of one range"),
    role("range_end", "Upper end of one range", holds="amount"),
]


class TypeImport(RegisterImport):
    kind = TableKind("instrument types", [*DATA_SHEET, *_OWN])
    model = InstrumentType
    shown = {"Name": "name", "Maker": "maker", "Model": "model", "Procedure": "procedure", "Range": "range"}
    shown |= {"Resolution": "resolution", "Tolerance": "tolerance", "Interval": "interval_months"}

    def prepare(self) -> None:
        self._known = {type_key(x.maker, x.model, x.name): x for x in InstrumentType.objects.all()}
        stored = StoredProcedure.objects.filter(is_retired=False)
        self._procedures = {key(name): x for x in stored for name in (x.title, str(x), x.number) if name}
        self._ranges: dict[tuple[str, str], list[ImportedRow]] = defaultdict(list)
        for row in self.rows:
            if row.text("range_end"):
                self._ranges[_key(row)].append(row)

    def read(self, row: ImportedRow) -> None:
        values, lines = data_sheet_values(self, row), self._ranges.get(_key(row), [])
        known = self._known.get(_key(row))
        if row.text("range_end"):
            values = {name: x for name, x in values.items() if name not in ("resolution", "tolerance")}
            if known and self.is_taken(known):
                return None
        if not (known or "name" in values):
            return self.refuse(row, "The name is missing: what it is, such as “Outside micrometer”.")
        if text := row.text("procedure").strip():
            if key(text) not in self._procedures:
                return self.refuse(row, f"The lab has no procedure “{text[:60]}”. Add it first, or leave this empty.")
            values["procedure"] = self._procedures[key(text)]
            if known and known.entries and known.procedure != values["procedure"]:
                return self.refuse(row, f"{known} has points for another procedure. Change that on its page.")
        if lines:
            values["ranges"] = self._by_range(lines, values.get("procedure") or (known.procedure if known else None))
        self._known[_key(row)] = self.take(row, known, values)
        return None

    def _by_range(self, rows: list[ImportedRow], procedure: StoredProcedure | None) -> Any:
        sections = procedure.latest.worksheet.procedure.sections if procedure else ()
        names = {key(name): x.name for x in sections for name in (x.heading, x.name)} | {"": ""}
        lines = []
        for row in rows:
            roles = {"range": "range_end", "resolution": "resolution", "tolerance": "tolerance"}
            cells = {name: row.text(column).strip()[:100] for name, column in roles.items()}
            cells = {name: text and with_column_unit(row, roles[name], text) for name, text in cells.items()}
            if (section := key(row.text("section"))) not in names:
                listed = ", ".join(x.heading for x in sections) or "none, since the type has no procedure"
                self.refuse(row, f"“{row.text('section')[:60]}” is not one of its procedure's sections: {listed}.")
            lines.append(cells | {"section": names.get(section, section)})
        faults = list(range_faults(lines, self.lab.decimal_mark))
        for i, name, error in faults:
            if name != "tolerance":  # the row's own reading reports that
                self.refuse(rows[i], sentence(f"The {name}: {error}"))
        holder = InstrumentType()
        holder.set_ranges(() if faults else (ItemRange(**line) for line in lines))
        return holder.ranges


def _key(row: ImportedRow) -> tuple[str, str]:
    return type_key(row.text("maker"), row.text("model").strip(), row.text("name"))
