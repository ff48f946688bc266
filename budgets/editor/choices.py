"""What the editor offers to pick from. A lab may have thousands of each, so the lists are searched."""

from collections.abc import Callable, Iterable
from typing import Any

from django.db.models import Max
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format

from budgets.editor.sheet import show_part
from budgets.models import Budget, Instrument, StandardValue
from labcalc.lab.search import fold, matching

SHOWN = 40
Choice = dict[str, Any]


def instruments(query: str, mark: str) -> Iterable[Choice]:
    for item in matching(Instrument.objects.filter(is_retired=False), query).select_related("customer")[: SHOWN + 1]:
        details = (f"{item.maker} {item.model}".strip(), item.range, item.customer)
        yield {"id": item.pk, "label": str(item), "detail": " · ".join(str(text) for text in details if text)}


def budgets(query: str, mark: str) -> Iterable[Choice]:
    newest = matching(Budget.objects.all(), query).values_list("pk", flat=True)[: SHOWN + 1]
    rows = Budget.objects.filter(pk__in=list(newest)).select_related("instrument").annotate(last=Max("revisions"))
    for item in rows.order_by("-updated_at"):
        details = (item.instrument, date_format(timezone.localdate(item.updated_at)))
        yield {
            "label": item.title,
            "detail": " · ".join(str(text) for text in details if text),
            "address": f"{reverse('budget-new')}?copy={item.last}",
        }


def standards(query: str, mark: str) -> Iterable[Choice]:
    """The values on each standard's certificates that are valid today, or else on its last one."""
    today, words = timezone.localdate(), fold(query).split()
    rows = StandardValue.objects.filter(
        certificate__correction=None, certificate__standard__is_standard=True, certificate__standard__is_retired=False
    ).select_related("certificate__standard")
    latest: dict[int, int] = {}
    order = (
        "certificate__standard__name",
        "certificate__standard",
        "-certificate__calibrated_on",
        "-certificate",
        "pk",
    )
    for value in rows.order_by(*order).iterator():
        certificate, standard = value.certificate, value.certificate.standard
        is_latest = latest.setdefault(standard.pk, certificate.pk) == certificate.pk
        text = f"{standard.search_text} {fold(f'{value.label} {value.value_text} {certificate.number}')}"
        if (is_latest or certificate.covers(today)) and all(word in text for word in words):
            expired = certificate.expires_on < today
            yield {
                "label": f"{standard}: {value.label}",
                "detail": f"{value.value_text}, U = {value.U} (k = {value.k:g}) · {certificate.number}, "
                f"{'expired on' if expired else 'valid until'} {date_format(certificate.expires_on)}",
                "flag": "Expired" if expired else "",
                "input": show_part(value.as_input(), mark),
            }


LISTS: dict[str, Callable[[str, str], Iterable[Choice]]] = {
    "instruments": instruments,
    "budgets": budgets,
    "standards": standards,
}
