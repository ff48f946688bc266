"""The one way to write a record: the change and its audit entry share a transaction."""

import hashlib
import json
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, TypeVar
from uuid import UUID

from django.db import connection, models, transaction
from django.utils import timezone

from labcalc.lab.fields import DocumentField
from labcalc.lab.models import AuditEntry, User
from labcalc.lab.search import Searchable

Row = TypeVar("Row", bound=models.Model)

_CHAIN_LOCK = 0x6C616202
_BATCH = 500
_UNAUDITED = {"id", "last_login", "search_text"}
# The trail holds only a hash of these hashes. Without the salt in the first, no password can be tried against it.
CREDENTIALS = {"password", "digest"}
# SQLite's busy handler polls, and can starve a writer; threads of one process queue here instead.
_writer = threading.RLock()


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that no other audited write runs beside. It nests.

    The chain needs one order anyway. Taking its lock first also makes read-check-write sequences safe, and keeps
    PostgreSQL free of deadlocks. Keep slow work outside.
    """
    with _writer, transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_CHAIN_LOCK])
        yield


def save(row: Row, *, by: User | None, reason: str = "", action: str = "", on: models.Model | None = None) -> Row:
    """Save `row` and record what changed. `on` is the record whose trail shows it, if not the row itself."""
    with writing():
        stored = None if row._state.adding else type(row)._base_manager.get(pk=row.pk)
        row.save()
        before = snapshot(stored) if stored else {}
        after = snapshot(row)
        changes = {name: [before.get(name), new] for name, new in after.items() if not stored or before[name] != new}
        if changes or action:
            log(row, action or ("changed" if stored else "created"), by=by, reason=reason, changes=changes, on=on)
    return row


def delete(row: models.Model, *, by: User | None, reason: str = "", on: models.Model | None = None) -> None:
    with writing():
        changes = {name: [old, None] for name, old in snapshot(row).items()}
        log(row, "deleted", by=by, reason=reason, changes=changes, on=on)
        row.delete()


def log(
    row: models.Model,
    action: str,
    *,
    by: User | None,
    reason: str = "",
    changes: dict[str, list[Any]] | None = None,
    on: models.Model | None = None,
) -> AuditEntry:
    with writing():
        entry = _entry(_last_entry(), row, action, by, reason, changes or {}, on)
        entry.save(force_insert=True)
    return entry


def save_new(rows: Sequence[Row], *, by: User | None, reason: str = "") -> None:
    """As `save` for many new rows of one model, in a few queries. Their own `save` methods are not called."""
    if not rows:
        return
    for row in rows:
        if isinstance(row, Searchable):
            row.update_search_text()
    with writing():
        entries, last = [], _last_entry()
        for row in type(rows[0])._base_manager.bulk_create(rows, batch_size=_BATCH):
            changes = {name: [None, new] for name, new in snapshot(row).items()}
            entries.append(entry := _entry(last, row, "created", by, reason, changes, None))
            last = entry.id, entry.hash
        AuditEntry.objects.bulk_create(entries, batch_size=_BATCH)


def _last_entry() -> tuple[int, str]:
    return AuditEntry.objects.values_list("id", "hash").first() or (0, "")


def _entry(
    last: tuple[int, str],
    row: models.Model,
    action: str,
    by: User | None,
    reason: str,
    changes: dict[str, list[Any]],
    on: models.Model | None,
) -> AuditEntry:
    entry = AuditEntry(
        id=last[0] + 1,
        at=timezone.now(),
        user=by,
        who=f"{by} ({by.username})" if by else "labcalc",
        action=action,
        model=row._meta.label_lower,
        row_id=row.pk,
        label=str(row),
        record=record_key(on or row),
        changes=changes,
        reason=reason,
    )
    entry.hash = entry_hash(entry, last[1])
    return entry


def record_key(row: models.Model) -> str:
    return f"{row._meta.label_lower}:{row.pk}"


def entry_hash(entry: AuditEntry, previous: str) -> str:
    """Stored hashes depend on this exact list and spelling."""
    parts = [previous, entry.id, _plain(entry.at), entry.user_id, entry.who, entry.action, entry.model]
    parts += [entry.row_id, entry.label, entry.record, entry.changes, entry.reason]
    return hashlib.sha256(json.dumps(parts, separators=(",", ":")).encode()).hexdigest()


def snapshot(row: models.Model) -> dict[str, Any]:
    """A row's fields as plain JSON. Documents and files stand as their SHA-256, which ties them into the chain."""
    values = {}
    for field in row._meta.concrete_fields:
        if field.name in _UNAUDITED:
            continue
        value = field.get_prep_value(field.value_from_object(row))
        hashed = isinstance(field, DocumentField) or field.name in CREDENTIALS
        values[field.name] = _plain(value.encode() if value and hashed else value)
    return values


def _plain(value: Any) -> Any:
    if isinstance(value, bytes | memoryview):
        return f"sha256:{hashlib.sha256(value).hexdigest()}" if len(value) else ""
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, Decimal):
        return format(value.normalize(), "f")
    if isinstance(value, date | UUID | models.TextChoices):
        return str(value)
    return value
