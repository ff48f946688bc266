"""The distributions of sources of uncertainty (JCGM 101 6.4). All are symmetric and centred on zero."""

from labcalc.engine.distributions.base import Distribution
from labcalc.engine.distributions.bounded import (
    Arcsine,
    CurvilinearTrapezoid,
    Rectangular,
    Trapezoidal,
    Triangular,
    TwoPoint,
)
from labcalc.engine.distributions.unbounded import Normal, RectangularNormal, Student, pn_factor

__all__ = [
    "Arcsine",
    "CurvilinearTrapezoid",
    "Distribution",
    "Normal",
    "Rectangular",
    "RectangularNormal",
    "Student",
    "Trapezoidal",
    "Triangular",
    "TwoPoint",
    "pn_factor",
]
