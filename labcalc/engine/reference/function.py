"""A reference function: a published formula with its units, its range and its own uncertainty."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from labcalc.engine.calculus.inverse import Inverse
from labcalc.engine.calculus.taylor import Formula, expand

# Of the range. A table's last value is rounded, so its inverse may lie this far outside.
INVERSE_SLACK = 1e-5


class OutOfRange(ValueError):
    """A function has no value here. The argument is a sentence that names its range."""


class Range(NamedTuple):
    """Limits in the unit in which people state them; `scale` is the size of that unit in the formula's own."""

    low: float
    high: float
    unit: str
    scale: float = 1.0

    def holds(self, value: float, slack: float = 1e-12) -> bool:
        margin = slack * (self.high - self.low)
        return self.low - margin <= value / self.scale <= self.high + margin

    def show(self, value: float) -> str:
        return f"{_number(value / self.scale)} {self.unit}".strip()

    def __str__(self) -> str:
        return f"{_number(self.low)} to {_number(self.high)} {self.unit}".strip()


def _number(value: float) -> str:
    return f"{value:.8g}".replace("-", "−")


@dataclass(frozen=True)
class Parameter:
    symbol: str
    quantity: str  # as it is named in a sentence
    unit: str  # in which the formula takes it
    range: Range | None = None  # outside it there is a refusal
    published: Range | None = None  # where the publication's range is narrower: outside it there is a warning


@dataclass(frozen=True)
class OwnUncertainty:
    """The standard uncertainty of the formula itself."""

    u: float  # in the function's unit, or as a fraction of its value
    relative: bool
    note: str = ""


@dataclass(frozen=True, eq=False)
class ReferenceFunction:
    """Calling it checks the range and gives a number. `formula` checks nothing, and also takes arrays of trials."""

    name: str
    title: str
    source: str
    parameters: tuple[Parameter, ...]
    result: Parameter
    formula: Formula
    uncertainty: OwnUncertainty | None = None  # None where the formula is a definition

    def __call__(self, *arguments: float) -> float:
        """Raises OutOfRange."""
        for parameter, value in zip(self.parameters, arguments, strict=True):
            if parameter.range and not parameter.range.holds(value):
                raise OutOfRange(
                    f"{self.name} holds for a {parameter.quantity} from {parameter.published or parameter.range}, "
                    f"and is given {parameter.range.show(value)}."
                )
        if isinstance(self.formula, Inverse):
            self._check_inverse(self.formula, *arguments)
        return float(self.formula(*arguments))

    def warning(self, *arguments: float) -> str | None:
        """A sentence, if an argument is a little outside the published range."""
        for parameter, value in zip(self.parameters, arguments, strict=True):
            if parameter.published and not parameter.published.holds(value):
                return (
                    f"{self.name} is published for a {parameter.quantity} from {parameter.published}, and is used at "
                    f"{parameter.published.show(value)}. The formula's own uncertainty may be larger there."
                )
        return None

    def sensitivities(self, *arguments: float) -> tuple[float, ...]:
        """The exact derivative by each argument."""
        return tuple(expand(self.formula, arguments, 1).derivatives[0].tolist())

    def inverted(self, title: str, lowest: float = -math.inf) -> "ReferenceFunction":
        """The first parameter from the result, with the same further ones."""
        first, *others = self.parameters
        assert first.range is not None
        limits = first.range._replace(low=max(first.range.low, lowest))
        return replace(
            self,
            name=f"{self.name}_inverse",
            title=title,
            parameters=(self.result, *others),
            result=replace(first, range=limits),
            formula=Inverse(self.formula, limits.low, limits.high),
        )

    def _check_inverse(self, inverse: Inverse, y: float, *others: float) -> None:
        given, limits = self.parameters[0], self.result.range
        x, table = inverse.table(*others)
        if not (np.diff(table) > 0).all():
            raise OutOfRange(
                f"{self.name} has no unique value: with these coefficients the {given.quantity} does not rise all the "
                f"way from {limits}. Check their signs and powers of ten."
            )
        margins = np.diff(table)[[0, -1]] * (x.size - 1) * INVERSE_SLACK
        if not table[0] - margins[0] <= y <= table[-1] + margins[1]:
            first, last = (float(f"{round(end, 8):.6g}") for end in table[[0, -1]])
            reach = Range(first, last, given.unit)
            raise OutOfRange(f"{self.name} holds from {limits}, which is {reach}, and is given {reach.show(y)}.")
