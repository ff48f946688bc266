"""Bringing the database up to date: alone, after a backup, and whole or not at all."""

import logging
import sqlite3
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.files import locks
from django.db import OperationalError, connection, transaction
from django.db.migrations.loader import MigrationLoader

from labcalc.lab import audit, schema
from labcalc.lab.backup import BackupError
from labcalc.lab.backup.automatic import back_up_before_upgrade
from labcalc.lab.models import OWN_APPS, AuditEntry, LabProfile, User
from labcalc.lab.protection import protect, unprotected_tables

logger = logging.getLogger(__name__)

PROTECTED_AGAIN = "put back the protection of"
OTHERS_SECONDS = 3  # for a short command to end, before it counts as a running server
_MIGRATION_LOCK = 0x6C616201
# labcalc gives PostgreSQL no application name; psql, pg_dump and monitors do. Those who wait to migrate do not count.
_OTHER_PROCESSES = """SELECT count(*) FROM pg_stat_activity
WHERE datname = current_database() AND usename = session_user AND pid <> pg_backend_pid()
AND backend_type = 'client backend' AND application_name IN ('', current_setting('application_name'))
AND pid NOT IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND objid = %s AND NOT granted)"""


class UpgradeFailed(Exception):
    """The database is as it was."""


def holds_records() -> bool:
    """It works on the schema of any version, and on none."""
    tables = connection.introspection.table_names()
    return any(model._meta.db_table in tables and model.objects.exists() for model in (AuditEntry, User))


def needs_upgrade() -> bool:
    """Whether an earlier version made this database, and it has not been migrated since."""
    return bool(_applied()) and schema.is_behind()


def refuse_if_newer() -> None:
    if _applied() - set(MigrationLoader(None).graph.nodes):
        raise OperationalError("a newer labcalc has written to it. Upgrade this installation.")


def migrate(*, repair: bool = True) -> None:
    """Raises UpgradeFailed. Without `repair`, missing triggers are left for `labcalc verify` to find."""
    with _one_at_a_time():
        refuse_if_newer()
        if needs_upgrade():
            _upgrade()
        elif schema.is_behind():
            _apply_migrations()
        elif repair:
            repair_protection()


def repair_protection() -> None:
    """Puts back triggers that somebody removed or changed, and leaves word of it in the audit trail."""
    if tables := ", ".join(unprotected_tables()):
        logger.warning("The protection of %s had been removed, and is put back.", tables)
        with audit.writing():
            protect()
            if holds_records():
                audit.log(LabProfile.objects.first() or LabProfile(pk=1), PROTECTED_AGAIN, by=None, reason=tables)


def _applied() -> set[tuple[str, str]]:
    return {key for key in MigrationLoader(connection).applied_migrations if key[0] in OWN_APPS}


def _upgrade() -> None:
    _refuse_if_in_use()
    try:
        backup = back_up_before_upgrade() if holds_records() else None
    except BackupError as error:
        raise UpgradeFailed(f"the database needs an upgrade, which waits for a backup. {error}") from error
    try:
        _apply_migrations()
    except Exception as error:
        raise UpgradeFailed(
            "the upgrade of the database failed. All of it was undone, so the version that you had before still works."
            f"{f' There is also a backup, {backup}.' if backup else ''}\nThe cause: {type(error).__name__}: {error}"
        ) from error
    if backup:
        print(f"The database was upgraded. The backup from before is {backup}.", file=sys.stderr)


def _apply_migrations() -> None:
    with connection.constraint_checks_disabled(), transaction.atomic():
        schema.apply_migrations()


def _refuse_if_in_use() -> None:
    """A server or worker of any version keeps a connection open for as long as it runs, and is known by that."""
    deadline = time.monotonic() + OTHERS_SECONDS
    while _is_open_elsewhere():
        if time.monotonic() > deadline:
            raise UpgradeFailed(
                "the database needs an upgrade, but another program has it open. "
                "Stop the labcalc server and its workers, and try again. Nothing was changed."
            )
        time.sleep(0.1)


def _is_open_elsewhere() -> bool:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(_OTHER_PROCESSES, [_MIGRATION_LOCK])
            return bool(cursor.fetchone()[0])
    connection.close()
    with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=0)) as probe:
        try:
            probe.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")  # granted to a sole connection only
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
                raise OperationalError(error) from error
            return True
    return False


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
    else:
        connection.close()  # or a process that is upgrading would take this one for a server
        with (settings.DATA_FOLDER / "migrate.lock").open("wb") as file:
            locks.lock(file, locks.LOCK_EX)
            yield
