"""The warnings about an output's methods. Only what may make the reported result unfit is more than a note."""

from collections.abc import Iterator
from dataclasses import replace

from labcalc.engine import rounding
from labcalc.engine.errors import BudgetWarning, Severity
from labcalc.engine.methods import TITLES
from labcalc.engine.methods.base import Interval, Unavailable
from labcalc.engine.methods.gum_second_order import gum_second_order
from labcalc.engine.methods.intervals import Intervals, is_exact
from labcalc.engine.propagation.prepared import OutputQuantity

CLOSE_ENOUGH = 0.05  # of U: as much as rounding U down may take from it (EA-4/02)
_LARGEST_SHIFT = 0.2  # of U: an interval of the right width may still be in the wrong place
_WITH_EFFECTIVE_DOF = ("gum", "gum_second_order", "dominant")


def method_warnings(intervals: Intervals, output: OutputQuantity, reported: str) -> Iterator[BudgetWarning]:
    """Those of the linearisation, of the methods that have been worked out, and of their validation."""
    for warning in output.warnings:
        if warning.code == "dof_correlated":
            matters = reported in _WITH_EFFECTIVE_DOF and not intervals.prepared.budget.coverage.k
        else:
            matters = _misses_higher_orders(intervals, output, reported)
        yield replace(warning, severity=_severity(matters))
    run = intervals.known(output, "monte_carlo")
    for warning in run.warnings if run else ():
        # A run that is not reported still decides whether a linearised model may be.
        decides = reported == "monte_carlo" or (warning.code == "not_converged" and not is_exact(output))
        yield warning if decides else replace(warning, severity="note")
    for method in dict.fromkeys((reported, "gum")):
        found = intervals.known(output, method)
        if run and found and method != "limit_error" and intervals.validated(output, method) is False:
            unfit = method == reported and not _is_close(intervals, output, found)
            yield BudgetWarning(
                "not_validated", "coverage", _refutation(intervals, output, method, reported), _severity(unfit)
            )
    if not run and "monte_carlo" in intervals.worked_out(output) and not is_exact(output):
        message = f"Monte Carlo could not check the result for {output.name}. {intervals.of(output, 'monte_carlo')}"
        yield BudgetWarning("not_validated", "model", message, _severity(_is_curved(intervals, output)))


def _severity(matters: bool) -> Severity:
    return "warning" if matters else "note"


def _is_close(intervals: Intervals, output: OutputQuantity, found: Interval) -> bool:
    true = intervals.known(output, intervals.reference(output) or "monte_carlo")
    assert true is not None
    shift = abs(found.low + found.high - true.low - true.high) / 2
    return abs(found.U - true.U) <= CLOSE_ENOUGH * true.U and shift <= _LARGEST_SHIFT * true.U


def _misses_higher_orders(intervals: Intervals, output: OutputQuantity, reported: str) -> bool:
    if reported in ("monte_carlo", "gum_second_order"):
        return False
    if reported != "limit_error" and intervals.known(output, "monte_carlo"):
        return False  # the run has checked the interval, and a refutation is warned of
    return _is_curved(intervals, output)


def _is_curved(intervals: Intervals, output: OutputQuantity) -> bool:
    """Whether second-order terms change u much, or cannot be worked out."""
    try:
        fuller = gum_second_order(intervals.prepared, output).u or 0.0
    except Unavailable:
        return True
    return abs(fuller - (output.u or 0.0)) > CLOSE_ENOUGH * fuller


def _refutation(intervals: Intervals, output: OutputQuantity, method: str, reported: str) -> str:
    found, run = intervals.known(output, method), intervals.known(output, "monte_carlo")
    assert found is not None and run is not None
    gap = max(abs(getattr(found, end) - run.extra["symmetric"][end]) for end in ("low", "high"))
    off = rounding.with_unit(rounding.significant(gap, 2), output.unit)
    allowed = rounding.with_unit(rounding.significant(intervals.tolerance(output) or 0, 1), output.unit)
    if method != reported:
        advice = "The reported result does not rest on it."
    elif _is_close(intervals, output, found):
        advice = f"Its U is within {rounding.percent(CLOSE_ENOUGH)} of the true one."
    else:
        advice = "It is the one reported: check that it is fit for this budget."
    return (
        f"Monte Carlo does not confirm the interval that {TITLES[method]} gives for {output.name}: "
        f"an end is off by {off}, and the numerical tolerance is {allowed}. {advice}"
    )
