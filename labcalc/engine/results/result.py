"""An evaluated budget as plain data.

`to_dict()` is strict JSON. Numbers are unrounded, and a `dof` of None is infinite. Fields marked ? may be None.

    format, warnings [{code, path, message, severity}], correlations [{between, r?}]
    inputs [{name, unit, description?, value, u, sources [
        {name, kind, path, note?, type: "A" | "B", distribution, u, dof?, and where they apply:
         half_width, divisor, U, bias {treatment, randomised, quadrature, U, r?},
         statistics {n, mean, s, u, min, max, median, mode [], mid_range, excluded [{index, value, reason}],
                     trend? {slope, p_value, significant},
                     outliers {grubbs?, dixon?, chauvenet?, tukey?, three_sigma?: {statistic, critical, flagged []}}},
         series [statistics], anova_p_value?, corners {low, mode, high}, scatter {curve, s, n}}]}]
    curves {NAME: {path, x_unit, y_unit, degree, origin, through_zero, coefficients, u, correlation, s or chi2 with
                   chi2_limit?, dof?, residual_dof, residuals, u_points, band {p, x, y, U}}}    if the budget has any
    equations [{name, value?, unit, conversions [{at? [start, end] in the equation's text, from, to, factor, offset}]}]
    outputs {NAME: {
        unit, description?, value, u?, u_relative?, dof?, linear, independent, sensitivities {INPUT: c?},
        contributions [{input, source, path, distribution, u (in the input's unit), dof?, contribution? (c·u, signed),
                        share? (a fraction of u²)}]          one for every source, in the document's order,
                                                             then one for each curve, whose u is its contribution
        correlation_share?                                   the part of u² that correlations add
        reference?                                           the method that the others are compared with
        tolerance?                                           δ of the validation
        methods {METHOD: {unavailable} or {value, u?, U, k?, low, high, validated?, difference? (U/U_reference − 1)}}
        reported {method, value, u?, U, k?, p, low, high, symmetric, rounded {value, U, low, high, k?}, text, why,
                  notations {concise?, plus_minus?, relative?, interval}, provisional}
        per_reading? {value, u, dof} or {unavailable}
        conformity? {lower?, upper?, guard_band, statement, decision, probability, tur?,
                     acceptance_lower?, acceptance_upper?, for a named guard band its guard_factor r, and with a
                     process {distribution, mean, u}: false_accept, false_reject, false_accept_of_accepted?}}}

Some methods say more. `monte_carlo`: trials, seed, converged?, and symmetric, shortest and standard_errors, each
{low, high}. `pn_sampling`: trials, seed. `pn`, `pn_table`, `pn_trapezoid`: r?, k_pn. `dominant`: dominant
[{input, source, distribution}]. `limit_error`: rounded {value, U}.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from labcalc.engine import rounding
from labcalc.engine.errors import BudgetWarning
from labcalc.engine.inputs.quantities import InputQuantity, Source
from labcalc.engine.methods.base import Interval
from labcalc.engine.methods.choice import Choice
from labcalc.engine.methods.intervals import Intervals
from labcalc.engine.methods.per_reading import per_reading
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.results.charts import output_charts

FORMAT = 1  # of the result, which is the same for every format of budget


class BudgetResult:
    """Lays out what `evaluation.py` has worked out."""

    def __init__(
        self,
        intervals: Intervals,
        choices: Mapping[str, Choice],
        conformity: Mapping[str, dict[str, Any]],
        warnings: Sequence[BudgetWarning],
    ) -> None:
        self.prepared = prepared = intervals.prepared
        self._intervals, self._choices = intervals, choices
        self._outputs = {output.name: output for output in prepared.outputs}
        self._conformity, self.warnings = conformity, tuple(dict.fromkeys(warnings))

    def to_dict(self) -> dict[str, Any]:
        return _plain(self._data)

    @cached_property
    def _data(self) -> dict[str, Any]:
        prepared = self.prepared
        curves = {curve.name: curve.to_dict(prepared.p) for curve in prepared.curves}
        return {
            "format": FORMAT,
            "outputs": {
                x.name: self._output(x) | {"conformity": self._conformity.get(x.name)} for x in prepared.outputs
            },
            "correlations": _correlations(prepared),
            "warnings": [asdict(warning) for warning in self.warnings],
            "inputs": _inputs(prepared),
            "equations": _equations(prepared),
            **({"curves": curves} if curves else {}),
        }

    def output(self, name: str) -> dict[str, Any]:
        """The unrounded part of an output's entry that a row of a calibration needs, at a fraction of the cost."""
        choice, dof = self._choices[name], self._outputs[name].dof
        y = choice.interval
        figures = {field: getattr(y, field) for field in ("value", "u", "U", "k", "low", "high")}
        reported = figures | {"method": choice.method, "p": self.prepared.p, "symmetric": _is_symmetric(y)}
        return _plain({"dof": dof, "reported": reported, "methods": {choice.method: y.extra}})

    def charts(self) -> dict[str, Any]:
        """Chart data by output name, as `labcalc.engine.results.charts` describes it."""
        return {name: output_charts(self._intervals, x, self._method(x)) for name, x in self._outputs.items()}

    def cdf(self, output: str, x: float) -> float:
        """The probability that the output of this name is at most x, from its actual distribution."""
        return self._intervals.cdf(self._outputs[output], self._choices[output].method, x)

    def _method(self, output: OutputQuantity) -> str:
        return self._choices[output.name].method

    def _output(self, output: OutputQuantity) -> dict[str, Any]:
        prepared, intervals, u = self.prepared, self._intervals, output.u
        stated = prepared.budget.outputs
        contributions = _contributions(prepared, output)
        shares = math.fsum(row["share"] for row in contributions) if u and not output.independent else None
        return {
            "unit": output.unit,
            "description": stated[output.index].description if stated else None,
            "value": output.value,
            "u": u,
            "u_relative": u / abs(output.value) if u is not None and output.value else None,
            "dof": output.dof,
            "linear": output.linear,
            "independent": output.independent,
            "sensitivities": {
                x.name: None if u is None or i in output.no_sensitivity else output.sensitivities[i]
                for i, x in enumerate(prepared.stated_inputs)
            },
            "contributions": contributions,
            "correlation_share": None if shares is None else 1 - shares,
            "reference": intervals.reference(output),
            "tolerance": intervals.tolerance(output),
            "methods": {method: self._entry(output, method) for method in intervals.worked_out(output)},
            "reported": _reported(prepared, output, self._choices[output.name]),
            "per_reading": per_reading(prepared, output),
        }

    def _entry(self, output: OutputQuantity, method: str) -> dict[str, Any]:
        intervals = self._intervals
        found = intervals.of(output, method)
        if isinstance(found, str):
            return {"unavailable": found}
        reference = intervals.interval(output, name) if (name := intervals.reference(output)) else None
        return {
            **{field: getattr(found, field) for field in ("value", "u", "U", "k", "low", "high")},
            "validated": intervals.validated(output, method),
            "difference": found.U / reference.U - 1 if reference and reference.U else None,
            **found.extra,
        }


