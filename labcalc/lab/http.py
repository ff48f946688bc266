"""Small helpers that views share."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from datetime import datetime
from functools import wraps
from itertools import chain, islice
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.http import content_disposition_header

from labcalc.formats import MAX_FILE_BYTES
from labcalc.formats.export import safe_csv
from labcalc.lab import audit
from labcalc.lab.models import LabProfile
from labcalc.lab.rendering import RenderingFailed

PAGE_SIZE = 50
MOST_EXPORTED = 200_000  # rows of a list


def writes_on_post(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Run a quick form view's POST as one audited write, so that what it reads still holds when it saves."""

    @wraps(view)
    def wrapper(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with audit.writing() if request.method == "POST" else nullcontext():
            return view(request, *args, **kwargs)

    return wrapper


def chosen(rows: QuerySet[Any], key: str | None) -> Any:
    """The record whose id a request gives, or None if it gives none."""
    if not key:
        return None
    if not (key.isascii() and key.isdigit() and len(key) < 19):
        raise Http404
    return get_object_or_404(rows, pk=key)


def sent_table(request: HttpRequest) -> tuple[bytes | str, str]:
    """An uploaded file and its name, or else pasted text. A reader refuses what is too large."""
    if upload := request.FILES.get("file"):
        return upload.read(MAX_FILE_BYTES + 1), upload.name or ""
    return request.POST.get("text", ""), ""


def download(content: bytes | str, name: str, content_type: str, *, inline: bool = False) -> HttpResponse:
    """A file whose name may hold users' text."""
    stem, _, extension = name.rpartition(".")
    safe = re.sub(r"[^\w.()-]+", "-", stem).strip("-.")[:100] or "labcalc"
    response = HttpResponse(content, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(not inline, f"{safe}.{extension}") or ""
    return response


def moment(at: datetime) -> str:
    """In the lab's time, as the pages show it."""
    return f"{timezone.localtime(at):%Y-%m-%d %H:%M}"


def csv_download(name: str, headings: Sequence[str], rows: Iterable[Iterable[object]]) -> HttpResponse:
    """A list as a CSV file that the lab's Excel opens."""
    rows = list(islice(rows, MOST_EXPORTED + 1))
    if len(rows) > MOST_EXPORTED:
        raise RenderingFailed(f"An export may have {MOST_EXPORTED:,} rows at most. Narrow the list with a filter.", 422)
    cells = ([moment(cell) if isinstance(cell, datetime) else cell for cell in row] for row in rows)
    content = safe_csv(chain([headings], cells), LabProfile.current().decimal_mark)
    return download(content, f"{name}.csv", "text/csv; charset=utf-8")


def wants_csv(request: HttpRequest) -> bool:
    return request.GET.get("format") == "csv"


def page_of(request: HttpRequest, rows: Any) -> Page:
    """The page that `?page=` asks for; parts/pages.html shows its links."""
    return Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))


def public_url(request: HttpRequest, path: str) -> str:
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def is_local(url: str) -> bool:
    """Whether an address leads here only from the server's own computer."""
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")
