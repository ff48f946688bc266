"""From the equations as text to the tape: names are looked up, units checked and outputs converted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from labcalc.engine.arithmetic import PI
from labcalc.engine.errors import BudgetError, BudgetWarning, Problem
from labcalc.engine.expression import parser as syntax
from labcalc.engine.expression.parser import PI_NAMES, Equation, ExpressionError, name_key, names_in, parse_equation
from labcalc.engine.inputs.estimates import EvaluatedInput
from labcalc.engine.model import temperature
from labcalc.engine.model.algebra import Algebra
from labcalc.engine.model.operands import Operand, described
from labcalc.engine.model.recorder import ModelFault, Recorder
from labcalc.engine.model.scalings import of_number
from labcalc.engine.model.slips import SPELT_LIKE_DEGREES, degree_advice
from labcalc.engine.model.sums import Sums
from labcalc.engine.model.tape import Tape
from labcalc.engine.schema.checking import nearest
from labcalc.engine.schema.document import Budget
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, parse_unit, same_size, tidy


@dataclass(frozen=True)
class Model:
    tape: Tape
    values: tuple[Decimal, ...]
    outputs: tuple[tuple[str, str], ...]  # name and unit


def read_equations(
    texts: Sequence[Any], input_names: Sequence[Any], output_names: Sequence[Any], problems: list[Problem]
) -> list[Equation]:
    """Parse the equations and check every name. The arguments may come from a document with other faults."""
    known = _distinct(input_names, "inputs", problems)
    heads = [name_key(text.partition("=")[0].strip()) if isinstance(text, str) else "" for text in texts]
    inputs, equations = set(known), []
    for e, text in enumerate(texts):
        if not isinstance(text, str):
            continue
        faults = []
        try:
            equations.append(equation := parse_equation(text))
            unknown = [x for x in dict.fromkeys(names_in(equation.expression)) if name_key(x) not in known]
            faults += [_unknown(x, known, heads[e:]) for x in unknown[:20] if x not in PI_NAMES]
            if heads[e] in known:
                taken = "an input" if heads[e] in inputs else "the result of an earlier equation"
                faults.append(f"defines {equation.name}, which is already {taken}.")
        except ExpressionError as error:
            faults.append(f"cannot be read: {error}.")
        problems += [Problem(f"model[{e}]", f"Equation {e + 1} {fault}") for fault in faults]
        known.setdefault(heads[e], heads[e])
        if len(problems) > 100:
            return equations
    _distinct(output_names, "outputs", problems)
    for o, name in enumerate(output_names):
        if isinstance(name, str) and name and name_key(name) not in heads:
            message = f"Output {name[:100]} is not the result of any equation.{nearest(name, heads)}"
            problems.append(Problem(f"outputs[{o}].name", message))
    return equations


def _distinct(names: Sequence[Any], section: str, problems: list[Problem]) -> dict[str, str]:
    seen: dict[str, str] = {}
    for i, name in enumerate(names):
        if isinstance(name, str):
            if name_key(name) in seen:
                problems.append(Problem(f"{section}[{i}].name", f"Two {section} are named {name[:100]}."))
            seen[name_key(name)] = name
    return seen


def _unknown(name: str, known: dict[str, str], later: list[str]) -> str:
    if name_key(name) in later:
        return f"uses {name} before it is defined; an equation may use only inputs and earlier results."
    if name in syntax.FUNCTIONS:
        return f"uses the function {name} without brackets; write {name}(x)."
    hint = " For the exponential function, write exp(x)." if name == "e" else nearest(name, known.values())
    return f"uses the unknown name {name}, which is not an input.{hint}"


class _Compiler:
    def __init__(
        self, inputs: Sequence[EvaluatedInput], warnings: list[BudgetWarning], output_units: Sequence[Unit]
    ) -> None:
        names = [item.input.name for item in inputs]
        self.tape = Recorder(names, [item.estimate for item in inputs], [bool(item.input.u) for item in inputs])
        self.algebra, self.sums = Algebra(self.tape, warnings, output_units), Sums(self.tape, warnings, output_units)
        self.named = {name_key(x.input.name): self.stated(i, x.input.name, x.unit) for i, x in enumerate(inputs)}
        self.defined_in: dict[str, int] = {}
        self.large_in = {x.unit for x in inputs if abs(x.estimate) >= 1}  # a whole coulomb or farad is rare in a lab

    def stated(self, step: int, label: str, unit: Unit) -> Operand:
        shares = temperature.shares_of(label, self.tape.values[step], unit)
        return Operand(step, unit, label, in_play=frozenset([unit] if unit.powers else []), shares=shares)

    def quantity(self, node: syntax.Node) -> Operand:
        match node:
            case syntax.Number(text, None):
                step = self.tape.constant(Decimal(text))
                return Operand(step, NO_UNIT, text, bare=True, scalings=of_number(float(text)))
            case syntax.Number(text, Unit() as unit):
                x = self.stated(self.tape.constant(Decimal(text)), f"{text}[{unit}]", unit)
                return replace(x, in_play=frozenset([unit]))
            case syntax.Name(text):
                pi = None if name_key(text) in self.named else self.tape.constant(PI)
                return self.named[name_key(text)] if pi is None else Operand(pi, NO_UNIT, text, bare=True, has_pi=True)
            case syntax.Sum(terms):
                return self.sums.sum([(sign, self.quantity(term)) for sign, term in terms])
            case syntax.Product(factors):
                return self.algebra.product([(op, self.quantity(factor)) for op, factor in factors])
            case syntax.Power(base, exponent):
                return self.algebra.power(self.quantity(base), self.quantity(exponent))
        assert isinstance(node, syntax.Call)
        return self.algebra.call(node.function, [self.quantity(argument) for argument in node.arguments])

    def define(self, equations: Sequence[Equation]) -> list[Problem]:
        problems, failed = [], set[str]()
        for e, (name, node) in enumerate(equations):
            self.tape.equation = self.defined_in[name_key(name)] = e
            if failed and not failed.isdisjoint(map(name_key, names_in(node))):
                failed.add(name_key(name))
                continue
            try:
                self.named[name_key(name)] = replace(self.quantity(node), label=name)
            except (ModelFault, UnitError, ArithmeticError) as fault:
                cause = {ModelFault: f"{fault}", UnitError: f"has too involved a unit: {fault}"}
                text = cause.get(type(fault), "gives too large a number")
                problems.append(Problem(f"model[{e}]", f"The equation for {name} {text}."))
                failed.add(name_key(name))
                if self.tape.is_full:
                    break
        return problems

    def output(self, name: str, unit_text: str | None) -> tuple[int, Unit]:
        x, algebra = self.named[name_key(name)], self.algebra
        self.tape.equation = self.defined_in[name_key(name)]
        unit = parse_unit(unit_text) if unit_text and unit_text.strip() else self.natural_unit(x)
        if not x.in_play and not x.unit.powers:
            if unit.dimension:
                return x.step, unit  # with no unit in the model there is nothing to convert, and the unit is a label
            if not same_size(unit, NO_UNIT) and not x.scalings.hint_at(float(1 / unit.factor)):
                algebra.warn(
                    "unit_scale",
                    f"The inputs of {name} have no units, so {name} is a pure number, and is multiplied by "
                    f"{float(1 / unit.factor):.6g} to be in {unit}. If they are in {unit} already, say so.",
                )
        if unit.is_temperature:
            for scale, reading in temperature.readings_in(x.shares).items():
                alone = len(temperature.readings_in(x.shares)) == 1
                if scale != unit.scale and (reading.certain or (alone and scale != "K")):
                    algebra.warn_of_scale(reading, f"ends in the output {name} in {unit}")
        if unit.symbol in SPELT_LIKE_DEGREES and unit in self.large_in:
            algebra.warn("unit_scale", f"Output {name} is in {unit}. {degree_advice(unit)}")
        algebra.check_slips(x, unit)
        algebra.check_leftovers(x, unit, stated=bool(unit_text))
        return algebra.converted(x, unit), unit

    @staticmethod
    def natural_unit(x: Operand) -> Unit:
        same = [unit for unit in x.in_play if set(unit.powers) == set(x.unit.powers)]
        return tidy(x.unit) if x.unit.typed or not same else min(same, key=str)


def compile_model(
    budget: Budget, equations: Sequence[Equation], inputs: Sequence[EvaluatedInput], warnings: list[BudgetWarning]
) -> Model:
    compiler = _Compiler(inputs, warnings, [parse_unit(x.unit) for x in budget.outputs if x.unit])
    problems = compiler.define(equations)
    steps, outputs = [], []
    for o, (name, text) in enumerate([(x.name, x.unit) for x in budget.outputs] or [(equations[-1].name, None)]):
        if name_key(name) not in compiler.named:
            continue
        try:
            step, unit = compiler.output(name, text)
        except ModelFault as fault:
            problems.append(Problem(f"model[{compiler.tape.equation}]", f"The equation for {name} {fault}."))
            continue
        except (UnitError, ArithmeticError) as error:
            x = compiler.named[name_key(name)]
            cause = "is too large a number" if isinstance(error, ArithmeticError) else error
            message = f"Output {name} cannot be stated in {text or 'its unit'}: "
            message += f"its equation gives {described(x)}, and {cause}."
            if x.scalings.whole or x.scalings.partial:
                message += " If a number in the equation has a unit, write it, as in 11.5e-6[1/K]."
            problems.append(Problem(f"outputs[{o}].unit" if budget.outputs else "model", message))
            continue
        steps.append(step)
        outputs.append((name, str(unit)))
    if problems:
        raise BudgetError(problems)
    return Model(*compiler.tape.finish(steps), tuple(outputs))
