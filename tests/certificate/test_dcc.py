import re
from datetime import date

import pint
import pytest
from dcclib.validation import SchematronValidator, XsdValidator
from lxml import etree

from labcalc.engine.units import table as unit_table
from labcalc.engine.units.unit import parse_unit
from labcalc.procedures.printed import Basis
from reports.certificate import certificate_xml
from reports.certificate.content import Change, Item, Lab, Replaced, Rule
from reports.certificate.dcc.dsi import digital_unit
from tests.certificate import sections
from tests.certificate.reading import column, find
from tests.support import contents
from tests.support.contents import content, grid, micrometer, point

SYMBOLS = [*unit_table.BASE, *(symbol for symbol in unit_table.DEFINED if symbol != "10")]
PREFIXED = [prefix + symbol for prefix in ("k", "m", "µ") for symbol in sorted(unit_table.PREFIXED)]
COMPOUNDS = ["", "kg/m³", "µm/(m·K)", "lbf·ft", "10^-6", "10^-6/K", "V/Hz^0.5", "m^(1/3)", "°F/min", "dB/m", "HRC/s"]
UNITS = [*SYMBOLS, *PREFIXED, *COMPOUNDS]

JUDGED = {"lower": -4, "upper": 4, "decision": "pass", "probability": 0.999}
CONTENTS = {
    "one point": micrometer,
    "sections": lambda: sections.whole(replaces=Replaced(number="1", reason="A slip", changes=[Change(subject="x")])),
    "sections in Polish": lambda: sections.whole(language="pl", sections=[sections.voltage([False] * 3)]),
    "a grid": lambda: grid(12),
    "Polish": lambda: grid(4, language="pl", decimal_mark=",", example=True, place="Hala 3", due_on=date(2027, 1, 1)),
    "hostile text": lambda: contents.with_text(contents.HOSTILE)[0],
    "the least": lambda: content(
        customer=None,
        item=Item(name="Gauge", asset_number="7"),
        standards=[],
        traceability="By our own means.",
        performed_by=None,
        received_on=None,
        description="",
        software="1.2.0rc1",
    ),
    "odd figures": lambda: content(
        rule=Rule(),
        points=[
            point(U=0, k=None),
            point(U=0, k=0),
            point(k=0.67, p=0.5),
            point(k=None, ends=(0, 3), basis=Basis(method="monte_carlo", trials=10**4)),
            point(value=1.5e-15, U=2e-17, p=0.999999),
            point(value=4e20, U=3e18, upper=5e20, decision="pass"),
        ],
    ),
    "every unit": lambda: content(
        rule=Rule(), points=[point(unit=unit, nominal=1, nominal_unit=unit, **JUDGED) for unit in SYMBOLS + COMPOUNDS]
    ),
    "columns outside the SI": lambda: content(points=[point(unit="psi", ends=(0, 3))] * 2 + [point(unit="in")] * 2),
}


@pytest.fixture(scope="module")
def rules():
    return SchematronValidator.for_dcc()


@pytest.mark.parametrize("name", CONTENTS)
def test_the_schema_and_ptbs_rules_accept_it(name, rules):
    xml = certificate_xml(CONTENTS[name]())
    checked = XsdValidator.from_auto_detection().validate_tree(etree.fromstring(xml))
    assert checked.is_valid, [str(error) for error in checked.errors]
    report = etree.fromstring(rules.xslt_processor.transform_str(xml.decode()).encode())
    assert report.xpath("count(//*[local-name()='fired-rule'])") > 20
    faults = report.xpath("//*[local-name()='failed-assert' or local-name()='successful-report'][@role!='information']")
    assert [fault.xpath("normalize-space()") for fault in faults] == []
    # The schema would take these.
    assert not re.search(rb"\b(NaN|None|inf)\b", xml)
    foreign = {unit for unit in find(xml, "//si:unit/text() | //si:unitXMLList/text()") if unit.startswith("|")}
    assert foreign == set(find(xml, "//dcc:nonSIUnit/text()"))
    ours = {name for names in find(xml, "//@refType") for name in names.split() if not name.startswith("basic_")}
    defined = find(xml, "string(//dcc:refTypeDefinition[dcc:namespace='labcalc']/dcc:description)")
    assert ours == set(re.findall(r"(\w+): \w", defined))


def test_the_published_micrometer():
    xml = certificate_xml(micrometer())
    result = find(xml, "//dcc:quantity[@refType='labcalc_result']/si:real")[0]
    assert find(result, ".//text()[normalize-space()]") == [
        "0.8",
        r"\micro\metre",
        "1.2",
        "2.23",
        "0.95",
        "convolution",
    ]
    assert column(xml, "labcalc_intervalLow") + column(xml, "labcalc_intervalHigh") == ["-0.4", "2.0"]
    core = ["PL", "en", "en", "2026/0042", "2026-03-02", "2026-03-04", "2026-03-04", "laboratory", "2026-03-06"]
    assert find(xml, "//dcc:coreData/*/text()") == core


def test_an_asymmetric_interval_is_never_stated_as_plus_minus():
    xml = certificate_xml(content(points=[point(value=1, U=1.5, k=2, ends=(0, 3))]))
    assert not find(xml, "//si:expandedMU")
    assert find(xml, "//si:coverageIntervalMU/*/text()") == ["0.75", "0.0", "3.0", "0.95", "convolution"]


