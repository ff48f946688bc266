"""An instrument's results over the years, point by point, from its valid certificates."""

from typing import Any

from budgets.models import Instrument
from labcalc.engine.units.unit import Unit, parse_unit, ratio, split_prefix
from reports.models import Certificate, CertificateFile

CERTIFICATES = 40
_FIGURES = ("value", "U", "low", "high", "lower", "upper")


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
    series: dict[tuple[Any, ...], dict[str, Any]] = {}
    for number, day, budget, points in rows:
        for point in points:
            place = _place(point, budget)
            entry = series.setdefault(_key(point, place), {**_naming(point, place), "results": []})
            result = {"certificate": number, "date": day.isoformat(), "found": point["stage"] == "found"}
            entry["results"].append(result | _figures(point, entry["unit"]))
    for entry in series.values():
        entry["results"].sort(key=lambda result: (result["date"], not result["found"]))
    return list(series.values())


def _place(point: dict[str, Any], budget: str) -> str:
    # With no nominal value, only its budget tells one point from another.
    return point["label"] or ("" if point["nominal"] is not None else budget)


def _naming(point: dict[str, Any], place: str) -> dict[str, Any]:
    nominal = f"{point['nominal']:.15g} {point['nominal_unit']}".strip() if point["nominal"] is not None else ""
    return {"name": ", ".join(filter(None, [place, nominal])), "output": point["output"], "unit": point["unit"]}


def _key(point: dict[str, Any], place: str) -> tuple[Any, ...]:
    """The same for 20 mm and 0.020 m. Results share a series only if their units differ by prefixes alone."""
    unit, nominal_unit = parse_unit(point["unit"]), parse_unit(point["nominal_unit"])
    nominal = None if point["nominal"] is None else f"{point['nominal'] * float(nominal_unit.factor):.12g}"
    return point["output"], place, nominal, _unprefixed(nominal_unit), _unprefixed(unit)


def _unprefixed(unit: Unit) -> tuple[Any, ...]:
    return tuple((split_prefix(symbol)[1], power) for symbol, power in unit.powers)


def _figures(point: dict[str, Any], unit: str) -> dict[str, float | None]:
    scale = float(ratio(parse_unit(point["unit"]), parse_unit(unit)))
    return {name: None if point[name] is None else float(f"{point[name] * scale:.15g}") for name in _FIGURES}
