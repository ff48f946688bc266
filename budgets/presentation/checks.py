"""What a result says about the inputs themselves: checks on readings, and the two treatments of a bias."""

from collections.abc import Iterator
from typing import Any

from budgets.presentation.chart_data import run_chart
from budgets.presentation.figures import beside, count, figure, fixed, marked, short, symbol
from budgets.presentation.tables import source_label, with_aligned
from budgets.presentation.words import OUTLIER_TESTS
from labcalc.engine.inputs.type_a import SIGNIFICANCE
from labcalc.engine.rounding import with_unit

_NAMED = 8  # suspects or modes in one cell


def reading_checks(document: dict[str, Any], data: dict[str, Any], mark: str = ".") -> Iterator[dict[str, Any]]:
    """An entry for each source of readings or of series."""
    warned = [warning["path"] for warning in data["warnings"] if warning.get("severity") != "note"]
    for i, item in enumerate(data["inputs"]):
        for j, source in enumerate(item["sources"]):
            if "statistics" not in source and "series" not in source:
                continue
            given, unit = document["inputs"][i]["sources"][j], item["unit"]
            found = _readings(source["statistics"], given, unit) if "statistics" in source else _series(source)
            excluded = source.get("statistics", {}).get("excluded", ())
            yield marked(found, mark) | {
                "tests": _outlier_tests(source["statistics"], mark) if "statistics" in source else [],
                "series": _series_rows(source, mark) if "series" in source else [],
                "excluded": [
                    (x["index"] + 1, with_unit(short(x["value"], 15, mark), unit), x["reason"]) for x in excluded
                ],
                "needs_a_look": found["needs_a_look"] and any(path.startswith(f"{source['path']}.") for path in warned),
                "key": f"readings:{item['name']}:{j}",
                "query": f"?input={i}&source={j}",
                "name": item["name"],
                "symbol": symbol(item["name"]),
                "source": source_label(source),
                "unit": unit,
                "chart": run_chart(item, source, given["values"]),
            }


def _suspects(statistics: dict[str, Any]) -> list[int]:
    return (statistics["outliers"]["grubbs"] or {}).get("flagged", [])


def _stands_out(statistics: dict[str, Any]) -> bool:
    return bool(_suspects(statistics) or (statistics["trend"] and statistics["trend"]["significant"]))


def _listed(texts: list[str]) -> str:
    return ", ".join(texts[:_NAMED]) + (", …" if len(texts) > _NAMED else "")


def _probability(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"= {fixed(p, 3)}"


def _readings(statistics: dict[str, Any], given: dict[str, Any], unit: str) -> dict[str, Any]:
    def amount(text: str) -> str:
        return with_unit(text, unit)

    trend, modes = statistics["trend"], _listed([short(mode) for mode in statistics["mode"]])
    return {
        "n": count(statistics["n"]),
        "mean": amount(beside(statistics["mean"], statistics["u"])),
        "s": amount(figure(statistics["s"])),
        "u": amount(figure(statistics["u"])),
        "is_pooled": given.get("pooled_s") is not None,
        "median": amount(short(statistics["median"])),
        "mode": amount(modes) if modes else "none repeats",
        "mid_range": amount(short(statistics["mid_range"])),
        "extremes": amount(f"{short(statistics['min'])} to {short(statistics['max'])}"),
        "trend": trend and {**trend, "slope": amount(figure(trend["slope"], 2)), "p": _probability(trend["p_value"])},
        "flagged": [(i + 1, amount(short(given["values"][i]))) for i in _suspects(statistics)[:_NAMED]],
        "needs_a_look": _stands_out(statistics),
    }


def _outlier_tests(statistics: dict[str, Any], mark: str) -> list[dict[str, Any]]:
    tests = [
        {
            "name": name,
            "statistic": fixed(test["statistic"], 3, mark),
            "critical": fixed(test["critical"], 3, mark),
            "flagged": _listed([str(index + 1) for index in sorted(test["flagged"])]),
        }
        if (test := statistics["outliers"][key])
        else {"name": name}
        for key, name in OUTLIER_TESTS.items()
    ]
    return with_aligned(tests, ("statistic", "critical")) if statistics["outliers"]["grubbs"] else []


def _series_rows(source: dict[str, Any], mark: str) -> list[dict[str, Any]]:
    rows = [
        {
            "n": count(part["n"]),
            "mean": beside(part["mean"], source["u"], 2, mark),
            "s": figure(part["s"], 3, mark),
            "flagged": _listed([str(index + 1) for index in sorted(_suspects(part))]),
            "has_trend": bool(part["trend"] and part["trend"]["significant"]),
        }
        for part in source["series"]
    ]
    return with_aligned(rows, ("mean", "s"))


def _series(source: dict[str, Any]) -> dict[str, Any]:
    p = source["anova_p_value"]
    differ = p is not None and p < SIGNIFICANCE
    return {
        "anova": None if p is None else {"p": _probability(p), "significant": differ},
        "needs_a_look": differ or any(map(_stands_out, source["series"])),
    }


def bias_rows(data: dict[str, Any], mark: str = ".") -> list[dict[str, Any]]:
    rows = [
        {
            "symbol": symbol(item["name"]),
            "source": source_label(source),
            "unit": item["unit"],
            "treatment": bias["treatment"],
            "r": "∞" if bias["r"] is None else figure(bias["r"], 3, mark),
            **{key: figure(bias[key], 4, mark) for key in ("U", "randomised", "quadrature")},
        }
        for item in data["inputs"]
        for source in item["sources"]
        if (bias := source.get("bias"))
    ]
    return with_aligned(rows, ("U", "r", "randomised", "quadrature"))
