import json
import random

import pytest

from budgets.models import StoredProcedure
from budgets.procedures.comparison import compare
from budgets.procedures.editing import blank, from_typed, to_typed
from budgets.procedures.trial import run_trial
from labcalc.lab import audit
from labcalc.procedures.shipped import shipped
from reports.models import Capability
from tests.api.test_fuzz import EXAMPLES, places, replaced
from tests.support import calibrations

BUDGET = ("procedure", "sections", 0, "budget")
COLUMNS = ("procedure", "sections", 0, "columns")


@pytest.fixture
def send(technician, client_for):
    client = client_for(technician)

    def send(action, sheet=None, **fields):
        response = client.post(f"/procedures/editor/{action}/", {"sheet": json.dumps(sheet), **fields})
        assert response.status_code == 200
        return response.json()

    send.client = client
    return send


def typed(changes=()):
    sheet = to_typed(blank(), ".")
    for path, value in dict(changes).items():
        sheet = replaced(sheet, path, value)
    return sheet


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("name", shipped())
def test_opening_and_saving_changes_nothing_in_a_procedure(name, mark):
    worksheet = shipped()[name]
    again = from_typed(json.loads(json.dumps(to_typed(worksheet, mark))), mark)
    assert compare(worksheet, again).procedure == []
    assert again.standards == worksheet.standards


@pytest.mark.parametrize(
    ("path", "value", "place", "cause"),
    [
        ((*COLUMNS, 2, "count"), "2.5", "columns[2].count", "Cells"),
        ((*COLUMNS, 2, "unit"), "volt per parsnip", "columns[2].unit", "Unit"),
        ((*COLUMNS, 3, "formula"), "mean(readings", "columns[3].formula", "closing bracket"),
        ((*COLUMNS, 3, "formula"), "indication + 1[V]", "columns[3].formula", "depends on itself"),
        ((*COLUMNS, 3, "formula"), "mean(readings)/(nominal - 10[V])*1[V]", "columns[3].formula", "divide"),
        ((*BUDGET, "model", 0), "e = x_ind - y", "budget.model[0]", "unknown name y"),
        ((*BUDGET, "outputs", 0), {"name": "e", "unit": "kg"}, "budget.outputs[0].unit", "kg"),
        ((*BUDGET, "inputs", 0, "sources", 1, "step"), "=r*r", "budget.inputs[0].sources[1].step", "V"),
        ((*BUDGET, "inputs", 0, "sources", 1, "step"), "=q", "budget.inputs[0].sources[1].step", "q is not known"),
        ((*BUDGET, "inputs", 0, "sources", 1, "step"), "", "budget.inputs[0].sources[1].step", "missing"),
        ((*BUDGET, "inputs", 1, "value"), "=readings", "budget.inputs[1].value", "not a list"),
        ((*BUDGET, "inputs", 1, "sources", 0, "of"), "nominal", "budget.inputs[1].sources[0].of", "standard's column"),
    ],
)
def test_a_fault_is_reported_at_its_field(path, value, place, cause, send):
    faults = send("trial", typed({path: value}))["faults"]
    assert {fault["path"] for fault in faults} == {f"procedure.sections[0].{place}"}
    assert cause in faults[0]["message"]


def test_an_input_that_no_equation_uses_is_pointed_out(send):
    [warning] = send("trial", typed({(*BUDGET, "model", 0): "e = x_ind"}))["warnings"][:1]
    assert (warning["path"], warning["code"]) == ("procedure.sections[0].budget.inputs[1].name", "unused_input")


def test_a_standard_whose_uncertainty_is_left_out_is_pointed_out(send):
    [warning] = send("trial", typed({(*BUDGET, "inputs", 1, "sources"): []}))["warnings"]
    assert (warning["path"], warning["code"]) == ("procedure.sections[0].columns[1].standard", "unused_standard")


@pytest.mark.parametrize("name", shipped())
def test_a_shipped_procedure_gets_no_warning(name):
    trial = run_trial(shipped()[name])
    assert trial.faults + trial.warnings == []


