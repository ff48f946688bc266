"""The definitions of the refTypes that a DCC uses."""

from xml.etree.ElementTree import Element

from reports.certificate.dcc.markup import Writer, node
from reports.certificate.wording import words

_BASIC = "https://digilab.ptb.de/dkd/refType/vocab/index.php?tema=2"
# Ours, each with the key of the words that define it.
OWN = {
    "labcalc_pointNumber": "ref_point_number",
    "labcalc_result": "ref_result",
    "labcalc_correction": "ref_correction",
    "labcalc_expandedUncertainty": "U",
    "labcalc_coverageFactor": "k",
    "labcalc_coverageProbability": "p",
    "labcalc_intervalLow": "ref_interval_low",
    "labcalc_intervalHigh": "ref_interval_high",
    "labcalc_conformityProbability": "probability",
    "labcalc_testUncertaintyRatio": "tur",
    "labcalc_range": "range",
    "labcalc_frequency": "frequency",
    "labcalc_resolution": "resolution",
    "labcalc_column": "ref_column",
    "labcalc_series": "ref_series",
    "labcalc_figures": "ref_figures",
    "labcalc_criterion": "ref_criterion",
    "labcalc_rowDecision": "ref_row_decision",
    "labcalc_check": "ref_check",
    "labcalc_procedure": "procedure",
    "labcalc_deviations": "deviations",
    "labcalc_externalResults": "external_results",
}


def ref_type_definitions(out: Writer, *parts: Element) -> Element:
    """Those of ours that `parts` use are defined in place, since labcalc has no address at which to look them up."""
    say = words(out.language)
    used = {name for part in parts for element in part.iter() for name in element.get("refType", "").split()}
    meanings = (f"{name}: {say[key]}" for name, key in OWN.items() if name in used)
    return node(
        "refTypeDefinitions",
        node("refTypeDefinition", out.text("name", "DKD"), node("namespace", "basic"), node("link", _BASIC)),
        node(
            "refTypeDefinition",
            out.text("name", "labcalc"),
            out.text("description", *meanings),
            node("namespace", "labcalc"),
            node("link", "urn:labcalc:refType"),
        ),
    )
