"""Every route, as every role and as nobody. A new route fails here until its role is written down."""

import csv
import io
import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import get_resolver
from lxml import html

from budgets.equipment.attachments import SentFile, attach
from budgets.jobs import submit
from budgets.models import Customer, InstrumentType, StandardState
from labcalc.api import api
from labcalc.lab import accounts, audit
from labcalc.lab.models import LabProfile, Token
from reports.models import Capability
from tests.support import calibrations
from tests.support.people import add_person

pytestmark = pytest.mark.slow

RANKS = ["nobody", "viewer", "technician", "approver", "admin"]
LEAST_ROLE = {
    "nobody": """healthz plotly setup sign-in sign-out choose-password certificate-check
        openapi-json openapi-view api-root""",
    "viewer": """home search audit account change-password revoke-token lab-logo capabilities document-progress
        customers customer instruments instrument standards jobs job job-progress
        instrument-types instrument-type due labels attachment standard-impact
        procedures procedure procedure-revision procedure-compare procedure-export procedure-shipped
        budgets budget budget-compare revision revision-export
        calibrations calibration calibration-revision calibration-point calibration-draft-pdf calibration-worksheet
        certificates certificate certificate-pdf certificate-dcc certificate-archive""",
    "technician": """customer-new customer-edit instrument-new instrument-edit
        standard-new standard-certificate-new standard-certificate-correct standard-state-new standard-state-correct
        instrument-type-new instrument-type-edit instrument-type-points certificate-as-standard
        attachment-new attachment-remove register-import standard-import
        procedure-new procedure-edit procedure-trial procedure-save procedure-standard procedure-import
        budget-new budget-edit budget-preview budget-save budget-choices budget-read-readings budget-read-table
        revision-restore exclude-reading revision-adaptive revision-run job-cancel
        calibration-new calibration-check calibration-read calibration-edit calibration-evaluate
        calibration-several calibration-keep-points calibration-submit calibration-discard certificate-amend""",
    "approver": """calibration-return calibration-issue certificate-withdraw capability-new capability
        capability-import procedure-approve procedure-retire""",
    "admin": """lab-profile lab-seal certificate-numbers people person-new person password-link validation
        validation-pdf""",
}
LEAST_ROLE_TO_POST = {"standard-impact": "approver", "procedure-shipped": "technician"}
ROLE_OF = {name: role for role, names in LEAST_ROLE.items() for name in names.split()}
HOSTILE = '=1+1"\'></textarea></script><img src=x class="injected">{{ 7 }}'


def routes(patterns=None, prefix="/"):
    """(route, name) of all but the API's operations."""
    operations = {each["operationId"] for _, _, each in api_operations()}
    for pattern in patterns or get_resolver().url_patterns:
        if hasattr(pattern, "url_patterns"):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern)) if pattern.url_patterns else ()
        elif pattern.name not in operations:
            yield prefix + str(pattern.pattern), pattern.name


def api_operations():
    paths = api.get_openapi_schema()["paths"]
    return [(path, method, operation) for path in paths for method, operation in paths[path].items()]


@pytest.fixture
def address(db, admin, stand_in_pdf):
    """Fills a route with the keys of real records, whose every name is hostile text."""
    audit.save(LabProfile(name=HOSTILE, address=f"{HOSTILE}\nline", contact=HOSTILE), by=admin, reason=HOSTILE)
    author = add_person("technician", "author")
    author.full_name = author.job_title = HOSTILE
    audit.save(author, by=admin)
    accounts.make_token(author, label=HOSTILE, by=author)
    customer = audit.save(Customer(name=HOSTILE, address=f"{HOSTILE}\nline", contact=HOSTILE), by=author)
    texts = dict.fromkeys(["name", "maker", "model", "serial_number", "asset_number", "resolution", "notes"], HOSTILE)
    instrument = calibrations.add_instrument(author, customer=customer, **texts)
    standard = calibrations.add_instrument(author, customer=None, is_standard=True, **texts)
    block = calibrations.add_standard(author, standard=standard, number=HOSTILE, issuer=HOSTILE)["20 mm"]
    document = calibrations.MICROMETER | {"title": HOSTILE, "description": HOSTILE}
    budget = calibrations.add_budget(author, document, instrument=instrument, lw=block)
    work = {"instrument": instrument, "budget": budget, "method": HOSTILE, "remarks": HOSTILE}
    doubt = {"since": calibrations.day(-1), "doubted_from": calibrations.day(-200), "reason": HOSTILE, "by": admin}
    keys = {
        "/types/": audit.save(InstrumentType(name=HOSTILE, maker=HOSTILE, range=HOSTILE), by=author).pk,
        "/attachments/": attach(instrument, SentFile(HOSTILE, b"notes"), by=author).pk,
        "/tokens/": Token.objects.get().pk,
        "/lab/people/": author.pk,
        "/lab/capabilities/": audit.save(Capability(service=HOSTILE, low="1 V", high="2 V", a="1 mV"), by=admin).pk,
        "/budgets/": budget.budget_id,
        "/jobs/": submit(document, by=author, title=HOSTILE).pk,
        "/customers/": customer.pk,
        "/instruments/": instrument.pk,
        "/standards/": standard.pk,
        "/certificates/": (certificate := calibrations.issued(author, admin, **work)).pk,
        "/calibrations/": calibrations.submitted(author, **work).pk,
    }
    others = {"replaces": block.certificate_id, "kind": "csv", "token": certificate.token}
    others["entry"] = audit.save(StandardState(standard=standard, state="in_use", **doubt), by=admin).pk

    def fill(route):
        pk = next((key for start, key in keys.items() if start in route), 1)
        values = others | {"pk": pk, "id": pk}
        return re.sub(r"[<{](?:\w+:)?(\w+)[>}]", lambda match: str(values.get(match[1], 1)), route)

    fill.standard = standard.get_absolute_url()
    return fill