def test_a_trial_shortens_a_long_simulation_and_says_so(send):
    budget = typed()["procedure"]["sections"][0]["budget"]
    long = budget | {"coverage": {"method": "monte_carlo"}, "monte_carlo": {"trials": "1000000000"}}
    assert "A trial draws 50000 Monte Carlo values" in send("trial", typed({BUDGET: long}))["printed"]


def test_the_readings_of_a_column_that_became_a_formula_are_no_fault(send):
    assert send("trial", typed({(*COLUMNS, 2, "kind"): "formula", (*COLUMNS, 2, "formula"): "nominal"}))["faults"] == []


def test_the_trial_is_held_to_the_cmc_of_the_service_that_a_section_names(send, admin):
    audit.save(Capability(service="DC voltage", low="0 V", high="100 V", a="0.5 V"), by=admin)
    assert "± 0.50" not in json.dumps(send("trial", typed())["live"], ensure_ascii=False)
    named = typed({("procedure", "sections", 0, "service"): "DC voltage"})
    assert "± 0.50" in json.dumps(send("trial", named)["live"], ensure_ascii=False)


def test_one_of_the_labs_standards_serves_in_the_trial(send, technician):
    standard = calibrations.add_instrument(technician, customer=None, is_standard=True)
    calibrations.add_standard(technician, standard=standard)
    sheet = to_typed(shipped()["micrometer"], ".")
    sheet["standards"]["blocks"] = [send("standard", standard=standard.pk)]
    sheet["sections"]["screw"]["rows"] = sheet["sections"]["screw"]["rows"][3:4]
    answer = send("trial", sheet)
    assert answer["faults"] == []
    assert "20.0002" in answer["printed"]


def test_a_procedure_with_faults_can_be_saved_but_needs_a_number_and_a_title(send):
    sheet = typed({(*COLUMNS, 3, "formula"): "mean("})
    assert [fault["path"] for fault in send("save", sheet)["faults"]] == ["procedure.number", "procedure.title"]
    sheet["procedure"] |= {"number": "P-1", "title": "Half done"}
    assert "Before it can be approved" in send.client.get(send("save", sheet)["saved"]).text


def test_two_changes_to_one_field_are_not_combined(send, save, micrometer, in_force):
    mine = to_typed(in_force.latest.worksheet, ".")
    mine["procedure"]["method"], micrometer["procedure"]["method"] = "Mine", "Theirs"
    save(micrometer, in_force)
    conflict = send("save", mine, procedure=in_force.pk, base=1)["conflict"]
    assert (conflict["latest"], conflict["merged"]) == (2, None)
    assert "Theirs" in conflict["html"]


HALF_WRITTEN = [
    "",
    "=",
    "0",
    "-1",
    "1e308",
    "x",
    "e",
    "U",
    "row",
    "=U",
    "=e",
    "=row",
    "(",
    "1/0",
    "=1/0",
    "°C",
    "dB",
    "%",
]
HALF_WRITTEN += ["2 ppm", "u(x)", "nominal", "=nominal", "item.span", "formula", "standard", "text", "choice", "checks"]
HALF_WRITTEN += ["test", "readings", "=list(1, 2)", "monte_carlo", "1; 2 | 3", "\0", True, None, [], {}, [{}], 5]


@pytest.mark.slow
def test_no_half_written_procedure_gives_a_server_error(send):
    chance = random.Random(1)
    sheets = [typed(), *(to_typed(shipped()[name], ".") for name in ("thermometer", "micrometer", "balance"))]
    for n in range(5 * EXAMPLES):
        sheet = chance.choice(sheets)
        for _ in range(chance.choice((1, 1, 2))):
            own = [x for x in places(sheet) if x[:1] == ("procedure",) or (x and chance.random() < 0.1)]
            sheet = replaced(sheet, chance.choice(own), chance.choice(HALF_WRITTEN))
        assert "faults" in send("trial", sheet)
        if isinstance(sheet["procedure"], dict) and n % 3 == 0:
            sheet = sheet | {"procedure": sheet["procedure"] | {"number": str(n), "title": "Title"}}
            if saved := send("save", sheet).get("saved"):
                assert send.client.get(saved).status_code == send.client.get(f"{saved}edit/").status_code == 200
    assert StoredProcedure.objects.filter(has_faults=True).exists()
