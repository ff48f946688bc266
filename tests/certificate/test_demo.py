import argparse
from collections import Counter

import pytest

from budgets.models import Instrument
from labcalc.cli import CommandFailed, demo
from labcalc.lab import accounts
from labcalc.lab.models import AuditEntry, LabProfile, User
from labcalc.procedures.shipped import shipped
from reports import demo as examples
from reports.demo import stories
from reports.demo.bench import day
from reports.history.due import standards_due
from reports.models import Calibration, Capability, Certificate
from reports.verification import damage
from tests.support import calibrations
from tests.support.pdf import pdf_text
from tests.support.people import add_person


def run():
    return demo.run(argparse.Namespace(port=8000))


def test_the_example_lab(profile, technician, approver, client_for, capsys):
    before = LabProfile.objects.values().get()
    assert run() == 0
    certificates = list(Certificate.objects.with_status())
    assert Counter(x.status for x in certificates) == {"valid": 13, "replaced": 1, "withdrawn": 1}
    assert len({x.issued_on.year for x in certificates}) >= 4
    assert all(x.is_example and x.number.startswith("EXAMPLE-") for x in certificates)
    assert Counter(x.status for x in Calibration.objects.all()) == {"issued": 15, "draft": 1, "submitted": 1}
    assert len({x.revision.procedure_revision_id for x in certificates}) == len(shipped()) + 1
    assert [x.serial_number for x in standards_due(day(45))] == ["EX-S-401"]
    assert all(x.name.endswith(("(example)", "(przykład)")) for x in Instrument.objects.all())
    (polish,) = (pdf_text(x.file.pdf) for x in certificates if x.file.content["language"] == "pl")
    assert "To jest przykład" in polish and "1000,00" in polish
    assert not list(damage())

    client = client_for(approver)
    for row in (*certificates, *Calibration.objects.exclude(status="issued")):
        assert client.get(row.get_absolute_url()).status_code == 200

    # The real lab is as it was.
    assert not User.objects.filter(username__startswith="example-", is_active=True)
    assert accounts.needs_setup() and LabProfile.objects.values().get() == before and not Capability.objects.all()
    entries = AuditEntry.objects.count()
    assert run() == 0 and AuditEntry.objects.count() == entries
    assert capsys.readouterr().out.endswith("The examples are there already.\n")
    assert calibrations.issued(technician, approver).number.endswith("/0001")


def test_an_interrupted_run_leaves_no_half_story_and_goes_on(db, monkeypatch):
    def interrupted(bench):
        bench.instrument("Half made", "1")
        raise KeyboardInterrupt

    monkeypatch.setattr(examples, "STORIES", (stories.STORIES[3], interrupted))
    with pytest.raises(KeyboardInterrupt):
        run()
    assert not Instrument.objects.filter(name="Half made") and not User.objects.filter(is_active=True)
    monkeypatch.setattr(examples, "STORIES", stories.STORIES[3:5])
    assert run() == 0
    assert Certificate.objects.count() == 2 and not LabProfile.objects.all()


def test_a_real_persons_name_is_not_borrowed(db):
    add_person("approver", "example-approver")
    with pytest.raises(CommandFailed, match="belongs to a person of this lab"):
        run()
    assert User.objects.count() == 1 and not Instrument.objects.all()
