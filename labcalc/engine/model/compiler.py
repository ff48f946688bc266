"""From the equations to the tape: units are checked and converted, and what reads two ways becomes a question."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from labcalc.engine.arithmetic import PI
from labcalc.engine.errors import Answer, BudgetError, Problem, Question, Remark
from labcalc.engine.expression import nodes
from labcalc.engine.expression.nodes import Equation, names_in
from labcalc.engine.expression.parser import name_key
from labcalc.engine.inputs.estimates import EvaluatedInput
from labcalc.engine.model import calls, functions, products, sums
from labcalc.engine.model.compilation import AS_NUMBERS, Compilation, Conversion, EstimateCheck
from labcalc.engine.model.conversion import check_product, converted
from labcalc.engine.model.operands import Location, Operand, at, described, own_unit
from labcalc.engine.model.questions import addends, angles, factors, pressures, spellings, temperatures
from labcalc.engine.model.recorder import ModelFault, replay
from labcalc.engine.model.tape import Tape
from labcalc.engine.reference import REFERENCE_FUNCTIONS
from labcalc.engine.schema.document import Budget
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, parse_unit


class Working(NamedTuple):
    """One equation as it was worked out."""

    name: str
    step: int  # as it was recorded: see Model.value
    unit: str
    conversions: list[Conversion]


@dataclass(frozen=True, eq=False)
class Model:
    tape: Tape
    values: tuple[Decimal, ...]
    outputs: tuple[tuple[str, str], ...]  # name and unit
    checks: tuple[EstimateCheck, ...]
    workings: tuple[Working, ...] = ()
    has_units: bool = True
    positions: Mapping[int, int] = field(default_factory=dict)  # of each recorded step that is on the tape
    others: Mapping[int, Decimal] = field(default_factory=dict)  # the values of those that lead to no output
    constants: Mapping[int, Decimal] = field(default_factory=dict)  # those of them that no estimate changes
    warns: bool = False  # its questions are warnings, since format 1 has a result for it

    def value(self, step: int) -> float:
        """Of a step as it was recorded; NaN if it is not known at these estimates."""
        return float(self.values[self.positions[step]] if step in self.positions else self.others.get(step, math.nan))

    def at(self, estimates: Sequence[Decimal]) -> "Model":
        """The same model at other estimates. Raises BudgetError where it is undefined."""
        return replace(self, values=replay(self.tape, estimates), others=self.constants)

    def remarks(self) -> list[Remark]:
        """The questions and warnings at these estimates. Raises BudgetError if a check refuses them."""
        found = [remark for check in self.checks if (remark := check(self.value))]
        if faults := [x for x in found if type(x) is Problem]:
            raise BudgetError(faults)
        return [x for x in found if isinstance(x, Remark)]


class _Compiler:
    def __init__(self, context: Compilation, equations: Sequence[Equation]) -> None:
        self.context, self.equations = context, equations
        self.inputs = {name_key(x.input.name): i for i, x in enumerate(context.inputs)}
        self.results: dict[str, Operand] = {}
        self.problems: list[Problem] = []

    def operand(self, node: nodes.Node) -> Operand:
        context = self.context
        place = Location(context.tape.equation, node)
        match node:
            case nodes.Number():
                return self.number(node, place)
            case nodes.Name(text):
                return self.name(text, place)
            case nodes.Sum(terms):
                return sums.add(context, place, [(1 if sign == "+" else -1, self.operand(x)) for sign, x in terms])
            case nodes.Product(parts):
                return products.multiply(context, place, [(1 if op == "*" else -1, self.operand(x)) for op, x in parts])
            case nodes.Power(base, exponent):
                return products.power(context, place, self.operand(base), self.operand(exponent))
        return self.call(node.function, [self.operand(x) for x in node.arguments], place)

    def call(self, name: str, arguments: Sequence[Operand], place: Location) -> Operand:
        context, key = self.context, name_key(name)
        if name in REFERENCE_FUNCTIONS:
            return calls.reference(context, place, REFERENCE_FUNCTIONS[name], arguments)
        if curve := context.curves.get(key) or context.curves.get(key.removesuffix("_inverse")):
            return calls.curve(context, place, curve, arguments[0], inverse=key not in context.curves)
        return functions.call(context, place, name, arguments)

    def number(self, node: nodes.Number, place: Location) -> Operand:
        step = self.context.tape.constant(Decimal(node.text))
        if node.unit is not None:
            return self.stated(step, node.unit, f"{node.text}[{node.unit}]", place)
        is_pi = factors.is_pi(float(node.text))
        unusual = () if is_pi or factors.is_small(float(node.text)) else ((place.equation, node),)
        return Operand(step, NO_UNIT, node.text, place, bare=True, has_pi=is_pi, unusual=unusual)

    def name(self, text: str, place: Location) -> Operand:
        if (key := name_key(text)) in self.results:
            return at(self.results[key], place, text)
        if (i := self.inputs.get(key)) is None:
            return Operand(self.context.tape.constant(PI), NO_UNIT, text, place, bare=True, has_pi=True)
        given = self.context.inputs[i]
        unitless = () if self.context.as_numbers or (given.stated.unit or "").strip() else (i,)
        return self.stated(i, given.unit, text, place, i, unitless)

    def stated(
        self,
        step: int,
        unit: Unit,
        label: str,
        place: Location,
        input: int | None = None,
        unitless: tuple[int, ...] = (),
    ) -> Operand:
        if self.context.as_numbers or not unit.powers:
            return Operand(step, NO_UNIT, label, place, input, unitless=unitless)
        return Operand(step, unit, label, place, input, has_units=True, stated=frozenset([unit]))

    def define(self) -> None:
        tape, failed = self.context.tape, set[str]()
        for e, (name, node) in enumerate(self.equations):
            tape.equation = e
            if failed and not failed.isdisjoint(map(name_key, names_in(node))):
                failed.add(name_key(name))
                continue
            try:
                self.results[name_key(name)] = replace(self.operand(node), label=name)
            except (ModelFault, UnitError, ArithmeticError) as fault:
                cause = {ModelFault: f"{fault}", UnitError: f"has too involved a unit: {fault}"}
                message = f"The equation for {name} {cause.get(type(fault), 'gives too large a number')}."
                self.refuse(f"model[{e}]", message, getattr(fault, "answers", ()))
                failed.add(name_key(name))
                if tape.is_full:
                    break

    def refuse(self, path: str, message: str, answers: Sequence[Answer] = ()) -> None:
        self.problems.append(Question.of("unit_scale", path, message, answers) if answers else Problem(path, message))

    def output(self, position: int, x: Operand) -> tuple[int, Unit]:
        """The step that holds an output, and its unit. Raises UnitError."""
        context, typed = self.context, (self.context.outputs[position][1] or "").strip()
        context.tape.equation = x.place.equation
        if context.as_numbers:
            return x.step, parse_unit(typed)
        unit = parse_unit(typed) if typed else own_unit(x.unit, x.stated)
        if not x.has_units and unit.dimension:
            return x.step, unit  # with no unit in the model there is nothing to convert, and the unit is a label
        check_product(context, x)
        step = converted(context, x, unit, output=True)
        temperatures.check_output(context, x, unit, position)
        pressures.check_output(context, x, unit, position)
        angles.check_output(context, x, unit)
        addends.check_output(context, x, unit)
        spellings.check_output(context, unit)
        if not typed:
            factors.check_unstated(context, x, unit)
        return step, unit

    def outputs(self) -> list[tuple[str, int, Unit]]:
        found, context = [], self.context
        for o, (name, typed) in enumerate(context.outputs):
            if (x := self.results.get(name_key(name))) is None:
                continue
            try:
                found.append((name, *self.output(o, x)))
            except ModelFault as fault:
                self.refuse(f"model[{x.place.equation}]", f"The equation for {name} {fault}.")
            except (UnitError, ArithmeticError) as error:
                cause = "is too large a number" if isinstance(error, ArithmeticError) else error
                message = f"Output {name} cannot be stated in {typed or 'its unit'}: "
                message += f"its equation gives {described(x)}, and {cause}."
                answers = spellings.weight_answers(context, x.unit, context.output_units[o])
                if any(part.unusual for each in x.numbers for part in each.parts.values()):
                    message += " If a number in the equation has a unit, write it, as in 11.5e-6[1/K]."
                    answers.append(AS_NUMBERS)
                self.refuse(f"outputs[{o}].unit" if context.budget.outputs else "model", message, answers)
        return found


def compile_model(budget: Budget, equations: Sequence[Equation], inputs: Sequence[EvaluatedInput]) -> Model:
    """Raises BudgetError. Questions do not: they are among the model's remarks."""
    context = Compilation(budget, equations, inputs)
    compiler, recorder = _Compiler(context, equations), context.tape
    compiler.define()
    outputs = compiler.outputs()
    if compiler.problems:
        raise BudgetError(compiler.problems)
    tape, values, positions = recorder.finish([step for _, step, _ in outputs])
    others = {step: value for step, value in enumerate(recorder.values) if step not in positions}
    results = [compiler.results[name_key(name)] for name, _ in equations]
    return Model(
        tape,
        values,
        tuple((name, str(unit)) for name, _, unit in outputs),
        tuple(context.checks),
        tuple(
            Working(x.label, x.step, "" if context.as_numbers else str(x.unit), conversions)
            for x, conversions in zip(results, context.conversions, strict=True)
        ),
        any(x.has_units for x in results) or any(unit.powers for unit in context.output_units),
        positions,
        others,
        {step: value for step, value in others.items() if recorder.is_constant(step)},
    )
