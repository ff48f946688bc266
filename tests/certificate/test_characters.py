import subprocess

import pytest

from reports import calibration as work
from reports.certificate import certificate_pdf, certificate_xml
from reports.certificate.amendment import changes
from reports.certificate.characters import unprintable
from reports.certificate.content import Party, Replaced
from tests.certificate.sections import voltage, whole
from tests.support import calibrations, contents
from tests.support.contents import content, grid, micrometer
from tests.support.needs import absent
from tests.support.pdf import pdf_text

# No font has either: a private character, and a code point that Unicode has not assigned.
PRIVATE, UNASSIGNED = "\ue123", "\U0001ffef"


MAPPED = "5 \uf06dm \uf0b1 2 \uf057, 3 ㎏, 1 ㎡, ＡＢ, ✓\ufe0f a\u200bb\u3000é ⌀ Ж ő"


def test_what_can_be_mapped_is_printed():
    """That no box is left is for veraPDF to say, in test_seal.py."""
    mapped = content(remarks=MAPPED)
    assert unprintable(mapped) == [] and "5 µm ± 2 Ω".encode() in certificate_xml(mapped)
    text = pdf_text(certificate_pdf(mapped))
    assert "5 µm ± 2" in text.replace("μ", "µ") and ("1 m²" in text or "㎡" in text)


def test_the_rest_is_blocked_with_the_name_of_its_field():
    section = voltage()
    rows = [section.rows[1].model_copy(update={"exclusions": (f"Dropped {UNASSIGNED}",)})]
    found = unprintable(
        whole(
            customer=Party(name=f"Acme {PRIVATE}", address="1 Road"),
            remarks=f"\uf0fc {UNASSIGNED}",  # a tick in Wingdings, but part of a brace in Symbol
            sections=[section.model_copy(update={"rows": tuple(rows)})],
        )
    )
    assert [omission.code for omission in found] == ["customer.name", "remarks", "sections.0.rows.0.exclusions.0"]
    for omission, named in zip(
        found, ("(U+E123) in the customer's name", "remarks", "row 2 of “DC voltage”"), strict=True
    ):
        assert named in omission.sentence


def test_such_a_character_blocks_issuing_even_in_the_approvers_name(profile, technician, approver):
    review = work.review(calibrations.draft(technician, remarks=PRIVATE).latest)
    assert ["(U+E123) in the remarks" in blocker.message for blocker in review.blockers] == [True]
    approver.job_title = f"Head {PRIVATE}"
    with pytest.raises(work.Refused, match="in the approver's job title"):
        calibrations.issued(technician, approver)


def test_an_amendment_can_quote_the_character_that_it_removes():
    listed = changes(content(remarks=f"Fine {PRIVATE}"), content(remarks="Fine"))
    assert listed[0].before == "Fine [U+E123]"
    assert unprintable(content(replaces=Replaced(number="1", reason="A box", changes=listed))) == []


def test_every_field_is_looked_at():
    hostile, tags = contents.with_text(PRIVATE)
    assert len(unprintable(hostile)) > 0.8 * len(tags)  # those of one row or list share a sentence


def test_only_what_the_annex_prints_counts():
    whole = micrometer()
    whole.annex.document["inputs"][0]["sources"][0]["note"] = PRIVATE
    assert unprintable(whole) == []
    whole.annex.document["inputs"][0]["description"] = whole.annex.result["inputs"][0]["description"] = PRIVATE
    assert [omission.sentence.count("annex") for omission in unprintable(whole)] == [1]


def test_right_to_left_text_runs_the_same_way_on_the_chart_as_in_the_table():
    pdf = certificate_pdf(grid(5, stages=("",), description="שגיאה"))
    try:
        text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    except FileNotFoundError:
        absent("poppler-utils is not installed")
    assert text.count("שגיאה") == 2 and "שגיאה"[::-1] not in text
