"""Which of a DCC's columns give a standard's values. Its refTypes propose, and a person confirms."""

from collections.abc import Sequence

from labcalc.engine.rounding import with_unit
from labcalc.engine.units.amount import is_ratio, is_relative
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import parse_unit
from labcalc.formats.dcc.tables import DccCell, DccColumn, DccTable
from labcalc.formats.options import FileError

ROLES = {
    "": "Not used",
    "nominal": "Nominal value",
    "reading": "Reading",
    "value": "True value",
    "correction": "Correction (true − reading or nominal)",
    "error": "Error (reading or nominal − true)",
}
_DIFFERENCES = {"basic_measurementError": "error", "labcalc_correction": "correction"}
_INDICATIONS = {"basic_measuredValue", "basic_indicationValue"}


def proposed_roles(table: DccTable) -> list[str]:
    """A result whose sign the file leaves open gets no role."""
    roles = [_by_ref_type(column) for column in table.columns]
    roles = [role if roles.count(role) == 1 else "" for role in roles]
    results = [i for i, column in enumerate(table.columns) if column.is_uncertain and not roles[i]]
    base = next((role for role in ("reading", "nominal") if role in roles), None)
    if not (results and base):
        return roles
    result = table.columns[results[0]]
    # With no reading, PTB's "measurement error" of a weight is the true less the nominal value, and that of a source
    # the reverse. Only a column of true values can tell.
    if base == "reading":
        roles[results[0]] = next((role for name, role in _DIFFERENCES.items() if name in result.ref_types), "")
    tagged, others = roles[results[0]], [i for i, role in enumerate(roles) if not role]
    for i in [roles.index("value")] if "value" in roles else [] if tagged else others:
        if role := _by_arithmetic(table.columns[roles.index(base)].cells, table.columns[i].cells, result.cells):
            # Where the figures contradict the refType, the person must say.
            roles[i], roles[results[0]] = "value", role if tagged in ("", role) else ""
            break
    return roles


def _by_ref_type(column: DccColumn) -> str:
    if "basic_nominalValue" in column.ref_types:
        return "nominal"
    if column.ref_types & _INDICATIONS:
        return "value" if column.is_uncertain else "reading"
    return "value" if "basic_referenceValue" in column.ref_types else ""


def _by_arithmetic(readings: list[DccCell], values: list[DccCell], results: list[DccCell]) -> str:
    """The one role, if there is one, with which the three columns agree within a tenth of the results' size."""
    try:
        unit = parse_unit(results[0].unit)
        found = [_quantity(x).to(unit, difference=True) for x in results]
        errors = [
            Quantity(float(x.number) - _quantity(y).to(parse_unit(x.unit)), parse_unit(x.unit)).to(
                unit, difference=True
            )
            for x, y in zip(readings, values, strict=True)
        ]
    except ValueError:
        return ""
    for role, sign in (("error", 1), ("correction", -1)):
        if sum(abs(x - sign * e) for x, e in zip(found, errors, strict=True)) < sum(map(abs, found)) / 10:
            return role
    return ""


def _quantity(cell: DccCell) -> Quantity:
    return Quantity(float(cell.number), parse_unit(cell.unit))


def standard_rows(table: DccTable, roles: Sequence[str]) -> tuple[str, list[dict[str, str]]]:
    """The way, "points" or "table", and the rows as a person would type them. Raises FileError."""
    used = [(role, column) for role, column in zip(roles, table.columns, strict=True) if role]
    columns = dict(used)
    if len(columns) < len(used):
        raise FileError("Two columns have the same role.")
    base = columns.get("reading") or columns.get("nominal")
    # The difference is the result that was certified; the other columns were rounded on their own.
    stated = [role for role in ("correction", "error", "value") if role in columns and (base or role == "value")]
    if base and stated[1:] and is_relative(*(parse_unit(x.cells[0].unit) for x in (columns[stated[0]], base))):
        stated = stated[-1:]
    if not stated:
        raise FileError("Say what the result is. A correction or an error needs the reading or the nominal value too.")
    chosen = [columns[role] for role in (*stated, "correction", "error") if role in columns]
    if not (source := next((x for x in (*chosen, base) if x and x.is_uncertain), None)):
        raise FileError("Say what the result is: the column that has the standard's uncertainty needs a role.")
    is_table = "reading" in columns and len(table.labels) > 1
    named = len(set(table.labels)) > 1
    rows = []
    for i, label in enumerate(table.labels):
        cell, figure = source.cells[i], columns[stated[0]].cells[i]
        own = figure.unit if stated[0] == "value" or not base else base.cells[i].unit
        row = {
            "nominal": str(base.cells[i]) if base else "",
            stated[0]: _typed(figure.number, figure.unit, own, stated[0]),
        }
        if not is_table and "error" in row:
            row["correction"] = row.pop("error")[1:] if figure.number[0] == "-" else f"-{row.pop('error').lstrip('+')}"
        label = label.rpartition(": ")[2][:100] if named and not is_table else ""
        rows.append(row | {"label": label, "U": _typed(cell.U, cell.unit, own, "U"), "k": cell.k})
    return "table" if is_table else "points", rows


def _typed(number: str, unit: str, own: str, field: str) -> str:
    """In a DCC, an amount in the value's own unit is never relative; typed, "0.1 %" on a value in % could be."""
    return number if field != "value" and unit == own and is_ratio(parse_unit(unit)) else with_unit(number, unit)
