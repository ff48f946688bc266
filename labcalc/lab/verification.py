"""Checking the audit trail's chain, and the records against what the trail says of them."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from django.db import connection, models

from labcalc.lab import audit
from labcalc.lab.models import AuditEntry
from labcalc.lab.protection import append_only_models, unprotected_tables

Row = TypeVar("Row", bound=models.Model)
BATCH = 100  # rows in memory at once; some hold a PDF


def database_damage(editable: Iterable[type[models.Model]]) -> Iterator[str]:
    """What is wrong with the chain, the permanent records and the `editable` ones, as sentences."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA quick_check")
            yield from (f"The database file is damaged: {line}" for (line,) in cursor.fetchall() if line != "ok")
    yield from (f"The table {table} is not protected against changes." for table in unprotected_tables())
    yield from _chain_damage()
    for model in (*append_only_models(), *editable):
        if model is not AuditEntry:
            yield from _record_damage(model)


def readable(rows: "models.QuerySet[Row]") -> Iterator[tuple[int, Row | None]]:
    """(key, row) in order. None stands for a row whose stored text no longer parses."""
    for keys in _batches(rows.order_by("pk").values_list("pk", flat=True)):
        found = _load(rows, keys)
        yield from ((key, found.get(key)) for key in keys)


def _batches(keys: Iterable[int]) -> Iterator[list[int]]:
    every = list(keys)
    return (every[start : start + BATCH] for start in range(0, len(every), BATCH))


def _load(rows: "models.QuerySet[Row]", keys: list[int]) -> dict[int, Row]:
    try:
        return rows.in_bulk(keys)
    except (ValueError, TypeError):
        return {} if len(keys) == 1 else {pk: row for key in keys for pk, row in _load(rows, [key]).items()}


def _chain_damage() -> Iterator[str]:
    expected = 1
    previous: str | None = ""  # None after a break, where the next hash cannot be checked
    for number, entry in readable(AuditEntry.objects.all()):
        if number == expected + 1:
            yield f"Audit entry {expected} is missing."
        elif number != expected:
            yield f"Audit entries {expected} to {number - 1} are missing."
        elif entry and previous is not None and entry.hash != audit.entry_hash(entry, previous):
            yield f"Audit entry {number} ({entry.action}: {entry.label}) does not match its hash."
        if entry is None:
            yield f"Audit entry {number} cannot be read."
        expected, previous = number + 1, entry.hash if entry else None


def _record_damage(model: type[models.Model]) -> Iterator[str]:
    kind = str(model._meta.verbose_name).capitalize()
    entries = AuditEntry.objects.filter(model=model._meta.label_lower)
    keys = {*entries.values_list("row_id", flat=True), *model._base_manager.values_list("pk", flat=True)}
    for batch in _batches(sorted(keys)):
        findings = _compare(model, entries, batch)
        if findings:
            with audit.writing():  # once more, in case a colleague saved between the two reads
                findings = _compare(model, entries, batch)
        yield from (f"{kind} {finding}" for finding in findings)


def _compare(model: type[models.Model], entries: "models.QuerySet[AuditEntry]", keys: list[int]) -> list[str]:
    states: dict[int, dict[str, Any]] = {}
    labels = {}
    for _, entry in readable(entries.filter(row_id__in=keys)):
        if entry and entry.action == "deleted":
            states.pop(entry.row_id, None)
        elif entry:
            states.setdefault(entry.row_id, {}).update({name: change[1] for name, change in entry.changes.items()})
            labels[entry.row_id] = entry.label
    present = set(model._base_manager.filter(pk__in=keys).values_list("pk", flat=True))
    rows = _load(model._base_manager.all(), keys)
    findings = []
    for key in keys:
        name = f"“{labels[key]}” (row {key})" if key in labels else f"in row {key}"
        if key not in states:
            findings += [f"{name} is not in the audit trail."] if key in present else []
        elif key not in rows:
            findings.append(f"{name} {'cannot be read' if key in present else 'is missing'}.")
        elif altered := [
            field for field, value in audit.snapshot(rows[key]).items() if states[key].get(field, value) != value
        ]:
            findings.append(f"{name} differs from the audit trail in: {', '.join(altered)}.")
    return findings
