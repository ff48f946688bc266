"""Reference functions by name, and platinum resistance thermometers from the coefficients on their certificates."""

from labcalc.engine.reference.catalogue import REFERENCE_FUNCTIONS
from labcalc.engine.reference.function import OutOfRange, ReferenceFunction
from labcalc.engine.reference.thermometers import SUB_RANGES, CvdThermometer, Its90Thermometer

__all__ = ["REFERENCE_FUNCTIONS", "SUB_RANGES", "CvdThermometer", "Its90Thermometer", "OutOfRange", "ReferenceFunction"]
