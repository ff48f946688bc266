"""How format 1 told temperature readings from differences, by their names and sizes, to give a sum its unit."""

import re
from dataclasses import dataclass
from decimal import Decimal

from labcalc.engine.units.unit import Unit

_DIFFERENCE = re.compile(r"d[tTθ_]|[δΔ∆]|(?i:.*(?:delta|diff|corr|drift))")
_READING = re.compile(r"[tTθϑ]|(?i:.*temp)")


@dataclass(frozen=True)
class Weight:
    """A temperature's part in a quantity: (t1 + t2)/2 has two, each of ½."""

    scale: str
    weight: float
    name: str
    certain: bool  # too large to pass for a correction

    @property
    def likely(self) -> bool:
        """Also a reading near the scale's zero, such as an ice point, if it is named like a temperature."""
        return self.certain or bool(_READING.match(self.name))


Weights = tuple[Weight, ...]


def weights_of(name: str, value: Decimal, unit: Unit) -> Weights:
    if not unit.is_temperature or unit.symbol not in ("K", "°C", "°F", "°R") or _DIFFERENCE.match(name):
        return ()
    smallest = 20 if unit.scale == "K" and not name.startswith("T") else 1
    return (Weight(unit.scale, 1.0, name, abs(value) >= smallest),)


def weighted(weights: Weights, factor: float) -> Weights:
    return tuple(Weight(s.scale, s.weight * factor, s.name, s.certain) for s in weights)


def readings_in(weights: Weights) -> dict[str, Weight]:
    """By scale, one of the readings that do not cancel into a difference."""
    found = {}
    for scale in ("°C", "°F", "K"):
        own = [s for s in weights if s.scale == scale]
        certain, likely = ([s for s in own if s.certain] or own), ([s for s in own if s.likely] or own)
        if not _cancel(certain) and not _cancel(likely):
            found[scale] = min(certain, key=lambda s: s.name[0].isdigit())  # a name says more than a number
    return found


def _cancel(weights: list[Weight]) -> bool:
    return abs(sum(s.weight for s in weights)) <= 0.05 * sum(abs(s.weight) for s in weights)


def offset_reading(weights: Weights) -> Weight | None:
    """The reading in °C or °F that a quantity amounts to, if it does."""
    found = readings_in(weights)
    return found.get("°C") or found.get("°F")


def thermodynamic(weights: Weights) -> Weight | None:
    found = readings_in(weights).get("K")
    return found if found and found.certain else None


def merged(weights: Weights) -> Weights:
    """The same readings in at most two weights a scale, so that long models stay quick."""
    if len(weights) <= 12:
        return weights
    found: dict[tuple[str, bool, bool], Weight] = {}
    for s in weights:
        key = (s.scale, s.certain, s.weight > 0)
        old = found.get(key)
        found[key] = Weight(s.scale, s.weight + old.weight, old.name, s.certain) if old else s
    return tuple(found.values())
