"""The measurement results of a DCC."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from labcalc.engine.arithmetic import exact
from labcalc.procedures.printed import STAGES, Point
from reports.certificate import statements
from reports.certificate.content import Content, Standard
from reports.certificate.markup import Writer, is_expanded, node
from reports.certificate.tables import Entry, conformity_percent, entries, result_name
from reports.certificate.words import words

_STATUS = {"as_found": "beforeAdjustment", "as_left": "afterAdjustment"}
_CONDITIONS = {
    "temperature": "basic_temperature",
    "humidity": "basic_humidityRelative",
    "pressure": "basic_ambientPressure",
}
_DECISIONS = {"conditional_pass": "conditionalPass", "conditional_fail": "conditionalFail"}


def measurement_results(content: Content, out: Writer, software: Element) -> Element:
    """One measurementResult for each stage."""
    say, all_entries, results = words(content.language), entries(content), []
    uncertainty = statements.uncertainty(content)
    for stage in STAGES:
        if own := [entry for entry in all_entries if entry.point.stage == stage]:
            runs = (
                _result(content, out, list(run), uncertainty) for _, run in groupby(sorted(own, key=_output), _shape)
            )
            standards = [_standard(content, out, standard) for standard in content.standards]
            results.append(
                node(
                    "measurementResult",
                    out.text("name", say[stage or "results"]),
                    _methods(content, out),
                    node("usedSoftware", software),
                    node("measuringEquipments", *standards) if standards else None,
                    _conditions(content, out, stage),
                    node("results", *runs),
                )
            )
    return node("measurementResults", *results)


def identification(out: Writer, issuer: str, value: str, name: str, kind: str = "") -> Element | None:
    if not value:
        return None
    return node("identification", node("issuer", issuer), node("value", value), out.text("name", name), refType=kind)


def _methods(content: Content, out: Writer) -> Element:
    say = words(content.language)
    described = (
        (say["method"], content.method, "basic_calibrationMethod"),
        (say["uncertainty"], statements.uncertainty(content).general.text, "basic_methodMeasurementUncertainty"),
    )
    return node(
        "usedMethods",
        *(
            node("usedMethod", out.text("name", name), out.text("description", text), refType=kind)
            for name, text, kind in described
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
        identification(out, "manufacturer", standard.serial_number, say["serial_number"], "basic_serialNo"),
        identification(out, "other", standard.certificate, say["certificate"]),
    )
    return node(
        "measuringEquipment",
        out.text("name", standard.name or say["standard"]),
        out.text("description", *facts),
        node("identifications", *numbers) if standard.serial_number or standard.certificate else None,
    )


def _conditions(content: Content, out: Writer, stage: str) -> Element | None:
    """Ambient conditions are free text, so they are given as text: a guessed number would be worse than none."""
    say = words(content.language)
    found = [
        node(
            "influenceCondition",
            out.text("name", say.get(condition.kind, say["conditions"])),
            node("data", out.text("text", condition.text)),
            refType=_CONDITIONS.get(condition.kind, ""),
        )
        for condition in content.conditions
        if condition.text
    ]
    if stage:
        data = node("data", out.text("text", say[stage]))
        found.append(node("influenceCondition", out.text("name", say[stage]), node("status", _STATUS[stage]), data))
    return node("influenceConditions", *found) if found else None


def _output(entry: Entry) -> str:
    return entry.point.quantity


def _shape(entry: Entry) -> tuple[object, ...]:
    """What the points of one list of columns have in common."""
    point = entry.point
    given = (getattr(point, field) is None for field in Point.model_fields)
    units = point.unit, point.nominal_unit, point.indication_unit
    return point.label, point.quantity, entry.marks, is_expanded(point), *units, *given


def _result(content: Content, out: Writer, run: Sequence[Entry], uncertainty: statements.Uncertainty) -> Element:
    say, points = words(content.language), [entry.point for entry in run]
    first = points[0]
    letters = run[0].marks.split(",")
    notes = (note.text for note in uncertainty.notes if note.mark in letters)
    name = " ".join(filter(None, (result_name(content, first), first.quantity or content.sections[0].quantity)))
    coverage = node(
        "metaData",
        out.text("name", say["interval"]),
        node(
            "data",
            *_columns(out, points, say["U"], "labcalc_expandedUncertainty", "U", first.unit),
            *_columns(out, points, say["k"], "labcalc_coverageFactor", "k", ""),
            out.quantity(say["p"], "labcalc_coverageProbability", [format(exact(x.p), "f") for x in points], ""),
            *_columns(out, points, f"{say['interval']}: {say['low']}", "labcalc_intervalLow", "low", first.unit),
            *_columns(out, points, f"{say['interval']}: {say['high']}", "labcalc_intervalHigh", "high", first.unit),
        ),
    )
    details = node("measurementMetaData", coverage, _conformity(content, out, points))
    listed = node(
        "list",
        out.quantity(say["point_number"], "labcalc_pointNumber", [str(entry.number) for entry in run], ""),
        *_columns(out, points, say["nominal"], "basic_nominalValue", "nominal", first.nominal_unit),
        *_columns(out, points, say["reference"], "basic_referenceValue", "reference", first.nominal_unit),
        *_columns(out, points, say["indication"], "basic_measuredValue", "indication", first.indication_unit),
        out.quantity(name, "labcalc_result", [x.value for x in points], first.unit, details, uncertain=points),
    )
    return node("result", out.text("name", first.label or name), out.text("description", *notes), node("data", listed))


def _columns(out: Writer, points: Sequence[Point], name: str, kind: str, field: str, unit: str) -> Iterator[Element]:
    """The column, if the points have it."""
    if getattr(points[0], field) is not None:
        yield out.quantity(name, kind, [getattr(point, field) for point in points], unit)


def _conformity(content: Content, out: Writer, points: Sequence[Point]) -> Element | None:
    say, unit = words(content.language), points[0].unit
    data = [
        *_columns(out, points, say["lower"], "basic_toleranceLimitLower", "lower", unit),
        *_columns(out, points, say["upper"], "basic_toleranceLimitUpper", "upper", unit),
    ]
    if chances := [conformity_percent(point.probability) for point in points if point.probability is not None]:
        data.append(out.quantity(say["probability"], "labcalc_conformityProbability", chances, "%"))
    decisions = [_DECISIONS.get(point.decision, point.decision) for point in points if point.decision]
    if not data and not decisions:
        return None
    return node(
        "metaData",
        out.text("name", say["conformity" if decisions else "tolerance"]),
        node("conformityXMLList" if len(decisions) > 1 else "conformity", " ".join(decisions)) if decisions else None,
        node("data", *data) if data else None,
        refType="basic_conformity",
    )
