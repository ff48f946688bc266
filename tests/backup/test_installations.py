"""The commands as real processes, on SQLite and on a PostgreSQL server of their own."""

import hashlib
import json
import os
import shutil
import stat
import subprocess
import sys
from types import SimpleNamespace
from urllib.request import Request

import pytest

from tests.support.needs import absent
from tests.support.processes import LABCALC, ROOT, Installation
from tests.support.services import DEADLINE, Postgres

DATABASES = ["sqlite", "postgresql"]


@pytest.fixture(scope="module")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="module")
def install(request, tmp_path_factory):
    def new(database, **settings):
        if database == "postgresql":
            settings["DATABASE_URL"] = request.getfixturevalue("postgres").new_database()
        return Installation(tmp_path_factory.mktemp("data"), **settings)

    return new


@pytest.fixture(scope="module", params=DATABASES)
def lab(request, install, tmp_path_factory):
    """A lab with two certificates, and its backup, made while its server ran."""
    file = tmp_path_factory.mktemp("backups") / "lab.backup"
    with install(request.param, LABCALC_TIME_ZONE="Europe/Warsaw") as installation:
        filled = step(installation, "fill")
        installation.serve()
        succeed(installation, "backup", file)
    return SimpleNamespace(database=request.param, installation=installation, file=file, **filled)


@pytest.fixture
def posix():
    if os.name != "posix":
        absent("this needs fork and limits on file size")


def step(installation, *words):
    command = [sys.executable, "-m", "tests.backup.lab", *map(str, words)]
    done = subprocess.run(command, env=installation.environment, cwd=ROOT, capture_output=True, timeout=2 * DEADLINE)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def succeed(installation, *words):
    done = installation.run(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("database", DATABASES)
def test_a_lab_moves_whole_and_work_goes_on(lab, install, database):
    target = install(database, LABCALC_TIME_ZONE="America/Denver")
    assert "intact" in succeed(target, "restore", lab.file)
    found = step(target, "inspect_and_go_on")
    assert len(found["contents"]["reports.CertificateFile"]) == 2
    assert found["contents"] == lab.contents
    assert (found["damage"], found["unprotected"], found["count"]) == ([], [], 3)
    assert found["new_customer"] > lab.deleted_customer


def test_a_running_server_serves_what_is_restored_under_it(lab, install):
    with install(lab.database) as target:
        target.serve()
        succeed(target, "restore", lab.file)
        asked = Request(f"{target.url}/api/certificates/2/pdf", headers={"Authorization": f"Bearer {lab.token}"})
        with target.open(asked) as response:
            assert hashlib.sha256(response.read()).hexdigest() in lab.contents["reports.CertificateFile"][1]


MIGRATION = """
from django.db import migrations, models

class Migration(migrations.Migration):
    dependencies = [("budgets", {last!r})]
    operations = [{operation}]
"""
LATER_OPERATIONS = [
    "migrations.RunSQL('UPDATE budgets_instrument SET notes = name')",
    "migrations.AddField('instrument', 'kind', models.TextField(null=True))",
    "migrations.RunSQL('UPDATE budgets_instrument SET kind = notes')",
]


def test_a_later_version_migrates_todays_backup_and_its_own_is_refused_today(lab, install, tmp_path):
    migrations = shutil.copytree(ROOT / "budgets" / "migrations", tmp_path / "later_migrations")
    for number, operation in enumerate(LATER_OPERATIONS, 9001):
        last = max(migrations.glob("[0-9]*.py")).stem
        (migrations / f"{number}_later.py").write_text(MIGRATION.format(last=last, operation=operation))
    (tmp_path / "later.py").write_text(
        "from labcalc.settings import *\nMIGRATION_MODULES={'budgets':'later_migrations'}"
    )
    later = install(lab.database, DJANGO_SETTINGS_MODULE="later", PYTHONPATH=str(tmp_path))
    kinds = step(later, "restore_later", lab.file, tmp_path / "later.backup")
    assert kinds == ["Gauge blocks", "Outside micrometer"]
    refused = lab.installation.run("restore", tmp_path / "later.backup")
    assert refused.returncode == 1 and "newer labcalc" in refused.stderr


def test_only_its_owner_can_read_a_backup(lab, posix):
    assert stat.S_IMODE(lab.file.stat().st_mode) == 0o600


def test_a_backup_that_runs_out_of_room_leaves_only_the_earlier_one(lab, tmp_path, posix):
    import resource

    earlier = shutil.copy(lab.file, tmp_path / "lab.backup")
    room = lab.file.stat().st_size - 2000
    done = subprocess.run(
        [*LABCALC, "backup", earlier],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        env=lab.installation.environment,
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=DEADLINE,
    )
    assert done.returncode == 1 and done.stderr.endswith("No backup was made.\n")
    assert list(tmp_path.iterdir()) == [earlier] and earlier.read_bytes() == lab.file.read_bytes()


def test_a_kill_during_a_restore_or_an_issue_leaves_nothing_half_done(lab, install, posix):
    target = install(lab.database)
    assert step(target, "kill_restore", lab.file) == {
        "killed": True,
        "rows": 0,
        "unprotected": [],
        "contents": lab.contents,
    }
    found = step(target, "kill_issues")
    assert found["kills"] >= 8  # the certificate, its files, its standard and the status, each with an audit entry
    assert (found["counts"], found["damage"]) == ([1, 2, 3], [])
