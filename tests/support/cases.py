"""The budgets of the published examples."""

from labcalc.validation import load_cases


def case(name):
    """A copy of its own, which a test may change."""
    return load_cases()[name]["budget"]
