"""Uncertainty budgets and calibration certificates."""

__version__ = "1.0.0"
