"""The editor's requests, without a browser."""

from copy import deepcopy

import pytest
from django.urls import reverse
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from budgets.editor.sheet import to_sheet
from budgets.models import Budget, Instrument, Revision
from budgets.revisions import save_revision
from labcalc.lab import audit
from tests.editor.documents import EVERY_FIELD, MICROMETER


@pytest.fixture
def client(client_for, technician):
    return client_for(technician)


@pytest.fixture
def send(client):
    def send(name, sheet, **more):
        response = client.post(reverse(f"budget-{name}"), {"sheet": sheet, **more}, content_type="application/json")
        assert response.status_code == 200
        return response.json()

    return send


@pytest.fixture
def sheet():
    return to_sheet(deepcopy(MICROMETER), ".")


def messages(answer, key="errors"):
    return {item["path"]: item["message"] for item in answer[key]}


def test_an_unreadable_cell_gives_one_fault_and_no_result(send, sheet):
    sheet["coverage"] = {"p": "most"}  # without it the rest is a valid budget
    sheet["inputs"][2]["sources"][0]["k"] = "two"
    answer = send("preview", sheet)
    assert messages(answer) == {
        "inputs[2].sources[0].k": "“two” is not a number.",
        "coverage.p": "“most” is not a number.",
    }
    sheet["inputs"][2]["sources"][0]["k"] = "2"
    assert "result" not in send("preview", sheet)
    assert list(messages(send("save", sheet))) == ["coverage.p"]
    assert not Budget.objects.exists()


def test_faults_use_the_editors_words_and_lines(send, sheet):
    sheet["model"] = ["", "e = l +"]
    sheet["inputs"][3]["sources"][0]["half_width"] = "-1"
    found = messages(send("preview", sheet))
    assert found["inputs[3].sources[0].half_width"] == "The half-width cannot be negative, and is -1."
    assert "cannot be read" in found["model[1]"]


def test_complete_inputs_show_their_figures_while_others_are_not(send, sheet):
    sheet["inputs"][3]["value"] = ""
    assert send("preview", sheet)["facts"]["inputs[0].sources[0]"]["u"] == "0.00032 mm"  # √(5e-7/5)


def _leaves(part):
    for key, value in part.items() if isinstance(part, dict) else enumerate(part):
        yield from _leaves(value) if isinstance(value, dict | list) else [(part, key)]


NASTY = [
    "",
    " ",
    "0",
    "-1",
    "1e400",
    "1e99",
    "1e-320",
    "nan",
    "\0",
    "\ud800",
    "9" * 5000,
    "1 °C",
    "5 %",
    "a",
    "y=",
    "1;",
]


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data())
@pytest.mark.slow
def test_no_text_in_any_cell_breaks_the_answer(send, data):
    sheet = to_sheet(deepcopy(EVERY_FIELD), ".")
    cells = [(p, key) for p, key in _leaves(sheet) if isinstance(p[key], str) and key not in ("marks", "kind", "index")]
    part, key = cells[data.draw(st.integers(0, len(cells) - 1))]
    part[key] = data.draw(st.sampled_from(NASTY) | st.text(max_size=8))
    answer = send("preview", sheet)
    assert bool(answer["errors"]) != ("result" in answer)


@pytest.mark.parametrize(
    "body",
    ["", "[]", "{}", '{"sheet": 1}', '{"sheet": {"marks": ".", "model": [1]}}',
     '{"sheet": {"marks": ".", "model": ["y=1"], "inputs": [{"name": 1}]}}',
     '{"sheet": {"marks": ".", "model": ["y=1"], "kept": {"inputs": "[1]"}}}',
     '{"sheet": {"marks": ".", "model": ["y=1"], "kept": {"inputs": "1"}, "inputs": "1"}}'],
)  # fmt: skip
@pytest.mark.parametrize("name", ["budget-preview", "budget-save"])
def test_what_is_no_sheet_is_a_bad_request(client, name, body):
    assert client.post(reverse(name), body, content_type="application/json").status_code == 400


@pytest.mark.parametrize("query", ["copy=x", "copy=99", "instrument=" + "9" * 30, "template=../x", "instrument=²"])
def test_an_unknown_start_is_not_found(client, query):
    assert client.get(f"{reverse('budget-new')}?{query}").status_code == 404


def test_a_later_revision_needs_a_reason_and_its_base(send, sheet, micrometer):
    assert list(messages(send("save", sheet, budget=micrometer.pk, base=1, reason=" "))) == ["reason"]
    assert list(messages(send("save", sheet, budget=micrometer.pk, reason="Why"))) == ["base"]
    assert micrometer.revisions.count() == 1


def test_a_save_whose_answer_was_lost_is_not_made_twice(send, sheet):
    assert send("save", sheet) == send("save", sheet, retry=True)
    sheet["title"] = "Second"
    again = {"budget": Budget.objects.get().pk, "base": 1, "reason": "Why", "retry": True}
    assert send("save", sheet, **again) == send("save", sheet, **again)
    assert Revision.objects.count() == 2
    send("save", sheet, **again | {"base": 2})  # this one had never arrived
    assert Revision.objects.count() == 3


def test_an_instrument_that_somebody_else_chose_is_kept(send, sheet, micrometer, approver):
    instrument = audit.save(Instrument(name="Micrometer"), by=approver)
    save_revision(micrometer, MICROMETER, by=approver, instrument=instrument)
    send("save", sheet, budget=micrometer.pk, base=2, reason="Why", instrument=None)
    assert Budget.objects.get().instrument == instrument
    send("save", sheet, budget=micrometer.pk, base=3, reason="Why", instrument=None, instrument_chosen=True)
    assert Budget.objects.get().instrument is None


def offered(client, query=""):
    return client.get(reverse("budget-choices"), {"of": "standards", "q": query}).json()["choices"]


def test_only_present_values_of_standards_are_offered(client, certify):
    certify("Old", days_left=-400)
    wrong = certify("Wrong", days_left=-5)
    right = certify("Right", days_left=-5, replaces=wrong.certificate)
    assert [(item["input"]["standard"]["id"], item["flag"]) for item in offered(client, "gb-1 20")] == [
        (str(right.pk), "Expired")
    ]
    assert not offered(client, "weight")


def test_a_standards_figures_cannot_be_altered_under_its_name(client, send, sheet, certify):
    certify()
    sheet["inputs"][2] |= offered(client)[0]["input"]
    assert "result" in send("preview", sheet)
    sheet["inputs"][2]["sources"][0]["U"] = "0.01 µm"
    for name in ("preview", "save"):
        assert "does not agree" in messages(send(name, sheet))["inputs[2].standard"]


def test_an_expired_or_superseded_standard_is_pointed_out(client, send, sheet, certify):
    certify(days_left=-1)
    sheet["inputs"][2] |= offered(client)[0]["input"]
    certify("C-2")
    found = [item["message"] for item in send("preview", sheet)["warnings"]]
    assert found[0].startswith("Certificate C-1 expired on")
    assert found[1] == "The standard has a newer certificate, C-2."


@pytest.mark.parametrize("figures", [{"U": "0.1 µm", "k": "2"}, {"u": "0.05 µm"}])
def test_a_typed_certificate_beside_the_standards_own_is_pointed_out(client, send, sheet, certify, figures):
    certify()
    sheet["inputs"][2] |= offered(client)[0]["input"]
    sheet["inputs"][2]["sources"].append({"kind": "normal", **figures})
    assert "Remove this source" in messages(send("preview", sheet), "warnings")["inputs[2].sources[2]"]
