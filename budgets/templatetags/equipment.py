from typing import Any

from django import template
from django.db import models
from django.urls import reverse
from django.utils.html import format_html

from budgets.equipment import attachments
from budgets.models import State

register = template.Library()


@register.filter
def attached(record: models.Model) -> Any:
    return attachments.attachments_of(record)


@register.filter
def attach_url(record: models.Model) -> str:
    kind = next(name for name, model in attachments.KINDS.items() if model == record._meta.label_lower)
    return reverse("attachment-new", args=[kind, record.pk])


@register.simple_tag
def attachment_limit() -> str:
    return f"{attachments.MAX_BYTES // 10**6} MB"


@register.filter
def state_badge(state: str) -> str:
    tone = {State.IN_USE: " good", State.QUARANTINED: " bad", State.RETIRED: ""}[State(state)]
    return format_html('<span class="badge{}">{}</span>', tone, State(state).label)
