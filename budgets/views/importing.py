"""The server's side of the import step, for any view that takes a table. static/js/importing.js is the other side."""

import hashlib
from collections.abc import Callable
from typing import Any

from django.http import JsonResponse

from budgets.models import ColumnMapping
from labcalc.engine.errors import BudgetError
from labcalc.formats import ImportStep, Options, TableKind
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.display import sheet_display
from labcalc.lab import audit
from labcalc.lab.access import Request
from labcalc.lab.http import sent_table
from labcalc.lab.models import User


def import_answer(
    request: Request,
    kind: TableKind,
    use: Callable[[ImportStep], dict[str, Any]],
    sent: tuple[bytes | str, str] | None = None,
) -> JsonResponse:
    """The sheet as it was understood, with the result of `use` or else a refusal or a question. The status is 200."""
    step = ImportStep(kind, saved=saved_roles)
    answer: dict[str, Any]
    try:
        step.options = Options.from_mapping(request.POST)
        step.open(*(sent or sent_table(request)))
        answer = {"result": use(step)}
        if request.POST.get("mapping") == "save":
            _save_mapping(step, request.user)
    except BudgetError as error:
        answer = error.to_dict()
    if request.POST.get("mapping") == "forget" and step.has_saved_roles:
        _forget_mapping(step, request.user)
    return JsonResponse(answer | {"sheet": sheet_display(step, answer.get("errors") or [])})


def saved_roles(kind: TableKind, block: Block) -> list[str] | None:
    """A role that the kind no longer has makes the whole mapping void."""
    mapping = ColumnMapping.objects.filter(**_key(kind, block)).first() if block.head else None
    if not mapping or not set(roles := mapping.roles.split("\n")) <= {"", *kind.roles}:
        return None
    return ([""] * block.columns.start + roles + [""] * len(block.headings))[: len(block.headings)]


def _key(kind: TableKind, block: Block) -> dict[str, str]:
    """The layout is the same wherever the table stands and whatever its units. U(x) is not u(x)."""
    names = [found.name + "U" * found.text.startswith("U") for found in block.headings[block.columns.start :]]
    return {"kind": kind.name[:200], "layout": hashlib.sha256("\n".join(names).rstrip().encode()).hexdigest()}


def _save_mapping(step: ImportStep, by: User) -> None:
    block = step.block
    if not block.head:
        return
    with audit.writing():
        key = _key(step.kind, block)
        mapping = ColumnMapping.objects.filter(**key).first() or ColumnMapping(**key)
        mapping.headings = "\n".join(found.text for found in block.headings[block.columns.start :]).rstrip()
        mapping.roles = "\n".join(step.roles[block.columns.start :]).rstrip()
        audit.save(mapping, by=by)


def _forget_mapping(step: ImportStep, by: User) -> None:
    with audit.writing():
        for mapping in ColumnMapping.objects.filter(**_key(step.kind, step.block)):
            audit.delete(mapping, by=by)
