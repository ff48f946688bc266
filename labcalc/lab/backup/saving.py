"""Writes the database as it stood at one moment, without holding up the people who work on it."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from django.db import DatabaseError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from labcalc import __version__
from labcalc.lab import schema
from labcalc.lab.backup.archive import (
    BackupError,
    Manifest,
    TableEntry,
    check_whole,
    manifest_of,
    replacing,
    write_archive,
)
from labcalc.lab.backup.tables import APPS_LEFT_OUT, kept_tables
from labcalc.lab.models import AuditEntry

FIRST_RELEASE = "1.0.0"


def back_up(path: Path, *, damaged: bool = False) -> Manifest:
    """It works on the schema of any version. `damaged` says that the lab's records are."""
    try:
        _check_replaceable(path, damaged)
        with _snapshot(), ExitStack() as cursors:
            loader = MigrationLoader(connection)
            applied = sorted(key for key in loader.applied_migrations if key[0] not in APPS_LEFT_OUT)
            tables = kept_tables(loader.project_state(applied))
            manifest = Manifest(
                # The version that made an earlier schema must accept this backup, and it knows its own migrations.
                version=FIRST_RELEASE if schema.is_behind() else __version__,
                damaged=damaged,
                made_at=timezone.now(),
                migrations=applied,
                last_audit_entry=AuditEntry.objects.values_list("id", "hash").first(),
                tables={
                    name: TableEntry(columns=table.columns, rows=table.objects.count(), last_id=table.last_id())
                    for name, table in tables.items()
                },
            )
            rows = {name: cursors.enter_context(closing(table.rows())) for name, table in tables.items()}
            with replacing(path.resolve()) as file:
                write_archive(file, manifest, rows)
                check_whole(file, str(path))
    except OSError as error:
        raise BackupError.cannot_write(path, error, "No backup was made.") from error
    except DatabaseError as error:
        raise BackupError(f"The database cannot be read, and no backup was made: {error}") from error
    return manifest


def is_of_this_lab(manifest: Manifest) -> bool:
    """Whether the database has all that the backup has, judged by the audit trail."""
    last = manifest.last_audit_entry
    return not last or AuditEntry.objects.filter(id=last[0], hash=last[1]).exists()


def _check_replaceable(path: Path, damaged: bool) -> None:
    """Only a backup that the new one supersedes. Typing backup for restore on a new server must not destroy it."""
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return
    if not path.is_file():
        raise BackupError(f"{path} is not a file. Give the backup's own name, such as {path / 'lab.backup'}.")
    advice = "It was not replaced: choose another name."
    try:
        earlier = manifest_of(path)
    except BackupError as error:
        raise BackupError(f"{path} exists, and is not a backup that this labcalc can read. {advice}") from error
    if not is_of_this_lab(earlier):
        raise BackupError(f"{path} is a backup with records that this database does not have. {advice}")
    if damaged and not earlier.damaged:
        raise BackupError(f"The lab is damaged (see `labcalc verify`), and {path} may be a good backup. {advice}")


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # Django's own transactions take the write lock here
            try:
                yield
            finally:
                connection.rollback()
