"""The building blocks of a DCC. Elements are built as a tree, so no text can become markup."""

from collections.abc import Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from labcalc.engine.arithmetic import exact
from labcalc.engine.conformity.decision import Decision
from labcalc.procedures.printed import Cell, DerivedFigure, Point
from reports.certificate.dcc.dsi import DigitalUnit, digital_unit
from reports.certificate.uncertainty import origin_of_k
from reports.certificate.wording import words

SCOPE_ID = "inCMC"  # of the statement of accreditation, to which each result refers
DECISIONS = {
    "pass": "pass",
    "conditional_pass": "conditionalPass",
    "conditional_fail": "conditionalFail",
    "fail": "fail",
}
# By how k was obtained. A k that was merely set implies no distribution.
_DISTRIBUTIONS = {
    "k_normal": "normal",
    "k_fixed_normal": "normal",
    "k_student": "student-t",
    "k_dominant_2": "convolution",
    "k_convolution": "convolution",
    "k_pn": "rectangular-normal",
    "k_pn_table": "rectangular-normal",
    "k_pn_sampling": "rectangular-normal",
    "k_pn_trapezoid": "rectangular-normal",
    "k_monte_carlo": "monte-carlo",
    "k_shortest": "monte-carlo",
}


def node(tag: str, *children: Element | str | None, **attributes: str) -> Element:
    """An element of the DCC's namespace, unless the tag names another. Absent children are left out."""
    element = Element(tag if ":" in tag else f"dcc:{tag}", {key: value for key, value in attributes.items() if value})
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child:
            element.text = child
    return element


def optional(tag: str, value: object) -> Element | None:
    return node(tag, str(value)) if value else None


def listed(tag: str, values: Sequence[str]) -> Element | None:
    """The schema has one element for a single value, and another for several."""
    return optional(f"{tag}XMLList" if len(values) > 1 else tag, " ".join(values))


class Writer:
    """Writes one certificate's texts and quantities, and remembers the units that need a definition."""

    def __init__(self, language: str) -> None:
        self.language = language
        self.foreign_units: dict[str, DigitalUnit] = {}

    def text(self, tag: str, *lines: str) -> Element | None:
        joined = "\n".join(filter(None, lines))
        return node(tag, node("content", joined, lang=self.language)) if joined else None

    def quantity(
        self,
        name: str,
        ref_type: str,
        values: Sequence[str],
        unit: str,
        *more: Element | None,
        uncertain: Sequence[Point] = (),
    ) -> Element:
        """One value or a column of them; with the uncertainty of the points in `uncertain`."""
        found = digital_unit(unit)
        if found.definition:
            self.foreign_units[found.name] = found
        stated = _real(values, DigitalUnit(found.name), found.name, uncertain)
        if found.counterpart:
            stated = node("si:hybrid", _real(values, found, found.counterpart, uncertain), stated)
        return node("quantity", self.text("name", name), stated, *more, refType=ref_type)

    def cell(self, name: str, ref_type: str, cell: Cell, *more: Element | None) -> Element | None:
        """A text, or the numbers that were not excluded."""
        if cell.text:
            return node(
                "quantity", self.text("name", name), self.text("noQuantity", cell.text), *more, refType=ref_type
            )
        values = list(filter(None, cell.numbers))
        return self.quantity(name, ref_type, values, cell.unit, *more) if values else None

    def figure(self, figure: DerivedFigure) -> Element | None:
        say, name, cell = words(self.language), figure.title or figure.name, figure.cell
        if figure.decision is None:
            return self.cell(name, "", cell)
        judged = node("measurementMetaData", self.decisions(say["decision"], [figure.decision]))
        return self.cell(name, "", cell if any(cell.numbers) else Cell(text=cell.text or say[figure.decision]), judged)

    def decisions(
        self,
        name: str,
        decisions: Sequence[Decision | None],
        data: Element | None = None,
        ref_type: str = "basic_conformity",
    ) -> Element:
        stated = listed("conformity", [DECISIONS[decision] for decision in decisions if decision])
        return node("metaData", self.text("name", name), stated, data, refType=ref_type)

    def identification(self, issuer: str, value: str, name: str, ref_type: str = "") -> Element | None:
        parts = node("issuer", issuer), node("value", value), self.text("name", name)
        return node("identification", *parts, refType=ref_type) if value else None


def distribution(point: Point) -> str:
    """The one from which the coverage interval was taken, as one word."""
    key, *details = origin_of_k(point)
    if key == "k_dominant_1":
        return "student-t" if details[0] == "student" else details[0].replace("_", "-")
    return _DISTRIBUTIONS.get(key, "")


def is_expanded(point: Point) -> bool:
    """Whether D-SI can state the interval as value ± U, for which it wants k ≥ 1."""
    return point.symmetric and point.k is not None and Decimal(point.k) >= 1


def _real(values: Sequence[str], unit: DigitalUnit, unit_name: str, points: Sequence[Point]) -> Element:
    suffix = "XMLList" if len(values) > 1 else ""

    def si(tag: str, *children: Element | str | None) -> Element:
        return node(f"si:{tag}{suffix}", *children)

    def amounts(tag: str, field: str) -> Element:
        return si(tag, " ".join(unit.in_counterpart(getattr(point, field)) for point in points))

    uncertainty = None
    if points and (is_expanded(points[0]) or points[0].u is not None):
        p = si("coverageProbability", " ".join(format(exact(point.p), "f") for point in points))
        shape = si("distribution", " ".join(map(distribution, points))) if distribution(points[0]) else None
        if is_expanded(points[0]):
            k = si("coverageFactor", " ".join(str(point.k) for point in points))
            kind = si("expandedMU", amounts("valueExpandedMU", "U"), k, p, shape)
        else:
            ends = amounts("intervalMin", "low"), amounts("intervalMax", "high")
            kind = si("coverageIntervalMU", amounts("valueStandardMU", "u"), *ends, p, shape)
        uncertainty = si("measurementUncertaintyUnivariate", kind)
    value = si("value", " ".join(map(unit.in_counterpart, values)))
    return node("si:realListXMLList" if suffix else "si:real", value, si("unit", unit_name), uncertainty)