def test_stages_decisions_and_replacement():
    xml = certificate_xml(grid(4, replaces=Replaced(number="2026/0031", reason="A slip.")))
    assert find(xml, "//dcc:status/text()") == ["beforeAdjustment", "afterAdjustment"]
    assert find(xml, "//dcc:reportAmendedSubstituted/*/text()") == ["substituted", "2026/0031"]
    decisions = " ".join(find(xml, "//dcc:conformity/text() | //dcc:conformityXMLList/text()")).split()
    assert decisions == ["pass", "pass", "conditionalPass", "fail", *["pass"] * 4]


def test_a_country_is_never_guessed():
    xml = certificate_xml(content(lab=Lab(name="Lab", address="Warszawa, Polska")))
    assert find(xml, "//dcc:countryCodeISO3166_1/text()") == ["ZZ"]


def test_users_text_stays_text_and_none_is_lost():
    hostile, tags = contents.with_text(contents.HOSTILE)
    xml = certificate_xml(hostile)
    text = "\n".join(find(xml, "//text()"))
    assert [tag for tag in tags if f"{tag} {contents.HOSTILE_PRINTED}" not in text] == []
    assert not find(xml, "//*[local-name()='b' or local-name()='img']")


@pytest.mark.parametrize(
    ("typed", "name", "counterpart", "factor"),
    [
        ("um", r"\micro\metre", "", "1"),
        ("", r"\one", "", "1"),
        ("°C", r"\degreecelsius", "", "1"),
        ("mg", r"\milli\gram", "", "1"),
        ("kg/m³", r"\kilogram\metre\tothe{-3}", "", "1"),
        ("kOhm", r"\kilo\ohm", "", "1"),
        ("kWh", r"\kilo\watt\hour", "", "1"),
        ("mNm", r"\milli\newton\metre", "", "1"),
        ("nV/Hz^0.5", r"\nano\volt\hertz\tothe{-0.5}", "", "1"),
        ("%RH", "|%RH", r"\percent", "1"),
        ("10^-6", "|10⁻⁶", r"\one", "1e-6"),
        # NIST SP 811, appendix B
        ("mbar", "|mbar", r"\pascal", "100"),
        ("psi", "|psi", r"\pascal", "6894.757"),
        ("lbf ft", "|lbf·ft", r"\newton\metre", "1.355818"),
        ("gon", "|gon", r"\radian", "0.01570796"),
        ("°F/s", "|°F/s", r"\kelvin\second\tothe{-1}", "0.5555556"),
        ("°F", "|°F", "", "1"),
        ("HRC", "|HRC", "", "1"),
        ("widgets per box", "|widgets_per_box", "", "1"),
    ],
)
def test_known_units(typed, name, counterpart, factor):
    unit = digital_unit(typed)
    assert (unit.name, unit.counterpart) == (name, counterpart)
    assert float(unit.factor) == pytest.approx(float(factor), rel=3e-7)


def test_a_level_is_not_given_as_a_plain_ratio():
    assert digital_unit("dBm").name == "|dBm"
    assert not digital_unit("dBm").counterpart


def test_a_value_outside_the_si_is_converted_with_its_uncertainty():
    xml = certificate_xml(content(points=[point(unit="bar", value=0.008, U=0.0012)]))
    stated = find(xml, "//dcc:quantity[@refType='labcalc_result']/si:hybrid//text()[normalize-space()]")
    coverage = ["2.21", "0.95", "convolution"]
    assert stated == ["800", r"\pascal", "120", *coverage, "0.0080", "|bar", "0.0012", *coverage]


def test_every_unit_has_the_size_that_pint_gives_its_d_si_name():
    """Each name is read back by Pint, and compared with the engine's size of the unit in base units."""
    registry = pint.UnitRegistry()
    spelled = {"degreecelsius": "kelvin", "electronvolt": "electron_volt", "one": "1"}
    prefixes = "exa|peta|tera|giga|mega|kilo|hecto|deca|deci|centi|milli|micro|nano|pico|femto|atto"
    term = re.compile(rf"(?:\\({prefixes})(?=\\))?\\([a-z]+)(?:\\tothe\{{(-?[\d.]+)\}})?")
    unconverted = set()
    for typed in UNITS:
        unit = digital_unit(typed)
        name = unit.counterpart or unit.name
        if name.startswith("|"):
            unconverted.add(typed)
        if name.startswith("|") or re.search("decibel|neper", name):
            continue
        assert not term.sub("", name), name
        size = registry.Quantity(float(unit.factor))
        for prefix, stem, power in term.findall(name):
            size = size * registry.Quantity(prefix + spelled.get(stem, stem)) ** float(power or 1)
        own = parse_unit(typed)
        expected = registry.Quantity(float(own.factor))
        for base, power in own.dimension:
            expected = expected * registry.Quantity(base) ** float(power)
        assert size.to(expected.units).magnitude == pytest.approx(expected.magnitude, rel=1e-12, abs=0), typed
    scales = set(unit_table.BASE[unit_table.BASE.index("pH") :]) - {"bit"}
    levels = {symbol for symbol in unit_table.DEFINED if symbol.startswith("dB")}
    assert unconverted == {*scales, *levels, "°F", "m^(1/3)", "HRC/s"}
