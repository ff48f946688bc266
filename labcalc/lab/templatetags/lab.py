from datetime import date, timedelta
from typing import Any

from django import template
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.http import urlencode

from labcalc.lab import audit, numbering
from labcalc.lab.backup.status import BackupStatus
from labcalc.lab.models import User

DUE_SOON = timedelta(days=45)
_STATUS_TONES = {
    **dict.fromkeys(("valid", "issued", "done"), "good"),
    **dict.fromkeys(("replaced", "returned", "cancelled"), "warn"),
    **dict.fromkeys(("withdrawn", "failed"), "bad"),
}

register = template.Library()


@register.filter
def trail_url(record: models.Model) -> str:
    return f"{reverse('audit')}?{urlencode({'record': audit.record_key(record)})}"


@register.filter
def status_badge(record: Any) -> str:
    """Of a calibration, a certificate or a job."""
    classes = f"badge {_STATUS_TONES.get(record.status, '')}".strip()
    return format_html('<span class="{}">{}</span>', classes, record.Status(record.status).label)


@register.simple_tag(takes_context=True)
def nav_link(context: Any, label: str, href: str, *also: str, exact: bool = False) -> str:
    """A link that is marked as current on its own pages, and on those under the prefixes in `also`."""
    path = context["request"].path
    current = path == href if exact else path.startswith((href, *also))
    return format_html('<a href="{}" aria-current="{}">{}</a>', href, "page" if current else "false", label)


@register.inclusion_tag("lab/notices.html")
def server_notices(user: User) -> dict[str, Any]:
    """What somebody has to see to, for the home page."""
    return {
        "backup": BackupStatus.read().warnings() if user.is_admin else [],
        "restored": user.can_approve and numbering.unsettled_restore(),
        "is_admin": user.is_admin,
    }


@register.inclusion_tag("parts/due.html")
def due(day: date | None, past: str = "Overdue") -> dict[str, Any]:
    """A date, flagged when it is near or has passed."""
    days = (day - timezone.localdate()).days if day else None
    return {"day": day, "days": days, "past": past, "near": days is not None and days <= DUE_SOON.days}
