"""One output as its page shows it: the statement, the decision on conformity, the tables and the charts."""

from decimal import Decimal
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString

from budgets.presentation.chart_data import distribution_charts, ranking_chart
from budgets.presentation.figures import (
    beside,
    count,
    dof_text,
    figure,
    fixed,
    marked,
    minus,
    per_unit,
    short,
    symbol,
    ten_to,
    with_power,
)
from budgets.presentation.fishbone import MOST_BONES, Bone, Twig, fishbone
from budgets.presentation.model import inputs_of
from budgets.presentation.risks import risk_context
from budgets.presentation.tables import budget_rows, limit_error_text, method_rows, share_text, source_label
from budgets.presentation.warnings import with_mark
from budgets.presentation.words import DECISIONS, GUARD_BANDS, METHODS, TONES
from labcalc.engine.rounding import percent, with_unit

_NOTATIONS = {
    "plus_minus": "With the expanded uncertainty",
    "concise": "With the standard uncertainty",
    "relative": "Relative, expanded",
    "interval": "Coverage interval",
}


def output_context(
    document: dict[str, Any], data: dict[str, Any], chart: dict[str, Any], name: str, mark: str = "."
) -> dict[str, Any]:
    output = data["outputs"][name]
    reported, unit = output["reported"], output["unit"]
    lead, _, interval = minus(reported["text"].removeprefix(name)).partition(", ")
    U, ends = with_unit(reported["rounded"]["U"], unit), minus(reported["notations"]["interval"] or "")
    if scaled := _scaled(reported["rounded"]):
        value, half, low, high, power = scaled
        U, ends = with_unit(f"{half} × {power}", unit), with_unit(f"[{low}, {high}] × {power}", unit)
        lead = " = " + with_unit(f"{value if interval else f'({value} ± {half})'} × {power}", unit)
        interval = interval and f"{interval.partition('[')[0]}{ends}"
    inputs = inputs_of(document, data, name)
    bones = _bones(output, inputs, mark)
    # Digits that every method shares would only push the ones that differ off the page.
    origin = reported["rounded"]["value"] if abs(reported["value"]) > 1e5 * reported["U"] > 0 else ""
    methods = method_rows(output, mark, origin=float(origin or 0))
    rows = [row for row in methods if not row["unavailable"]]
    figures = {
        "statement_interval": interval,
        "p": percent(reported["p"]),
        "k": reported["rounded"]["k"],
        "U": U,
        "u": "" if reported["u"] is None else with_unit(figure(reported["u"], 2), unit),
        "dof": dof_text(output["dof"]) if output["u"] else "",
        "interval": ends,
        "notations": _notations(output),
        "conformity": _conformity(output),
        "per_reading": _per_reading(output),
        "origin": origin and with_unit(minus(origin), unit),
        "simulation": _simulation(document, output),
    }
    return marked(figures, mark) | {
        "name": name,
        "symbol": symbol(name),
        "unit": unit,
        "per_unit": per_unit(unit),
        "description": output["description"],
        "reported": reported,
        "why": with_mark(reported["why"], mark),
        "statement": format_html("{}{}", symbol(name), marked(lead, mark)),
        "method": METHODS[reported["method"]],
        "is_limit": reported["method"] == "limit_error",
        "budget_rows": budget_rows(document, data, name, mark),
        "method_rows": [row for row in rows if row["is_main"]],
        "other_method_rows": [row for row in rows if not row["is_main"]],
        "unavailable": _unavailable(methods),
        "is_exact": output["reference"] == "convolution",
        "has_undecided": any(row["validation"] == "undecided" for row in rows),
        "main_is_undecided": any(row["validation"] == "undecided" and row["is_main"] for row in rows),
        "charts": distribution_charts(name, output, chart, mark),
        "ranking": ranking_chart(output, inputs, mark),
        "risk": risk_context(output, chart, mark),
        "fishbone": _fishbone(name, bones),
        "bones_left_out": max(len(bones) - MOST_BONES, 0),
    }


def _scaled(rounded: dict[str, Any]) -> list[str]:
    """The value, U, the ends and their common power of ten, if they have more zeros than one can count."""
    numbers = [Decimal(rounded[key]) for key in ("value", "U", "low", "high")]
    power = max(abs(numbers[0]), numbers[1]).adjusted()
    if not numbers[1] or not (power < -7 or numbers[1].adjusted() > 7):
        return []
    if power > 0:  # the zeros that only fill the places before the decimal mark go
        last = min(number.normalize().as_tuple().exponent for number in numbers if number)
        numbers = [number.quantize(Decimal(f"1e{min(int(last), numbers[1].adjusted() - 1)}")) for number in numbers]
    return [*(minus(f"{number.scaleb(-power):f}") for number in numbers), ten_to(power)]


