"""Checking the audit trail's chain, and the records against what the trail says of them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from django.apps import apps
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader

from labcalc.lab import audit
from labcalc.lab.models import OWN_APPS, AuditEntry, EarlierCredential, User
from labcalc.lab.protection import unprotected_tables

Row = TypeVar("Row", bound=models.Model)
BATCH = 100  # rows in memory at once; some hold a PDF


def database_damage() -> Iterator[str]:
    """What is wrong with the chain and the records, as sentences. It works on the schema of any version.

    Every model is compared with the trail, unless it says `audited = False` or lists a field in `unaudited_fields`.
    """
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA quick_check")
            yield from (f"The database file is damaged: {line}" for (line,) in cursor.fetchall() if line != "ok")
    yield from (f"The table {table} is not protected against changes." for table in unprotected_tables())
    yield from _chain_damage()
    loader = MigrationLoader(connection)
    applied = [key for key in loader.applied_migrations if key in loader.graph.nodes]
    stored = {model._meta.label_lower: model for model in loader.project_state(applied).apps.get_models()}
    earlier = stored.get(EarlierCredential._meta.label_lower)
    credentials = dict(earlier._base_manager.values_list("record", "fingerprint")) if earlier else {}
    for model in (model for app in OWN_APPS for model in apps.get_app_config(app).get_models()):
        if model is not AuditEntry and getattr(model, "audited", True) and model._meta.label_lower in stored:
            unaudited = getattr(model, "unaudited_fields", ())
            yield from _record_damage(stored[model._meta.label_lower], unaudited, credentials)
    yield from _shared_password_hashes()


def _shared_password_hashes() -> Iterator[str]:
    """Each hash has its own random salt, so two are equal only if one was copied."""
    names = defaultdict(list)
    for name, password in User.objects.exclude(password="").order_by("pk").values_list("username", "password"):
        names[password].append(name)
    yield from (f"The same password hash is stored for {' and '.join(each)}." for each in names.values() if each[1:])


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


def _record_damage(model: type[models.Model], unaudited: Iterable[str], credentials: dict[str, str]) -> Iterator[str]:
    kind, label = str(model._meta.verbose_name).capitalize(), model._meta.label_lower
    entries = AuditEntry.objects.filter(model=label)

    def altered(row: models.Model, state: dict[str, Any]) -> list[str]:
        found = {field: value for field, value in audit.snapshot(row).items() if field not in unaudited}
        if f"{label}:{row.pk}" in credentials:
            state = dict.fromkeys(audit.CREDENTIALS, credentials[f"{label}:{row.pk}"]) | state
        # The trail does not know a field that a migration added later.
        return [field for field, value in found.items() if state.get(field, value) != value]

    keys = {*entries.values_list("row_id", flat=True), *model._base_manager.values_list("pk", flat=True)}
    for batch in _batches(sorted(keys)):
        findings = _compare(model, entries, batch, altered)
        if findings:
            with audit.writing():  # once more, in case a colleague saved between the two reads
                findings = _compare(model, entries, batch, altered)
        yield from (f"{kind} {finding}" for finding in findings)


def _compare(
    model: type[models.Model],
    entries: "models.QuerySet[AuditEntry]",
    keys: list[int],
    altered: Callable[[models.Model, dict[str, Any]], list[str]],
) -> list[str]:
    states: dict[int, dict[str, Any]] = {}
    labels = {}
    for _, entry in readable(entries.filter(row_id__in=keys)):
        if entry and entry.action == "deleted":
            states.pop(entry.row_id, None)
        elif entry and entry.changes:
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
        elif fields := altered(rows[key], states[key]):
            findings.append(f"{name} differs from the audit trail in: {', '.join(fields)}.")
    return findings
