"""Twenty people who edit and issue at once over HTTP, while a large simulation runs."""

import json
import statistics
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from urllib.parse import urlencode
from urllib.request import Request

from django.test import Client

from benchmarks.long_history import POINTS
from budgets import jobs
from budgets.editor.sheet import to_sheet
from budgets.models import Job
from labcalc.lab import accounts
from labcalc.lab.models import User
from reports.models import Certificate
from tests.support import calibrations
from tests.support.people import add_person
from tests.support.processes import Installation

PEOPLE, ROUNDS = 20, 3
CSRF = "c" * 32


class Visitor:
    """A signed-in person. Any answer but a success raises."""

    def __init__(self, lab: Installation, person: User) -> None:
        client = Client()
        client.force_login(person, backend="django.contrib.auth.backends.ModelBackend")
        self.lab, self.client = lab, client
        self.headers = {
            "Cookie": f"sessionid={client.cookies['sessionid'].value}; csrftoken={CSRF}",
            "X-CSRFToken": CSRF,
            "Authorization": f"Bearer {accounts.make_token(person, label='benchmark', by=None)}",
        }
        self.waits: dict[str, list[float]] = defaultdict(list)

    def ask(self, step: str, path: str, body: str | None = None) -> str:
        start = time.perf_counter()
        with self.lab.open(Request(self.lab.url + path, body and body.encode(), self.headers), 600) as response:
            text = response.read().decode()
        self.waits[step].append(time.perf_counter() - start)
        assert "/sign-in/" not in response.url
        return text


def crowd(lab: Installation, model: Certificate) -> dict[str, str]:
    visitors = [Visitor(lab, add_person("approver", f"person{n}")) for n in range(PEOPLE)]
    shared = calibrations.add_budget(model.approved_by).budget
    huge = calibrations.MICROMETER | {"monte_carlo": {"trials": 10**9}}
    simulations = [jobs.submit(huge, by=model.approved_by) for _ in range(8)]
    sheet = calibrations.sheet_for(model.revision.budget_revision, model.instrument, POINTS)
    readings = sheet | {"instrument": model.instrument_id, "budget": model.revision.budget_revision.budget_id}

    def work(n: int) -> None:
        me, colleague = visitors[n], visitors[(n + 1) % PEOPLE]
        for turn in range(ROUNDS):
            _edit(me, shared.pk, f"{n}.{turn}")
            made = json.loads(me.ask("Enter 10 points", "/api/calibrations", json.dumps(readings)))["id"]
            me.ask("Submit", f"/calibrations/{made}/submit/", urlencode({"revision": 1}))
            me.ask("Open a list", "/certificates/")
            colleague.ask("Approve and issue", f"/calibrations/{made}/issue/", urlencode({"revision": 1}))

    start = time.perf_counter()
    with ThreadPoolExecutor(PEOPLE) as pool:
        list(pool.map(work, range(PEOPLE)))
    seconds = time.perf_counter() - start

    assert Job.objects.filter(status=Job.Status.RUNNING).exists(), "the simulations ended before the people did"
    for job in simulations:
        jobs.cancel(job, by=model.approved_by)
    marks = shared.revisions.filter(number__gt=1).values_list("reason", flat=True)
    assert sorted(marks) == sorted(f"{n}.{turn}" for n in range(PEOPLE) for turn in range(ROUNDS))
    counts = Certificate.objects.filter(series=model.series).values_list("count", flat=True)
    assert sorted(counts) == list(range(1, PEOPLE * ROUNDS + 2))

    figures = {"All of it": f"{seconds:.0f} s", "Errors, lost writes, gaps in the numbers": "0"}
    for step in visitors[0].waits:
        waits = [wait for visitor in visitors for wait in visitor.waits[step]]
        figures[f"{step}: median, longest"] = f"{statistics.median(waits):.1f} s, {max(waits):.1f} s"
    return figures


def _edit(visitor: Visitor, budget: int, mark: str) -> None:
    """All edit one budget, so most saves meet a colleague's and are sent again."""
    sheet = to_sheet(calibrations.MICROMETER | {"description": mark}, ".")
    change: dict[str, Any] = {"sheet": sheet, "budget": budget, "base": 1, "reason": mark}
    while "saved" not in (answer := json.loads(visitor.ask("Save", "/budgets/editor/save/", json.dumps(change)))):
        change["base"] = answer["conflict"]["latest"]
