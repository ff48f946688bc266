"""The distributions of sources of uncertainty (JCGM 101 6.4). All are centred on zero."""

from labcalc.engine.distributions.base import Distribution, Symmetric
from labcalc.engine.distributions.bounded import (
    Arcsine,
    CurvilinearTrapezoid,
    Rectangular,
    Trapezoidal,
    Triangular,
    TwoPoint,
)
from labcalc.engine.distributions.skewed import Exponential, Gamma, Lognormal, Skewed, SkewedTriangular
from labcalc.engine.distributions.unbounded import Normal, RectangularNormal, Student, pn_factor

__all__ = [
    "Arcsine",
    "CurvilinearTrapezoid",
    "Distribution",
    "Exponential",
    "Gamma",
    "Lognormal",
    "Normal",
    "Rectangular",
    "RectangularNormal",
    "Skewed",
    "SkewedTriangular",
    "Student",
    "Symmetric",
    "Trapezoidal",
    "Triangular",
    "TwoPoint",
    "pn_factor",
]
