"""Reading the audit trail, whole or for one record."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.http import HttpResponse
from django.shortcuts import render

from labcalc.lab.access import Request, allow
from labcalc.lab.audit import CREDENTIALS
from labcalc.lab.http import page_of
from labcalc.lab.models import AuditEntry, Role


@allow(Role.VIEWER)
def trail(request: Request) -> HttpResponse:
    record = request.GET.get("record", "").replace("\0", "")
    page = page_of(request, AuditEntry.objects.filter(record=record) if record else AuditEntry.objects.all())
    names: dict[tuple[Any, Any], str] = {}
    entries = [
        {
            "entry": entry,
            "kind": apps.get_model(entry.model)._meta.verbose_name,
            "changes": list(_changes(entry, names)),
            "is_new": all(before is None for before, _ in entry.changes.values()) and entry.action != "changed",
        }
        for entry in page
    ]
    return render(request, "lab/trail.html", {"page": page, "entries": entries, "record": _record(record, page)})


def _record(key: str, page: Any) -> Any:
    if not key or not page:
        return None
    model, _, pk = key.partition(":")
    return apps.get_model(model)._base_manager.filter(pk=pk).first()


def _changes(entry: AuditEntry, names: dict[tuple[Any, Any], str]) -> Iterator[tuple[str, str, str]]:
    for name, (before, after) in entry.changes.items():
        if name in CREDENTIALS:
            continue
        try:
            field: Any = apps.get_model(entry.model)._meta.get_field(name)
        except FieldDoesNotExist:
            yield name.replace("_", " "), _shown(before), _shown(after)
            continue
        if name == "updated_at":  # the entry's own time says it
            continue
        if before in (None, "") and (after in (None, "") or after is False or name.endswith("_at")):
            continue
        if field.is_relation:
            before, after = (_name(field.related_model, pk, names) for pk in (before, after))
        yield str(field.verbose_name), _shown(before), _shown(after)


def _name(model: Any, pk: int | None, names: dict[tuple[Any, Any], str]) -> str | None:
    if pk is not None and (model, pk) not in names:
        names[model, pk] = str(model._base_manager.filter(pk=pk).first() or f"no. {pk}")
    return names.get((model, pk))


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str) and value.startswith("sha256:") and len(value) == len("sha256:") + 64:
        return f"SHA-256 {value[7:19]}…"
    return "" if value is None else str(value)
