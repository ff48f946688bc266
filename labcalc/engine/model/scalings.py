"""The numbers that a quantity is multiplied by, kept in order to notice a unit conversion that is spelled out.

A spreadsheet needs `*100` for percent and `/1000` for millimetres. Units are converted here without being asked
for, so such a factor would be applied twice.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

_MOST = 6  # numbers that are remembered; every choice of them is tried
_ROUNDED = 1e-3  # people write 9.81 for 9.80665, and 133.3 for 133.322


@dataclass(frozen=True)
class Scalings:
    whole: tuple[float, ...] = ()  # factors of the whole quantity: 100 in (a − b)/b*100
    partial: tuple[float, ...] = ()  # factors of some of its terms only: 100 in 100*a − b

    def __mul__(self, other: "Scalings") -> "Scalings":
        return Scalings((self.whole + other.whole)[-_MOST:], (self.partial + other.partial)[-_MOST:])

    def __pow__(self, power: float) -> "Scalings":
        whole, partial = (
            tuple(x**power for x in numbers if abs(math.log10(x) * power) < 30)
            for numbers in (self.whole, self.partial)
        )
        return Scalings(whole, partial)

    def without(self, factor: float) -> "Scalings | None":
        """What is left, if some of the whole quantity's factors make up this one."""
        chosen = _making(self.whole, factor)
        if not chosen:
            return None
        return Scalings(tuple(x for i, x in enumerate(self.whole) if i not in chosen), self.partial)

    def scale_by(self, factor: float) -> bool:
        return bool(_making(self.whole, factor))

    def hint_at(self, factor: float) -> bool:
        """Whether the factor is there at all, if only in one term."""
        return self.scale_by(factor) or any(_making((x,), factor) for x in self.partial)


def of_number(number: float) -> Scalings:
    return Scalings((abs(number),)) if 1e-30 < abs(number) < 1e30 and abs(number) != 1 else Scalings()


def of_sum(terms: Sequence[Scalings]) -> Scalings:
    shared = tuple(x for x in terms[0].whole if all(x in term.whole for term in terms))
    others = (x for term in terms for x in (*term.whole, *term.partial) if x not in shared)
    return Scalings(shared, tuple(dict.fromkeys(others))[-_MOST:])


def _making(numbers: tuple[float, ...], factor: float) -> tuple[int, ...]:
    """The positions of the fewest numbers whose product is the factor; none for a factor that is next to 1."""
    for count in range(1, len(numbers) + 1) if abs(factor - 1) > 0.01 else ():
        for chosen in combinations(range(len(numbers)), count):
            if math.isclose(math.prod(numbers[i] for i in chosen), factor, rel_tol=_ROUNDED):
                return chosen
    return ()
