"""The law of propagation with the next most important terms (JCGM 100 5.1.2, note)."""

import math

from labcalc.engine.methods.base import Interval, Unavailable, first_order
from labcalc.engine.methods.gum import expanded
from labcalc.engine.model.derivatives import second_order_variance
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared


def gum_second_order(prepared: Prepared, output: OutputQuantity) -> Interval:
    _, u = first_order(output)
    if not output.independent:
        raise Unavailable(
            "The second-order terms hold for independent inputs, and some are correlated or read together."
        )
    if output.linear:
        return expanded(prepared, output, u)
    step, spreads = prepared.model.outputs[output.index], [x.u for x in prepared.inputs]
    variance = u * u + second_order_variance(prepared.model, prepared.values, step, spreads)
    if not math.isfinite(variance):
        raise Unavailable("The model has no finite second or third derivative at the estimates.")
    if variance < 0:
        raise Unavailable("The second-order terms make the variance negative: the model is too far from linear.")
    return expanded(prepared, output, math.sqrt(variance))
