"""Triggers with which the database itself refuses to alter append-only rows.

They are installed after every migration rather than by one, because SQLite drops a table's triggers whenever a
migration rebuilds it.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.apps import apps
from django.db import connection, transaction

from labcalc.lab.models import AppendOnly

_MESSAGE = "this record is permanent and cannot be changed or deleted"
_REFUSE = f" BEGIN RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ': {_MESSAGE}'; END "
_POSTGRESQL_FUNCTION = f"CREATE OR REPLACE FUNCTION labcalc_refuse() RETURNS trigger LANGUAGE plpgsql AS $${_REFUSE}$$"
# Those that are enabled, fire unconditionally before an update, a delete or a truncation (58), and do refuse.
_POSTGRESQL_TRIGGERS = """SELECT tgrelid::regclass::text, tgname FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
WHERE tgenabled IN ('O', 'A') AND tgtype = 58 AND tgqual IS NULL AND tgattr::text = '' AND prosrc = %s
AND pg_table_is_visible(tgrelid)"""


def append_only_models() -> list[type[AppendOnly]]:
    return [model for model in apps.get_models() if issubclass(model, AppendOnly)]


def unprotected_tables() -> list[str]:
    return sorted({table for table, _, _ in _missing()})


def protect(**_: object) -> None:
    if not _missing():
        return
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_POSTGRESQL_FUNCTION)
        for table, name, definition in _missing():
            _drop(table, name)
            cursor.execute(f"CREATE TRIGGER {name} {definition}")


@contextmanager
def lifted() -> Iterator[None]:
    """For a data migration that must rewrite permanent rows."""
    for table, name, _ in _triggers():
        _drop(table, name)
    try:
        yield
    finally:
        protect()


def _drop(table: str, name: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TRIGGER IF EXISTS {name}" + (f" ON {table}" if connection.vendor == "postgresql" else ""))


def _missing() -> list[tuple[str, str, str]]:
    """A trigger that has the right name but does something else counts as missing."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_POSTGRESQL_TRIGGERS, [_REFUSE])
            sound = set(cursor.fetchall())
            return [trigger for trigger in _triggers() if trigger[:2] not in sound]
        cursor.execute("SELECT sql FROM sqlite_master WHERE type = 'trigger'")
        installed = {statement for (statement,) in cursor.fetchall()}
    return [trigger for trigger in _triggers() if f"CREATE TRIGGER {trigger[1]} {trigger[2]}" not in installed]


def _triggers() -> Iterator[tuple[str, str, str]]:
    """(table, trigger name, definition) for each append-only table that exists."""
    existing = set(connection.introspection.table_names())
    for model in append_only_models():
        table, key = model._meta.db_table, model._meta.pk.column
        if table not in existing:
            continue
        if connection.vendor == "postgresql":
            events = "UPDATE OR DELETE OR TRUNCATE"
            yield table, f"{table}_permanent", f"BEFORE {events} ON {table} EXECUTE FUNCTION labcalc_refuse()"
            continue
        refuse = f"BEGIN SELECT RAISE(ABORT, '{table}: {_MESSAGE}'); END"
        yield table, f"{table}_no_update", f"BEFORE UPDATE ON {table} {refuse}"
        yield table, f"{table}_no_delete", f"BEFORE DELETE ON {table} {refuse}"
        # INSERT OR REPLACE deletes without firing delete triggers.
        taken = f"EXISTS (SELECT 1 FROM {table} WHERE {key} = NEW.{key})"
        yield table, f"{table}_no_replace", f"BEFORE INSERT ON {table} WHEN {taken} {refuse}"
