"""The building blocks of a DCC. Elements are built as a tree, so no text can become markup."""

from collections.abc import Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from labcalc.engine.arithmetic import exact
from labcalc.procedures.printed import Point
from reports.certificate.dsi import DigitalUnit, digital_unit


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
        kind: str,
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
        return node("quantity", self.text("name", name), stated, *more, refType=kind)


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
        if is_expanded(points[0]):
            k = si("coverageFactor", " ".join(str(point.k) for point in points))
            kind = si("expandedMU", amounts("valueExpandedMU", "U"), k, p)
        else:
            ends = amounts("intervalMin", "low"), amounts("intervalMax", "high")
            kind = si("coverageIntervalMU", amounts("valueStandardMU", "u"), *ends, p)
        uncertainty = si("measurementUncertaintyUnivariate", kind)
    value = si("value", " ".join(map(unit.in_counterpart, values)))
    return node("si:realListXMLList" if suffix else "si:real", value, si("unit", unit_name), uncertainty)
