"""Calibration curves: polynomials with the covariance of their coefficients, in plain numbers without units."""

from labcalc.engine.curves.curve import Curve, CurveError
from labcalc.engine.curves.drift import CertifiedValue, Drift, Prediction
from labcalc.engine.curves.fitting import Fit, fit_curve

__all__ = ["CertifiedValue", "Curve", "CurveError", "Drift", "Fit", "Prediction", "fit_curve"]
