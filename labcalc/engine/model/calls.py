"""Calls of reference functions and of a budget's curves. Each takes and gives units of its own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from labcalc.engine.arithmetic import exact
from labcalc.engine.curves import CurveError, Fit
from labcalc.engine.errors import Answer, BudgetWarning
from labcalc.engine.expression.nodes import Name, Sum
from labcalc.engine.expression.parser import name_key
from labcalc.engine.inputs.curves import BudgetCurve
from labcalc.engine.model import sums
from labcalc.engine.model.compilation import Compilation, Values, listed
from labcalc.engine.model.conversion import applied, check_product, converted
from labcalc.engine.model.functions import result_of, temperature
from labcalc.engine.model.operands import Location, Operand, described
from labcalc.engine.model.questions import pressures, temperatures
from labcalc.engine.model.recorder import ModelFault, Recorder
from labcalc.engine.model.tape import Function
from labcalc.engine.reference import ReferenceFunction
from labcalc.engine.units.amount import written
from labcalc.engine.units.table import DIFFERENCES
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, convert, parse_unit, same_size, tidy


def reference(
    context: Compilation, place: Location, function: ReferenceFunction, arguments: Sequence[Operand]
) -> Operand:
    steps = []
    for parameter, x in zip(function.parameters, arguments, strict=True):
        unit, role = parse_unit(parameter.unit), f"the {parameter.quantity} of {function.name}"
        if unit.is_temperature and x.unit.symbol in DIFFERENCES.values():
            raise ModelFault(f"uses {described(x)} as {role}, but that unit is for differences")
        # A coefficient is published in one unit only, so it need not state it.
        is_coefficient = x.unitless and dict(unit.dimension).get("K", 0) < 0
        pressures.check_argument(context, x, "absolute", role)
        steps.append(x.step if is_coefficient else _argument(context, x, unit, role, is_reading=True))
    step = context.tape.call(Function(function.name, function.formula, function), *steps)

    def check(values: Values) -> BudgetWarning | None:
        given = [values(each) for each in steps]
        text = None if any(map(math.isnan, given)) else function.warning(*given)
        return BudgetWarning("extrapolation", f"model[{place.equation}]", text) if text else None

    context.checks.append(check)
    return _result(context, step, parse_unit(function.result.unit), place, arguments)


def curve(context: Compilation, place: Location, curve: BudgetCurve, given: Operand, *, inverse: bool) -> Operand:
    takes, gives = "yx" if inverse else "xy"
    tape, fit, unit, role = context.tape, curve.fit, curve.unit(takes), f"the {takes} of curve {curve.name}"
    if not (getattr(curve.stated, f"{takes}_unit") or "").strip() and (own := tidy(given.unit)).powers:
        edits: dict[Any, Any] = {("curves", curve.position, f"{takes}_unit"): str(own)}
        answer = Answer(f"its points are in {own}", f"give the curve's {takes} that unit", edits)
        raise ModelFault(f"uses {described(given)} as {role}, whose points state no unit", [answer])
    pressures.check_argument(context, given, pressures.zero_of(unit), role)
    as_it_is = context.as_numbers and not unit.powers
    argument = _Recorded(tape, given.step if as_it_is else _argument(context, given, unit, role))
    series = _series(context, curve)
    try:
        formula = fit.inverse_formula if inverse else fit.basis.evaluate
    except CurveError as error:
        raise ModelFault(f"inverts curve {curve.name}. {str(error).removesuffix('.')}") from None
    if inverse and fit.basis.degree > 1:
        function = Function(f"{curve.name}_inverse", formula, partial(_solved, fit))
        step = tape.call(function, argument.step, *(each.step for each in series))
    else:  # plain arithmetic, so that a model which is linear in the coefficients is seen to be
        step = formula(argument, *series).step

    def check(values: Values) -> BudgetWarning | None:
        x, y = (values(each) for each in ((step, argument.step) if inverse else (argument.step, step)))
        if math.isnan(x) or fit.covers(x) or (inverse and fit.y.min() <= y <= fit.y.max()):
            return None
        at, low, high = (written(each, curve.unit("x"), 8) for each in (x, fit.basis.low, fit.basis.high))
        message = (
            f"Curve {curve.name} is used at {at}, outside its points, which run from {low} to {high}. "
            "Its uncertainty there holds only if the curve keeps its form."
        )
        return BudgetWarning("extrapolation", f"model[{place.equation}]", message)

    context.checks.append(check)
    return _result(context, step, curve.unit(gives), place, [given])


def _solved(fit: Fit, y: float, *series: float) -> float:
    """At the estimates, the series is the fit's own."""
    return fit.inverse(y)


