"""An instrument's results over the years, point by point, from its valid certificates."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from budgets.models import Instrument
from labcalc.engine.units.unit import Unit, parse_unit, ratio, split_prefix
from labcalc.procedures.live import cell_text
from labcalc.procedures.printed import PrintedSection
from reports.models import Certificate, CertificateFile

CERTIFICATES = 40
_FIGURES = ("value", "U", "low", "high", "lower", "upper")


def history_points(sections: Sequence[PrintedSection]) -> list[dict[str, Any]]:
    """What a certificate keeps for the history, as `CertificateFile.points` describes it."""
    points = []
    for section in (section for section in sections if not section.annex):
        ranges = [x.name for x in section.columns if x.role in ("range", "frequency")]
        for row, point in ((each, x) for each in section.rows for x in each.results):
            settings = (cell_text(cell, ".") for name, cell in row.cells.items() if cell.text or name in ranges)
            numbers = {name: getattr(point, name) for name in _FIGURES} | {"nominal": point.nominal or point.reference}
            points.append(
                {"section": section.title, "row": row.id, "label": ", ".join(filter(None, (row.label, *settings)))}
                | {name: getattr(point, name) for name in ("nominal_unit", "unit", "decision")}
                | {name: None if text is None else float(text) for name, text in numbers.items()}
                | {"stage": row.stage.removeprefix("as_") or "found", "output": point.quantity or section.quantity}
                | {"is_nominal": point.nominal is not None}
            )
    return points


def drift(instrument: Instrument) -> list[dict[str, Any]]:
    """One entry for each point, in the order and the units of the latest certificate that has it."""
    certificates = Certificate.objects.valid().filter(instrument=instrument).order_by("-calibrated_on", "-pk")
    files = CertificateFile.objects.filter(
        certificate__in=list(certificates.values_list("pk", flat=True)[:CERTIFICATES])
    )
    rows = files.order_by("-certificate__calibrated_on", "-certificate").values_list(
        "certificate__number",
        "certificate__calibrated_on",
        "certificate__revision__budget_revision__budget__title",
        "points",
    )
    # One table's title tells nothing apart, and would part its points from those of a budget on its own.
    by_section = len({point.get("section") for *_, points in rows for point in points} - {None, ""}) > 1
    series: dict[tuple[Any, ...], dict[str, Any]] = {}
    for number, day, budget, points in rows:
        seen: Counter[tuple[Any, ...]] = Counter()
        places: dict[tuple[Any, ...], int] = {}
        for i, point in enumerate(points):
            place = _place(point, budget, by_section)
            key = _key(point, place)
            # Rows at one nominal value stay apart. A row as left follows itself as found.
            seen[key] += point["stage"] == "found" or not seen[key]
            nth = places.setdefault((key, point.get("row", i)), seen[key])
            naming = _naming(point, place, nth)
            entry = series.setdefault((*key, nth), {**naming, "results": []})
            result = {"certificate": number, "date": day.isoformat(), "found": point["stage"] == "found"}
            entry["results"].append(result | _figures(point, entry["unit"]))
    for entry in series.values():
        entry["results"].sort(key=lambda result: (result["date"], not result["found"]))
    return list(series.values())


def _place(point: dict[str, Any], budget: str | None, by_section: bool) -> str:
    # With no nominal value, only its budget tells one point from another.
    label = point["label"] or ("" if point["nominal"] is not None else budget)
    return ", ".join(filter(None, (point.get("section") if by_section else "", label)))


def _naming(point: dict[str, Any], place: str, nth: int) -> dict[str, Any]:
    nominal = f"{point['nominal']:.15g} {point['nominal_unit']}".strip() if point["nominal"] is not None else ""
    name = ", ".join(filter(None, [place, nominal])) + (f" ({nth})" if nth > 1 else "")
    return {"name": name, "output": point["output"], "unit": point["unit"]}


def _key(point: dict[str, Any], place: str) -> tuple[Any, ...]:
    """The same for 20 mm and 0.020 m. Results share a series only if their units differ by prefixes alone."""
    unit, nominal_unit = parse_unit(point["unit"]), parse_unit(point["nominal_unit"])
    nominal = None if point["nominal"] is None else f"{point['nominal'] * float(nominal_unit.factor):.12g}"
    # A reference value differs a little from year to year, so there the row's identity counts.
    nominal = nominal if point.get("is_nominal", True) else point["row"]
    return point["output"], place, nominal, _unprefixed(nominal_unit), _unprefixed(unit)


def _unprefixed(unit: Unit) -> tuple[Any, ...]:
    return tuple((split_prefix(symbol)[1], power) for symbol, power in unit.powers)


def _figures(point: dict[str, Any], unit: str) -> dict[str, float | None]:
    scale = float(ratio(parse_unit(point["unit"]), parse_unit(unit)))
    return {name: None if point[name] is None else float(f"{point[name] * scale:.15g}") for name in _FIGURES}
