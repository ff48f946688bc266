"""One budget, as each tool's own user would run it, down to the same figures.

The other tools get plain numbers in one unit and do no unit checks. They are asked for nothing that labcalc's
result does not hold: mean, u, both intervals and a histogram.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import metrolopy
import numpy as np
import suncal

from benchmarks.cases import Case
from labcalc import evaluate


class Answer(NamedTuple):
    value: float
    u: float
    low: float
    high: float
    shortest_width: float


def with_labcalc(case: Case, trials: int) -> Answer:
    result = evaluate(case.document | {"monte_carlo": {"trials": trials}}, ["monte_carlo"])
    result.charts()
    (output,) = result.to_dict()["outputs"].values()
    found = output["methods"]["monte_carlo"]
    shortest = found["shortest"]["high"] - found["shortest"]["low"]
    return Answer(found["value"], found["u"], found["symmetric"]["low"], found["symmetric"]["high"], shortest)


def with_metrolopy(case: Case, trials: int) -> Answer:
    makers: dict[str, Callable[..., Any]] = {
        "normal": metrolopy.NormalDist,
        "student": metrolopy.TDist,
        "rectangular": lambda x, a: metrolopy.UniformDist(center=x, half_width=a),
        "triangular": lambda x, a: metrolopy.TriangularDist(x, half_width=a),
        "arcsine": lambda x, a: metrolopy.ArcSinDist(center=x, half_width=a),
        "curvilinear_trapezoid": lambda x, a, d: metrolopy.CurvlinearTrapDist(x, a, d),
    }
    if case.r:
        # Its `correlation_matrix` argument reaches the law of propagation only, not the trials.
        values, us = zip(*(parameters for _, *parameters in case.inputs.values()), strict=True)
        covariance = np.outer(us, us) * [[1, case.r], [case.r, 1]]
        inputs = metrolopy.gummy.create(metrolopy.MultiNormalDist(values, covariance))
    else:
        inputs = [metrolopy.gummy(makers[kind](*parameters)) for kind, *parameters in case.inputs.values()]
    y = case.function(*inputs)
    y.sim(trials)
    np.histogram(y.simdata, 100)
    low, high = y.distribution.ci(case.p)
    return Answer(y.xsim, y.usim, *y.distribution.cisym(case.p), high - low)


def with_suncal(case: Case, trials: int) -> Answer:
    kinds = {
        "normal": ("normal", "std"),
        "student": ("t", "scale", "df"),
        "rectangular": ("uniform", "a"),
        "triangular": ("triangular", "a"),
        "arcsine": ("arcsine", "a"),
        "curvilinear_trapezoid": ("curvtrap", "a", "d"),
    }
    model = suncal.Model(f"y = {case.expression}")
    for name, (kind, value, *parameters) in case.inputs.items():
        distribution, *names = kinds[kind]
        model.var(name).measure(value).typeb(distribution, **dict(zip(names, parameters, strict=True)))
    if case.r:
        model.variables.correlate(*case.inputs, case.r)
    result = model.monte_carlo(samples=trials)
    np.histogram(result.samples["y"], 100)
    symmetric, shortest = (result.expand("y", shortest=flag, conf=case.p) for flag in (False, True))
    figures = result.expected["y"], result.uncertainty["y"], symmetric.low, symmetric.high, shortest.high - shortest.low
    return Answer(*map(float, figures))


def with_numpy(case: Case, trials: int) -> Answer:
    random = np.random.default_rng()
    samplers: dict[str, Callable[..., Any]] = {
        "normal": lambda x, u: random.normal(x, u, trials),
        "student": lambda x, u, dof: x + u * random.standard_t(dof, trials),
        "rectangular": lambda x, a: random.uniform(x - a, x + a, trials),
        "triangular": lambda x, a: random.triangular(x - a, x, x + a, trials),
        "arcsine": lambda x, a: x + a * np.cos(random.uniform(0, math.pi, trials)),
        "curvilinear_trapezoid": lambda x, a, d: (
            x + random.uniform(a - d, a + d, trials) * random.uniform(-1, 1, trials)
        ),
    }
    if case.r:
        (_, x1, u1), (_, x2, u2) = case.inputs.values()
        z1, z2 = random.standard_normal((2, trials))
        inputs = [x1 + u1 * z1, x2 + u2 * (case.r * z1 + math.sqrt(1 - case.r**2) * z2)]
    else:
        inputs = [samplers[kind](*parameters) for kind, *parameters in case.inputs.values()]
    y = np.sort(case.function(*inputs))
    np.histogram(y, 100)
    q = round(case.p * trials)
    r = (trials - q + 1) // 2
    return Answer(y.mean(), y.std(ddof=1), y[r - 1], y[r - 1 + q], (y[q:] - y[:-q]).min())


CONTENDERS = {"labcalc": with_labcalc, "MetroloPy": with_metrolopy, "suncal": with_suncal, "NumPy": with_numpy}
