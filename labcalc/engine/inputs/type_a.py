"""Statistics of repeated readings (JCGM 100 4.2), and checks that warn but never drop one."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from scipy import special

from labcalc.engine.arithmetic import CONTEXT, exact
from labcalc.engine.errors import Severity

SIGNIFICANCE = 0.05
_LISTED = 100  # suspects or modes named in a result

# Dixon's Q (r10) at 95 %, two-sided, for n = 3 to 30 (Rorabacher, Anal. Chem. 63 (1991) 139).
DIXON = (
    *(0.970, 0.829, 0.710, 0.625, 0.568, 0.526, 0.493, 0.466, 0.444, 0.426, 0.410, 0.396, 0.384, 0.374),
    *(0.365, 0.356, 0.349, 0.342, 0.337, 0.331, 0.326, 0.321, 0.317, 0.312, 0.308, 0.305, 0.301, 0.298),
)


@dataclass(frozen=True, eq=False)
class Sample:
    values: np.ndarray
    positions: np.ndarray  # of each value among the readings as they were given
    mean: Decimal
    deviations: np.ndarray
    s: float

    @property
    def n(self) -> int:
        return len(self.values)

    @property
    def u(self) -> float:
        return self.s / math.sqrt(self.n)


def _offsets(values: np.ndarray) -> tuple[np.ndarray, int]:
    """Each reading less the first, in units of 10^−places.

    Taken between the decimals that were typed, these are exact, however small the scatter is beside the value.
    """
    largest, few = float(np.abs(values).max()), values[:20].tolist()
    for places in range(23):
        if largest * 10.0**places >= 2**51:
            break
        if all(round(x * 10.0**places) / 10.0**places == x for x in few):
            counts = np.rint(values * 10.0**places)
            if (counts / 10.0**places == values).all():
                return counts - counts[0], places
    if len(values) > 20_000:  # so many full-length values come from a program, and are binary in the first place
        return values - values[0], 0
    first = exact(values[0])
    return np.array([float(CONTEXT.subtract(exact(x), first)) for x in values.tolist()]), 0


def sample(readings: Sequence[float], excluded: Sequence[int] = ()) -> Sample:
    positions = np.delete(np.arange(len(readings)), list(excluded)) if excluded else np.arange(len(readings))
    values = np.asarray(readings, dtype=float)[positions]
    offsets, places = _offsets(values)
    total, n = math.fsum(offsets.tolist()), len(values)
    mean = CONTEXT.add(exact(values[0]), CONTEXT.divide(exact(total), n * 10**places))
    deviations = (offsets - total / n) / 10.0**places
    largest = float(np.abs(deviations).max())
    s = largest * math.sqrt(float(np.square(deviations / largest).sum()) / (n - 1)) if largest else 0.0
    return Sample(values, positions, mean, deviations, s)


def describe(data: Sample) -> dict[str, Any]:
    """Plain data for the result. A check that needs more readings, or some scatter, is None."""
    ordered = np.sort(data.values).tolist()
    counts = Counter(ordered)
    most = max(counts.values())

    return {
        "n": data.n,
        "mean": float(data.mean),
        "s": data.s,
        "u": data.u,
        "min": ordered[0],
        "max": ordered[-1],
        "median": _median(ordered),
        "mode": [x for x, count in counts.items() if count == most][:_LISTED] if most > 1 else [],
        "mid_range": _middle(ordered[0], ordered[-1]),
        "outliers": _outliers(data),
        "trend": _trend(data),
    }


def _middle(a: float, b: float) -> float:
    return float(CONTEXT.divide(CONTEXT.add(exact(a), exact(b)), 2))


def _median(ordered: Sequence[float]) -> float:
    return _middle(ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2])


def _test(data: Sample, scores: np.ndarray, critical: float) -> dict[str, Any]:
    worst, limit, flagged = float(scores.max()), critical * (1 + 1e-12), []
    if worst > limit:
        suspects = np.flatnonzero(scores > limit)
        flagged = data.positions[suspects[np.argsort(-scores[suspects], kind="stable")][:_LISTED]].tolist()
    return {"statistic": worst, "critical": critical, "flagged": flagged}


def _grubbs(data: Sample) -> dict[str, Any] | None:
    if (n := data.n) < 3 or not data.s:
        return None
    t = special.stdtrit(n - 2, SIGNIFICANCE / (2 * n))
    return _test(data, np.abs(data.deviations / data.s), (n - 1) / math.sqrt(n) * math.sqrt(t * t / (n - 2 + t * t)))


def _outliers(data: Sample) -> dict[str, Any]:
    if (grubbs := _grubbs(data)) is None:
        return dict.fromkeys(("grubbs", "dixon", "chauvenet", "tukey", "three_sigma"))
    n, z = data.n, data.deviations / data.s
    distance, ordered = np.abs(z), np.sort(z)
    gaps = np.zeros(n)
    gaps[z.argmin()], gaps[z.argmax()] = ordered[1] - ordered[0], ordered[-1] - ordered[-2]
    q1, q3 = np.interp((0.25 * (n - 1), 0.75 * (n - 1)), np.arange(n), ordered)
    beyond = np.maximum(q1 - z, z - q3)  # in standard deviations, so that equal quartiles need no special case
    return {
        "grubbs": grubbs,
        "dixon": _test(data, gaps / (ordered[-1] - ordered[0]), DIXON[n - 3]) if n <= 30 else None,
        "chauvenet": _test(data, distance, -float(special.ndtri(1 / (4 * n)))),
        "tukey": _test(data, beyond, 1.5 * float(q3 - q1)),
        "three_sigma": _test(data, distance, 3.0),
    }


def _trend(data: Sample) -> dict[str, Any] | None:
    """The least-squares slope against reading order, and Student's test of it."""
    if data.n < 5 or not data.s:
        return None
    x, z = data.positions - int(data.positions.sum()) / data.n, data.deviations / data.s
    slope = float(x @ z / (x @ x))
    unexplained = max(1 - slope * float(x @ z) / (data.n - 1), 0.0)
    p_value = float(special.betainc((data.n - 2) / 2, 0.5, min(unexplained, 1.0)))
    return {"slope": slope * data.s, "p_value": p_value, "significant": p_value < SIGNIFICANCE}


