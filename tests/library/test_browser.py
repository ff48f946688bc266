import math
import re
import statistics
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from budgets.models import StoredProcedure
from labcalc.engine.schema.document import Budget
from labcalc.procedures.evaluation import evaluate_worksheet
from labcalc.procedures.figures import unrounded
from labcalc.procedures.procedure import Check, Criterion, Procedure, Section, SectionCurve, StandardRole, Variable
from tests.library.editor import Editor
from tests.procedures.worksheets import shipped
from tests.support.browser import assert_accessible

# The worked example of docs/writing-procedures.md: the force in kN, and the signal in mV/V at 0°, 120° and 240°.
READINGS = [
    (20, "0.40012", "0.40018", "0.40009"),
    (40, "0.80031", "0.80040", "0.80025"),
    (60, "1.20055", "1.20069", "1.20047"),
    (80, "1.60088", "1.60104", "1.60075"),
    (100, "2.00126", "2.00148", "2.00110"),
]


def write_force_transducer(editor):
    editor.fill({"Number": "P-FORCE", "Title": "Force transducers", "Unit of the quantity": "kN"})
    editor.fill({"Method, as printed": "Three rotated positions.", "Title: standard 1": "Force standard machine"})
    editor.press("Error of indication")
    editor.fill({"Name: nominal": "F", "Title: F": "Force", "Name: reference": "F_s"})
    editor.fill({"Name: readings": "X1", "Title: X1": "At 0°", "Unit: X1": "mV/V", "Cells: X1": "1"})
    editor.fill({"Printed: X1": True})
    for name, copy, title in (("X1", "X2", "At 120°"), ("X2", "X3", "At 240°")):
        editor.press(f"More: {name}")
        editor.press("Duplicate", name)
        editor.press(f"More: {name}")
        editor.fill({f"Title: {copy}": title})
    editor.press("Remove indication")
    editor.add("Formula", "b", Title="Reproducibility", Unit="%", Formula="spread(X1, X2, X3)/mean(X1, X2, X3)")
    editor.fill({"Unit: r": "mV/V"})

    editor.fill({"Name: input x_ind": "X_m", "Name: input x_ref": "F_ref", "Equation 1": "X = X_m*F/F_ref"})
    editor.fill({"Description: result X": "Deflection", "The result is": "Something else", "Unit: result X": "mV/V"})
    editor.fill({"Unit: input X_m": "mV/V"})
    editor.fill({"Readings": "list(X1, X2, X3)"}, "source 1 of X_m")
    editor.add_source("X_m", "Limits", {"Name: source 3 of X_m": "Temperature", "Half-width ±": "0.005 % of value"})
    editor.fill({"Coverage method": "GUM, first order", "Fixed k": "2"})
    editor.press("+ Criterion")
    editor.fill({"Title: criterion 1": "b ≤ 0.05 %", "Passes when: criterion 1": "b <= 0.05[%]"})
    editor.press("+ Fitted curve")
    editor.fill({"u that all points share": "X*F_s.u/F", "Degree": "2", "Through zero": True})

    editor.page.locator("#bench").get_by_label("Resolution").fill("0.00001")
    editor.paste_readings(READINGS)


def test_a_force_transducer_is_written_from_blank_and_approved(open_page, technician, approver):
    editor = Editor(open_page(technician))
    editor.works()
    assert_accessible(editor.page)
    write_force_transducer(editor)
    editor.works()
    editor.press("Item and standards")
    assert_accessible(editor.page)
    editor.press("As printed")
    expect(editor.page.locator("#printed")).to_contain_text("2.00128")
    editor.save()

    page = open_page(approver)
    page.goto("/")
    page.get_by_role("link", name="Force transducers").click()
    assert_accessible(page)
    page.get_by_role("button", name="Approve revision 1").click()
    expect(page.locator(".heading")).to_contain_text("In force")

    [section] = unrounded(evaluate_worksheet(StoredProcedure.objects.get().in_force.worksheet))["sections"]
    means = []
    for row, (_, *typed) in zip(section["rows"], READINGS, strict=True):
        readings = list(map(float, typed))
        means.append(mean := statistics.fmean(readings))
        u = math.hypot(statistics.stdev(readings) / 3**0.5, 1e-5 / 12**0.5, 5e-5 * mean / 3**0.5, 1e-4 * mean)
        b = 100 * (max(readings) - min(readings)) / mean
        assert (row["value"], row["U"], row["figures"]["b"]) == pytest.approx((mean, 2 * u, b), rel=1e-9)
        assert (row["unit"], row["decision"]) == ("mV/V", "pass")
        expect(page.locator(".certified")).to_contain_text(format(Decimal(f"{2 * u:.1e}"), "f"))

    # The normal equations of X = a₁F + a₂F².
    s2, s3, s4 = (sum(F**n for F, *_ in READINGS) for n in (2, 3, 4))
    t1, t2 = (sum(F**n * X for (F, *_), X in zip(READINGS, means, strict=True)) for n in (1, 2))
    solved = [0, (t1 * s4 - t2 * s3) / (s2 * s4 - s3**2), (t2 * s2 - t1 * s3) / (s2 * s4 - s3**2)]
    assert section["curve"]["coefficients"] == pytest.approx(solved, rel=1e-8)


