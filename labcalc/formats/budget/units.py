"""The units of a budget table, which sheets often leave for the reader to infer."""

import math
import re

from labcalc.engine.units.amount import is_relative
from labcalc.engine.units.unit import parse_unit
from labcalc.formats.budget.rows import BudgetTable, StatedRow
from labcalc.formats.budget.sources import ImportedSource, agrees
from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.headings import check_letter_case, factor, known_unit
from labcalc.formats.tables.numbers import CellValue
from labcalc.formats.tables.step import ImportStep

_SCALES_WITH_OFFSET = ("°C", "℃", "°F", "℉")
_AMOUNTS = ("estimate", "limit", "u", "sensitivity", "contribution")


def align_units(step: ImportStep, table: BudgetTable) -> None:
    """Refuses unknown units, unless one label serves the whole table: then the numbers stand without it."""
    units = [row.limit and row.limit.unit for row in table.rows]
    for row in table.rows:
        _align_limit(row, has_common_unit=len(set(units)) == 1)
    rows = [*table.rows, *([table.output] if table.output else [])]
    cells = [(row, role, amount) for row in rows for role in _AMOUNTS if (amount := getattr(row, role))]
    lines = {amount.unit: row.line for row, _, amount in reversed(cells) if amount.unit}
    check_letter_case({a.unit: e.line for e in table.rows if (a := e.limit or e.u) and a.unit})
    unknown = [unit for unit in lines if not known_unit(unit)]
    if unknown and (len(lines) > 1 or any(not a.unit for _, role, a in cells if role in ("limit", "u"))):
        message = f"{quoted(unknown[0])} is not a known unit. Write it as a symbol such as mm, µV or °C."
        raise FileError(message, lines[unknown[0]])
    if unknown:
        step.note(f"{quoted(unknown[0])} is not a known unit. Every row has it, so the numbers were read without it.")
        for row, role, amount in cells:
            setattr(row, role, amount._replace(unit=None))


def _align_limit(row: StatedRow, *, has_common_unit: bool) -> None:
    """A bare limit is in the unit of its u. One that nothing converts to that unit gives way to u."""
    limit, own = row.limit, row.u or row.contribution
    if not (limit and own) or (own.unit and not known_unit(own.unit)):
        return
    if limit.unit is None:
        if row.u and not (row.estimate and row.estimate.unit):
            row.limit = limit._replace(unit=own.unit)
    elif not known_unit(limit.unit):
        if own.unit or not has_common_unit:
            row.limit = None
            row.flags.append(f"{quoted(limit.unit)} is not a known unit, so the sheet's own u was taken.")
    elif own.unit and not (factor(limit.unit, own.unit) or row.estimate or row.sensitivity):
        row.limit = None
        row.flags.append(f"Its limit in {limit.unit} does not convert to {own.unit}, so the sheet's own u was taken.")


def output_unit(
    step: ImportStep, table: BudgetTable, rows: list[tuple[StatedRow, ImportedSource | None]]
) -> str | None:
    output = table.output
    stated = [row.contribution for row, _ in rows] + ([output.contribution, output.u] if output else [])
    stated += [total.stated for total in table.totals if total.kind in ("u", "U")] + [
        output.estimate if output else None
    ]
    unit = next((amount.unit for amount in stated if amount and amount.unit), None)
    if "contribution" in table.columns.places:
        unit = table.columns.block.headings[table.columns.places["contribution"]].unit or unit
        unit = unit and known_unit(unit)
    unit = unit or _unit_of_inputs(step, rows)
    if output and output.estimate and output.estimate.unit not in (None, *_SCALES_WITH_OFFSET):
        return unit
    # A temperature of 20 °C is not 20 000 mK, so the result stays on the estimates' scale.
    scales = (e.estimate.unit for e, _ in rows if e.estimate and e.estimate.value and _adds_directly(e))
    return next((scale for scale in scales if scale in _SCALES_WITH_OFFSET and factor(scale, unit)), unit)


def _adds_directly(row: StatedRow) -> bool:
    return not row.sensitivity or (abs(row.sensitivity.value) == 1 and not row.sensitivity.unit)


def _unit_of_inputs(step: ImportStep, rows: list[tuple[StatedRow, ImportedSource | None]]) -> str | None:
    units = [(row, unit) for row, source in rows if (unit := _unit_of_u(row, source))]
    if plain := [unit for row, unit in units if _adds_directly(row)]:
        return next((unit for unit in plain if not is_ratio(unit)), plain[0])
    if not units or any(row.sensitivity and row.sensitivity.unit for row, _ in rows):
        return None
    alike = all(factor(unit, units[0][1]) for _, unit in units)
    taken = f"It was taken to be {units[0][1]}." if alike else "It was left without one."
    step.note(f"The table does not give the unit of the result. {taken}")
    return units[0][1] if alike else None