def _reported(prepared: Prepared, output: OutputQuantity, choice: Choice) -> dict[str, Any]:
    y, rule = choice.interval, prepared.budget.rounding
    mode = "limit" if choice.method == "limit_error" else rule.mode
    ends = None if _is_symmetric(y) else (y.low, y.high)
    rounded = rounding.round_result(y.value, y.U, rule.digits, mode, ends=ends)
    return {
        "method": choice.method,
        **{field: getattr(y, field) for field in ("value", "u", "U", "k")},
        "p": prepared.p,
        "low": y.low,
        "high": y.high,
        "symmetric": rounded.symmetric,
        "rounded": {
            **{field: getattr(rounded, field) for field in ("value", "U", "low", "high")},
            "k": None if y.k is None else rounding.round_factor(y.k),
        },
        "text": rounding.statement(output.name, rounded, output.unit, prepared.p),
        "notations": rounding.notations(y.value, y.u, y.U, output.unit, rule.digits, mode, ends=ends),
        "why": choice.why,
        "provisional": choice.provisional,
    }


def _is_symmetric(y: Interval) -> bool:
    """Whether value ± U states a Monte Carlo interval, to U's second digit and the run's own scatter."""
    if "standard_errors" not in y.extra:
        return True
    scatter = min(3 * max(y.extra["standard_errors"].values()), 0.05 * y.U)
    return abs((y.low + y.high) / 2 - y.value) <= rounding.tolerance(y.U, 2) + scatter + 4 * math.ulp(y.value)