def is_turned_away(response):
    to_sign_in = response.status_code == 302 and response.url.startswith("/sign-in/?next=")
    return to_sign_in or response.status_code in (401, 403)


def test_each_route_has_its_role_written_down():
    assert {name for _, name in routes()} == set(ROLE_OF)


@pytest.mark.slow
@pytest.mark.parametrize("role", RANKS)
def test_pages_open_to_their_roles_alone(role, address, client_for):
    person = None if role == "nobody" else add_person(role, "visitor")
    for route, name in routes():
        allowed = RANKS.index(role) >= RANKS.index(ROLE_OF[name])
        if name == "revoke-token":  # somebody else's
            allowed = role == "admin"
        for method in ("post",) if name == "revoke-token" else ("get", "post"):
            if (name, method, allowed) == ("validation", "post", True):
                continue  # slow, and tested with the validation
            if method == "post" and name in LEAST_ROLE_TO_POST:
                allowed = RANKS.index(role) >= RANKS.index(LEAST_ROLE_TO_POST[name])
            with transaction.atomic():
                response = getattr(client_for(person) if person else Client(), method)(address(route))
                transaction.set_rollback(True)
            assert is_turned_away(response) != allowed, f"{method} {route}"
            assert response.status_code < 500, f"{method} {route}"


@pytest.mark.parametrize("role", RANKS)
def test_api_operations_open_to_their_roles_alone(role, address, admin, client_for):
    token = "none" if role == "nobody" else accounts.make_token(add_person(role, "script"), label="test", by=None)
    client = client_for(admin, headers={"Authorization": f"Bearer {token}"})  # a session counts for nothing
    for path, method, _ in api_operations():
        least = "viewer" if method == "get" or path == "/api/evaluate" else "technician"
        response = client.generic(method.upper(), address(path), "{}" if method == "post" else "", "application/json")
        assert is_turned_away(response) == (RANKS.index(role) < RANKS.index(least)), f"{method} {path}"


def test_no_number_in_an_address_is_too_large(address, admin, client_for):
    client, failing = client_for(admin, raise_request_exception=False), []
    for route, _ in routes():
        for number in re.findall(r"<int:\w+>", route):
            url = address(route.replace(number, "9" * 30))
            failing += [url] * (max(client.get(url).status_code, client.post(url).status_code) >= 500)
    assert failing == []


def test_a_view_that_declares_no_role_is_closed_even_to_admins(client_for, admin, monkeypatch):
    monkeypatch.delattr("reports.views.history.home.access")
    assert client_for(admin).get("/").status_code == 403


def test_no_page_takes_a_post_without_its_csrf_token(address, admin, client_for):
    client = client_for(admin, enforce_csrf_checks=True)
    for route, _ in routes():
        assert "The form has expired" in client.post(address(route)).text or route.startswith("/api/"), route


def test_on_every_page_scripts_are_files_of_our_own_and_users_text_is_text(address, admin, client_for):
    client, quoting = client_for(admin), 0
    for url in [*(address(route) for route, _ in routes()), address.standard, "/search/?q=injected"]:
        response = client.get(url)
        if not response["Content-Type"].startswith("text/html") or not response.content:
            continue
        assert "script-src 'self';" in response["Content-Security-Policy"] + ";", url
        page = html.fromstring(response.text)
        assert not page.xpath("//*[@class='injected'] | //@*[starts-with(name(), 'on')]"), url
        assert not page.xpath("//script[not(@src) and not(@type='application/json')]"), url
        assert all(link.startswith(("/", "data:")) for link in page.xpath("//@src | //link/@href")), url
        quoting += HOSTILE in page.text_content()
    assert quoting > 25


@pytest.mark.parametrize("kind", ["instruments", "standards", "customers", "budgets", "calibrations", "certificates"])
def test_users_text_is_no_formula_in_an_exported_list(kind, address, admin, client_for):
    text = client_for(admin).get(f"/{kind}/", {"format": "csv"}).content.decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
    assert any(HOSTILE in cell for cell in cells)
    assert not any(cell.startswith("=") for cell in cells)
