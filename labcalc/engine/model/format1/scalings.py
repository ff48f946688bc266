"""The bare numbers that a quantity is multiplied by, among which format 1 looks for a conversion."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

_MOST = 6  # numbers that are remembered; every choice of them is tried
_ROUNDED = 1e-3  # people write 9.81 for 9.80665


@dataclass(frozen=True)
class Scalings:
    whole: tuple[float, ...] = ()  # factors of the whole quantity: 100 in (a − b)/b*100

    def __mul__(self, other: "Scalings") -> "Scalings":
        return Scalings((self.whole + other.whole)[-_MOST:])

    def __pow__(self, power: float) -> "Scalings":
        return Scalings(tuple(x**power for x in self.whole if abs(math.log10(x) * power) < 30))

    def without(self, factor: float) -> "Scalings | None":
        """What is left, if some of the numbers make up this factor."""
        for count in range(1, len(self.whole) + 1) if abs(factor - 1) > 0.01 else ():
            for chosen in combinations(range(len(self.whole)), count):
                if math.isclose(math.prod(self.whole[i] for i in chosen), factor, rel_tol=_ROUNDED):
                    return Scalings(tuple(x for i, x in enumerate(self.whole) if i not in chosen))
        return None


def of_number(number: float) -> Scalings:
    return Scalings((abs(number),)) if 1e-30 < abs(number) < 1e30 and abs(number) != 1 else Scalings()


def of_sum(terms: Sequence[Scalings]) -> Scalings:
    return Scalings(tuple(x for x in terms[0].whole if all(x in term.whole for term in terms)))
