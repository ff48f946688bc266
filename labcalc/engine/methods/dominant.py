"""The coverage factor of the one or two contributions that dominate (EA-4/02 S9.14 and S10.13)."""

import math

from labcalc.engine.distributions import Skewed
from labcalc.engine.distributions.convolved import Convolved, Inexact
from labcalc.engine.methods.base import Interval, Unavailable, independent_terms
from labcalc.engine.methods.gum import coverage_factor
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared

_NEGLIGIBLE = 0.316  # the rest, over the dominant part: a tenth in variance


def dominant(prepared: Prepared, output: OutputQuantity) -> Interval:
    value, u = independent_terms(output)
    # Ties are settled by the distributions themselves, so that the order of the inputs does not matter.
    terms = sorted(output.terms, key=lambda term: (-term.distribution.u, repr(term.distribution)))
    k, leading = coverage_factor(prepared, output), []
    for count in (1, 2)[: len(terms)]:
        main, rest = (math.hypot(*(term.distribution.u for term in part)) for part in (terms[:count], terms[count:]))
        if rest <= _NEGLIGIBLE * main * (1 + 1e-12):
            leading = terms[:count]
            if any(isinstance(term.distribution, Skewed) for term in leading):
                raise Unavailable("The dominant term is skewed, so no one coverage factor gives its interval.")
            shape = leading[0].distribution if count == 1 else Convolved(term.distribution for term in leading)
            try:
                k = shape.half_interval(prepared.p) / main
            except Inexact as error:
                raise Unavailable(str(error)) from error
            break
    named = [
        {"input": prepared.inputs[term.input].name, "source": term.source.name, "distribution": term.distribution.name}
        for term in leading
    ]
    return Interval(value, u, k * u, k, value - k * u, value + k * u, {"dominant": named})
