"""What static/js/charts draws, as JSON text. Users' text goes in as it is; the script escapes it for Plotly."""

import json
import math
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any

import numpy as np

from budgets.presentation.figures import figure, marked, minus, short
from budgets.presentation.tables import share_text, source_label
from labcalc.engine.expression.typesetting import symbol_parts
from labcalc.engine.rounding import percent, with_unit

MOST_BARS = 12
_MOST_READINGS = 2000
_CDF_NAMES = {"convolution": "Exact", "monte_carlo": "Monte Carlo", "gum": "GUM"}


def _json(chart: dict[str, Any]) -> str:
    return json.dumps(chart, ensure_ascii=False, separators=(",", ":"))


def _heights(values: Sequence[float]) -> list[float]:
    """Five digits are more than a screen shows, and a third of the size."""
    return [float(f"{value:.5g}") for value in values]


def distribution_charts(name: str, output: dict[str, Any], chart: dict[str, Any], mark: str = ".") -> dict[str, str]:
    """The "density" and "cdf" charts, which share one axis; neither where the output has no spread."""
    if not chart["cdf"]:
        return {}
    histogram, exact, gum, cdf = (chart[key] for key in ("histogram", "exact", "gum", "cdf"))
    exact_name = "Exact" if output["linear"] else "Exact, linearised"
    densities = [
        {"kind": kind, "name": label, "x": curve["x"], "y": _heights(curve["density"])}
        for kind, label, curve in (("exact", exact_name, exact), ("gum", "GUM", gum))
        if curve
    ]
    frame = _frame(name, output, chart)
    frame |= marked({key: frame[key] for key in ("ends", "coverage")}, mark)
    cdf_name = exact_name if cdf["method"] == "convolution" else _CDF_NAMES[cdf["method"]]
    cumulative = [{"kind": "exact", "name": cdf_name, "x": cdf["x"], "y": _heights(cdf["p"])}]
    # Peaks without a bound, as an arcsine's, would flatten everything else.
    peaks = [max(curve["y"]) for curve in densities]
    bars = max(histogram["density"]) if histogram else max(peaks, default=0)
    top = 1.14 * min(max([bars, *peaks]), 1.8 * bars)
    histogram = histogram and {"edges": histogram["edges"], "density": _heights(histogram["density"])}
    return {
        "density": _json(frame | {"curves": densities, "histogram": histogram, "top": top or 1}),
        "cdf": _json(frame | {"curves": cumulative}),
    }


def _frame(name: str, output: dict[str, Any], chart: dict[str, Any]) -> dict[str, Any]:
    reported, x = output["reported"], (chart["histogram"] or {}).get("edges") or chart["cdf"]["x"]
    low, high = reported["low"], reported["high"]
    width = high - low or x[-1] - x[0]
    # Long tails are cut off, and a tolerance limit is shown if that leaves the distribution visible.
    shown = [low - width / 8, high + width / 8, max(x[0], low - width), min(x[-1], high + width)]
    limits = [
        {"at": at, "text": f"{side} limit", "side": "left" if side == "lower" else "right"}
        for side in ("lower", "upper")
        if (at := (output["conformity"] or {}).get(side)) is not None and low - 2 * width <= at <= high + 2 * width
    ]
    shown += [limit["at"] + side * width / 10 for limit in limits for side in (-1, 1)]
    return {
        "symbol": symbol_parts(name),
        "unit": output["unit"],
        "range": [min(shown), max(shown)],
        "ends": [{"at": reported[end], "text": _end_text(reported["rounded"][end])} for end in ("low", "high")],
        "limits": limits,
        "coverage": "limit error" if reported["method"] == "limit_error" else percent(reported["p"]),
    }


def _end_text(rounded: str) -> str:
    return minus(rounded) if len(rounded) < 18 else short(float(rounded))


def ranking_chart(output: dict[str, Any], inputs: list[dict[str, Any]], mark: str = ".") -> dict[str, Any] | None:
    """The largest contributions, and the rest as one bar."""
    labels = {source["path"]: source_label(source) for item in inputs for source in item["sources"]}
    parts = sorted((x for x in output["contributions"] if x["contribution"]), key=lambda x: -abs(x["contribution"]))
    rest = parts[MOST_BARS - 1 :] if len(parts) > MOST_BARS else []

    def bar(letters: tuple[str, str] | None, source: str, size: float, share: float) -> dict[str, Any]:
        amount = with_unit(figure(size, 3, mark), output["unit"])
        text = f"{share_text(share, mark)} %" if output["u"] else ""
        return {
            "symbol": letters,
            "source": " ".join(source.split()),
            "contribution": size,
            "share": text,
            "text": amount,
        }

    bars = [
        bar(symbol_parts(part["input"]), labels[part["path"]], abs(part["contribution"]), part["share"] or 0)
        for part in parts[: len(parts) - len(rest)]
    ]
    if rest:
        size = math.hypot(*(part["contribution"] for part in rest))
        bars.append(bar(None, f"{short(len(rest))} others", size, sum(part["share"] or 0 for part in rest)))
    return {"spec": _json({"bars": bars, "unit": output["unit"]}), "height": 104 + 28 * len(bars)} if bars else None


def run_chart(item: dict[str, Any], source: dict[str, Any], given: list[Any]) -> str:
    """Several series are drawn end to end."""
    parts, rows = (source["series"], given) if "series" in source else ([source["statistics"]], [given])
    starts = [0, *accumulate(map(len, rows))]
    flagged = [
        start + index
        for start, part in zip(starts, parts, strict=False)
        for index in (part["outliers"]["grubbs"] or {}).get("flagged", ())
    ]
    excluded = [entry["index"] for entry in parts[0].get("excluded", ())]
    values = list(chain.from_iterable(rows))
    indices = sorted({*_extremes(values), *flagged, *excluded})
    return _json(
        {
            "symbol": symbol_parts(item["name"]),
            "unit": item["unit"],
            "values": [values[i] for i in indices],
            "indices": indices,
            "mean": math.fsum(part["mean"] for part in parts) / len(parts),
            "flagged": flagged,
            "excluded": excluded,
            "breaks": starts[1:-1],
        }
    )


def _extremes(values: list[float]) -> Sequence[int]:
    """Of a long run, where the least and the greatest of each stretch are, so that no spike is hidden."""
    if len(values) <= _MOST_READINGS:
        return range(len(values))
    numbers = np.asarray(values, dtype=float)
    stretches = np.array_split(np.arange(numbers.size), _MOST_READINGS // 2)
    return [int(part[pick(numbers[part])]) for part in stretches for pick in (np.argmin, np.argmax)]
