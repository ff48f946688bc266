"""The daily backup, and the certificate numbers after a restore."""

from datetime import datetime, timedelta

import pytest
from django.db import connection
from django.utils import timezone

from labcalc.cli import main
from labcalc.lab.backup import back_up
from labcalc.lab.backup.automatic import to_keep
from labcalc.lab.backup.status import BackupStatus
from labcalc.lab.models import AuditEntry
from labcalc.lab.protection import lifted
from reports.verification import damage
from tests.backup.test_backup import empty_the_database
from tests.support import calibrations

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.slow]


@pytest.fixture(autouse=True)
def folder(settings, tmp_path, profile, stand_in_pdf):
    settings.DATA_FOLDER = tmp_path
    (tmp_path / "backups").mkdir()
    return tmp_path / "backups"


def earlier_backups(folder, days):
    paths = [folder / f"daily-2020-03-{day:02}-000100.backup" for day in days]
    for path in paths:
        back_up(path)
    return paths


def test_what_is_kept_of_two_years():
    times = [datetime(2023, 1, 1) + timedelta(days=n) for n in range(731)]
    days = [f"2024-12-{day}" for day in range(25, 32)]
    sundays = ["2024-12-08", "2024-12-15", "2024-12-22"]
    months = [f"{datetime(2024, month, 1) - timedelta(days=1):%F}" for month in range(1, 13)]  # from 2023-12-31
    assert sorted(f"{time:%F}" for time in to_keep(times)) == months + sundays + days


def test_old_backups_are_thinned_out_but_not_other_files(folder):
    paths = earlier_backups(folder, range(2, 9))  # one week
    (foreign := folder / "daily-2019-01-01-000100.backup").write_text("Not a backup")
    assert main(["backup"]) == 0
    assert [path.exists() for path in (*paths, foreign)] == [False] + [True] * 7


def test_a_damaged_lab_replaces_and_removes_no_good_backup(folder, admin, client_for):
    good = {path: path.read_bytes() for path in earlier_backups(folder, range(2, 11))}
    with lifted(), connection.cursor() as cursor:
        cursor.execute("UPDATE lab_labprofile SET name = 'Forged'")
    assert main(["backup"]) == main(["backup", str(max(good))]) == 1
    assert {path: path.read_bytes() for path in folder.glob("daily-*")} == good
    assert len(list(folder.glob("damaged-*"))) == 1
    assert "records are damaged" in client_for(admin).get("/").text


def test_admins_are_told_when_the_last_good_backup_is_old(admin, technician, client_for):
    assert BackupStatus.read().is_due()
    assert main(["backup"]) == 0
    status = BackupStatus.read()
    assert not status.is_due() and "good backup" not in client_for(admin).get("/").text
    status.good_at = status.tried_at = timezone.now() - timedelta(days=3)
    status.write()
    assert BackupStatus.read().is_due()
    assert ["last good backup is from" in client_for(x).get("/").text for x in (admin, technician)] == [True, False]


def test_a_second_folder_that_is_not_there_is_reported(settings, folder, admin, client_for):
    settings.SECOND_BACKUP_FOLDER = folder / "unmounted/backups"
    assert main(["backup"]) == 1
    assert len(list(folder.glob("daily-*"))) == 1
    assert "The second copy was not made" in client_for(admin).get("/").text


@pytest.fixture
def restore(tmp_path, admin, technician, approver):
    """The backup has the first of three certificates. Gives the number of the third, and how to restore."""
    calibrations.issued(technician, approver)
    back_up(tmp_path / "lab.backup")
    *_, last = (calibrations.issued(technician, approver).number for _ in range(2))
    empty_the_database()
    return last, lambda *options: main(["restore", str(tmp_path / "lab.backup"), *options])


def test_the_command_moves_past_the_numbers_issued_after_the_backup(restore, technician, approver, client_for, capsys):
    last, run = restore
    assert run("--last-number", last) == 0
    assert "used again" not in capsys.readouterr().out + client_for(approver).get("/").text
    assert (calibrations.issued(technician, approver).count, damage()) == (4, [])


def test_a_restored_lab_is_warned_until_an_admin_gives_the_last_number(
    restore, admin, technician, approver, client_for, capsys
):
    last, run = restore
    assert run("--last-number", "the third") == 1
    assert "would be used again" in capsys.readouterr().out
    assert "would be used again" in client_for(approver).get("/").text

    client, sent = client_for(admin), {"last": last, "reason": "Lost with the disk"}
    assert "does not follow" in client.post("/lab/numbers/", sent | {"last": "3"}).text
    asked = client.post("/lab/numbers/", sent)
    assert "This skips 2 numbers" in asked.text
    client.post("/lab/numbers/", sent | {"confirmed": str(asked.context["proposed"])})
    assert (AuditEntry.objects.first().user, AuditEntry.objects.first().reason) == (admin, "Lost with the disk")
    assert "would be used again" not in client_for(approver).get("/").text
    assert (calibrations.issued(technician, approver).count, damage()) == (4, [])
