"""The rows of the budget table and of the table of methods, for pages and PDFs."""

import math
import re
from collections.abc import Sequence
from typing import Any

from budgets.presentation.figures import (
    aligned,
    beside,
    bracketed,
    count,
    dof_text,
    figure,
    fixed,
    minus,
    short,
    symbol,
)
from budgets.presentation.model import inputs_of
from budgets.presentation.words import DISTRIBUTIONS, KINDS, METHODS
from labcalc.engine.rounding import round_factor, with_unit

Row = dict[str, Any]

_BUDGET_FIGURES = ("estimate", "u", "dof", "sensitivity", "contribution", "share")
_METHOD_FIGURES = ("value", "u", "k", "U", "low", "high", "difference")


def budget_rows(document: dict[str, Any], data: dict[str, Any], name: str, decimal_mark: str = ".") -> list[Row]:
    """A row for each source and each constant, then one for correlations if they add anything, then the output's.

    `role` is "source", "constant", "correlation" or "output". An input's first row has its `symbol`, `description`,
    `estimate`, `sensitivity` and `span`, its number of rows. Figures are text; `aligned` has them as HTML cells.
    """
    output, mark = data["outputs"][name], decimal_mark
    parts = _contributions(output, mark)
    stated = {item["name"]: given for item, given in zip(data["inputs"], document.get("inputs") or (), strict=True)}
    rows: list[Row] = []
    for item in inputs_of(document, data, name):
        given, c = stated.get(item["name"], {}), output["sensitivities"].get(item["name"])
        own = [_source_row(source, item["unit"], mark) | parts[source["path"]] for source in item["sources"]]
        own = own or [{"role": "constant", "source": "Constant", "unit": item["unit"]}]
        standard = (given.get("standard") or {}).get("label")
        own[0] |= {
            "name": item["name"],
            "symbol": symbol(item["name"]),
            "description": item["description"],
            "standard": standard,
            "about": " · ".join(filter(None, (item["description"], standard and f"From {standard}"))),
            "span": len(own),
            "estimate": beside(item["value"], item["u"] if given.get("value") is None else None, 2, mark)
            if given
            else "",
            "sensitivity": short(c, 4, mark),
            "sensitivity_unit": "" if c is None else _ratio(output["unit"], item["unit"]),
        }
        rows += own
    if abs(share := output["correlation_share"] or 0) > 1e-9:
        rows.append({"role": "correlation", "source": "Correlations", "share": share_text(share, mark)})
    u = output["u"]
    rows.append(
        {
            "role": "output",
            "name": name,
            "symbol": symbol(name),
            "description": output["description"],
            "unit": output["unit"],
            "source": "No first order" if u is None else "Combined" if output["linear"] else "Combined, first order",
            "estimate": beside(output["value"], u, 2, mark),
            "dof": dof_text(output["dof"], mark) if u else "",
            "contribution": figure(u, 3, mark),
            "share": share_text(1.0, mark) if u else "",
        }
    )
    return with_aligned(rows, _BUDGET_FIGURES)


def share_text(share: float | None, decimal_mark: str = ".") -> str:
    """In per cent, without the sign."""
    return "" if share is None else fixed(100 * share, 1, decimal_mark)


def source_label(source: dict[str, Any]) -> str:
    """Of a source in a result, which is named after its kind if it has no name."""
    return KINDS[source["kind"]] if source["name"] == source["kind"] else source["name"]


def with_aligned(rows: list[Row], columns: Sequence[str]) -> list[Row]:
    for column in columns:
        for row, cell in zip(rows, aligned(row.setdefault(column, "") for row in rows), strict=True):
            row.setdefault("aligned", {})[column] = cell
    return rows


def _contributions(output: dict[str, Any], mark: str) -> dict[str, Row]:
    """By the source's path. `bar` is in per cent of the whole, or of the largest share where that is more."""
    whole = max([1.0, *(part["share"] or 0 for part in output["contributions"])])
    return {
        part["path"]: {
            "contribution": figure(part["contribution"], 3, mark),
            "share": share_text(part["share"], mark) if output["u"] else "",
            "bar": f"{100 * (part['share'] or 0) / whole:.1f}",
        }
        for part in output["contributions"]
    }


def _source_row(source: dict[str, Any], unit: str, mark: str) -> Row:
    return {
        "role": "source",
        "source": source_label(source),
        "basis": _basis(source, unit, mark),
        "note": source["note"],
        "type": source["type"],
        "distribution": DISTRIBUTIONS[source["distribution"]],
        "unit": unit,
        "u": figure(source["u"], 3, mark),
        "dof": dof_text(source["dof"], mark),
    }


