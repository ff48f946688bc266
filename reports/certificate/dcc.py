"""The certificate as a Digital Calibration Certificate, in version 3.3.0 of PTB's schema."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, indent, tostring

from labcalc import __version__
from reports.certificate import statements
from reports.certificate.content import Content, Party
from reports.certificate.dcc_results import identification, measurement_results
from reports.certificate.markup import Writer, node, optional
from reports.certificate.words import words

_UNKNOWN_COUNTRY = "ZZ"  # a code that ISO 3166 leaves to users
_ROOT = {"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si", "schemaVersion": "3.3.0"}


def certificate_xml(content: Content) -> bytes:
    """Valid for content in which nothing is `missing`."""
    out = Writer(content.language)
    # PTB's rules allow a letter and numbers only, so 1.0.0rc1 is v1.0.0.
    release = re.sub(r"\.?[^0-9.].*", "", content.software or __version__)
    software = node(
        "software", out.text("name", "labcalc"), node("release", f"v{release}"), node("type", "application")
    )
    results = measurement_results(content, out, software)  # first, since the statements define its units
    administrative = node(
        "administrativeData",
        node("dccSoftware", software),
        _core(content),
        _items(content, out),
        node("calibrationLaboratory", _contact(out, "contact", content.lab)),
        node("respPersons", *_people(content, out)),
        _contact(out, "customer", content.customer or content.lab),
        node("statements", *_statements(content, out)),
    )
    root = node("digitalCalibrationCertificate", administrative, results, **_ROOT)
    indent(root, " ")
    return tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _core(content: Content) -> Element:
    change = None
    if content.replaces:
        old = node("replacedUniqueIdentifier", content.replaces.number)
        change = node("reportAmendedSubstituted", node("typeOfChange", "substituted"), old)
    return node(
        "coreData",
        node("countryCodeISO3166_1", content.lab.country or _UNKNOWN_COUNTRY),
        node("usedLangCodeISO639_1", content.language),
        node("mandatoryLangCodeISO639_1", content.language),
        node("uniqueIdentifier", content.number or words(content.language)["draft"]),
        optional("receiptDate", content.received_on),
        optional("beginPerformanceDate", content.performed_on),
        optional("endPerformanceDate", content.performed_until or content.performed_on),
        node("performanceLocation", "other" if content.place else "laboratory"),
        optional("issueDate", content.issued_on),
        change,
    )


def _items(content: Content, out: Writer) -> Element:
    say, item = words(content.language), content.item
    facts = (
        f"{say[field]}: {value}" for field in ("range", "resolution", "condition") if (value := getattr(item, field))
    )
    described = node(
        "item",
        out.text("name", item.name),
        out.text("description", *facts),
        node("manufacturer", out.text("name", item.maker)) if item.maker else None,
        optional("model", item.model),
        node(
            "identifications",
            identification(out, "manufacturer", item.serial_number, say["serial_number"], "basic_serialNo"),
            identification(out, "owner", item.asset_number, say["asset_number"]),
        ),
    )
    return node("items", described)


def _contact(out: Writer, tag: str, party: Party) -> Element:
    """An address is free text, so it is not split into street and city."""
    return node(tag, out.text("name", party.name), node("location", out.text("further", party.address, party.contact)))


def _people(content: Content, out: Writer) -> Iterator[Element]:
    say = words(content.language)
    for role, person in (("authorised_by", content.authorised_by), ("performed_by", content.performed_by)):
        if person:
            yield node(
                "respPerson",
                node("person", out.text("name", person.name)),
                out.text("description", person.job_title),
                node("role", say[role]),
                node("mainSigner", "true" if role == "authorised_by" else "false"),
            )


def _statements(content: Content, out: Writer) -> Iterator[Element]:
    say, rule = words(content.language), statements.decision_rule(content)
    declared = (
        ("draft", [say["is_draft"]] * content.is_draft),
        ("example", [say["is_example"]] * content.example),
        ("title", [*statements.replacement(content), say["only_item"], say["in_full"]]),
        ("accreditation", [content.lab.accreditation]),
        ("place", [content.place]),
        ("traceability", statements.traceability(content)),
        ("conformity", [*statements.verdicts(content), statements.specification(content)]),
        ("rule", [rule.text] if rule else []),
        ("remarks", [content.remarks]),
    )
    for key, lines in declared:
        if any(lines):
            yield node("statement", out.text("name", say[key]), out.text("declaration", *lines))
    if content.due_on:
        agreed = out.text("declaration", say["as_agreed"].format(content.due_on))
        day = optional("date", content.due_on)
        yield node("statement", out.text("name", say["due_on"]), agreed, day, refType="basic_recalibration")
    if content.check_url:
        yield node("statement", out.text("name", say["check"]), node("link", content.check_url))
    for unit in out.foreign_units.values():
        yield node("statement", node("nonSIDefinition", unit.definition), node("nonSIUnit", unit.name))
