"""From a source as it is stated to its distribution (JCGM 100 4.2 and 4.3; JCGM 101 6.4)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from labcalc.engine import distributions as dist
from labcalc.engine import limits
from labcalc.engine.arithmetic import exact
from labcalc.engine.distributions.dof import t_factor, welch_satterthwaite
from labcalc.engine.expression.parser import name_key
from labcalc.engine.inputs import dynamics, type_a
from labcalc.engine.inputs.amounts import Amounts
from labcalc.engine.inputs.quantities import Source
from labcalc.engine.schema import source_kinds as kinds
from labcalc.engine.units.amount import as_difference, full_turn, is_angle, written
from labcalc.engine.units.unit import UnitError

_SHAPES: dict[str, Callable[[float], dist.Distribution]] = {
    "rectangular": dist.Rectangular,
    "triangular": dist.Triangular,
    "arcsine": dist.Arcsine,
    "two_point": dist.TwoPoint,
}
# Of u over the mean. A narrower distribution is a normal one, and a wider one has its u from trials too rare to draw.
_NARROWEST_SKEWED, _WIDEST_SKEWED = 1e-9, 10


@dataclass
class SourceDistribution:
    distribution: dist.Distribution
    details: dict[str, Any] = field(default_factory=dict)
    dof: float = math.inf  # unless the source states its own
    limit: float | None = None  # where it is not the distribution's bound
    curve: str | None = None
    statistics: Callable[[], dict[str, Any]] = dict


def stated_dof(stated: kinds.StatedSource) -> float | None:
    if stated.reliability is not None:
        return float(f"{0.5 / stated.reliability**2:.14g}")  # JCGM 100 G.4.2
    return stated.dof


def samples_of(stated: kinds.AnySource) -> list[type_a.Sample]:
    if isinstance(stated, kinds.Readings):
        return [type_a.sample(stated.values, [item.index for item in stated.exclude])]
    return [type_a.sample(values) for values in stated.values] if isinstance(stated, kinds.Series) else []


def estimate_from(stated: kinds.AnySource, amounts: Amounts, samples: list[type_a.Sample]) -> Decimal | None:
    """The input's value, where this source gives it."""
    if samples:
        return sum(part.mean for part in samples) / Decimal(len(samples))
    if isinstance(stated, kinds.Triangular) and stated.mode is not None:
        return sum(_corners(amounts)) / Decimal(3)
    if isinstance(stated, kinds.Limited) and stated.low is not None:
        return sum(amounts.ends()) / Decimal(2)
    return None


def evaluate_source(stated: kinds.AnySource, amounts: Amounts, samples: list[type_a.Sample]) -> Source:
    try:
        if isinstance(stated, kinds.Readings):
            found = _readings(stated, amounts, samples[0])
        elif isinstance(stated, kinds.Series):
            found = _series(stated, amounts, samples)
        else:
            found = _TYPE_B[type(stated)](stated, amounts)
        shape = found.distribution
        if shape.u and not limits.SMALLEST / 10 <= shape.u <= limits.LARGEST:
            raise OverflowError
    except (OverflowError, ZeroDivisionError):
        raise amounts.refuse("", "its standard uncertainty is too large or too small a number") from None
    details = {"type": "A" if samples or stated.kind == "student" else "B"} | found.details
    if shape.bound is not None and shape.u:
        details = {"half_width": shape.bound, "divisor": shape.bound / shape.u} | details
    limit = shape.bound if found.limit is None else found.limit
    dof = stated_dof(stated) or found.dof
    name = stated.name or stated.kind
    return Source(name, stated.kind, amounts.path, shape, dof, limit, details, found.curve, found.statistics)


def student(u: float, dof: float) -> dist.Distribution:
    return dist.Student(u, dof) if math.isfinite(dof) else dist.Normal(u)


