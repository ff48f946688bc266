"""Loads a backup into the schema that it was made with, and migrates from there, all in one transaction."""

import re
from pathlib import Path

from django.apps import apps
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from labcalc import __version__
from labcalc.lab import audit, schema
from labcalc.lab.backup.archive import Archive, BackupError, Manifest, too_new
from labcalc.lab.backup.tables import BackupTable, kept_tables


def restore(path: Path) -> Manifest:
    try:
        with path.open("rb") as file:
            archive = Archive(file, str(path))
            archive.check_seal()
            _check_version(archive.manifest, str(path))
            # SQLite can change its schema inside a transaction only if this was turned off before it began.
            with connection.constraint_checks_disabled(), audit.writing():
                _check_empty()
                _load(archive, str(path))
    except OSError as error:
        raise BackupError(f"{path} cannot be read: {(error.strerror or str(error)).lower()}.") from error
    except DatabaseError as error:
        raise BackupError(f"The database did not take the backup, and nothing was restored: {error}") from error
    return archive.manifest


def _check_version(manifest: Manifest, name: str) -> None:
    known = MigrationLoader(None).graph
    if _release(manifest.version) > _release(__version__) or any(key not in known for key in manifest.migrations):
        raise too_new(name, manifest.version)


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]


def _check_empty() -> None:
    tables = kept_tables(MigrationLoader(None).project_state())
    if any(table.objects.exists() for table in tables.values()):
        raise BackupError(
            f"The database {connection.settings_dict['NAME']} is not empty, and a restore never overwrites records. "
            "Set LABCALC_DATA to a new folder, or DATABASE_URL to a new database."
        )


def _load(archive: Archive, name: str) -> None:
    manifest = archive.manifest
    tables = _build_schema(manifest.migrations)
    if {n: set(t.columns) for n, t in tables.items()} != {n: set(t.columns) for n, t in manifest.tables.items()}:
        raise BackupError(f"{name} was made by an unreleased or altered labcalc: its tables differ from this one's.")
    for table, entry in manifest.tables.items():
        tables[table].fill(entry.columns, archive.rows(table))
        tables[table].count_on_from(entry.last_id)
    connection.check_constraints()
    schema.apply_migrations()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")  # or the first lists would be planned as for empty tables


def _build_schema(migrations: list[tuple[str, str]]) -> dict[str, BackupTable]:
    """Drops the empty tables and migrates forwards, so that no migration ever has to be reversible."""
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    ours.add(MigrationRecorder.Migration._meta.db_table)
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in sorted(ours):
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(table)}{cascade}")
    executor = schema.executor()
    # Django's own plan would take a target that it has already passed for one to go back to.
    graph = executor.loader.graph
    needed = {key for target in migrations for key in graph.forwards_plan(target)}
    plan = [(graph.nodes[key], False) for key in needed]
    return kept_tables(executor.migrate(migrations, plan))
