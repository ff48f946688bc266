"""Telling temperature readings from differences, in order to warn where a scale's zero would matter.

A unit alone cannot say whether 0.3 °C is a reading or a correction, so this goes by names and sizes too.
It decides on warnings and on the unit of a sum, and never adds an offset.
"""

import re
from dataclasses import dataclass
from decimal import Decimal

from labcalc.engine.units.unit import Unit

_DIFFERENCE = re.compile(r"d[tTθ_]|[δΔ∆]|(?i:.*(?:delta|diff|corr|drift))")
_READING = re.compile(r"[tTθϑ]|(?i:.*temp)")


@dataclass(frozen=True)
class Share:
    """A temperature's part in a quantity: (t1 + t2)/2 has two shares of weight ½."""

    scale: str
    weight: float
    name: str
    certain: bool  # too large to pass for a correction

    @property
    def likely(self) -> bool:
        """Also a reading near the scale's zero, such as an ice point, if it is named like a temperature."""
        return self.certain or bool(_READING.match(self.name))


Shares = tuple[Share, ...]


def shares_of(name: str, value: Decimal, unit: Unit) -> Shares:
    if not unit.is_temperature or unit.symbol not in ("K", "°C", "°F", "°R") or _DIFFERENCE.match(name):
        return ()
    smallest = 20 if unit.scale == "K" and not name.startswith("T") else 1
    return (Share(unit.scale, 1.0, name, abs(value) >= smallest),)


def weighted(shares: Shares, factor: float) -> Shares:
    return tuple(Share(s.scale, s.weight * factor, s.name, s.certain) for s in shares)


def readings_in(shares: Shares) -> dict[str, Share]:
    """By scale, one of the readings that do not cancel into a difference."""
    found = {}
    for scale in ("°C", "°F", "K"):
        own = [s for s in shares if s.scale == scale]
        certain, likely = ([s for s in own if s.certain] or own), ([s for s in own if s.likely] or own)
        if not _cancel(certain) and not _cancel(likely):
            found[scale] = min(certain, key=lambda s: s.name[0].isdigit())  # a name says more than a number
    return found


def _cancel(shares: list[Share]) -> bool:
    return abs(sum(s.weight for s in shares)) <= 0.05 * sum(abs(s.weight) for s in shares)


def offset_reading(shares: Shares) -> Share | None:
    """The reading in °C or °F that a quantity amounts to, if it does."""
    found = readings_in(shares)
    return found.get("°C") or found.get("°F")


def thermodynamic(shares: Shares) -> Share | None:
    found = readings_in(shares).get("K")
    return found if found and found.certain else None


def settled(shares: Shares) -> Shares:
    """The same readings in at most two shares a scale, so that long models stay quick."""
    if len(shares) <= 12:
        return shares
    merged: dict[tuple[str, bool, bool], Share] = {}
    for s in shares:
        key = (s.scale, s.certain, s.weight > 0)
        old = merged.get(key)
        merged[key] = Share(s.scale, s.weight + old.weight, old.name, s.certain) if old else s
    return tuple(merged.values())
