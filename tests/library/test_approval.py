import pytest
from django.core.exceptions import PermissionDenied

from budgets.models import StoredProcedure
from budgets.procedures.revisions import ProcedureConflict, approve_procedure, set_retired
from labcalc.engine.errors import BudgetError
from labcalc.lab import audit
from labcalc.lab.models import AuditEntry
from reports.verification import damage


def changed(worksheet, **fields):
    return worksheet | {"procedure": worksheet["procedure"] | fields}


def test_a_revision_is_in_force_once_a_second_person_approves_it(save, micrometer, technician, approver):
    first = save(micrometer)
    procedure = first.procedure
    assert procedure.in_force is None
    with pytest.raises(PermissionDenied):
        approve_procedure(first, by=technician)
    approve_procedure(first, by=approver)
    second = save(changed(micrometer, method="Another"), procedure)
    assert (procedure.in_force, procedure.latest) == (first, second)
    assert list(StoredProcedure.objects.awaiting_approval()) == list(StoredProcedure.objects.in_force()) == [procedure]
    approve_procedure(second, by=approver)
    assert procedure.in_force == second
    assert not StoredProcedure.objects.awaiting_approval()
    assert damage() == []


def test_whoever_wrote_any_of_the_changes_cannot_approve_them(save, micrometer, in_force, approver, admin, profile):
    save(changed(micrometer, method="The approver's"), in_force, by=approver)
    latest = save(changed(micrometer, method="The approver's", title="Saved again by another"), in_force)
    with pytest.raises(BudgetError, match="another approver"):
        approve_procedure(latest, by=approver)
    profile.allow_self_approval = True
    audit.save(profile, by=admin)
    approve_procedure(latest, by=approver)


def test_only_the_latest_revision_is_approved_and_only_if_its_trial_works(save, micrometer, approver):
    first = save(micrometer)
    micrometer["procedure"]["sections"][1]["columns"][4]["formula"] = "mean(reading)"
    faulty = save(micrometer, first.procedure)
    assert not StoredProcedure.objects.awaiting_approval()
    for revision, cause in ((first, "latest"), (faulty, "reading is not known")):
        with pytest.raises(BudgetError, match=cause):
            approve_procedure(revision, by=approver)


def test_a_number_leads_to_one_procedure(save, micrometer, in_force):
    with pytest.raises(BudgetError, match="belongs to “Outside micrometers”"):
        save(changed(micrometer, number="p-micrometer"))
    with pytest.raises(BudgetError, match="certificates cite"):
        save(changed(micrometer, number="P-2"), in_force)
    draft = save(changed(micrometer, number="P-2")).procedure
    assert save(changed(micrometer, number="P-3"), draft).procedure.number == "P-3"


def test_saving_twice_adds_nothing_and_a_colleagues_revision_is_not_overwritten(save, micrometer, in_force):
    mine = changed(micrometer, method="Mine")
    assert save(mine, in_force, base=1) == save(mine, in_force, base=1)
    with pytest.raises(ProcedureConflict, match="revision 2"):
        save(changed(micrometer, method="Theirs"), in_force, base=1)


def test_a_retired_procedure_is_out_of_use_until_it_is_reinstated(save, micrometer, in_force, approver, admin):
    set_retired(in_force, True, by=approver, reason="Replaced")
    assert in_force.in_force is None
    with pytest.raises(BudgetError, match="retired"):
        approve_procedure(in_force.latest, by=admin)
    with pytest.raises(BudgetError, match="retired"):
        save(changed(micrometer, method="New"), in_force)
    set_retired(in_force, False, by=approver, reason="Needed again")
    assert in_force.in_force.number == 1
    trail = AuditEntry.objects.filter(record=audit.record_key(in_force)).values_list("action", "reason")
    assert list(trail[:3]) == [("reinstated", "Needed again"), ("retired", "Replaced"), ("approved", "")]
