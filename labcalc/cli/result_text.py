"""A result as text for a terminal."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from labcalc.engine.rounding import percent, round_like, round_result, significant, with_unit

_WIDTH = 110
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")  # a name must not move the cursor
_RISKS = {
    "false_accept": "Global false-accept risk, of all items",
    "false_accept_of_accepted": "Global false-accept risk, of the accepted items",
    "false_reject": "Global false-reject risk, of all items",
}


def result_text(title: str, model: Sequence[str], data: dict[str, Any]) -> str:
    lines = [title, *(f"  {equation}" for equation in model)]
    for name, output in data["outputs"].items():
        lines += ["", *_statement(output), "", *_budget(name, output, data["inputs"]), "", *_methods(output)]
    for name, curve in data.get("curves", {}).items():
        lines += ["", *_curve(name, curve)]
    notes = [*_biases(data["inputs"])]
    notes += [f"r({', '.join(x['between'])}) = {x['r']:.3f}" for x in data["correlations"] if x["r"] is not None]
    notes += [f"{x.get('severity', 'note').capitalize()}: {x['message']}" for x in data["warnings"]]
    lines += ["", *(line for note in notes for line in _wrapped(note))] if notes else []
    return "\n".join(_CONTROL.sub(" ", line) for line in lines)


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, subsequent_indent="  ")


def _figure(number: float | None, digits: int = 4) -> str:
    if number is None:
        return "-"
    return significant(number, digits) if not number or 1e-6 <= abs(number) < 1e7 else f"{number:.{digits - 1}e}"


def _dof(dof: float | None) -> str:
    return "∞" if dof is None else f"{round(dof, 1):.6g}"


def _statement(output: dict[str, Any]) -> Iterator[str]:
    reported, unit = output["reported"], output["unit"]
    k = f"k = {reported['rounded']['k']}, " if reported["rounded"]["k"] else ""
    yield reported["text"]
    yield f"{k}p = {percent(reported['p'])}, coverage interval {reported['notations']['interval']}"
    yield from _wrapped(reported["why"])
    if (rows := output["per_reading"]) and "value" in rows:
        mean = with_unit(round_like(rows["value"], rows["u"], 3), unit)
        yield f"Row by row: mean {mean}, u = {with_unit(_figure(rows['u'], 3), unit)}"
    if verdict := output["conformity"]:
        limits = ", ".join(
            f"{side} limit {verdict[side]:.15g}" for side in ("lower", "upper") if verdict[side] is not None
        )
        ratio = "" if verdict["tur"] is None else f", test uncertainty ratio {_figure(verdict['tur'], 3)}"
        band = verdict["guard_band"]
        band = f"{band}, {_figure(verdict['guard_factor'], 3)} U" if isinstance(band, str) else f"{band:g} U"
        yield (
            f"Conformity ({limits}, guard band {band}): {verdict['decision'].replace('_', ' ')}, "
            f"probability {verdict['probability']:.4f}{ratio}"
        )
        for key, label in _RISKS.items():
            if verdict.get(key) is not None:
                yield f"{label}: {_figure(100 * verdict[key], 3)} %"


def _budget(name: str, output: dict[str, Any], inputs: list[dict[str, Any]]) -> list[str]:
    rows = [["Input", "Value", "Unit", "Source", "Distribution", "u", "dof", "Sensitivity", "Contribution", "Share"]]
    parts = iter(output["contributions"])
    for item in inputs:
        lead = [item["name"], f"{item['value']:.12g}", item["unit"]]
        c = _figure(output["sensitivities"][item["name"]])
        if not item["sources"]:
            rows.append([*lead, "constant", "", "", "", c, "", ""])
        for source in item["sources"]:
            part = next(parts)
            shape = [source["name"][:30], source["distribution"].replace("_", " "), _figure(source["u"])]
            rows.append([*lead, *shape, _dof(source["dof"]), c, _figure(part["contribution"]), _share(part)])
            lead = ["", "", ""]
    for part in parts:  # those of the curves
        shape = ["fitted curve", part["distribution"], "", _dof(part["dof"]), ""]
        rows.append([part["input"], "", "", *shape, _figure(part["contribution"]), _share(part)])
    if output["correlation_share"] is not None:
        rows.append(["", "", "", "correlations", *[""] * 5, f"{100 * output['correlation_share']:.1f} %"])
    total = [name, f"{output['value']:.12g}", output["unit"], "combined", "", "", _dof(output["dof"]), ""]
    rows.append([*total, _figure(output["u"]), ""])
    return _table(rows, "<><<<>>>>>")


def _share(part: dict[str, Any]) -> str:
    return "-" if part["share"] is None else f"{100 * part['share']:.1f} %"


def _curve(name: str, curve: dict[str, Any]) -> list[str]:
    powers = range(curve["through_zero"], curve["degree"] + 1)
    rows = [["Power", "Coefficient", "u", *(f"r with {j}" for j in powers)]]
    for i in powers:
        r = (f"{curve['correlation'][i][j]:.6f}" for j in powers)
        rows.append([str(i), f"{curve['coefficients'][i]:.12g}", _figure(curve["u"][i]), *r])
    if "s" in curve:
        scatter = f"s = {with_unit(_figure(curve['s']), curve['y_unit'])}"
    else:
        scatter = f"χ² = {_figure(curve['chi2'])}"
    x, y = (f"{axis}/({unit})" if (unit := curve[f"{axis}_unit"]) else axis for axis in "xy")
    x += f" {'-' if curve['origin'] > 0 else '+'} {abs(curve['origin']):.15g}" if curve["origin"] else ""
    facts = f"{len(curve['residuals'])} points, {scatter}, {curve['residual_dof']} degrees of freedom"
    return [f"Curve {name}: {y} in powers of {x}; {facts}", *_table(rows, ">" * len(rows[0]))]


def _methods(output: dict[str, Any]) -> list[str]:
    rows, missing = [["Method", "u", "k", "U", "Low", "High", "Difference", "Validated"]], []
    for method, y in output["methods"].items():
        if "unavailable" in y:
            missing += _wrapped(f"{method} is unavailable. {y['unavailable']}")
            continue
        ends = round_result(y["value"], output["reported"]["U"] or y["U"], 4, ends=(y["low"], y["high"]))
        difference = "" if y["difference"] is None else f"{100 * y['difference']:+z.2f} %"
        verdict = {True: "yes", False: "no", None: "" if output["tolerance"] is None else "undecided"}[y["validated"]]
        if method == "monte_carlo":
            verdict = f"({y['trials']} trials, seed {y['seed']})"
        figures = [_figure(y["u"]), _figure(y["k"]), _figure(y["U"], 5), ends.low, ends.high]
        rows.append([method, *figures, "reference" if method == output["reference"] else difference, verdict])
    return _table(rows, "<>>>>>><") + missing


def _biases(inputs: list[dict[str, Any]]) -> Iterator[str]:
    for item in inputs:
        for bias in (source["bias"] for source in item["sources"] if "bias" in source):
            a, b = (with_unit(_figure(bias[way]), item["unit"]) for way in ("randomised", "quadrature"))
            yield f"Bias of {item['name']}: u = {a} randomised, {b} in quadrature; {bias['treatment']} is used."


def _table(rows: list[list[str]], alignments: str) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows = [rows[0], ["-" * width for width in widths], *rows[1:]]
    return [
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, alignments, widths, strict=True)).rstrip()
        for row in rows
    ]
