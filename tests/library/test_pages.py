import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import html

from budgets.models import StoredProcedure
from labcalc.cli import main
from labcalc.procedures.shipped import shipped
from tests.api.conftest import Script


def text_of(response):
    assert response.status_code == 200
    return " ".join(html.fromstring(response.text).get_element_by_id("main").text_content().split())


def formulas(part):
    if isinstance(part, dict):
        yield from (x for key, x in part.items() if x and key in ("formula", "holds", "when", "at", "least_U"))
        part = list(part.values())
    if isinstance(part, list | tuple):
        for each in part:
            yield from formulas(each)
    elif isinstance(part, str) and part.startswith("="):
        yield part[1:]


@pytest.mark.parametrize("name", shipped())
def test_a_page_shows_every_formula_and_the_trial_as_printed(name, viewer, client_for):
    text = text_of(client_for(viewer).get(f"/procedures/shipped/{name}/"))
    assert [x for x in formulas(shipped()[name].procedure.model_dump()) if x not in text] == []
    assert "The trial as a certificate prints it" in text
    assert "Budget of" in text
    assert "<math" not in text


def test_a_procedure_that_was_added_is_not_offered_again(technician, client_for):
    client = client_for(technician)
    client.post("/procedures/shipped/pipette/")
    page = client.get("/procedures/").text
    assert "Add to the lab: Piston pipettes" not in page
    assert "Add to the lab: Callipers" in page


def test_from_the_shipped_list_to_a_procedure_in_force(technician, approver, client_for):
    author, second = client_for(technician), client_for(approver)
    for _ in range(2):
        author.post("/procedures/shipped/micrometer/")
    first, again = StoredProcedure.objects.all()
    assert (first.number, again.number) == ("P-MICROMETER", "P-MICROMETER-2")
    assert "Procedures that await approval" in text_of(second.get("/"))
    assert "await approval" not in text_of(author.get("/"))
    assert "P-MICROMETER-2" in text_of(author.get("/search/?q=outside"))

    page = text_of(second.get(first.get_absolute_url(), {"row": "screw:3"}))
    assert "Budget of e in row 4" in page
    assert "20.0002" in page  # the published example's gauge block
    approved = second.post(f"/procedures/{first.pk}/revisions/1/approve/", {"comment": "By hand"}, follow=True)
    assert "Approved by Example Approver" in text_of(approved)
    for state, wanted in (("in_force", first), ("awaiting", again)):
        assert list(second.get("/procedures/", {"state": state}).context["page"]) == [wanted]

    assert "Give the reason" in text_of(second.post(f"/procedures/{first.pk}/retire/", follow=True))
    assert "Retired" in text_of(second.post(f"/procedures/{first.pk}/retire/", {"reason": "Old"}, follow=True))


def test_an_approval_is_of_the_revision_that_was_seen(save, micrometer, in_force, approver, client_for):
    for method in ("Seen", "Unseen"):
        micrometer["procedure"]["method"] = method
        save(micrometer, in_force)
    page = text_of(client_for(approver).post(f"/procedures/{in_force.pk}/revisions/2/approve/", {"comment": "Fine"}))
    assert "It was not approved" in page
    assert "Changes since revision 1" in page
    assert in_force.in_force.number == 1


def test_an_export_is_read_by_the_command_and_imported_unapproved(in_force, technician, client_for, tmp_path, capsys):
    client = client_for(technician)
    data = client.get(f"/procedures/{in_force.pk}/revisions/1/export/").content
    (file := tmp_path / "exported.json").write_bytes(data)
    assert main(["calibrate", str(file), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["sections"][1]["rows"][3]["value"] == pytest.approx(0.8)

    client.post("/procedures/import/", {"file": SimpleUploadedFile("a.json", data)})
    new = StoredProcedure.objects.latest("pk")
    assert (new.number, new.in_force) == ("P-MICROMETER-2", None)
    assert new.latest.worksheet.procedure.sections == in_force.latest.worksheet.procedure.sections

    other = data.replace(b"P-MICROMETER", b"THEIRS").replace(b"Direct", b"Their")
    client.post("/procedures/import/", {"file": SimpleUploadedFile("b.json", other), "procedure": in_force.pk})
    assert (in_force.latest.number, in_force.in_force.number) == (2, 1)
    assert in_force.latest.worksheet.procedure.number == "P-MICROMETER"
    changes = text_of(client.get(f"/procedures/{in_force.pk}/compare/"))
    assert "Imported from b.json" in changes
    assert "Their measurement" in changes


@pytest.mark.parametrize(
    ("budget", "cause"),
    [
        ({"inputs": 5}, "its inputs cannot be read"),
        ({"inputs": [{"name": "x", "sources": [{}]}]}, "its inputs cannot be read"),
        ({"coverage": {"k": float("nan")}}, "finite"),
        ({"model": ["e = \ud800"]}, "not text"),
    ],
)
def test_a_file_whose_budget_cannot_be_shown_is_refused(budget, cause, micrometer, technician, client_for):
    micrometer["procedure"]["sections"][1]["budget"] |= budget
    file = SimpleUploadedFile("a.json", json.dumps(micrometer).encode())
    assert cause in text_of(client_for(technician).post("/procedures/import/", {"file": file}))
    assert not StoredProcedure.objects.exists()


def test_the_api_gives_the_revision_in_force(save, micrometer, in_force, technician):
    script = Script(technician)
    micrometer["procedure"]["method"] = "Not approved yet"
    save(micrometer, in_force)
    [listed] = script.get("/api/procedures?number=P-MICROMETER").json()["items"]
    record = script.get(f"/api/procedures/{listed['id']}").json()
    assert (record["revision"], record["latest_revision"], record["approved_by"]) == (1, 2, "Example Approver")
    assert record["document"]["method"].startswith("Direct measurement")

    assert script.post("/api/procedures", micrometer).json()["errors"][0]["path"] == "procedure.number"
    micrometer["procedure"]["number"] = "P-2"
    made = script.post("/api/procedures", micrometer)
    assert (made.status_code, made.json()["revision"], made.json()["document"]) == (201, None, None)
