"""A revision as a file: the worksheet that `labcalc calibrate` reads."""

import json
from collections.abc import Iterable

from budgets.models import ProcedureRevision, StoredProcedure
from budgets.procedures.revisions import free_number, renumbered, save_procedure
from labcalc.lab.models import User
from labcalc.procedures.capability import CapabilityLine
from labcalc.procedures.worksheet import Worksheet


def exported(worksheet: Worksheet) -> str:
    """With every default written out, so that it means the same to a later version."""
    return json.dumps(worksheet.model_dump(mode="json"), ensure_ascii=False, indent=1) + "\n"


def with_capabilities(worksheet: Worksheet, scope: Iterable[CapabilityLine]) -> Worksheet:
    """With the lab's own CMCs of the services that it names, and no others."""
    entries = worksheet.sections.values()
    named = {x.service for x in worksheet.procedure.sections} | {x.service for x in entries}
    named |= {row.service for entry in entries for row in entry.rows}
    return worksheet.model_copy(update={"capabilities": tuple(x for x in scope if x.service in named)})


def import_worksheet(
    procedure: StoredProcedure | None, worksheet: Worksheet, *, by: User, reason: str
) -> ProcedureRevision:
    """As a new revision, which keeps the procedure's number, or as a new procedure. Raises BudgetError."""
    # An id would point at a certificate in the records of the lab that wrote the file.
    standards = {
        role: tuple(x.model_copy(update={"id": None}) for x in own) for role, own in worksheet.standards.items()
    }
    stated = worksheet.procedure.model_copy(update={"title": worksheet.procedure.title or "Untitled"})
    worksheet = worksheet.model_copy(update={"standards": standards, "procedure": stated})
    number = procedure.number if procedure else free_number(stated.number or "P")
    return save_procedure(procedure, renumbered(worksheet, number), by=by, reason=reason)
