"""A DCC's measurementResults: one for each stage, with the methods, standards and conditions of its results."""

from xml.etree.ElementTree import Element

from labcalc.procedures.printed import STAGES
from reports.certificate.content import Content, Standard
from reports.certificate.dcc.conditions import influence_conditions
from reports.certificate.dcc.markup import Writer, node
from reports.certificate.dcc.results import SectionWriter
from reports.certificate.entries import Listing
from reports.certificate.particulars import procedure, standard_use
from reports.certificate.wording import words


def measurement_results(content: Content, certified: Listing, out: Writer, software: Element) -> Element:
    say, notes = words(content.language), certified.uncertainty.notes if certified.uncertainty else ()
    sections = [(SectionWriter(content, out, section, notes), entries) for section, entries in certified.sections]
    found = []
    for stage in STAGES:
        if results := [result for writer, entries in sections for result in writer.results(entries, stage)]:
            standards = [_standard(content, out, standard) for standard in content.standards]
            found.append(
                node(
                    "measurementResult",
                    out.text("name", say[stage or "results"]),
                    _methods(content, certified, out),
                    node("usedSoftware", software),
                    node("measuringEquipments", *standards) if standards else None,
                    influence_conditions(content, out, stage),
                    node("results", *results),
                )
            )
    return node("measurementResults", *found)


def _methods(content: Content, certified: Listing, out: Writer) -> Element:
    say, uncertainty = words(content.language), certified.uncertainty
    described = (
        ("method", content.method, "basic_calibrationMethod"),
        ("procedure", procedure(content), "labcalc_procedure"),
        ("deviations", content.deviations, "labcalc_deviations"),
        ("uncertainty", uncertainty.general.text if uncertainty else "", "basic_methodMeasurementUncertainty"),
    )
    return node(
        "usedMethods",
        *(
            node("usedMethod", out.text("name", say[key]), out.text("description", text), refType=ref_type)
            for key, text, ref_type in described
            if text
        ),
    )


def _standard(content: Content, out: Writer, standard: Standard) -> Element:
    say = words(content.language)
    facts = (
        f"{say[key]}: {value}"
        for key in ("issuer", "calibrated_on", "valid_until")
        if (value := getattr(standard, key))
    )
    numbers = (
        out.identification("manufacturer", standard.serial_number, say["serial_number"], "basic_serialNo"),
        out.identification("other", standard.certificate, say["certificate"]),
    )
    return node(
        "measuringEquipment",
        out.text("name", standard.name or say["standard"]),
        out.text("description", *standard_use(content, standard), *facts),
        node("identifications", *numbers) if standard.serial_number or standard.certificate else None,
    )
