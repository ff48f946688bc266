"""What each method makes of each output, worked out when it is first asked for, and how they compare."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

import numpy as np

from labcalc.engine import rounding
from labcalc.engine.distributions import Skewed
from labcalc.engine.distributions.convolved import Inexact
from labcalc.engine.distributions.stream import Array
from labcalc.engine.methods import METHODS
from labcalc.engine.methods.base import Interval, Unavailable
from labcalc.engine.methods.monte_carlo import monte_carlo
from labcalc.engine.methods.screening import nearly_linear
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.schema.document import METHOD_NAMES
from labcalc.engine.simulation import Progress, Simulation

SAMPLED = ("monte_carlo", "pn_sampling")


def is_exact(output: OutputQuantity) -> bool:
    """Whether convolution gives the output's true distribution, and not just that of a linearised model."""
    return output.linear and (output.independent or output.collapsed is not None) and not is_skewed(output)


def is_skewed(output: OutputQuantity) -> bool:
    return any(isinstance(term.distribution, Skewed) for term in output.terms)


class Intervals:
    def __init__(
        self,
        prepared: Prepared,
        simulation: Simulation | None = None,
        progress: Callable[[Progress], object] | None = None,
        *,
        shortened: bool = False,
        screened: bool = False,
    ) -> None:
        self.prepared = prepared
        self.shortened = shortened  # the simulation is a preview's, and not the one that the budget asks for
        self._nearly_linear = cache(partial(nearly_linear, prepared)) if screened else lambda output: False
        self._simulation, self._progress = simulation, progress
        self._found: dict[tuple[int, str], Interval | str] = {}

    @property
    def simulated(self) -> bool:
        return self._simulation is not None

    @property
    def simulation(self) -> Simulation:
        if self._simulation is None:
            self._simulation = Simulation(self.prepared).run(self._progress)
        return self._simulation

    def nearly_linear(self, output: OutputQuantity) -> bool:
        """Whether a quick test may stand in for the simulation, and shows that convolution holds."""
        return not output.linear and self._nearly_linear(output)

    def of(self, output: OutputQuantity, method: str) -> Interval | str:
        """The method's interval, or why there is none."""
        if (output.index, method) not in self._found:
            self._found[output.index, method] = self._work_out(output, method)
        return self._found[output.index, method]

    def interval(self, output: OutputQuantity, method: str) -> Interval | None:
        found = self.of(output, method)
        return None if isinstance(found, str) else found

    def worked_out(self, output: OutputQuantity) -> list[str]:
        return [method for method in METHOD_NAMES if (output.index, method) in self._found]

    def _work_out(self, output: OutputQuantity, method: str) -> Interval | str:
        try:
            if method == "monte_carlo":
                found = monte_carlo(self.prepared, output, self.simulation)
            else:
                found = METHODS[method](self.prepared, output)
        except Unavailable as why:
            return str(why)
        if not all(map(math.isfinite, (found.value, found.U, found.low, found.high))):
            return "The interval is too large a number."
        return found

    def known(self, output: OutputQuantity, method: str) -> Interval | None:
        """The interval, if it has been worked out already."""
        found = self._found.get((output.index, method))
        return found if isinstance(found, Interval) else None

    def reference(self, output: OutputQuantity) -> str | None:
        """The best of the methods that have been worked out, if one of them is free of approximations."""
        candidates = ("convolution", "monte_carlo") if is_exact(output) else ("monte_carlo",)
        return next((method for method in candidates if self.known(output, method)), None)

    def tolerance(self, output: OutputQuantity) -> float | None:
        """δ of JCGM 101 8.2, from the run's u, or from the first-order one where the run has none to rely on."""
        if (run := self.known(output, "monte_carlo")) is None:
            return None
        doubtful = any(warning.code == "no_variance" for warning in run.warnings)
        u = (output.u or run.U / 2) if doubtful or run.u is None else run.u
        return rounding.tolerance(u, self.prepared.budget.monte_carlo.digits)

    def validated(self, output: OutputQuantity, method: str) -> bool | None:
        """JCGM 101 8.2; None where there was no run, or it was too short to tell."""
        run, found = self.known(output, "monte_carlo"), self.interval(output, method)
        if run is None or found is None or method == "monte_carlo":
            return None
        delta = (self.tolerance(output) or 0.0) + 4 * math.ulp(max(abs(run.low), abs(run.high)))
        gaps = {end: abs(getattr(found, end) - run.extra["symmetric"][end]) for end in ("low", "high")}
        if any(gap > delta + 3 * run.extra["standard_errors"][end] for end, gap in gaps.items()):
            return False
        return True if max(gaps.values()) <= delta and not self.shortened else None

    def distributions(self, output: OutputQuantity, reported: str) -> tuple[str, ...]:
        """The methods whose distribution may stand for the output's actual one, best first."""
        if is_exact(output) or reported == "convolution" or (reported not in SAMPLED and self.nearly_linear(output)):
            return "convolution", "monte_carlo", "gum"
        return "monte_carlo", "convolution", "gum"

    def deviation_cdf(self, output: OutputQuantity, reported: str, deviations: Array) -> Array:
        """That of the true value less the reported one."""
        y = self.interval(output, reported)
        for method in self.distributions(output, reported):
            if y and (found := self.interval(output, method)) and found.spread:
                with suppress(Inexact):
                    return np.asarray(found.spread.cdf(deviations + (y.value - found.value)))
        raise AssertionError("A result has a first order or a simulation.")

    def cdf(self, output: OutputQuantity, reported: str, x: float) -> float:
        for method in self.distributions(output, reported):
            if (found := self.interval(output, method)) and found.spread:
                with suppress(Inexact):
                    return min(max(float(found.spread.cdf(x - found.value)), 0.0), 1.0)
        raise AssertionError("A result has a first order or a simulation.")
