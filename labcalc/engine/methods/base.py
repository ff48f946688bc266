"""What a method gives back, and the conditions that several methods share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

from labcalc.engine.errors import BudgetWarning
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared


class Unavailable(Exception):
    """The method does not apply to this output. The argument says why, as a sentence."""


class Spread(Protocol):
    """The distribution of an output's deviation from Interval.value. Both functions take arrays too."""

    def cdf(self, x: Any) -> Any: ...

    def pdf(self, x: Any) -> Any: ...


@dataclass(frozen=True)
class Interval:
    value: float
    u: float | None  # None where the variance does not exist
    U: float
    k: float | None  # None where there is no u to divide by
    low: float
    high: float
    extra: dict[str, Any] = field(default_factory=dict)  # plain data for the method's entry in the result
    spread: Spread | None = None
    warnings: tuple[BudgetWarning, ...] = ()

    @classmethod
    def around(cls, value: float, u: float, U: float, *, spread: Spread | None = None, **extra: Any) -> "Interval":
        """The interval value ± U."""
        return cls(value, u, U, U / u if u else None, value - U, value + U, extra, spread)


Method = Callable[[Prepared, OutputQuantity], Interval]


def first_order(output: OutputQuantity) -> tuple[float, float]:
    """The output's value and combined standard uncertainty, where the model can be linearised."""
    if output.u is None:
        raise Unavailable(output.no_first_order)
    return output.value, output.u


def independent_terms(output: OutputQuantity) -> tuple[float, float]:
    """As first_order, for a method that combines the distributions in output.terms, which may be none."""
    value, u = first_order(output)
    if not output.independent:
        raise Unavailable("This method needs independent inputs, and some are correlated or read together.")
    if not output.terms and not output.linear:
        raise Unavailable("Every first-order contribution is 0, so the linearised model says nothing about the spread.")
    return value, u
