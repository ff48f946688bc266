"""A DCC as a whole, and its administrative data."""

import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, indent, tostring

from labcalc import __version__
from reports.certificate import conformity, particulars
from reports.certificate.content import Content, Party
from reports.certificate.dcc.markup import DECISIONS, SCOPE_ID, Writer, node, optional
from reports.certificate.dcc.measurements import measurement_results
from reports.certificate.dcc.ref_types import ref_type_definitions
from reports.certificate.entries import Listing, listing, section_title
from reports.certificate.wording import words

_UNKNOWN_COUNTRY = "ZZ"  # a code that ISO 3166 leaves to users
_ROOT = {
    "xmlns:dcc": "https://ptb.de/dcc",
    "xmlns:si": "https://ptb.de/si",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": "https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd",
    "schemaVersion": "3.3.0",
}


def certificate_xml(content: Content) -> bytes:
    """Valid for content in which nothing is `missing`."""
    out, certified = Writer(content.language), listing(content)
    # PTB's rules allow a letter and numbers only, so 1.0.0rc1 is v1.0.0.
    release = re.sub(r"\.?[^0-9.].*", "", content.software or __version__)
    software = node(
        "software", out.text("name", "labcalc"), node("release", f"v{release}"), node("type", "application")
    )
    results = measurement_results(content, certified, out, software)  # first, since the statements define its units
    statements = node("statements", *_statements(content, certified, out))
    administrative = node(
        "administrativeData",
        node("dccSoftware", software),
        ref_type_definitions(out, results, statements),
        _core(content),
        _items(content, out),
        node("calibrationLaboratory", _contact(out, "contact", content.lab)),
        node("respPersons", *_people(content, out)),
        _contact(out, "customer", content.customer or content.lab),
        statements,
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
            out.identification("manufacturer", item.serial_number, say["serial_number"], "basic_serialNo"),
            out.identification("owner", item.asset_number, say["asset_number"]),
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


def _statements(content: Content, certified: Listing, out: Writer) -> Iterator[Element]:
    say, rule, old = words(content.language), conformity.decision_rule(content), content.replaces

    def statement(name: str, lines: Sequence[str], *more: Element | None, **attributes: str) -> Iterator[Element]:
        if any(lines):
            yield node("statement", out.text("name", name), out.text("declaration", *lines), *more, **attributes)

    yield from statement(say["draft"], [say["is_draft"]] * content.is_draft)
    yield from statement(say["example"], [say["is_example"]] * content.example)
    yield from statement(say["title"], [*particulars.replacement(content), say["only_item"], say["in_full"]])
    if old:
        changes = [f"{x.subject}: {x.before or '–'} → {x.after or '–'}" for x in old.changes]
        yield from statement(say["changes"].format(number=old.number), changes, refType="basic_revision")
    yield from _accreditation(content, out)
    yield from statement(say["place"], [content.place])
    yield from statement(say["external_results"], [content.external_results], refType="labcalc_externalResults")
    yield from statement(say["traceability"], particulars.traceability(content))
    tolerance = content.rule.tolerance if content.rule else ""
    lines = [*conformity.verdicts(content, certified), conformity.specification(content, tolerance)]
    lines += [
        f"{section_title(content, section)}. {conformity.specification(content, section.tolerance)}"
        for section in content.certified_sections
        if section.tolerance not in ("", tolerance)
    ]
    overall = optional("conformity", content.decision and DECISIONS[content.decision])
    yield from statement(say["conformity"], lines, overall, refType="basic_conformity" if content.decision else "")
    yield from statement(say["rule"], [rule.text] if rule else [])
    yield from statement(say["remarks"], [content.remarks])
    if content.due_on:
        agreed = out.text("declaration", say["as_agreed"].format(day=content.due_on))
        day = optional("date", content.due_on)
        yield node("statement", out.text("name", say["due_on"]), agreed, day, refType="basic_recalibration")
    if content.check_url:
        yield node("statement", out.text("name", say["check"]), node("link", content.check_url))
    for unit in out.foreign_units.values():
        yield node("statement", node("nonSIDefinition", unit.definition), node("nonSIUnit", unit.name))


def _accreditation(content: Content, out: Writer) -> Iterator[Element]:
    if not content.lab.accreditation:
        return
    say, claimed = words(content.language), particulars.accreditation(content)
    lines = [claimed[0], *[say["partly_in_scope_xml"]] * len(claimed[1:])] if claimed else [say["out_of_scope"]]
    stated = any(point.in_scope is not None for point in content.points)
    scope = {"id": SCOPE_ID, "refType": "basic_isInCMC"} if stated else {}
    yield node("statement", out.text("name", say["accreditation"]), out.text("declaration", *lines), **scope)
