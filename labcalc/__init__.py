"""Uncertainty budgets and calibration certificates."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from labcalc.engine.errors import BudgetError

if TYPE_CHECKING:
    from labcalc.engine.results.result import BudgetResult

__all__ = ["BudgetError", "evaluate"]
__version__ = "1.1.0"


def evaluate(budget: dict[str, Any], methods: Iterable[str] | None = None) -> "BudgetResult":
    """Evaluate a budget document by every method, or by those named, of which the first is reported.

    Raises BudgetError, with the place and the cause of each fault.
    """
    # NumPy and SciPy load here, so that importing the package stays quick.
    from labcalc.engine.evaluation import evaluate_prepared
    from labcalc.engine.propagation.preparation import prepare

    return evaluate_prepared(prepare(budget), methods)
