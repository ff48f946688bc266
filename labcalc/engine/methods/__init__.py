"""One file for each way of finding a coverage interval. `monte_carlo` also takes a simulation, so it stands apart."""

from labcalc.engine.methods import convolution, dominant, gum, gum_second_order, limit_error, pn, pn_sampling
from labcalc.engine.methods.base import Method

METHODS: dict[str, Method] = {
    "gum": gum.gum,
    "gum_second_order": gum_second_order.gum_second_order,
    "dominant": dominant.dominant,
    "pn_table": pn.pn_table,
    "pn": pn.pn,
    "pn_trapezoid": pn.pn_trapezoid,
    "pn_sampling": pn_sampling.pn_sampling,
    "convolution": convolution.convolution,
    "limit_error": limit_error.limit_error,
}

# As they are named in a sentence.
TITLES = {
    "gum": "the GUM method",
    "gum_second_order": "the GUM method with second-order terms",
    "dominant": "the dominant-term rule",
    "pn_table": "the rectangular-normal table",
    "pn": "the rectangular-normal method",
    "pn_trapezoid": "the rectangular-normal trapezoid formula",
    "pn_sampling": "single-set sampling",
    "convolution": "exact convolution",
    "monte_carlo": "Monte Carlo",
    "limit_error": "the limit error",
}
