"""On the test database, so on SQLite and on PostgreSQL in turn."""

import json
import os
import tracemalloc
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction

from budgets.models import Customer, Instrument
from labcalc.cli import main
from labcalc.lab import audit
from labcalc.lab.backup import BackupError, back_up, restore
from labcalc.lab.backup.archive import Archive, write_archive
from labcalc.lab.backup.tables import BackupTable
from labcalc.lab.models import LabProfile
from labcalc.lab.protection import lifted, unprotected_tables
from reports import calibration
from reports.models import Certificate
from reports.verification import damage
from tests.backup.lab import contents
from tests.support import calibrations

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.slow]


def empty_the_database():
    call_command("flush", interactive=False, verbosity=0)


def is_empty():
    return not any(contents().values()) and not unprotected_tables()


@pytest.fixture
def file(tmp_path, technician):
    calibrations.add_instrument(technician)
    back_up(tmp_path / "lab.backup")
    return tmp_path / "lab.backup"


def rewrite(file, change):
    """The same backup, whole and sealed, after `change(manifest, rows by table)`."""
    with file.open("rb") as opened:
        archive = Archive(opened, "")
        manifest, rows = archive.manifest, {table: list(archive.rows(table)) for table in archive.manifest.tables}
    change(manifest, rows)
    with file.open("w+b") as opened:
        write_archive(opened, manifest, rows)


def set_cell(table, column, value):
    return lambda manifest, rows: rows[table][0].__setitem__(manifest.tables[table].columns.index(column), value)


def test_writes_go_on_during_a_backup_and_none_is_half_in_it(tmp_path, technician):
    calibrations.add_instrument(technician)
    before, written = contents(), []

    def write():
        try:
            return calibrations.add_instrument(technician)
        finally:
            connection.close()

    def after_each_read(execute, sql, *arguments):
        done = execute(sql, *arguments)
        if 'FROM "budgets_' in sql or 'FROM "lab_' in sql:
            written.append(colleague.submit(write).result(timeout=30))
        return done

    with ThreadPoolExecutor(1) as colleague, connection.execute_wrapper(after_each_read):
        back_up(tmp_path / "lab.backup")
    assert Instrument.objects.count() == 1 + len(written) > 20
    empty_the_database()
    restore(tmp_path / "lab.backup")
    assert (contents(), damage()) == (before, [])


@pytest.mark.slow
def test_memory_does_not_grow_with_the_lab(tmp_path):
    LabProfile.objects.bulk_create(LabProfile(id=n + 1, name="Heavy", logo=os.urandom(50_000)) for n in range(700))
    before = contents()
    tracemalloc.start()
    try:
        back_up(tmp_path / "lab.backup")
        with (tmp_path / "lab.backup").open("rb") as file:  # a whole restore is slow to trace, for its migrations
            archive, table = Archive(file, ""), BackupTable(LabProfile)
            archive.check_seal()
            with transaction.atomic():
                table.fill(archive.manifest.tables[table.name].columns, archive.rows(table.name))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < (tmp_path / "lab.backup").stat().st_size / 2
    assert contents() == before


def test_any_changed_or_missing_byte_is_refused(file):
    whole = file.read_bytes()
    empty_the_database()
    places = [*range(0, len(whole), 7), len(whole) - 1]
    flipped = (whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in places)
    for data in (*flipped, *(whole[:at] for at in places), whole + b"\n", whole * 2):
        file.write_bytes(data)
        with pytest.raises(BackupError, match="damaged"):
            restore(file)
    assert is_empty()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda manifest, _: setattr(manifest, "format", 2), "newer labcalc"),
        (lambda manifest, _: setattr(manifest, "version", "99.0.0"), r"newer labcalc \(version 99.0.0\)"),
        (lambda manifest, _: manifest.migrations.append(("reports", "9999_later")), "newer labcalc"),
        (lambda manifest, _: manifest.tables["lab_user"].columns.append("shoe_size"), "tables differ"),
        (lambda _, rows: rows["lab_auditentry"].pop(), "damaged"),
        (set_cell("budgets_instrument", "customer_id", 999), "nothing was restored"),
    ],
)
def test_a_refused_restore_leaves_the_database_empty_and_usable(file, change, words):
    rewrite(file, change)
    empty_the_database()
    with pytest.raises(BackupError, match=words):
        restore(file)
    assert is_empty()
    audit.save(Customer(name="Next"), by=None)


@pytest.mark.parametrize("name", ["x" * 201, "a\0b"])
def test_text_that_only_sqlite_can_hold_is_kept_or_named(file, name):
    rewrite(file, set_cell("budgets_customer", "name", name))
    empty_the_database()
    if connection.vendor == "sqlite":
        restore(file)
        assert Customer.objects.get().name == name
    else:
        with pytest.raises(BackupError, match=r"Row \d+ of budgets_customer has .* in name"):
            restore(file)


def test_records_are_never_overwritten(file, capsys):
    before = contents()
    assert main(["restore", str(file)]) == 1
    assert "is not empty" in capsys.readouterr().err
    assert contents() == before


def test_damage_in_the_lab_is_saved_as_it_is_and_named_on_restoring(tmp_path, technician, capsys):
    with lifted(), connection.cursor() as cursor:
        cursor.execute("UPDATE lab_auditentry SET changes = 'not JSON'")
    assert main(["backup", str(tmp_path / "lab.backup")]) == 0
    empty_the_database()
    assert main(["restore", str(tmp_path / "lab.backup")]) == 1
    assert "it had this damage" in capsys.readouterr().err


def test_a_backup_replaces_an_earlier_one_and_opens_without_labcalc(file, technician):
    audit.save(Customer(name="Żuraw"), by=technician)
    back_up(file)
    with zipfile.ZipFile(file) as archive:
        columns = json.loads(archive.read("labcalc-backup.json"))["tables"]["budgets_customer"]["columns"]
        rows = map(json.loads, archive.read("tables/budgets_customer.jsonl").splitlines())
    assert [row[columns.index("name")] for row in rows] == ["Example Works", "Żuraw"]


def test_a_backup_replaces_nothing_else(file, tmp_path):
    empty_the_database()
    (notes := tmp_path / "notes.txt").write_text("Not a backup")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    refusals = {notes: "not a backup", file: "does not have", tmp_path: "not a file", notes / "x": "cannot be written"}
    for path, words in refusals.items():
        with pytest.raises(BackupError, match=words):
            back_up(path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_missing_file(tmp_path):
    with pytest.raises(BackupError, match="cannot be read: no such file"):
        restore(tmp_path / "absent")


@contextmanager
def full_disk():
    """SQLite is given no room to grow. PostgreSQL has no such setting, so a trigger raises its error for it."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM")
            begin, end = ["PRAGMA max_page_count = 1"], "PRAGMA max_page_count = 1000000000"
        else:
            begin = [
                "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$",
                "CREATE TRIGGER no_room AFTER INSERT ON reports_certificatefile EXECUTE FUNCTION no_room()",
            ]
            end = "DROP FUNCTION no_room CASCADE"
        for statement in begin:
            cursor.execute(statement)
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute(end)


def test_a_full_disk_during_issue_leaves_no_certificate_and_no_gap(profile, technician, approver):
    waiting, before = calibrations.submitted(technician), contents()
    with full_disk(), pytest.raises(DatabaseError, match="full"):
        calibration.issue(waiting, by=approver, revision=1)
    assert contents() == before
    calibration.issue(waiting, by=approver, revision=1)
    assert (Certificate.objects.get().count, damage()) == (1, [])
