"""The classical limit error: every bounded effect at its worst, plus the random part at Student's factor."""

import math

from labcalc.engine.distributions import Skewed, Student
from labcalc.engine.distributions.dof import normal_factor, t_factor, truncated
from labcalc.engine.inputs.correlation import combine
from labcalc.engine.inputs.quantities import by_curve
from labcalc.engine.methods.base import Interval, Unavailable, first_order
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.rounding import round_result


def limit_error(prepared: Prepared, output: OutputQuantity) -> Interval:
    (value, u), p = first_order(output), prepared.p
    if not output.terms and not output.linear:
        raise Unavailable("Every first-order contribution is 0, so the linearised model gives no bound.")
    bounds, random, fitted = [], {}, {}
    for i in output.depends_on:
        c = output.sensitivities[i]
        for j, source in enumerate(prepared.inputs[i].sources):
            if isinstance(source.distribution, Student):
                random[i, j] = c * source.distribution.u
            elif source.curve:
                fitted[i, j] = c * source.distribution.u
            elif source.limit is None and isinstance(source.distribution, Skewed):
                bounds.append(abs(c) * max(abs(source.distribution.quantile([(1 - p) / 2, (1 + p) / 2]))))
            elif source.limit is None:
                bounds.append(abs(c) * source.distribution.u * normal_factor(p))
            else:
                bounds.append(abs(c) * source.limit)
    bounds += [math.hypot(*parts.values()) * normal_factor(p) for parts in by_curve(fitted, prepared.inputs)]
    s, dof, _ = combine(random, prepared.inputs, prepared.correlations, prepared.groups)
    U = math.fsum(bounds) + t_factor(truncated(dof), p) * s
    rounded = round_result(value, U, mode="limit")
    return Interval.around(value, u, U, rounded={"value": rounded.value, "U": rounded.U})