def findings(data: Sample, readings: Sequence[float], step: float) -> list[tuple[str, str, Severity]]:
    """The warnings that the readings give grounds for: a code, a sentence without a capital, and a severity.

    `step` is the stated resolution, or 0. The tests assume a continuous scale, so a single step is only a note.
    """
    found = list[tuple[str, str, Severity]]()
    grubbs, trend = _grubbs(data), _trend(data)

    def is_one_step(a: float, b: float) -> bool:
        return abs(exact(a) - exact(b)) <= (exact(step) if step else _apparent_step(readings)) * Decimal("1.001")

    if grubbs and grubbs["flagged"]:
        i = grubbs["flagged"][0]
        message = f"reading {i + 1} ({readings[i]:.15g}) is an outlier by Grubbs' test at 5 %"
        median = _median(np.sort(data.values).tolist())
        if all(is_one_step(readings[j], median) for j in grubbs["flagged"]):
            found.append(("outlier", f"{message}, but one step of the resolution is no gross error.", "note"))
        else:
            message += ". It is kept; exclude it, with a reason, if it is a gross error."
            found.append(("outlier", message, "warning"))
    if trend and trend["significant"]:
        message = (
            f"the readings {'rise' if trend['slope'] > 0 else 'fall'} by {abs(trend['slope']):.2g} from one to the "
            "next, a trend that is significant at 5 %. With drift, s/√n may understate the uncertainty."
        )
        found.append(("trend", message, "note" if is_one_step(data.values.min(), data.values.max()) else "warning"))
    return found


def _apparent_step(readings: Sequence[float]) -> Decimal:
    """1, 2 or 5 in the last decimal place that the readings use."""
    values = [exact(x).normalize() for x in set(readings[:1000])]
    place = min(0, *(int(x.as_tuple().exponent) for x in values))
    common = math.gcd(*(int(x.scaleb(-place)) for x in values))
    return Decimal(next(n for n in (5, 2, 1) if common % n == 0)).scaleb(place)


def anova(series: Sequence[Sample], offsets: np.ndarray) -> float | None:
    """One-way analysis of variance (JCGM 100 H.5): how likely such means are with no effect between series."""
    sizes = np.array([part.n for part in series])
    dof = int(sizes.sum()) - len(series)
    within = sum((part.n - 1) * part.s**2 for part in series)
    between = float(sizes @ np.square(offsets - sizes @ offsets / sizes.sum()))
    if len(series) < 2 or not within + between:
        return None
    return float(special.betainc(dof / 2, (len(series) - 1) / 2, within / (within + between))) if dof else None
