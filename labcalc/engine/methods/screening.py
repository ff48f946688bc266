"""A quick test of whether a model is as good as linear, which spares a calibration point its full simulation.

The model and its linearisation are worked out on the same draws. Most of the noise then cancels in their
difference, so a short run measures it more finely than a long one measures either.
"""

import math
from dataclasses import replace

import numpy as np

from labcalc.engine.methods.base import Unavailable
from labcalc.engine.methods.monte_carlo import usable_sample
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.rounding import tolerance
from labcalc.engine.simulation import Simulation

_TRIALS_OUTSIDE = 3000  # of the interval


def nearly_linear(prepared: Prepared, output: OutputQuantity) -> bool:
    """Whether linearising is shown to move neither end of the interval by half the numerical tolerance."""
    stated, outside = prepared.budget.monte_carlo, 1 - prepared.p
    trials = math.ceil(_TRIALS_OUTSIDE / outside)
    full = stated.trials if isinstance(stated.trials, int) else 10**6
    if not (output.u and output.independent) or stated.digits > 2 or outside > 0.5 or 3 * trials > full:
        return False
    twins = replace(output, index=0), replace(output, index=1, linear=True)
    model = replace(prepared.model, outputs=(prepared.model.outputs[output.index],) * 2)
    run = Simulation(replace(prepared, outputs=twins, model=model), trials).run(threads=1)
    try:
        actual, linear = (usable_sample(run, twin) for twin in twins)
    except Unavailable:
        return False
    apart = run.offset(twins[1]) - run.offset(twins[0])
    allowed = tolerance(0.95 * output.u, stated.digits) / 2  # the run's own u may fall just below a power of ten
    # The mean over nearby quantiles has much less noise than the ends alone.
    levels = 1 - outside * np.linspace(0.6, 1.4, 41)
    shifts = np.mean([np.subtract(actual.central(p), linear.central(p)) for p in levels], axis=0) - apart
    return bool(np.abs(shifts).max() + max(actual.bin_width, linear.bin_width) / 2 < allowed)