def _readings(stated: kinds.Readings, amounts: Amounts, data: type_a.Sample) -> SourceDistribution:
    _ask_about_wrapping(amounts, [data], stated.values)
    for code, text, severity in type_a.findings(data, stated.values, amounts.resolution):
        amounts.warn(code, "values", text, severity)

    def described() -> dict[str, Any]:
        excluded = [{"index": x.index, "value": stated.values[x.index], "reason": x.reason} for x in stated.exclude]
        return {"statistics": type_a.describe(data) | {"excluded": excluded}}

    s = data.s if stated.pooled_s is None else amounts["pooled_s"]
    dof = stated_dof(stated) or stated.pooled_dof or data.n - 1 or math.inf
    return SourceDistribution(student(s / math.sqrt(data.n), dof), dof=float(dof), statistics=described)


def _ask_about_wrapping(amounts: Amounts, samples: list[type_a.Sample], typed: tuple[Any, ...]) -> None:
    """Angles on both sides of the point where a scale starts again, such as 359.98° and 0.01°, have no plain mean."""
    if not is_angle(amounts.unit):
        return
    turn, angles = full_turn(amounts.unit), np.concatenate([part.values for part in samples])
    middle = (angles.min() + angles.max()) / 2
    if np.ptp(angles) < 0.75 * float(turn) or np.ptp(angles - float(turn) * (angles > middle)) > float(turn) / 4:
        return

    def moved(values: Any, turns: int) -> Any:
        if isinstance(values, tuple):
            return [moved(x, turns) for x in values]
        return float(exact(values) + turn * (turns - (values > middle)))

    answers = []
    for turns, about in enumerate((angles.min(), angles.max())):
        shown = ", ".join(f"{moved(float(x), turns):.12g}" for x in (angles.max(), angles.min()))
        meaning = f"the angle is about {written(round(float(about), 1), amounts.unit)}"
        answers.append(amounts.answer(meaning, f"write them as {shown} and so on", values=moved(typed, turns)))
    amounts.ask("angle_wrap", "values", "the readings are almost a full turn apart, so their mean is far off.", answers)


def _series(stated: kinds.Series, amounts: Amounts, series: list[type_a.Sample]) -> SourceDistribution:
    m = len(series)
    _ask_about_wrapping(amounts, series, stated.values)
    offsets = np.array([float(part.mean - series[0].mean) for part in series])
    if stated.between_series:
        u, dof = float(offsets.std(ddof=1)) / math.sqrt(m), m - 1.0
    else:
        if offsets.any() and all(part.n == 1 for part in series):
            raise amounts.refuse("values", "series of one reading each have no scatter but that between series")
        u = math.hypot(*(part.u for part in series)) / m
        dof = welch_satterthwaite((part.u, part.n - 1.0) for part in series)
    for j, part in enumerate(series):
        for code, text, severity in type_a.findings(part, stated.values[j], amounts.resolution):
            amounts.warn(code, f"values[{j}]", f"in series {j + 1}, {text}", severity)
    p_value = type_a.anova(series, offsets)
    if not stated.between_series and p_value is not None and p_value < type_a.SIGNIFICANCE:
        amounts.warn(
            "between_series",
            "between_series",
            "the series differ by more than their own scatter explains (analysis of variance, 5 %), and that effect "
            "is left out. Turn on between_series to include it.",
        )
    dof = stated_dof(stated) or dof

    def described() -> dict[str, Any]:
        return {"series": [type_a.describe(part) for part in series], "anova_p_value": p_value}

    return SourceDistribution(student(u, dof), dof=dof, statistics=described)


def _normal(stated: kinds.Normal | kinds.Student, amounts: Amounts) -> SourceDistribution:
    dof = stated_dof(stated) or math.inf
    if isinstance(stated, kinds.Student) or stated.U is None:
        return SourceDistribution(student(amounts["u"], dof))
    k = stated.k or t_factor(dof, stated.p or 0)  # JCGM 100 4.3.4; with dof, as in H.1.3.2
    U = amounts["U"]
    return SourceDistribution(student(U / k, dof), {"U": U, "divisor": k})


