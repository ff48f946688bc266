"""An evaluated budget as plain data.

`Result.to_dict()` is strict JSON. Numbers are unrounded, and a `dof` of None is infinite. Fields marked ? may be None.

    format, warnings [{code, path, message}], correlations [{between, r?}]
    inputs [{name, unit, description?, value, u, sources [
        {name, kind, path, note?, type: "A" | "B", distribution, u, dof?, and where they apply:
         half_width, divisor, U, bias {treatment, randomised, quadrature, U, r?},
         statistics {n, mean, s, u, min, max, median, mode [], mid_range, excluded [{index, value, reason}],
                     trend? {slope, p_value, significant},
                     outliers {grubbs?, dixon?, chauvenet?, tukey?, three_sigma?: {statistic, critical, flagged []}}},
         series [statistics], anova_p_value?}]}]
    outputs {NAME: {
        unit, description?, value, u?, u_relative?, dof?, linear, independent, sensitivities {INPUT: c?},
        contributions [{input, source, path, distribution, u (in the input's unit), dof?, contribution? (c·u, signed),
                        share? (a fraction of u²)}]          one for every source, in the document's order
        correlation_share?                                   the part of u² that correlations add
        reference?                                           the method that the others are compared with
        tolerance?                                           δ of the validation
        methods {METHOD: {unavailable} or {value, u?, U, k?, low, high, validated?, difference? (U/U_reference − 1)}}
        reported {method, value, u?, U, k?, p, low, high, symmetric, rounded {value, U, low, high, k?}, text, why,
                  notations {concise?, plus_minus?, relative?, interval}, provisional}
        per_reading? {value, u, dof} or {unavailable}
        conformity? {lower?, upper?, guard_band, statement, decision, probability, tur?,
                     acceptance_lower?, acceptance_upper?}}}

Some methods say more. `monte_carlo`: trials, seed, converged?, and symmetric, shortest and standard_errors, each
{low, high}. `pn_sampling`: trials, seed. `pn`, `pn_table`, `pn_trapezoid`: r?, k_pn. `dominant`: dominant
[{input, source, distribution}]. `limit_error`: rounded {value, U}.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict
from itertools import combinations
from typing import Any

import numpy as np

from labcalc.engine import rounding
from labcalc.engine.charts import output_charts
from labcalc.engine.choice import Choice, choose
from labcalc.engine.conformity import assess
from labcalc.engine.document import FORMAT
from labcalc.engine.methods.base import Interval
from labcalc.engine.outcomes import Outcomes
from labcalc.engine.per_reading import per_reading
from labcalc.engine.prepared import Output, Prepared
from labcalc.engine.tolerances import tolerances


class Result:
    """Raises BudgetError if no method at all gives an interval for some output."""

    def __init__(self, outcomes: Outcomes, shown: Sequence[str], named: Sequence[str] = ()) -> None:
        self.prepared = prepared = outcomes.prepared
        self._outcomes = outcomes
        self._outputs = {output.name: output for output in prepared.outputs}
        self._tolerances = tolerances(prepared.budget, prepared.outputs)
        for output in prepared.outputs:
            for method in shown:
                outcomes.of(output, method)
        self._choices = {output.name: choose(outcomes, output, named) for output in prepared.outputs}
        conformity = {output.name: self._conformity(output) for output in prepared.outputs}  # it may need a method
        warnings = [*prepared.warnings]
        for output in prepared.outputs:
            warnings += [*self._choices[output.name].warnings, *outcomes.warnings(output, self._method(output))]
        self._data = {
            "format": FORMAT,
            "outputs": {x.name: self._output(x) | {"conformity": conformity[x.name]} for x in prepared.outputs},
            "correlations": _correlations(prepared),
            "warnings": [asdict(warning) for warning in dict.fromkeys(warnings)],
            "inputs": _inputs(prepared),
        }

    def to_dict(self) -> dict[str, Any]:
        return _plain(self._data)

    def charts(self) -> dict[str, Any]:
        """Chart data by output name, as `labcalc.engine.charts` describes it."""
        return {name: output_charts(self._outcomes, x, self._method(x)) for name, x in self._outputs.items()}

    def cdf(self, output: str, x: float) -> float:
        """The probability that the output of this name is at most x, from its actual distribution."""
        return self._outcomes.cdf(self._outputs[output], self._choices[output].method, x)

    def _method(self, output: Output) -> str:
        return self._choices[output.name].method

    def _output(self, output: Output) -> dict[str, Any]:
        prepared, outcomes, u = self.prepared, self._outcomes, output.u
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
                for i, x in enumerate(prepared.inputs)
            },
            "contributions": contributions,
            "correlation_share": None if shares is None else 1 - shares,
            "reference": outcomes.reference(output),
            "tolerance": outcomes.tolerance(output),
            "methods": {method: self._entry(output, method) for method in outcomes.worked_out(output)},
            "reported": _reported(prepared, output, self._choices[output.name]),
            "per_reading": per_reading(prepared, output),
        }

    def _entry(self, output: Output, method: str) -> dict[str, Any]:
        outcomes = self._outcomes
        found = outcomes.of(output, method)
        if isinstance(found, str):
            return {"unavailable": found}
        reference = outcomes.interval(output, name) if (name := outcomes.reference(output)) else None
        return {
            **{field: getattr(found, field) for field in ("value", "u", "U", "k", "low", "high")},
            "validated": outcomes.validated(output, method),
            "difference": found.U / reference.U - 1 if reference and reference.U else None,
            **found.extra,
        }

    def _conformity(self, output: Output) -> dict[str, Any] | None:
        if output.name not in self._tolerances:
            return None
        lower, upper, rule = self._tolerances[output.name]
        y = self._choices[output.name].interval
        found = assess(y.value, y.low, y.high, lower, upper, rule, lambda x: self.cdf(output.name, x))
        return {"lower": lower, "upper": upper} | asdict(rule) | asdict(found)


def _reported(prepared: Prepared, output: Output, choice: Choice) -> dict[str, Any]:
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


def _contributions(prepared: Prepared, output: Output) -> list[dict[str, Any]]:
    rows = []
    for i, item in enumerate(prepared.inputs):
        for source in item.sources:
            shape = source.distribution
            part = None if output.u is None else output.sensitivities[i] * shape.u + 0.0
            rows.append(
                {
                    "input": item.name,
                    "source": source.name,
                    "path": source.path,
                    "distribution": shape.name,
                    "u": shape.u,
                    "dof": source.dof,
                    "contribution": part,
                    "share": None if part is None else (part / output.u) * (part / output.u) if output.u else 0.0,
                }
            )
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
                }
                for source, given in zip(item.sources, stated.sources, strict=True)
            ],
        }
        for item, stated in zip(prepared.inputs, prepared.budget.inputs, strict=True)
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
    if isinstance(data, dict):
        return {key: _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(value) for value in data]
    if isinstance(data, np.generic):
        data = data.item()
    return None if isinstance(data, float) and not math.isfinite(data) else data
