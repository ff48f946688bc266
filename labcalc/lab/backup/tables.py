"""A table's rows as plain JSON values that mean the same on both databases."""

import base64
from collections.abc import Callable, Generator, Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import connection, models
from django.db.migrations.state import ProjectState
from django.utils.duration import duration_iso_string

from labcalc.lab.backup.archive import BackupError

# Sign-in sessions and counts of failed sign-ins; the other two hold only what Django derives from the code.
APPS_LEFT_OUT = {"sessions", "axes", "auth", "contenttypes"}
_FETCHED_ROWS = 50
_BATCH_ROWS, _BATCH_BYTES = 500, 4 * 2**20


def kept_tables(state: ProjectState) -> dict[str, "BackupTable"]:
    """From the migrations and not from today's models, so that an earlier schema can be described too."""
    kept = (m for m in state.apps.get_models(include_auto_created=True) if m._meta.app_label not in APPS_LEFT_OUT)
    return {model._meta.db_table: BackupTable(model) for model in kept if model._meta.managed and not model._meta.proxy}


class BackupTable:
    def __init__(self, model: type[models.Model]) -> None:
        self.name, self.objects = model._meta.db_table, model._base_manager
        self._fields = {str(f.column): f for f in model._meta.local_concrete_fields if not f.generated}
        self._counted = model._meta.auto_field if model._meta.auto_field in self._fields.values() else None

    @property
    def columns(self) -> list[str]:
        return list(self._fields)

    def rows(self) -> Generator[list[Any], None, None]:
        stored = [models.ExpressionWrapper(models.F(f.attname), _as_stored(f)) for f in self._fields.values()]
        for row in self.objects.order_by("pk").values_list(*stored).iterator(_FETCHED_ROWS):
            yield [_plain(value) for value in row]

    def fill(self, columns: list[str], rows: Iterable[list[Any]]) -> None:
        """In SQL, so that no default, timestamp or `save` method has a say."""
        quote = connection.ops.quote_name
        names, places = ", ".join(map(quote, columns)), ", ".join(["%s"] * len(columns))
        converters = [_converter(self._fields[column]) for column in columns]
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {quote(self.name)}")  # what a migration put there is in the backup too
            for batch in _batches(rows):
                if connection.vendor == "postgresql":
                    self._check_texts(columns, batch)
                converted = [[convert(value) for convert, value in zip(converters, row, strict=True)] for row in batch]
                cursor.executemany(f"INSERT INTO {quote(self.name)} ({names}) VALUES ({places})", converted)

    def _check_texts(self, columns: list[str], rows: list[list[Any]]) -> None:
        """SQLite stores texts that PostgreSQL would refuse without saying where, or would trim."""
        for position, column in enumerate(columns):
            field = self._fields[column]
            limit = field.max_length if isinstance(field, models.CharField) else None
            for row in rows:
                if isinstance(text := row[position], str) and ("\0" in text or (limit and len(text) > limit)):
                    fault = "a NUL character" if "\0" in text else f"more than {limit} characters"
                    raise BackupError(
                        f"Row {row[0]} of {self.name} has {fault} in {column}, which PostgreSQL cannot store. "
                        "Correct that record and make a new backup, or restore into SQLite."
                    )

    def last_id(self) -> int:
        if not self._counted:
            return 0
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute(
                    "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", [self.name, self._counted.column]
                )
            else:
                cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [self.name])
            (last,) = cursor.fetchone() or (0,)
        return max(last or 0, self.objects.aggregate(last=models.Max("pk"))["last"] or 0)

    def count_on_from(self, last_id: int) -> None:
        """Past deleted rows too: a new record with such a row's number would inherit its audit trail."""
        if not (self._counted and last_id):
            return
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                sequence = [self.name, self._counted.column, last_id]
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", sequence)
            else:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [self.name])
                cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [self.name, last_id])


def _as_stored(field: models.Field) -> models.Field:
    """Documents and files are copied as they lie, without being parsed and written again."""
    if isinstance(field, models.ForeignKey):
        return _as_stored(field.target_field)
    plain = {"TextField": models.TextField, "BinaryField": models.BinaryField}.get(field.get_internal_type())
    return plain() if plain else field


def _plain(value: Any) -> Any:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    return str(value) if isinstance(value, Decimal | UUID) else value


def _converter(field: models.Field) -> Callable[[Any], Any]:
    stored = _as_stored(field)
    return lambda value: None if value is None else stored.get_db_prep_save(stored.to_python(value), connection)


def _batches(rows: Iterable[list[Any]]) -> Iterator[list[list[Any]]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += sum(len(value) for value in row if isinstance(value, str))
        if len(batch) >= _BATCH_ROWS or size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