def test_a_new_name_is_carried_into_every_formula_and_reading(open_page, technician, save):
    procedure = save(shipped("balance")).procedure
    editor = Editor(open_page(technician), f"/procedures/{procedure.pk}/edit/")
    editor.fill({"Name: buoyancy": "air_case"})
    editor.press("Repeatability")
    editor.fill({"Name: s": "sd", "Name: d": "interval", "Name: readings": "loadings"})
    editor.fill({"Name: n": "Max"})
    expect(editor.group("n")).to_contain_text("The name Max is taken")
    editor.press("More: the section")
    editor.fill({"Name": "scatter"})
    editor.press("Errors of indication")
    editor.fill({"Name: load": "pieces", "Name: input m": "mass", "Name: result E": "error"})
    editor.works()
    editor.save()

    old, new = (revision.worksheet for revision in procedure.revisions.order_by("number"))
    scatter, _, errors, in_use = new.procedure.sections
    assert scatter.columns[4].formula == "s(loadings)"  # the function s is not the column s
    assert errors.columns[6].formula == "lookup(place, scatter.Max, scatter.sd)"
    assert errors.budget["inputs"][0]["sources"][2]["u"] == "=s"  # this section's own
    assert (errors.budget["model"], errors.columns[-1].formula) == (["error = indication - mass"], "u(mass)")
    assert in_use.columns[2].formula == "rss(scatter.d0/sqrt(12), interval/sqrt(12), sd)^2"

    def figures(worksheet):
        sections = unrounded(evaluate_worksheet(worksheet))["sections"]
        return [(row["value"], row["U"], *row["figures"].values()) for section in sections for row in section["rows"]]

    assert figures(new) == figures(old)


def test_faults_show_at_their_field_and_nothing_typed_is_lost(open_page, technician, approver, save, micrometer):
    procedure = save(micrometer).procedure
    editor = Editor(open_page(technician), f"/procedures/{procedure.pk}/edit/")
    page, formula = editor.page, editor.field("Formula: mean")
    editor.press("Error of indication")
    formula.fill("AVERAGE(rea")
    expect(page.locator("#formula-help")).to_contain_text("readings Reading")
    formula.press("Enter")
    formula.press(")")
    expect(editor.group("mean")).to_contain_text("Did you mean mean?")
    formula.fill("mean(readings)*dt")
    expect(editor.group("mean")).to_contain_text("does not suit its unit")
    expect(formula).to_have_attribute("aria-invalid", "true")

    editor.fill({"Equation 1": "e = 1000*(l_ind - l_s)"})
    editor.fill({"Formula: mean": "=mean(readings)"})
    editor.group("Budget").get_by_role("button", name="1000[1]").click()
    expect(editor.field("Equation 1")).to_have_value("e = 1000[1]*(l_ind - l_s)")
    editor.press("Undo")
    editor.fill({"Equation 1": "e = l_ind - l_s", "Title: mean": "Mean", "Cells: readings": "five"})
    editor.press("Remove readings")
    editor.press("Undo")
    page.reload()
    editor.press("Save")
    expect(page.locator("#notices")).to_contain_text("It was not saved")
    expect(editor.field("Cells: readings")).to_be_focused()
    expect(editor.field("Cells: readings")).to_have_value("five")
    editor.fill({"Cells: readings": "4"})

    micrometer["procedure"]["sections"][1]["columns"][1]["title"] = "A colleague's title"
    save(micrometer, procedure, by=approver)
    editor.press("Save")
    expect(page.get_by_role("dialog")).to_contain_text("A colleague's title")
    editor.press("Combine both")
    editor.works()
    editor.save()
    columns = procedure.latest.worksheet.procedure.sections[1].columns
    assert (columns[1].title, columns[3].count, columns[4].title) == ("A colleague's title", 4, "Mean")
    assert columns[4].formula == "mean(readings)"
    assert page.evaluate("localStorage.length") == 0


def test_every_field_of_the_format_has_a_control(open_page, technician, save):
    editor = Editor(open_page(technician), f"/procedures/{save(shipped('balance')).procedure_id}/edit/")
    found = set()

    def note_controls():
        editor.left.evaluate("""root => {
            for (let more; (more = root.querySelector('[aria-expanded="false"]')); ) more.click();
        }""")
        paths = editor.left.locator("[data-path]").evaluate_all("all => all.map(x => x.dataset.path)")
        found.update(re.sub(r"\[\d+]", "", path) for path in paths)

    editor.fill({"Guard band": "A multiple of U"})
    note_controls()
    editor.press("Eccentricity")
    editor.press("More: the section")
    editor.press("Duplicate the section")
    expect(editor.field("Formula: difference")).to_have_value("I - item(eccentricity2.I, 1)")
    editor.fill({"Add a section": "Checks"})
    note_controls()
    editor.fill({"Add a section": "Results with a budget"})
    for button in ("+ Criterion", "+ Fitted curve", "+ Starting points", "More: the budget", "+ Correlation"):
        editor.press(button)
    editor.fill({"Step of the table": "5[g]"})
    editor.press("+ Curve for the equations")
    editor.press("+ Further result")
    editor.press("+ Pair of limits for a further result")
    note_controls()
    assert_accessible(editor.page)

    def is_reached(path):
        return any(x == path or x.startswith(f"{path}.") for x in found)

    section = "procedure.sections"
    parts = {"procedure": Procedure, "procedure.standards": StandardRole, section: Section, f"{section}.budget": Budget}
    parts |= {f"{section}.criteria": Criterion, f"{section}.checks": Check, f"{section}.curve": SectionCurve}
    missing = {f"{path}.{name}" for path, part in parts.items() for name in part.model_fields}
    assert {x for x in missing if not is_reached(x)} == {
        "procedure.format",
        f"{section}.budget.format",
        f"{section}.budget.decimal_mark",  # the lab's serves
        f"{section}.budget.title",  # the section's serves
    }
    assert all(
        is_reached(f"{section}.columns.{x}") or is_reached(f"procedure.fields.{x}") for x in Variable.model_fields
    )
