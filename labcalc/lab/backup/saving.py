"""Writes the database as it stood at one moment, without holding up the people who work on it."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from django.db import DatabaseError, connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from labcalc import __version__
from labcalc.lab.backup.archive import Archive, BackupError, Manifest, TableEntry, write_archive
from labcalc.lab.backup.tables import APPS_LEFT_OUT, kept_tables
from labcalc.lab.models import AuditEntry


def back_up(path: Path) -> Manifest:
    try:
        _check_replaceable(path)
        with _snapshot(), ExitStack() as cursors:
            loader = MigrationLoader(connection)
            applied = sorted(key for key in loader.applied_migrations if key[0] not in APPS_LEFT_OUT)
            tables = kept_tables(loader.project_state(applied))
            manifest = Manifest(
                version=__version__,
                made_at=timezone.now(),
                migrations=applied,
                last_audit_entry=AuditEntry.objects.values_list("id", "hash").first(),
                tables={
                    name: TableEntry(columns=table.columns, rows=table.objects.count(), last_id=table.last_id())
                    for name, table in tables.items()
                },
            )
            rows = {name: cursors.enter_context(closing(table.rows())) for name, table in tables.items()}
            write_archive(path.resolve(), manifest, rows)
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise BackupError(f"{path} cannot be written: {cause}. No backup was made.") from error
    except DatabaseError as error:
        raise BackupError(f"The database cannot be read, and no backup was made: {error}") from error
    return manifest


def _check_replaceable(path: Path) -> None:
    """Only a backup that the new one supersedes. Typing backup for restore on a new server must not destroy it."""
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return
    if not path.is_file():
        raise BackupError(f"{path} is not a file. Give the backup's own name, such as {path / 'lab.backup'}.")
    advice = "It was not replaced: choose another name."
    with path.open("rb") as file:
        try:
            last = Archive(file, str(path)).manifest.last_audit_entry
        except BackupError as error:
            raise BackupError(f"{path} exists, and is not a backup that this labcalc can read. {advice}") from error
    if last and not AuditEntry.objects.filter(id=last[0], hash=last[1]).exists():
        raise BackupError(f"{path} is a backup with records that this database does not have. {advice}")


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