def _limited(stated: kinds.Bounded | kinds.Triangular | kinds.Trapezoidal, amounts: Amounts) -> SourceDistribution:
    shape = dist.Trapezoidal(1.0, stated.beta) if isinstance(stated, kinds.Trapezoidal) else _SHAPES[stated.kind](1.0)
    if stated.low is not None:
        low, high = amounts.ends()
        return SourceDistribution(shape.scaled(float((high - low) / 2)))
    return SourceDistribution(shape.scaled(amounts["half_width"] if stated.u is None else amounts["u"] / shape.u))


def _corners(amounts: Amounts) -> tuple[Decimal, Decimal, Decimal]:
    (low, high), mode = amounts.ends(), amounts.decimal("mode")
    if not low <= mode <= high:
        raise amounts.refuse("mode", "the mode must lie between the limits low and high")
    return low, mode, high


def _triangular(stated: kinds.Triangular, amounts: Amounts) -> SourceDistribution:
    if stated.mode is None:
        return _limited(stated, amounts)
    low, mode, high = _corners(amounts)
    if mode - low == high - mode:
        return _limited(stated, amounts)
    mean, shape = (low + mode + high) / 3, dist.SkewedTriangular(float(high - low), float((mode - low) / (high - low)))
    corners = {"low": float(low), "mode": float(mode), "high": float(high)}
    return SourceDistribution(shape, {"corners": corners}, limit=float(max(high - mean, mean - low)))


def _skewed(stated: kinds.Exponential | kinds.Skewed, amounts: Amounts) -> SourceDistribution:
    if not (mean := float(amounts.value or 0)) > 0:
        raise amounts.refuse(
            "kind", f"the input's value is the mean of its {stated.kind} distribution, and must be above 0"
        )
    if isinstance(stated, kinds.Exponential):
        return SourceDistribution(dist.Exponential(mean))
    if (relative := amounts["u"] / mean) and not _NARROWEST_SKEWED <= relative <= _WIDEST_SKEWED:
        span = f"{_NARROWEST_SKEWED:g} to {_WIDEST_SKEWED:g} times the value"
        raise amounts.refuse("u", f"the u of a {stated.kind} distribution must be from {span}")
    return SourceDistribution((dist.Gamma if stated.kind == "gamma" else dist.Lognormal)(mean, relative))


def _curve_scatter(stated: kinds.CurveScatter, amounts: Amounts) -> SourceDistribution:
    curves = amounts.curves or {}
    if name_key(stated.curve) not in curves:
        raise amounts.refuse("curve", f"the budget has no curve {stated.curve}")
    if (curve := curves[name_key(stated.curve)]) is None:
        return SourceDistribution(dist.Normal(0.0))  # the curve has its own refusal
    if curve.scatter is None:
        raise amounts.refuse(
            "curve",
            f"the points of curve {curve.name} have uncertainties of their own, and so no one scatter. "
            "State the uncertainty of the new reading as a source of another kind",
        )
    unit, own = curve.unit("y"), amounts.unit
    try:
        if bool(unit.powers) != bool(own.powers):
            raise UnitError
        s = float(as_difference(exact(curve.scatter), unit, own))
    except UnitError:
        units = (f"is in {each}" if each.powers else "has no unit" for each in (unit, own))
        cause = f"the scatter is that of the y of curve {curve.name}, which {next(units)}, but the input {next(units)}"
        raise amounts.refuse("curve", cause) from None
    details = {"type": "B" if curve.fit.s is None else "A", "scatter": {"curve": curve.name, "s": s, "n": stated.n}}
    shape, shared = student(s / math.sqrt(stated.n), curve.fit.dof), None if curve.fit.s is None else curve.name
    return SourceDistribution(shape, details, float(curve.fit.dof), curve=shared)