def _unit_of_u(row: StatedRow, source: ImportedSource | None) -> str | None:
    own = source.amount.unit if source else None
    if row.estimate and (own is None or is_fraction(row, own)):
        return row.estimate.unit
    return own


def is_ratio(unit: str | None, own: str | None = "m") -> bool:
    """Whether the unit, such as % or µV/V, makes an amount a fraction of a quantity in `own`."""
    return is_relative(parse_unit(unit), parse_unit(own))


def is_fraction(row: StatedRow, unit: str | None) -> bool:
    """Whether an amount in this unit is a fraction of the row's estimate."""
    return bool(row.estimate and row.estimate.value and is_ratio(unit, row.estimate.unit))


def coefficient(
    step: ImportStep, table: BudgetTable, row: StatedRow, source: ImportedSource | None, target: str | None
) -> tuple[str | None, CellValue]:
    """The input's unit, and its sensitivity coefficient with the unit that takes it to the output's."""
    c = row.sensitivity or CellValue(1, None)
    per = _unit_of_u(row, source)
    own = (row.estimate and row.estimate.unit) or per
    if c.unit == "%" and factor(per, target):
        c = CellValue(c.value / 100, None)
    if c.unit or (target is None and any(e.sensitivity and e.sensitivity.unit for e in table.rows)):
        return own, c
    if per is None and target:
        return _without_unit(step, table, row, source, c, target)
    stated = row.contribution
    shown = (stated and stated.unit) or target
    scale = factor(per, shown)
    as_written = _confirmed(row, source, c.value)
    if scale is None:
        return own, _implied_unit(step, row, source, c, per, shown)
    if scale != 1 and not _confirmed(row, source, c.value * scale):
        if as_written and abs(c.value) != 1:
            step.note(f"The sensitivity coefficient of {row.label} was taken to convert {per} to {shown} as well.")
            return own, CellValue(c.value / scale, None)
        if math.isclose(abs(c.value), scale):
            raise _needs_unit(row, c, f"may only convert {per} to {shown}, which is done in any case", shown, per)
    elif scale != 1 and math.isclose(abs(c.value), scale):
        return own, c._replace(unit="1")  # the sheet's contribution shows that it is a gain, and no conversion
    return own, c


def _confirmed(row: StatedRow, source: ImportedSource | None, c: float) -> bool:
    """Whether the sheet's own contribution is c times the row's u, number for number."""
    if not (source and row.contribution and row.contribution.value):
        return False
    u = source.u
    if row.estimate and is_fraction(row, source.amount.unit):
        u *= abs(row.estimate.value) * (factor(source.amount.unit, None) or 1)
    return agrees(abs(c) * u, None, row.contribution, 0.1) and 0.4 < abs(c * u / row.contribution.value) < 2.5


def _without_unit(
    step: ImportStep, table: BudgetTable, row: StatedRow, source: ImportedSource | None, c: CellValue, target: str
) -> tuple[str | None, CellValue]:
    shown = (row.contribution and row.contribution.unit) or target
    if abs(c.value) != 1:
        return None, c._replace(unit=shown)
    units = {a.unit for e in table.rows for a in (e.estimate, e.limit, e.u) if a and a.unit}
    matters = (source and source.u) or (row.estimate and row.estimate.value)
    if matters and units - {shown} and (not _confirmed(row, source, 1) or (row.estimate and row.estimate.value)):
        raise FileError(f"{row.label} has no unit, and the other rows have several. Give its unit.", row.line)
    if matters and units:
        step.note(f"{row.label} has no unit, and was taken to be in {shown}.")
    return shown, c


def _implied_unit(
    step: ImportStep, row: StatedRow, source: ImportedSource | None, c: CellValue, per: str | None, shown: str | None
) -> CellValue:
    """A bare coefficient between different kinds of quantity: 0.575 for 0.575 µm/K."""
    unit = unit_ratio(shown, per)
    if not _confirmed(row, source, c.value) and source and source.u:
        if is_ratio(per) and _confirmed(row, source, c.value * (factor(per, None) or 1)):
            unit = shown or ""
        elif is_ratio(per) or (abs(c.value) == 1 and shown):
            raise _needs_unit(row, c, f"does not say how {per} becomes {shown}", shown, per)
    step.note(f"The sensitivity coefficient of {row.label} has no unit, and was taken to be in {unit}.")
    return c._replace(unit=unit)


def unit_ratio(top: str | None, bottom: str | None) -> str:
    if not bottom:
        return top or ""
    return f"{top or 1}/({bottom})" if re.search(r"[/·*⋅ ]", bottom) else f"{top or 1}/{bottom}"


def _needs_unit(row: StatedRow, c: CellValue, doubt: str, top: str | None, bottom: str | None) -> FileError:
    return FileError(
        f"The sensitivity coefficient {c.value:g} of {row.label} {doubt}. Correct the row's unit, or write the "
        f"coefficient with its own, as in “{c.value:g} {unit_ratio(top, bottom)}”.",
        row.line,
    )
