"""Exact convolution: the distribution of the linear or linearised model of independent sources."""

from labcalc.engine.distributions.convolved import Convolved, Inexact
from labcalc.engine.methods.base import Interval, Unavailable, first_order, independent_terms
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared


def convolution(prepared: Prepared, output: OutputQuantity) -> Interval:
    value, u = first_order(output) if output.collapsed else independent_terms(output)
    try:
        total = Convolved(output.collapsed or (term.distribution for term in output.terms))
        return Interval.around(value, u, total.half_interval(prepared.p), spread=total)
    except Inexact as error:
        raise Unavailable(str(error)) from error