def _curvilinear(stated: kinds.CurvilinearTrapezoid, amounts: Amounts) -> SourceDistribution:
    a, d = amounts["half_width"], amounts["d"]
    if d > a:
        raise amounts.refuse("d", "the inexactness d of the limits cannot exceed the half-width")
    shape = dist.CurvilinearTrapezoid(a, d) if d else dist.Rectangular(a)
    return SourceDistribution(shape, {"half_width": a, "divisor": a / shape.u} if a else {})


def _resolution(stated: kinds.Resolution, amounts: Amounts) -> SourceDistribution:
    step = amounts["step"]
    return SourceDistribution(dist.Triangular(step) if stated.differential else dist.Rectangular(step / 2))


def _accuracy_class(stated: kinds.AccuracyClass, amounts: Amounts) -> SourceDistribution:
    return SourceDistribution(dist.Rectangular(stated.index * amounts["range"] / 100))


def _specification(stated: kinds.Specification, amounts: Amounts) -> SourceDistribution:
    amounts.ask_about_level("of_reading")
    parts = (
        float(amounts.of_value("of_reading", amounts.fraction("of_reading"))),
        float(amounts.fraction("of_range")) * amounts["range"],
        (stated.digits or 0) * amounts["step"],
        amounts["plus"],
    )
    return SourceDistribution(dist.Rectangular(math.fsum(parts)))


def _bias(stated: kinds.Bias, amounts: Amounts) -> SourceDistribution:
    """An uncorrected bias, randomised after Fotowicz or added in quadrature. The randomisation is always at 95 %."""
    e, u_e = abs(amounts["e"]), amounts["u"]
    U, r = e + 2 * u_e, 2 * e / (3 * u_e) + 1 if u_e else math.inf
    u, quadrature = U / dist.pn_factor(r, 0.95), math.hypot(e, u_e)
    shape: dist.Distribution
    if stated.treatment == "quadrature":
        shape = dist.Normal(quadrature)
    elif u_e:
        shape = dist.RectangularNormal(u * r / math.hypot(r, 1), u / math.hypot(r, 1))
    else:
        shape = dist.Rectangular(u * math.sqrt(3))
    both = {"treatment": stated.treatment, "randomised": u, "quadrature": quadrature, "U": U, "r": r if u_e else None}
    return SourceDistribution(shape, {"bias": both}, limit=U)


def _dynamic(stated: kinds.Dynamic, amounts: Amounts) -> SourceDistribution:
    tau, after = amounts.measured_in("time_constant", "s"), amounts.measured_in("after", "s")
    f0, f = amounts.measured_in("natural_frequency", "Hz"), amounts.measured_in("frequency", "Hz")
    damping = stated.damping or 0.0
    if stated.step is not None:
        left = dynamics.first_order_settling(tau, after) if tau else dynamics.second_order_settling(f0, damping, after)
        error = abs(amounts["step"]) * left
    else:
        lost = dynamics.first_order_amplitude(tau, f) if tau else dynamics.second_order_amplitude(f0, damping, f)
        if math.isinf(lost):
            raise amounts.refuse("damping", "with no damping, the error at the natural frequency has no bound")
        error = amounts["amplitude"] * lost
    return SourceDistribution(dist.Rectangular(error if error > limits.SMALLEST else 0.0))


_TYPE_B: dict[type, Callable[[Any, Amounts], SourceDistribution]] = {
    kinds.Normal: _normal,
    kinds.Student: _normal,
    kinds.Bounded: _limited,
    kinds.Triangular: _triangular,
    kinds.Trapezoidal: _limited,
    kinds.CurvilinearTrapezoid: _curvilinear,
    kinds.Resolution: _resolution,
    kinds.AccuracyClass: _accuracy_class,
    kinds.Specification: _specification,
    kinds.Bias: _bias,
    kinds.Dynamic: _dynamic,
    kinds.Exponential: _skewed,
    kinds.Skewed: _skewed,
    kinds.CurveScatter: _curve_scatter,
}
