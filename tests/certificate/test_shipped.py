"""The certificates of the procedures that ship."""

import pytest
from dcclib.validation import XsdValidator
from lxml import etree

from labcalc.procedures import figures
from labcalc.procedures.evaluation import evaluate_worksheet
from labcalc.procedures.shipped import shipped
from reports.certificate import certificate_xml
from reports.certificate.amendment import changes
from reports.certificate.characters import unprintable
from reports.certificate.content import Content, Rule, missing
from reports.certificate.layout import results_context
from tests.certificate.reading import column, numbers, page_text
from tests.support.contents import content


def certificate(name, **changes):
    evaluation = evaluate_worksheet(shipped()[name])
    sections, facts = figures.printed(evaluation)
    return content(sections=sections, facts=facts, decision=evaluation.decision, rule=Rule(), **changes)


@pytest.mark.parametrize("name", shipped())
def test_every_figure_is_on_the_page_and_in_the_xml_and_the_tables_are_legible(name):
    whole = certificate(name)
    xml, on_page = certificate_xml(whole), set(numbers(page_text(whole)))
    assert XsdValidator.from_auto_detection().validate_tree(etree.fromstring(xml)).is_valid
    assert column(xml, "labcalc_result") == [point.value for point in whole.points]
    in_xml = set(numbers(" ".join(etree.fromstring(xml).xpath("//*[starts-with(local-name(), 'value')]/text()"))))
    for section in whole.sections:
        cells = [row.cells[x.name] for row in section.rows for x in section.columns if x.name in row.cells]
        stated = {n for cell in (*cells, *(x.cell for x in section.figures)) for n in cell.numbers if n}
        stated |= {n for row in section.rows for point in row.results for n in (point.value, point.U)}
        assert stated <= on_page and (section.annex or stated <= in_xml)
    assert all(table.size >= 6.9 for x in results_context(whole)["certified"]["sections"] for table in x["tables"])
    assert not missing(whole) and not unprintable(whole)
    assert not changes(Content.from_stored(whole.model_dump(mode="json")), whole)


def test_a_verdict_on_criteria_alone_still_names_its_rule():
    text = page_text(certificate("weight"))
    assert "Decision rule: A criterion is judged as it is worded" in text and "Simple acceptance" not in text