def _series(context: Compilation, curve: BudgetCurve) -> list["_Recorded"]:
    """The coefficients, from the uncorrelated inputs that stand for their errors."""
    errors = [_Recorded(context.tape, i) for i in context.coefficients(curve)]
    series = []
    for estimate, weights in zip(curve.fit.series.tolist(), curve.fit.factor.tolist(), strict=True):
        start = _Recorded(context.tape, context.tape.constant(exact(estimate)))
        series.append(sum((z * weight for z, weight in zip(errors, weights, strict=True) if weight), start))
    return series


@dataclass(frozen=True)
class _Recorded:
    """A step on which arithmetic records further steps, so that a curve's own formula writes itself onto the tape."""

    tape: Recorder
    step: int

    def _do(self, op: str, other: "_Recorded | float") -> "_Recorded":
        if isinstance(other, _Recorded):
            return _Recorded(self.tape, self.tape.do(op, self.step, other.step))
        if other == (op in ("mul", "div")):
            return self
        return self._do(op, _Recorded(self.tape, self.tape.constant(exact(other))))

    def __add__(self, other: "_Recorded | float") -> "_Recorded":
        return self._do("add", other)

    def __sub__(self, other: "_Recorded | float") -> "_Recorded":
        return self._do("sub", other)

    def __mul__(self, other: "_Recorded | float") -> "_Recorded":
        return self._do("mul", other)

    def __truediv__(self, other: "_Recorded | float") -> "_Recorded":
        return self._do("div", other)


def _result(context: Compilation, step: int, unit: Unit, place: Location, arguments: Sequence[Operand]) -> Operand:
    result = result_of(step, NO_UNIT if context.as_numbers else unit, place, arguments)
    return replace(result, bare=False, has_logarithm=False, has_units=result.has_units or bool(result.unit.powers))


def _argument(context: Compilation, x: Operand, unit: Unit, role: str, *, is_reading: bool = False) -> int:
    """The step that holds x in `unit`. A number that is written without a unit is in that one."""
    try:
        if context.as_numbers:
            return _plain_number(context, x, unit, role)
        if x.bare and not x.unit.powers:
            return sums.with_unit(context, x, unit).step
        if x.unitless and (unit.dimension or not same_size(unit, NO_UNIT)):
            answer = context.with_units(f"that is in {unit}", dict.fromkeys(x.unitless, str(unit)))
            raise ModelFault(f"uses {described(x)} as {role}, which needs a unit", [answer])
        are_temperatures = unit.is_temperature and x.unit.is_temperature
        if are_temperatures and (is_reading or temperatures.is_reading_for(context, x, unit, role)):
            return temperature(context, x, unit, role)
        check_product(context, x)
        return converted(context, x, unit)
    except UnitError as error:
        raise ModelFault(f"uses {described(x)} as {role}, but {error}") from None


def _plain_number(context: Compilation, x: Operand, unit: Unit, role: str) -> int:
    """Where the equations take plain numbers, only an input that stands alone still has a unit to convert from."""
    if x.input is not None and (own := context.inputs[x.input].unit).powers:
        offset = exact(convert(0, own, unit, difference=False))
        return applied(context, replace(x, unit=own), unit, exact(convert(1, own, unit, difference=True)), offset)
    terms = [term for _, term in x.place.node.terms] if isinstance(x.place.node, Sum) else []
    units = {name_key(each.input.name): each.unit for each in context.inputs}
    if terms and all(isinstance(term, Name) for term in terms):
        found = [units.get(name_key(term.text), NO_UNIT) for term in terms if isinstance(term, Name)]
        found = [each for each in found if each.powers and each.dimension == unit.dimension]
        if found and (any(not same_size(each, unit) for each in found) or all(y.scale != unit.scale for y in found)):
            raise ModelFault(
                f"gives {role} a sum in {listed(map(str, found))}, but it takes a plain number in {str(unit) or 1}; "
                "write the conversion into the equation"
            )
    return x.step
