"""Upgrading the released version's database, as real processes on SQLite and PostgreSQL."""

import lzma
import shutil
import signal
import sqlite3
import sys
import zipfile
from contextlib import closing

import psycopg
import pytest

from labcalc.lab.backup.archive import manifest_of
from tests.support.processes import LABCALC, ROOT, Installation
from tests.support.services import Postgres

RELEASED = ROOT / "tests/files/released/1.0"
WITHOUT_MIGRATING = """
import pathlib, sys
from labcalc.cli import start_django

start_django()
from labcalc.lab import backup, protection, schema

schema.apply_migrations()
schema.apply_migrations = protection.protect
backup.restore(pathlib.Path(sys.argv[1]))
"""
LAST_MIGRATION = """
import os
from django.db import migrations

def go_wrong(apps, editor):
    apps.get_model("budgets", "Customer").objects.update(name="Half way")
    if os.environ["FAULT"] == "kill":
        os.kill(os.getpid(), 9)
    raise ValueError("a row does not fit")

class Migration(migrations.Migration):
    dependencies = [("reports", {last!r}), ("lab", "0002_server_care")]
    operations = [migrations.RunPython(go_wrong)]
"""


@pytest.fixture(params=["sqlite", "postgresql"])
def lab(request, tmp_path):
    """With the schema and the records that version 1.0 left."""
    if request.param == "sqlite":
        with Installation(tmp_path / "data") as lab:
            (tmp_path / "data").mkdir()
            file = tmp_path / "data/labcalc.sqlite3"
            file.write_bytes(lzma.decompress((RELEASED / "labcalc.sqlite3.xz").read_bytes()))
            lab.connect = lambda: closing(sqlite3.connect(file, isolation_level=None))
            with lab.connect() as database:
                database.execute("PRAGMA journal_mode=WAL")  # as every version does when it opens the file
            yield lab
    else:
        with Postgres() as postgres, Installation(tmp_path / "data", DATABASE_URL=postgres.url) as lab:
            loading = lab.start([sys.executable, "-c", WITHOUT_MIGRATING, RELEASED / "lab.backup"])
            assert loading.popen.wait() == 0, loading.output
            lab.connect = lambda: psycopg.connect(postgres.url, autocommit=True)
            yield lab


def everything(lab):
    """The schema and every row, read without labcalc."""
    with lab.connect() as database:
        if isinstance(database, sqlite3.Connection):
            return list(database.iterdump())
        columns = database.execute(
            "SELECT table_name, column_name, data_type FROM information_schema.columns "
            "WHERE table_schema = 'public' ORDER BY 1, 2"
        ).fetchall()
        triggers = database.execute("SELECT tgname FROM pg_trigger ORDER BY 1").fetchall()
        tables = sorted({column[0] for column in columns})
        return [columns, triggers, *(database.execute(f"TABLE {table} ORDER BY 1").fetchall() for table in tables)]


def test_an_upgrade_waits_for_the_server_and_a_backup_and_is_whole_or_not_at_all(lab, tmp_path):
    before, backups = everything(lab), tmp_path / "data/backups"
    with lab.connect() as server:  # the connection that a server of any version keeps open
        server.execute("SELECT 1 FROM lab_user").fetchall()
        refused = lab.run("verify")
        assert refused.returncode == 1 and "Stop the labcalc server" in refused.stderr
        assert lab.run("backup", tmp_path / "by-hand.backup").stderr == ""
        server.execute("UPDATE lab_user SET role = role")

    backups.write_text("in the way")
    assert "waits for a backup" in lab.run("verify").stderr
    backups.unlink()

    migrations = shutil.copytree(ROOT / "reports/migrations", tmp_path / "faulty_migrations")
    (migrations / "9001_faulty.py").write_text(LAST_MIGRATION.format(last=max(migrations.glob("[0-9]*.py")).stem))
    (tmp_path / "faulty.py").write_text(
        "from labcalc.settings import *\nMIGRATION_MODULES={'reports':'faulty_migrations'}"
    )
    faulty = {"DJANGO_SETTINGS_MODULE": "faulty", "PYTHONPATH": str(tmp_path)}
    assert lab.start([*LABCALC, "serve", "--port", 0], FAULT="kill", **faulty).popen.wait() == -signal.SIGKILL
    failed = lab.start([*LABCALC, "serve", "--port", 0], FAULT="error", **faulty)
    assert failed.popen.wait() == 1
    assert "a row does not fit" in failed.output and "still works" in failed.output and "Traceback" not in failed.output
    assert everything(lab) == before

    # The copy is one that version 1.0 could have written, so it can restore it.
    [backup] = backups.iterdir()
    ours, theirs = manifest_of(backup), manifest_of(RELEASED / "lab.backup")
    assert (ours.version, ours.migrations, ours.tables) == (theirs.version, theirs.migrations, theirs.tables)
    with zipfile.ZipFile(backup) as ours, zipfile.ZipFile(RELEASED / "lab.backup") as theirs:
        assert all(ours.read(name) == theirs.read(name) for name in theirs.namelist()[1:])

    worker = lab.start([*LABCALC, "worker"], REDIS_URL=f"redis://127.0.0.1:{lab.port}/0")
    worker.wait_until(lambda: "waits until the server" in worker.output, "it said that it waits")
    worker.kill()
    upgraded = lab.run("verify")
    assert upgraded.stdout.startswith("Intact.") and str(backup) in upgraded.stderr

    with lab.connect() as database:  # credentials from before the upgrade are watched too
        database.execute("UPDATE lab_token SET digest = id")
        database.execute("UPDATE lab_user SET password = 'md5$salt$hash' WHERE username = 'admin'")
    found = lab.run("verify").stdout
    assert "in: digest." in found and "in: password." in found
