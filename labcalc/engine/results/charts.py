"""The data of an output's charts, in the output's unit. Fields marked ? may be None.

    {unit, method, value, low, high, p                      the reported result and its interval
     histogram? {edges, density}                            the Monte Carlo trials; one more edge than bars
     exact? {x, density, linearised}                        the convolution; `linearised` if the model is not linear
     gum? {x, density}                                      the normal or Student curve that the GUM assumes
     cdf? {x, p, method}}                                   the output's actual distribution

All four are None for an output with no uncertainty. An uncertain one whose tolerance states a process also has

    risk {r, false_accept, false_reject, false_accept_of_accepted}      the global risks for guard bands w = r·U
"""

from functools import partial
from typing import Any

import numpy as np

from labcalc.engine.conformity.risk import GlobalRisk, risk_by_guard_band
from labcalc.engine.distributions.convolved import Convolved, Inexact
from labcalc.engine.methods.base import Interval
from labcalc.engine.methods.intervals import Intervals
from labcalc.engine.methods.monte_carlo import chart
from labcalc.engine.propagation.prepared import OutputQuantity
from labcalc.engine.propagation.tolerances import tolerances

POINTS = 301


def output_charts(intervals: Intervals, output: OutputQuantity, method: str) -> dict[str, Any]:
    y = intervals.interval(output, method)
    assert y is not None
    sampled = chart(intervals.simulation, output) if intervals.simulated else {"histogram": None, "cdf": None}
    cdfs = {"monte_carlo": sampled["cdf"]}
    curves: dict[str, Any] = {}
    x = _grid(y, sampled["histogram"])
    for name in ("convolution", "gum"):
        if curve := _curve(intervals.interval(output, name), x):
            curves[name] = {"x": x.tolist(), "density": curve[0].tolist()}
            cdfs[name] = {"x": x.tolist(), "p": curve[1].tolist()}
    best = next((name for name in intervals.distributions(output, method) if cdfs.get(name)), None)
    return {
        "unit": output.unit,
        "method": method,
        "value": y.value,
        "low": y.low,
        "high": y.high,
        "p": intervals.prepared.p,
        "histogram": sampled["histogram"],
        "exact": curves["convolution"] | {"linearised": not output.linear} if "convolution" in curves else None,
        "gum": curves.get("gum"),
        "cdf": {**cdfs[best], "method": best} if best else None,  # type: ignore[dict-item]
        **_risk(intervals, output, method, y),
    }


def _risk(intervals: Intervals, output: OutputQuantity, method: str, y: Interval) -> dict[str, Any]:
    limits = tolerances(intervals.prepared.budget, intervals.prepared.outputs).get(output.name)
    if not (limits and limits.process and y.U):
        return {}
    own = 0.0 if isinstance(limits.rule.guard_band, str) else limits.rule.guard_band
    factors = np.linspace(min(-0.5, own), max(1.25, own), 36)
    reach, cdf = (max(y.value - y.low, 0), max(y.high - y.value, 0)), partial(intervals.deviation_cdf, output, method)
    risks = risk_by_guard_band(limits.process, limits[:2], factors, reach, cdf)
    columns = {name: [getattr(risk, name) for risk in risks] for name in GlobalRisk._fields}
    return {"risk": {"r": factors.tolist(), **columns}}


def _grid(y: Interval, histogram: dict[str, list[float]] | None) -> np.ndarray:
    """The interval with room on both sides, and all of the histogram."""
    room = max(0.75 * y.U, 3 * (y.u or 0) - y.U if (y.k or 2) < 1.5 else 0)
    low, high = y.low - room, y.high + room
    if histogram:
        low, high = min(y.low - y.U / 4, histogram["edges"][0]), max(y.high + y.U / 4, histogram["edges"][-1])
    return np.unique(np.linspace(low, high, POINTS))


@np.errstate(all="ignore")
def _curve(found: Interval | None, x: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """The density and the CDF."""
    if found is None or found.spread is None or not found.u or x.size < 2:
        return None
    spread, deviations = found.spread, x - found.value
    try:
        density, below = (
            spread.curve(deviations)
            if isinstance(spread, Convolved)
            else (spread.pdf(deviations), spread.cdf(deviations))
        )
    except Inexact:
        return None
    # An arcsine's density has no bound at its ends.
    density = np.clip(np.nan_to_num(density, posinf=0.0), 0, None)
    return density, np.maximum.accumulate(np.clip(below, 0, 1))
