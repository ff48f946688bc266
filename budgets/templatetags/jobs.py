from typing import Any

from django import template

from budgets.jobs import display, progress_of
from budgets.models import Job

register = template.Library()


@register.inclusion_tag("jobs/figures.html")
def job_figures(job: Job) -> dict[str, Any]:
    progress = progress_of(job)
    return display.figures(progress) if progress else {}
