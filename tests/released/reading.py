"""Opens every record of an installation as a person would, goes on working in it, and prints what it found."""

import hashlib
import json

from django.apps import apps
from django.test import Client

from labcalc.cli import start_django


def not_reproduced():
    """What comes out otherwise when it is worked out again, from its seed or from a job's stored counts."""
    from budgets.jobs import job_result
    from budgets.models import JobOutcome
    from labcalc.validation.stored import differences
    from reports.validation.records import recompute

    checks = [check for _, wrong in recompute().differing for check in wrong]
    for outcome in JobOutcome.objects.all():
        checks += differences(outcome.data, job_result(outcome.job).to_dict())
    return [repr(check) for check in checks]


def read():
    from budgets.models import Result
    from labcalc.lab.models import User
    from reports import calibration as work
    from reports.models import Calibration, Certificate
    from reports.verification import damage

    models = [model for app in ("lab", "budgets", "reports") for model in apps.get_app_config(app).get_models()]
    found = {"rows": {model._meta.label: model.objects.count() for model in models}}
    admin = User.objects.get(username="admin")
    client = Client(headers={"Host": "localhost"})
    client.force_login(admin, backend="django.contrib.auth.backends.ModelBackend")

    def get(url):
        response = client.get(url)
        assert response.status_code == 200, url
        return response.content

    for model in (model for model in models if hasattr(model, "get_absolute_url")):
        for record in model.objects.all():
            get(record.get_absolute_url())
    for number in range(1, found["rows"]["lab.AuditEntry"] // 50 + 2):
        get(f"/audit/?page={number}")
    found["results"] = list(Result.objects.order_by("pk").values_list("statement", flat=True))
    found["certificates"] = {
        each.number: {
            "status": each.status,
            "pdf": hashlib.sha256(get(f"/certificates/{each.pk}/pdf/")).hexdigest(),
            "xml": hashlib.sha256(get(f"/certificates/{each.pk}/dcc/")).hexdigest(),
            "checks": each.sha256.encode() in get(f"/check/{each.token}/"),
        }
        for each in Certificate.objects.all()
    }
    for unfinished in Calibration.objects.filter(status__in=["draft", "submitted", "returned"]):
        get(f"/calibrations/{unfinished.pk}/edit/")
    correction = work.amend(Certificate.objects.valid().first(), by=admin, reason="The work goes on")
    found["corrected points"] = len(work.content_of(correction.latest).points)
    return found | {"damage": damage(), "not reproduced": not_reproduced()}


if __name__ == "__main__":
    start_django()
    from labcalc.lab.database import migrate

    migrate()
    print(json.dumps(read()))
