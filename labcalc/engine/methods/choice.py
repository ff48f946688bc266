"""Which method's interval is reported, and why."""

from collections.abc import Sequence
from dataclasses import dataclass

from labcalc.engine.errors import BudgetWarning
from labcalc.engine.methods import TITLES
from labcalc.engine.methods.base import Interval
from labcalc.engine.methods.intervals import SAMPLED, Intervals, is_exact, is_skewed
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.schema.checking import refuse


@dataclass(frozen=True)
class Choice:
    method: str
    interval: Interval
    why: str
    provisional: bool  # in a preview: the full evaluation may change or refute it
    warnings: tuple[BudgetWarning, ...]


def stated_method(prepared: Prepared) -> str | None:
    """The method that the budget asks for, if it leaves no choice."""
    coverage = prepared.budget.coverage
    return coverage.method if coverage.method != "auto" else "gum" if coverage.k else None


def choose(intervals: Intervals, output: OutputQuantity, named: Sequence[str] = ()) -> Choice:
    """The first of the `named` methods, or else the budget's own, that applies. Failing those, the `auto` rule."""
    stated = stated_method(intervals.prepared)
    wanted = list(named or ([stated] if stated else []))
    method = next((name for name in wanted if intervals.interval(output, name)), None)
    if method is None:
        method, reason = _auto(intervals, output)
    elif named:
        reason = "it was asked for"
    elif intervals.prepared.budget.coverage.method == "auto":
        reason = f"the budget fixes the coverage factor at k = {intervals.prepared.budget.coverage.k:g}"
    else:
        reason = "the budget asks for it"
    why, warnings = f"{_capital(TITLES[method])} is reported because {reason}.", []
    if wanted and method != wanted[0]:
        passed_over = f"{_capital(TITLES[wanted[0]])} does not apply to {output.name}"
        why = f"{passed_over}, so {TITLES[method]} is reported."
        message = f"{why} {intervals.of(output, wanted[0])}"
        warnings.append(BudgetWarning("method_unavailable", "" if named else "coverage.method", message))
    provisional = intervals.shortened and not _is_settled(intervals, output, method)
    if provisional:
        why += " This is provisional: it rests on a short simulation, and the full evaluation may change or refute it."
    interval = intervals.interval(output, method)
    assert interval is not None
    return Choice(method, interval, why, provisional, tuple(warnings))


def _auto(intervals: Intervals, output: OutputQuantity) -> tuple[str, str]:
    if is_exact(output) and intervals.interval(output, "convolution"):
        inputs = "its inputs are independent" if output.independent else "its correlated inputs are normal"
        return "convolution", f"the model is linear and {inputs}, so it gives the true distribution"
    if intervals.nearly_linear(output) and intervals.interval(output, "convolution"):
        return "convolution", "a simulation shows that the model is linear to within the numerical tolerance"
    run = intervals.interval(output, "monte_carlo")
    trouble = "the model is not linear" if not output.linear else "the inputs are correlated"
    if output.linear and is_skewed(output):
        trouble = "a source is skewed"
    elif is_exact(output):
        trouble = "exact convolution does not apply"
    for method in ("convolution", "gum"):
        # With every sensitivity at 0, U = 0 would be plainly wrong, whether or not a run is there to say so.
        if not intervals.interval(output, method) or not (output.terms or output.linear or run):
            continue
        verdict = intervals.validated(output, method)
        if run is None:
            return method, f"Monte Carlo is unavailable; {trouble}, so it is an approximation that was not checked"
        if verdict is not False:
            return method, f"Monte Carlo {'confirms' if verdict else 'does not refute'} it, although {trouble}"
    if run is None:
        first_order = output.no_first_order or f"Every first-order contribution to {output.name} is 0."
        raise refuse("model", f"{first_order} Monte Carlo cannot stand in. {intervals.of(output, 'monte_carlo')}")
    if output.u is None:
        return "monte_carlo", "the model has no derivative at the estimates, so it cannot be linearised"
    return "monte_carlo", f"{trouble}, and the simulation refutes the simpler methods"


def _is_settled(intervals: Intervals, output: OutputQuantity, method: str) -> bool:
    """Whether no longer simulation could change the interval, or have grounds to refute it."""
    if method in SAMPLED or not is_exact(output):
        return False
    found, exact = intervals.interval(output, method), intervals.interval(output, "convolution")
    if found is None or exact is None:
        return False
    return method == "limit_error" or abs(found.U - exact.U) <= (intervals.tolerance(output) or 0.0)


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
