"""Single-set sampling (Fotowicz 2011): one rectangular and one normal draw a trial, however long the budget."""

import math
from dataclasses import replace

from labcalc.engine.distributions import RectangularNormal
from labcalc.engine.inputs.quantities import InputQuantity, Source
from labcalc.engine.methods.base import Interval, independent_terms
from labcalc.engine.methods.monte_carlo import SampledSpread, usable_sample
from labcalc.engine.methods.pn import pn_parts
from labcalc.engine.model.tape import Step, Tape
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.simulation import Simulation

# The method's own approximation is coarser than the noise of this many trials, so a longer run would only take time.
MOST_TRIALS = 10**6


def pn_sampling(prepared: Prepared, output: OutputQuantity) -> Interval:
    value, u = independent_terms(output)
    rectangular, widened, _ = pn_parts(prepared, output)
    normal = math.sqrt(max(widened - rectangular, 0.0)) * math.sqrt(widened + rectangular)
    stated = prepared.budget.monte_carlo.trials
    trials = min(stated, MOST_TRIALS) if isinstance(stated, int) else MOST_TRIALS
    single = _single_set(prepared, output, RectangularNormal(rectangular, normal))
    sample = usable_sample(Simulation(single, trials).run(), single.outputs[0])
    low, high = sample.symmetric
    U = (high - low) / 2
    extra = {"trials": trials, "seed": prepared.seed}
    return Interval(value, u, U, U / u if u else None, value + low, value + high, extra, SampledSpread(sample, 0.0))


def _single_set(prepared: Prepared, output: OutputQuantity, distribution: RectangularNormal) -> Prepared:
    """The budget y = x, where x has this distribution."""
    source = Source(output.name, distribution.name, "", distribution, math.inf, None)
    return replace(
        prepared,
        inputs=(InputQuantity(output.name, output.unit, 0.0, distribution.u, (source,)),),
        outputs=(replace(output, index=0, linear=True, sensitivities=(1.0,), depends_on=(0,)),),
        correlations=(),
        groups=(),
        model=Tape((Step("input"),), (0,)),
    )
