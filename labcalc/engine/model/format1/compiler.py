"""From the equations to the tape, by the rules of format 1."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from labcalc.engine.arithmetic import PI
from labcalc.engine.expression import nodes
from labcalc.engine.expression.parser import name_key
from labcalc.engine.inputs.estimates import EvaluatedInput
from labcalc.engine.model.format1 import temperature
from labcalc.engine.model.format1.algebra import Algebra
from labcalc.engine.model.format1.quantities import NoResult, Subexpression
from labcalc.engine.model.format1.scalings import of_number
from labcalc.engine.model.format1.sums import Sums
from labcalc.engine.model.operands import own_unit
from labcalc.engine.model.recorder import ModelFault, Recorder
from labcalc.engine.model.tape import Tape
from labcalc.engine.schema.document import Budget
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, parse_unit


class _Format1Compiler(Algebra, Sums):
    def __init__(self, budget: Budget, inputs: Sequence[EvaluatedInput]) -> None:
        super().__init__(Recorder(inputs), [parse_unit(x.unit) for x in budget.outputs if x.unit])
        self.named = {name_key(x.input.name): self.stated(i, x.input.name, x.unit) for i, x in enumerate(inputs)}

    def stated(self, step: int, label: str, unit: Unit) -> Subexpression:
        weights = temperature.weights_of(label, self.tape.values[step], unit)
        return Subexpression(step, unit, label, stated=frozenset([unit] if unit.powers else []), weights=weights)

    def read(self, node: nodes.Node) -> Subexpression:
        match node:
            case nodes.Number(text, None):
                step = self.tape.constant(Decimal(text))
                return Subexpression(step, NO_UNIT, text, bare=True, scalings=of_number(float(text)))
            case nodes.Number(text, Unit() as unit):
                x = self.stated(self.tape.constant(Decimal(text)), f"{text}[{unit}]", unit)
                return replace(x, stated=frozenset([unit]))
            case nodes.Name(text) if name_key(text) in self.named:
                return self.named[name_key(text)]
            case nodes.Name(text):
                return Subexpression(self.tape.constant(PI), NO_UNIT, text, bare=True, has_pi=True)
            case nodes.Sum(terms):
                return self.sum([(sign, self.read(term)) for sign, term in terms])
            case nodes.Product(factors):
                return self.product([(op, self.read(factor)) for op, factor in factors])
            case nodes.Power(base, exponent):
                return self.power(self.read(base), self.read(exponent))
        assert isinstance(node, nodes.Call)
        return self.call(node.function, [self.read(argument) for argument in node.arguments])

    def output(self, x: Subexpression, typed: str | None) -> tuple[int, Unit]:
        unit = parse_unit(typed) if typed and typed.strip() else own_unit(x.unit, x.stated)
        is_label = not x.stated and not x.unit.powers and unit.dimension
        return x.step if is_label else self.converted(x, unit), unit


def compile_tape(
    budget: Budget, equations: Sequence[nodes.Equation], inputs: Sequence[EvaluatedInput]
) -> tuple[Tape, tuple[Decimal, ...], tuple[tuple[str, str], ...]] | None:
    """The tape, its values, and each output's name and unit; None where format 1 gave no result."""
    compiler, defined_in = _Format1Compiler(budget, inputs), {}
    steps, outputs = [], []
    try:
        for e, (name, node) in enumerate(equations):
            compiler.tape.equation = defined_in[name_key(name)] = e
            compiler.named[name_key(name)] = replace(compiler.read(node), label=name)
        for name, typed in [(x.name, x.unit) for x in budget.outputs] or [(equations[-1].name, None)]:
            compiler.tape.equation = defined_in[name_key(name)]
            step, unit = compiler.output(compiler.named[name_key(name)], typed)
            steps.append(step)
            outputs.append((name, str(unit)))
    except (NoResult, ModelFault, UnitError, ArithmeticError):
        return None
    tape, values, _ = compiler.tape.finish(steps)
    return tape, values, tuple(outputs)