def _basis(source: dict[str, Any], unit: str, mark: str) -> str:
    """What the standard uncertainty was worked out from."""
    if statistics := source.get("statistics"):
        left_out = f", {len(statistics['excluded'])} excluded" if statistics["excluded"] else ""
        return f"{count(statistics['n'])} reading{'s' * (statistics['n'] > 1)}{left_out}"
    if "series" in source:
        return f"{len(source['series'])} series"
    if "points" in source:
        return f"{count(source['points'])} points"
    if scatter := source.get("scatter"):
        return f"{with_unit(short(scatter['s'], 4, mark), unit)} ÷ √{scatter['n']}"
    if corners := source.get("corners"):
        low, mode, high = (short(corners[key], decimal_mark=mark) for key in ("low", "mode", "high"))
        return with_unit(f"{low} to {high}, mode {mode}", unit)
    if "bias" in source:
        return "randomised" if source["bias"]["treatment"] == "randomised" else "in quadrature"
    for key, sign in (("half_width", "±"), ("U", "")):
        if key in source:
            squared = round(source["divisor"] ** 2, 9)
            divisor = f"√{squared:.0f}" if squared in (2, 3, 6) else short(source["divisor"], 4, mark)
            return f"{sign}{with_unit(short(source[key], 4, mark), unit)} ÷ {divisor}"
    return ""


def _ratio(above: str, below: str) -> str:
    if above == below:
        return ""
    if found := re.fullmatch(r"1/([^/]+)", below):
        return "·".join(filter(None, (f"({above})" if "/" in above else above, found[1])))
    return f"{bracketed(above) or 1}/{bracketed(below)}" if below else above


def method_rows(output: dict[str, Any], decimal_mark: str = ".", origin: float = 0) -> list[Row]:
    """A row for each method that was worked out. One that does not apply has only `name` and `unavailable`.

    Values and ends are given less `origin`.
    """
    mark, methods = decimal_mark, output["methods"]
    scale = output["reported"]["U"]  # one last place for the whole table, so that it can be read down
    rows: list[Row] = []
    # The reported method leads. Then come the two that every reader knows, and the one that they are compared with.
    main = [method for method in (output["reported"]["method"], "gum", "monte_carlo", output["reference"]) if method]
    for method in (method for method in dict.fromkeys([*main, *METHODS]) if method in methods):
        found = methods[method]
        row = {"method": method, "name": METHODS[method], "unavailable": found.get("unavailable")}
        rows.append(row)
        if row["unavailable"]:
            continue
        is_reference = method == output["reference"]
        row |= {
            **{key: beside(found[key] - origin, scale or found["U"], 4, mark) for key in ("value", "low", "high")},
            **{key: "" if found[key] is None else beside(found[key], scale or found["U"], 4, mark) for key in "uU"},
            "k": "" if found["k"] is None else round_factor(found["k"], decimal_mark=mark),
            "difference": "" if is_reference else _signed_percent(found["difference"], mark),
            "is_reference": is_reference,
            "is_main": method in main,
            "is_reported": method == output["reported"]["method"],
            "validation": _validation(method, output),
            "remark": _remark(method, output, mark),
        }
    return with_aligned(rows, _METHOD_FIGURES)


def _signed_percent(fraction: float | None, mark: str) -> str:
    if fraction is None:
        return ""
    text = fixed(100 * fraction, 2, mark) if abs(fraction) < 1e4 else figure(100 * fraction, 3, mark)
    return f"+{text}" if fraction > 0 and text.strip("0.,") else text


def _validation(method: str, output: dict[str, Any]) -> str:
    """ "exact", "yes", "no" or "undecided"; nothing for the run itself, a limit error, and where there was no run."""
    methods = output["methods"]
    is_exact = output["reference"] == "convolution"
    if is_exact and method == "convolution":
        return "exact"
    if method in ("monte_carlo", "limit_error") or "U" not in methods.get("monte_carlo", {}):
        return ""
    if not is_exact:
        return {True: "yes", False: "no", None: "undecided"}[methods[method]["validated"]]
    # The exact interval has no sampling noise, so it always decides.
    found, exact = methods[method], methods["convolution"]
    gap = max(abs(found[end] - exact[end]) for end in ("low", "high"))
    return "yes" if gap <= output["tolerance"] + 4 * math.ulp(max(abs(exact["low"]), abs(exact["high"]))) else "no"


def _remark(method: str, output: dict[str, Any], mark: str) -> str:
    found = output["methods"][method]
    if method == "convolution" and not output["linear"]:
        return "of the linearised model"
    if "trials" in found:
        state = {True: ", converged", False: ", not converged", None: ""}[found.get("converged")]
        return f"{count(found['trials'])} trials{state}"
    if "k_pn" in found:
        ratio = "∞" if found["r"] is None else short(found["r"], 4, mark)
        return f"ratio {ratio}, factor {short(found['k_pn'], 4, mark)}"
    if method == "dominant":
        leading = (f"{term['input']} ({DISTRIBUTIONS[term['distribution']]})" for term in found["dominant"])
        return " and ".join(leading) or "none dominates"
    return limit_error_text(output, mark) if method == "limit_error" else ""


def limit_error_text(output: dict[str, Any], decimal_mark: str = ".") -> str:
    """The value with its limit error, rounded in that method's own way; nothing if there is none."""
    if not (rounded := output["methods"].get("limit_error", {}).get("rounded")):
        return ""
    pair = minus(f"{rounded['value']} ± {rounded['U']}").replace(".", decimal_mark)
    return with_unit(f"({pair})", output["unit"]) if output["unit"] else pair
