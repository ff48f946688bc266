"""A calibration's worksheet: its sheet, with the procedure and the records that the sheet names."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from django.utils import timezone

from budgets.equipment.worksheets import certificate_on, item_data, standard_data
from budgets.models import Instrument, ProcedureRevision, Revision, StandardCertificate, StandardValue
from labcalc.engine.errors import Problem
from labcalc.engine.units.unit import parse_unit
from labcalc.lab.models import LabProfile
from labcalc.procedures.capability import CapabilityLine, read_capability
from labcalc.procedures.entries import Entries, SectionEntry
from labcalc.procedures.fields import Fault
from labcalc.procedures.procedure import Procedure
from labcalc.procedures.standards import StandardData
from labcalc.procedures.worksheet import Worksheet
from reports.calibration.entry.grid import SECTION, column_of
from reports.calibration.entry.sheet import Layout, Sheet
from reports.calibration.from_budget.budget import AppliedBudget
from reports.calibration.from_budget.procedure import procedure_of, role_of
from reports.calibration.from_budget.proposal import completed
from reports.models import Capability

Applied = Revision | ProcedureRevision


@dataclass(frozen=True)
class Assembled:
    worksheet: Worksheet
    problems: list[Problem]  # of the standards
    budget: AppliedBudget | None = None  # where one is applied on its own
    layout: Layout | None = None


def assemble(
    instrument: Instrument, applied: Applied, sheet: Sheet, *, certificates: Iterable[StandardCertificate] = ()
) -> Assembled:
    """Each standard has its certificate of the day of the work, or else one of `certificates`. Raises BudgetError."""
    budget, layout, entries, roles = None, None, sheet.entries, sheet.roles
    if isinstance(applied, ProcedureRevision):
        procedure = applied.worksheet.procedure
    else:
        budget = AppliedBudget(applied)
        layout = completed(sheet.layout or Layout(), budget)
        entries, roles = _with_linked_standards(budget, layout, entries)
        procedure = procedure_of(budget, layout, entries.sections.get(SECTION, SectionEntry()).rows)
    day, given = sheet.performed_on or timezone.localdate(), {x.standard_id: x for x in certificates}
    known = Instrument.objects.in_bulk({pk for chosen in roles.values() for pk in chosen})
    standards, problems = {}, []
    for role in procedure.standards:
        path, found = f"standards.{role.name}", []
        for pk in dict.fromkeys(roles.get(role.name, ())):
            try:
                found.append(_standard(known.get(pk), given.get(pk), day, predicted=role.predicted))
            except ValueError as error:
                problems.append(Problem(path, f"{role.title}: {error}.", "standard"))
        if found:
            standards[role.name] = tuple(found)
        elif not (role.optional or roles.get(role.name)):
            problems.append(Problem(path, f"Choose the standard: {role.title}.", "missing"))
    for name in sorted(roles.keys() - {role.name for role in procedure.standards}):
        problems.append(Problem(f"standards.{name}", f"The procedure has no standard “{name}”.", "invalid"))
    worksheet = Worksheet.model_construct(
        **dict(entries),
        decimal_mark=LabProfile.current().decimal_mark,
        item=item_data(instrument).model_copy(update={"name": ""}),
        standards=standards,
        capabilities=_capabilities(procedure, entries),
        procedure=procedure,
    )
    return Assembled(worksheet, problems, budget, layout)


def _standard(
    standard: Instrument | None, given: StandardCertificate | None, day: date, *, predicted: bool
) -> StandardData:
    if standard is None:
        raise ValueError("there is no such standard")
    if not (certificate := given or certificate_on(standard, day)):
        raise ValueError(f"{standard} has no certificate on record")
    return standard_data(certificate, predicted_for=day if predicted else None)


def _capabilities(procedure: Procedure, entries: Entries) -> tuple[CapabilityLine, ...]:
    """Only those that could matter, so that a change to the others leaves the results as they are."""
    if entries.sections and all(
        x.service is None and not any(row.service for row in x.rows) for x in entries.sections.values()
    ):
        return ()
    units = [procedure.unit, *(x.unit for x in procedure.sections)]
    units += [x.unit for section in procedure.sections for x in section.columns]
    units += [x.get("unit") or "" for section in procedure.sections for x in section.budget.get("outputs", ())]
    kinds = {parse_unit(unit).dimension for unit in units if unit}
    named = {x.service for x in entries.sections.values()} | {x.service for x in procedure.sections}
    named |= {row.service for section in entries.sections.values() for row in section.rows}

    def matters(line: CapabilityLine) -> bool:
        with suppress(Fault):
            return line.service in named or read_capability(line).unit.dimension in kinds
        return True  # the evaluation says what is wrong with it

    return tuple(filter(matters, (row.line for row in Capability.objects.filter(is_active=True))))


def _with_linked_standards(
    budget: AppliedBudget, layout: Layout, entries: Entries
) -> tuple[Entries, dict[str, tuple[int, ...]]]:
    """A budget names its standards itself. A cell may add another by a value's full name."""
    roles = {role_of(name): [value.certificate.standard_id] for name, value in budget.standards.items()}
    section = entries.sections.get(SECTION, SectionEntry())
    picked = {column_of(name): role_of(name) for name in budget.standards if layout.feeds.get(name) == "standard"}
    rows = []
    for row in section.rows if picked else ():
        cells = dict(row.cells)
        for column, role in picked.items():
            if (value := _fully_named(" ".join(cells.get(column, ())))) is not None:
                roles[role].append(value.certificate.standard_id)
                cells[column] = (f"{value.certificate.standard.serial_number}: {value.label}",)
        rows.append(row.model_copy(update={"cells": cells}))
    if picked:
        entries = entries.model_copy(update={"sections": {SECTION: section.model_copy(update={"rows": tuple(rows)})}})
    return entries, {role: tuple(chosen) for role, chosen in roles.items()}


def _fully_named(text: str) -> StandardValue | None:
    if not (text.endswith(")") and ": " in text):
        return None
    values = StandardValue.objects.filter(certificate__number=text[:-1].rpartition(" (")[2])
    return next(
        (x for x in values.select_related("certificate__standard") if x.as_input()["standard"]["label"] == text), None
    )
