"""The distributions once more, from scipy.stats and by plain quadrature, sharing no code with the engine."""

import math
from itertools import product

import mpmath
import numpy as np
from scipy import integrate, optimize, signal, stats

from labcalc.engine import distributions as d

NODES, WEIGHTS = np.polynomial.legendre.leggauss(200)

EXAMPLES = [
    d.Normal(2.0),
    *(d.Student(0.5, dof) for dof in (0.5, 1, 2, 2.7, 4, 39, 41, 300, 1e7)),
    d.Rectangular(3.0),
    d.Triangular(3.0),
    *(d.Trapezoidal(2.0, beta) for beta in (0.3, 1.0)),
    d.Arcsine(1.5),
    *(d.CurvilinearTrapezoid(2.0, spread) for spread in (0.01, 1.0, 2.0)),
    *(d.RectangularNormal(1.0, normal) for normal in (0.1, 3.0)),
]


def tail(term, x):
    """P(X > x)."""
    x = np.asarray(x, dtype=float)
    match term:
        case d.Normal():
            return stats.norm.sf(x, scale=term.u)
        case d.Student():
            return stats.t.sf(x, term.dof, scale=term.u)
        case d.RectangularNormal():
            shifts = math.sqrt(3) * term.u_rectangular * NODES
            return stats.norm.sf(x[..., None] - shifts, scale=term.u_normal) @ WEIGHTS / 2
    a = term.half_width
    match term:
        case d.Rectangular():
            return np.clip((a - x) / (2 * a), 0, 1)
        case d.Trapezoidal():
            return stats.trapezoid.cdf(-x, (1 - term.beta) / 2, (1 + term.beta) / 2, -a, 2 * a)
        case d.Arcsine():
            return stats.arcsine.cdf(-x, -a, 2 * a)
        case d.TwoPoint():
            return 0.5 * (x < a) + 0.5 * (x < -a)
    # The mean of (1 − |x|/b)/2 over the half-widths b that exceed |x|.
    start = np.clip(np.abs(x), max(a - term.d, 1e-300), a + term.d)
    upper = (a + term.d - start - np.abs(x) * np.log((a + term.d) / start)) / (4 * term.d)
    return np.where(x < 0, 1 - upper, upper)


def solve(tail_of, p, near):
    """The U whose tail is (1 − p)/2, if it is within 1 % of `near`."""
    return optimize.brentq(lambda x: tail_of(x) - (1 - p) / 2, 0.99 * near, 1.01 * near, xtol=1e-9 * near)


def pair_tail(first, second, x):
    """P(first + second > x) by adaptive quadrature over the angle or position of a rectangle or an arcsine."""
    a = first.half_width
    if isinstance(first, d.TwoPoint):
        return float(tail(second, x - a) + tail(second, x + a)) / 2
    arcsine = isinstance(first, d.Arcsine)
    size = second.bound or second.u
    marks = np.clip([(x + sign * size * k) / a for sign in (-1, 1) for k in (0, *10.0 ** np.arange(7), 3)], -1, 1)
    limits = np.unique([-1, 1, *(np.arcsin(marks) * 2 / math.pi if arcsine else marks)])

    def integrand(s):
        return tail(second, x - a * (np.sin(s * math.pi / 2) if arcsine else s))

    return integrate.tanhsinh(integrand, limits[:-1], limits[1:], atol=1e-14, rtol=1e-10).integral.sum() / 2


def rectangles_tail(half_widths, x):
    """The closed form for a sum of rectangles, in enough digits to survive its cancellation."""
    with mpmath.workdps(120):
        widths = [mpmath.mpf(a) for a in half_widths]
        total = sum(
            math.prod(signs) * max(mpmath.fdot(signs, widths) - x, 0) ** len(widths)
            for signs in product((1, -1), repeat=len(widths))
        )
        return float(total / math.factorial(len(widths)) / math.prod(2 * a for a in widths))


def lattice_tail(terms, last, cells=2**16):
    """The tail of a sum: `terms`, which have light tails, are convolved on a fine lattice, and `last` is exact."""
    reaches = [term.bound or 9 * term.u for term in terms]
    step = sum(reaches) / cells
    masses = np.ones(1)
    for term, reach in zip(terms, reaches, strict=True):
        count = math.ceil(reach / step) + 1
        # Each cell's probability is shared between its two ends, which keeps steps and peaks in their place.
        below = 1 - tail(term, step * (np.arange(-count * 16, count * 16) + 0.5) / 16).reshape(-1, 16).mean(axis=1)
        if isinstance(term, d.TwoPoint):
            cells = np.arange(-count, count)
            below = sum(np.clip(cells + 1 - point / step, 0, 1) for point in (-reach, reach)) / 2
        masses = signal.fftconvolve(masses, np.diff(below, prepend=0, append=1))
    points = step * (np.arange(masses.size) - masses.size // 2)
    return lambda x: float(masses @ tail(last, x - points))
