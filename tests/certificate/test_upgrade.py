"""Format 1 contents. format-1.json holds some, with the rows and the text of their pages in version 1."""

import json
from pathlib import Path

import pytest
from lxml import html

from labcalc.stored import NewerFormat
from reports.certificate.content import Content
from tests.certificate.reading import page_rows, results_page
from tests.support.pdf import flat

RELEASED = json.loads(Path(__file__).with_name("format-1.json").read_bytes())


@pytest.mark.parametrize("name", RELEASED)
def test_the_page_states_what_it_stated(name):
    old = RELEASED[name]
    content = Content.from_stored(old["content"])
    page = results_page(content)
    assert sorted(page_rows(page)) == sorted(old["rows"])
    parts = html.fromstring(page).xpath("//p | //div[@class='stated']//tr")
    assert [flat(" ".join(part.itertext())) for part in parts] == old["text"]
    for point, stored in zip(content.points, old["content"]["points"], strict=True):
        assert point.model_dump(mode="json").items() >= stored.items()
    assert Content.from_stored(content.model_dump(mode="json")) == content


def test_rows_gather_their_outputs_and_the_annex_keeps_its_point():
    old = RELEASED["two outputs, partly adjusted"]["content"] | {"annex": {"point": 4, "document": {}, "result": {}}}
    content = Content.from_stored(old)
    (section,) = content.sections
    assert [len(row.results) for row in section.rows] == [2] * 5
    annexed = section.rows[content.annex.row]
    assert (content.annex.section, annexed.number, annexed.stage) == (section.name, 2, "as_left")
    assert (section.decision, content.decision) == ("fail", None)  # point 1 failed, and was not measured again


def test_a_later_format_is_refused():
    with pytest.raises(NewerFormat):
        Content.from_stored({"format": 3})
