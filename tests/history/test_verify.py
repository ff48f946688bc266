"""Permanent records refuse changes, and `labcalc verify` names those that were forced."""

from argparse import Namespace

import pytest
from django.db import DatabaseError, connection, transaction

from budgets.models import Instrument, Result, Revision, StandardValue
from labcalc.cli import main, verify
from labcalc.lab import accounts
from labcalc.lab.models import AuditEntry
from labcalc.lab.protection import lifted
from reports.models import CalibrationRevision, Certificate, CertificateFile, Evaluation, StandardUse
from reports.verification import damage
from tests.support import calibrations

pytestmark = pytest.mark.slow

PERMANENT = [Revision, Result, StandardValue, CalibrationRevision, Evaluation, Certificate, CertificateFile, AuditEntry]


@pytest.fixture
def certificate(transactional_db, profile, technician, approver, stand_in_pdf):
    accounts.make_token(technician, label="Bench", by=None)
    return calibrations.issued(technician, approver)


def sql(statement, *values):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement, values)


def force(statement, *values):
    with lifted():
        sql(statement, *values)


def test_the_database_itself_refuses_updates_and_deletes(certificate):
    for model in PERMANENT:
        assert model.objects.exists()
        for statement in ("UPDATE {} SET id = id", "DELETE FROM {}"):
            with pytest.raises(DatabaseError, match="permanent"):
                sql(statement.format(model._meta.db_table))


def test_an_untouched_lab_is_intact(certificate, capsys):
    assert verify.run(Namespace(since=None)) == 0
    assert "Certificates: 1." in capsys.readouterr().out


def test_one_changed_byte_of_a_pdf_is_named(certificate, capsys):
    pdf = bytearray(certificate.file.pdf)
    pdf[1000] ^= 1
    force("UPDATE reports_certificatefile SET pdf = %s", bytes(pdf))
    assert verify.run(Namespace(since=None)) == 1
    assert f"The PDF of certificate {certificate.number} does not match" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("statement", "finding"),
    [
        ("UPDATE lab_auditentry SET reason = 'Because' WHERE id = 4", "Audit entry 4 (created: "),
        ("UPDATE lab_auditentry SET changes = '{' WHERE id = 4", "Audit entry 4 cannot be read."),
        ("DELETE FROM lab_auditentry WHERE id IN (4, 5)", "Audit entries 4 to 5 are missing."),
        ("UPDATE budgets_revision SET document = replace(document, '0.24', '0.12')", "audit trail in: document."),
        ("UPDATE budgets_result SET data = 'torn'", "cannot be read."),
        ("UPDATE budgets_instrument SET tolerance = '9 µm'", "differs from the audit trail in: tolerance."),
        ("UPDATE reports_calibration SET status = 'discarded'", "differs from the audit trail in: status."),
        ("UPDATE reports_certificate SET sha256 = ''", "differs from the audit trail in: sha256."),
        ("UPDATE lab_token SET digest = 'another'", "differs from the audit trail in: digest."),
        ("UPDATE lab_user SET password = 'md5$salt$' || id", "differs from the audit trail in: password."),
        ("UPDATE lab_user SET password = (SELECT max(password) FROM lab_user)", "The same password hash is stored"),
        ("DELETE FROM reports_standarduse", "is missing."),
        ("DELETE FROM reports_certificatefile", "The PDF of certificate"),
    ],
)
def test_a_forced_change_is_named(certificate, statement, finding):
    force(statement)
    assert any(finding in sentence for sentence in damage()), damage()


def test_a_record_that_went_past_the_trail_is_named(certificate):
    stray = Instrument.objects.create(name="Stray")
    assert damage() == [f"Instrument in row {stray.pk} is not in the audit trail."]


def test_removed_triggers_are_named(certificate):
    with lifted():
        assert f"The table {StandardUse._meta.db_table} is not protected against changes." in damage()


def test_a_trigger_that_no_longer_refuses_is_named_put_back_and_remembered(certificate, capsys):
    if connection.vendor == "sqlite":
        sql("DROP TRIGGER reports_standarduse_no_update")
        sql("CREATE TRIGGER reports_standarduse_no_update BEFORE UPDATE ON reports_standarduse BEGIN SELECT 1; END")
    else:
        sql("CREATE OR REPLACE FUNCTION labcalc_refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'")
    assert main(["verify"]) == 1
    assert "The table reports_standarduse is not protected" in capsys.readouterr().out
    assert main(["verify"]) == 0
    assert "had been removed. It was put back on" in capsys.readouterr().out


def test_a_trail_cut_short_is_caught_by_the_hash_of_an_earlier_run(certificate, capsys):
    last = AuditEntry.objects.first()
    assert verify.run(Namespace(since=last.hash)) == 0
    force("DELETE FROM lab_auditentry WHERE id = %s", last.pk)
    assert verify.run(Namespace(since=last.hash)) == 1
    assert "cut short" in capsys.readouterr().out