def _notations(output: dict[str, Any]) -> list[tuple[str, str]]:
    forms, rounded = output["reported"]["notations"], output["reported"]["rounded"]
    if output["reported"]["method"] == "limit_error":  # its bound is no expanded uncertainty
        forms = dict.fromkeys(forms) | {"concise": forms["concise"]}
    rows = [(label, minus(forms[key])) for key, label in _NOTATIONS.items() if forms[key]]
    if forms["plus_minus"] and 0 < output["reported"]["U"] < 1e-6:
        rows.append(("With a power of ten", with_unit(with_power(rounded["value"], rounded["U"]), output["unit"])))
    if text := limit_error_text(output):
        rows.append(("With the limit error", text))
    return rows


def _unavailable(methods: list[dict[str, Any]]) -> list[tuple[str, str]]:
    """Methods that fail for the same reason share a line."""
    reasons: dict[str, list[str]] = {}
    for row in methods:
        if row["unavailable"]:
            reasons.setdefault(row["unavailable"], []).append(row["name"])
    return [(" · ".join(names), why) for why, names in reasons.items()]


def _between(low: str, high: str, unit: str) -> str:
    if low and high:
        return with_unit(f"{low} to {high}", unit)
    return with_unit(f"at least {low}" if low else f"at most {high}", unit)


def _conformity(output: dict[str, Any]) -> dict[str, Any] | None:
    if not (found := output["conformity"]):
        return None
    unit, U, p = output["unit"], output["reported"]["U"], found["probability"]
    ends, band = (found["acceptance_lower"], found["acceptance_upper"]), found["guard_band"]
    low, high = ("" if end is None else beside(end, U, 3) for end in ends)
    return {
        "decision": DECISIONS[found["decision"]],
        "tone": TONES[found["decision"]],
        "tolerance": _between(short(found["lower"]), short(found["upper"]), unit),
        "rule": GUARD_BANDS.get(band, "Guard band"),
        "guard_band": short(found["guard_factor"], 3) if band in GUARD_BANDS else short(band or None),
        "is_binary": found["statement"] == "binary",
        "acceptance": "none: the guard bands overlap"
        if low and high and ends[0] > ends[1]
        else _between(low, high, unit),
        "probability": "> 99.99 %" if p > 0.9999 else "< 0.01 %" if p < 0.0001 else f"{fixed(100 * p, 2)} %",
        "tur": figure(found["tur"]),
    }


def _per_reading(output: dict[str, Any]) -> dict[str, str] | None:
    found, unit = output["per_reading"], output["unit"]
    if not found or "unavailable" in found:
        return found
    return {
        "value": with_unit(beside(found["value"], found["u"], 3), unit),
        "u": with_unit(figure(found["u"]), unit),
        "dof": dof_text(found["dof"]),
    }


def _simulation(document: dict[str, Any], output: dict[str, Any]) -> dict[str, Any] | None:
    run, unit = output["methods"].get("monte_carlo", {}), output["unit"]
    if "trials" not in run:
        return None
    asked = (document.get("monte_carlo") or {}).get("trials") or 10**6
    intervals = {
        kind: with_unit(f"[{', '.join(beside(run[kind][end], run['U'], 4) for end in ('low', 'high'))}]", unit)
        for kind in ("symmetric", "shortest")
    }
    return intervals | {
        "trials": count(run["trials"]),
        "seed": str(run["seed"]),
        "tolerance": with_unit(short(output["tolerance"]), unit),
        "is_adaptive": asked == "adaptive",
        "is_preview": run["converged"] is None if asked == "adaptive" else run["trials"] < asked,
    }


def _bones(output: dict[str, Any], inputs: list[dict[str, Any]], mark: str) -> list[Bone]:
    shares = {part["path"]: part["share"] for part in output["contributions"]}

    def twig(source: dict[str, Any]) -> Twig:
        share = shares[source["path"]]
        return Twig(source_label(source), share or 0, f"{share_text(share, mark)} %" if output["u"] else "")

    return [Bone(item["name"], [twig(source) for source in item["sources"]]) for item in inputs if item["sources"]]


def _fishbone(name: str, bones: list[Bone]) -> SafeString | None:
    largest = sorted(bones, key=lambda bone: -sum(twig.share for twig in bone.twigs))[:MOST_BONES]
    return fishbone(name, [bone for bone in bones if bone in largest]) if bones else None
