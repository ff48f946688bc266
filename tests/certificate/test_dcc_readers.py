"""That other programs find our results: the XML is read back by PTB's dcclib, with PTB's refTypes alone."""

import json

import pytest
from dcclib.conversion import JSONConverter

from reports.certificate import certificate_xml
from reports.certificate.content import Condition
from reports.certificate.dcc.conditions import read_condition
from tests.certificate.sections import gauge, voltage, whole


def having(value, ref_type=None, key=None):
    """Every part of the converted document that has this refType or this key."""
    if isinstance(value, dict) and (ref_type in value.get("@refType", ()) or key in value):
        yield value
    for part in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from having(part, ref_type, key)


@pytest.fixture(scope="module")
def read():
    xml = certificate_xml(whole(sections=[gauge(), voltage()]))
    return json.loads(JSONConverter.from_str(xml.decode()).convert())


def test_a_table_of_errors_is_found_with_its_uncertainty_and_scope(read):
    table = next(having(read, "basic_1IndexTable"))
    (error,), (reference,) = (list(having(table, x)) for x in ("basic_measurementError", "basic_referenceValue"))
    in_pascals = error["si:hybrid"]["si:realListXMLList"][0]
    assert in_pascals["si:valueXMLList"] == [450, 550, 650, 750, 800, 1000]
    assert reference["si:hybrid"]["si:realListXMLList"][0]["si:valueXMLList"] == [5e6 * n for n in range(6)]
    assert in_pascals["si:measurementUncertaintyUnivariateXMLList"]["si:expandedMUXMLList"] == {
        "si:valueExpandedMUXMLList": [210, 420, 630, 840, 1000, 1300],
        "si:coverageFactorXMLList": [2] * 6,
        "si:coverageProbabilityXMLList": [0.95] * 6,
        "si:distributionXMLList": ["normal"] * 6,
    }
    assert next(having(error, "basic_isInCMC"))["dcc:validXMLList"] == [True] * 6


def test_every_table_has_one_index_and_columns_of_one_length(read):
    tables = list(having(read, "basic_1IndexTable"))
    assert len(tables) == 4
    for table in tables:
        assert len(list(having(table, "basic_tableIndex0"))) == 1
        lengths = {len(x["si:valueXMLList"]) for x in having(table, key="si:valueXMLList")}
        assert len(lengths | {1 for _ in having(table, key="si:value")}) == 1


def test_ambient_conditions_are_quantities(read):
    names = ("temperatureMin", "temperatureMax", "humidityRelativeMin", "humidityRelativeMax")
    found = [next(having(read, f"basic_{name}"))["si:real"] for name in names]
    assert [x["si:value"] for x in found] == [19.5, 20.5, 40, 50]
    assert [x["si:unit"] for x in found] == [r"\degreecelsius"] * 2 + [r"\percent"] * 2


@pytest.mark.parametrize(
    ("kind", "text", "mark", "expected"),
    [
        ("temperature", "20,1°C", ",", "20.1 °C"),
        ("temperature", "23 °C +/- 1 °C", ".", "23 22 24 °C"),
        ("temperature", "−5 to −3 °C", ".", "-5 -3 °C"),
        ("temperature", "19-21 °C", ".", "19 21 °C"),
        ("temperature", "(19,5 ÷ 20,5) °C", ",", "19.5 20.5 °C"),
        ("humidity", "od 40 % do 50 % RH", ",", "40 50 %"),
        ("pressure", "1013.25 hPa", ".", "1013.25 hPa"),
        ("pressure", "1,013 bar", ",", "1.013 bar"),
        ("pressure", "1,013 hPa", ".", ""),
        ("pressure", "1.013 hPa", ",", ""),
        ("pressure", "1 013 hPa", ".", ""),
        ("pressure", "99 kPa to 1010 hPa", ".", ""),
        ("temperature", "20 °C ± 1 K", ".", ""),
        ("temperature", "20 °C ± 5 %", ".", ""),
        ("temperature", "21 to 19 °C", ".", ""),
        ("temperature", "from 20 °C", ".", ""),
        ("temperature", "20 °C at the start", ".", ""),
        ("humidity", "< 60 %", ".", ""),
        ("other", "20 °C", ".", ""),
    ],
)
def test_a_condition_is_a_number_only_where_it_can_be_read_in_one_way(kind, text, mark, expected):
    values, unit = read_condition(Condition(kind=kind, text=text), mark)
    assert " ".join([*map(str, values.values()), unit]) == expected
