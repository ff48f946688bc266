from datetime import date

import pytest

from reports.certificate.amendment import changes
from reports.certificate.content import Content, Person, Replaced, Rule
from tests.certificate.sections import checks, gauge, voltage, whole
from tests.support import contents
from tests.support.contents import content, grid, micrometer, point


def listed(old, new):
    return [(change.subject, change.before, change.after) for change in changes(old, new)]


def test_what_comes_with_issuing_is_no_change():
    draft = {"number": "", "issued_on": None, "authorised_by": None, "check_url": "", "software": "9.0"}
    assert listed(whole(seal="ab"), whole(**draft, replaces=Replaced(number="1", reason="A slip"))) == []


def test_a_corrected_serial_number_and_reading():
    old = content(points=[point(nominal=x, nominal_unit="mm") for x in (10, 20)])
    new = content(
        points=[point(nominal=10, nominal_unit="mm"), point(nominal=20, nominal_unit="mm", value=0.3)],
        item=old.item.model_copy(update={"serial_number": "70421"}),
    )
    assert listed(old, new) == [
        ("Serial number", "70412", "70421"),
        (
            "Error of indication, No. 2",
            "Error of indication: 0.8 µm\nCoverage interval: [−0.4, 2.0] µm",
            "Error of indication: 0.3 µm\nCoverage interval: [−0.9, 1.5] µm",
        ),
    ]


def test_a_row_is_known_by_its_identity_and_a_removed_one_is_listed():
    section = gauge()
    rows = [row.model_copy(update={"number": n}) for n, row in enumerate(section.rows[:2] + section.rows[3:], 1)]
    removed, count = listed(whole(sections=[section]), whole(sections=[section.model_copy(update={"rows": rows})]))
    assert removed[0] == "Pressure, No. 3" and "Reference pressure: 100.000 bar" in removed[1] and not removed[2]
    assert count == ("Statement of conformity", "Pass at all 6 points.", "Pass at all 5 points.")


def test_a_record_of_format_1_is_matched_though_its_section_and_rows_have_new_names():
    old = grid(3)
    rows = [row.model_copy(update={"id": f"new{row.number}"}) for row in old.sections[0].rows]
    assert listed(old, grid(3, sections=[old.sections[0].model_copy(update={"name": "main", "rows": rows})])) == []


def test_another_language_is_one_change_and_the_list_is_in_it():
    assert listed(micrometer(), micrometer(language="pl", decimal_mark=",", remarks="Nowa")) == [
        ("Język", "angielski", "polski"),
        ("Znak dziesiętny", "“.”", "“,”"),
        ("Uwagi", "", "Nowa"),
    ]


def test_a_verdict_a_check_and_the_scope():
    found = listed(
        whole(sections=[checks("fail"), voltage()], decision="fail"), whole(sections=[checks(), voltage([True] * 3)])
    )
    assert ("Checks, No. 2", "Decision: Fail", "Decision: Pass") in found
    assert ("DC voltage, No. 3, as found", "Outside the scope of accreditation.", "") in found
    assert found[-1][1].startswith("Overall, as left: Fail.") and found[-1][2] == "Overall, as left: Pass."


def test_no_changed_text_goes_unlisted():
    (old, tags), (new, _) = contents.with_text("old"), contents.with_text("new")
    at_issue = f"{old.number} {old.authorised_by} {old.replaces}"
    after = " ".join(f"{change.subject} {change.after}" for change in changes(old, new))
    assert [tag for tag in tags if f"{tag} new" not in after and tag not in at_issue] == []


OTHERS = {
    "received_on": date(2026, 1, 1),
    "performed_on": date(2026, 3, 3),
    "performed_until": date(2026, 3, 5),
    "due_on": date(2027, 3, 5),
    "performed_by": Person(name="Another"),
    "customer": None,
    "standards": [],
    "rule": Rule(guard_band="rss"),
    "lab": whole().lab.model_copy(update={"logo": contents.logo()}),
}


@pytest.mark.parametrize("field", OTHERS)
def test_nor_does_anything_else(field):
    assert changes(whole(), whole(**{field: OTHERS[field]}))


def test_a_changed_annex_is_listed():
    old = micrometer()
    stored = old.model_dump(mode="json")
    stored["annex"]["document"]["inputs"][0]["sources"][0]["name"] = "Scatter"
    stored["annex"]["result"]["inputs"][0]["sources"][0]["name"] = "Scatter"
    (change,) = changes(old, Content.from_stored(stored))
    assert change.subject == "Annex: uncertainty budget" and "Scatter" in change.after
