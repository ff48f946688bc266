"""A reference standard's certificate as a worksheet holds it, and the value that it gives at a point."""

from labcalc.procedures.standards.data import (
    CurveUncertainty,
    Polynomial,
    SpecificationRow,
    StandardData,
    StandardFigures,
    StandardPoint,
    ThermometerCoefficients,
)
from labcalc.procedures.standards.role import StandardsInRole
from labcalc.procedures.standards.use import StandardUse

__all__ = [
    "CurveUncertainty",
    "Polynomial",
    "SpecificationRow",
    "StandardData",
    "StandardFigures",
    "StandardPoint",
    "StandardUse",
    "StandardsInRole",
    "ThermometerCoefficients",
]