def _contributions(prepared: Prepared, output: OutputQuantity) -> list[dict[str, Any]]:
    def row(item: InputQuantity, source: Source, u: float | None, part: float | None) -> dict[str, Any]:
        return {
            "input": item.name,
            "source": source.name,
            "path": source.path,
            "distribution": source.distribution.name,
            "u": u,
            "dof": source.dof,
            "contribution": part,
            "share": None if part is None else (part / output.u) * (part / output.u) if output.u else 0.0,
        }

    c, inputs = output.sensitivities, prepared.inputs
    rows = [
        row(item, source, source.distribution.u, None if output.u is None else c[i] * source.distribution.u + 0.0)
        for i, item in enumerate(prepared.stated_inputs)
        for source in item.sources
    ]
    for positions in prepared.curves.values():
        part = None if output.u is None else math.hypot(*(c[i] * inputs[i].u for i in positions))
        rows.append(row(inputs[positions[0]], inputs[positions[0]].sources[0], part, part))
    return rows


def _inputs(prepared: Prepared) -> list[dict[str, Any]]:
    return [
        {
            "name": item.name,
            "unit": item.unit,
            "description": stated.description,
            "value": item.value,
            "u": item.u,
            "sources": [
                {
                    "name": source.name,
                    "kind": source.kind,
                    "path": source.path,
                    "note": given.note,
                    "distribution": source.distribution.name,
                    "u": source.distribution.u,
                    "dof": source.dof,
                    **source.details,
                    **source.statistics(),
                }
                for source, given in zip(item.sources, stated.sources, strict=True)
            ],
        }
        for item, stated in zip(prepared.stated_inputs, prepared.budget.inputs, strict=True)
    ]


def _equations(prepared: Prepared) -> list[dict[str, Any]]:
    model = prepared.compiled
    return [
        {
            "name": name,
            "value": model.value(step),
            "unit": unit,
            "conversions": [
                {"at": span, "from": source, "to": target, "factor": float(factor), "offset": float(offset)}
                for span, source, target, factor, offset in conversions
            ],
        }
        for name, step, unit, conversions in model.workings
    ]


def _correlations(prepared: Prepared) -> list[dict[str, Any]]:
    """Between the outputs, to first order (JCGM 100 H.2.3)."""
    spreads = np.array([item.u for item in prepared.inputs])
    weights = {x.name: np.array(x.sensitivities) * spreads / x.u for x in prepared.outputs if x.u}
    mixed = {name: prepared.correlation @ weight for name, weight in weights.items()}
    return [
        {"between": [a, b], "r": np.clip(weights[a] @ mixed[b], -1, 1) if a in weights and b in weights else None}
        for a, b in combinations([x.name for x in prepared.outputs], 2)
    ]


def _plain(data: Any) -> Any:
    """A copy in JSON's own types, with None for what is infinite."""
    if type(data) is float:
        return data if math.isfinite(data) else None
    if data is None or type(data) is str:
        return data
    if isinstance(data, dict):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(value) for value in data]
    if isinstance(data, np.generic):
        return _plain(data.item())
    return data
