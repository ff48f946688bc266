"""What people call the things that the budget document and the result name by a code."""

from typing import Any

METHODS = {
    "convolution": "Exact convolution",
    "monte_carlo": "Monte Carlo",
    "gum": "GUM, first order",
    "gum_second_order": "GUM, second order",
    "dominant": "Dominant terms",
    "pn": "Rectangular-normal",
    "pn_table": "Rectangular-normal, table",
    "pn_trapezoid": "Rectangular-normal, trapezoid",
    "pn_sampling": "Single-set sampling",
    "limit_error": "Limit error",
}

DISTRIBUTIONS = {
    "normal": "normal",
    "student": "Student",
    "rectangular": "rectangular",
    "triangular": "triangular",
    "trapezoidal": "trapezoidal",
    "arcsine": "U-shaped",
    "two_point": "two-point",
    "curvilinear_trapezoid": "curvilinear trapezoid",
    "rectangular_normal": "rectangular-normal",
    "exponential": "exponential",
    "gamma": "gamma",
    "lognormal": "lognormal",
    "skewed_triangular": "skewed triangular",
}

KINDS = {
    "readings": "Repeated readings",
    "series": "Series of readings",
    "normal": "Stated uncertainty",
    "student": "Stated scatter",
    "rectangular": "Limits",
    "triangular": "Limits",
    "trapezoidal": "Limits",
    "arcsine": "Limits",
    "two_point": "Two values",
    "curvilinear_trapezoid": "Inexact limits",
    "resolution": "Resolution",
    "accuracy_class": "Accuracy class",
    "specification": "Data sheet",
    "bias": "Uncorrected bias",
    "dynamic": "Dynamic error",
    "exponential": "Skewed quantity",
    "gamma": "Skewed quantity",
    "lognormal": "Skewed quantity",
    "curve": "Fitted curve",
    "curve_scatter": "Scatter about the curve",
}

GUARD_BANDS = {"rss": "Root sum of squares: guard band", "managed": "Managed (Dobbert): guard band"}

DECISIONS = {
    "pass": "Pass",
    "conditional_pass": "Conditional pass",
    "conditional_fail": "Conditional fail",
    "fail": "Fail",
}

TONES = {"pass": "good", "conditional_pass": "warn", "conditional_fail": "warn", "fail": "bad"}  # of their badges

OUTLIER_TESTS = {
    "grubbs": "Grubbs, 5 %",
    "dixon": "Dixon, 5 %",
    "chauvenet": "Chauvenet",
    "tukey": "Tukey's fences",
    "three_sigma": "Three sigma",
}


def source_name(stated: dict[str, Any]) -> str:
    """The source's own name, or else what kind it is."""
    return stated.get("name") or KINDS[stated["kind"]]
