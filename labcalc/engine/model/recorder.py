"""Writes the tape one operation at a time, and evaluates each at the estimates."""

from collections.abc import Sequence
from decimal import Decimal

from labcalc.engine import limits
from labcalc.engine.arithmetic import Undefined, apply, exact
from labcalc.engine.errors import Answer
from labcalc.engine.inputs.estimates import EvaluatedInput
from labcalc.engine.model.tape import Function, Step, Tape
from labcalc.engine.schema.checking import refuse


class ModelFault(Exception):
    """The argument finishes a sentence that starts with the equation's name."""

    def __init__(self, text: str, answers: Sequence[Answer] = ()) -> None:
        super().__init__(text)
        self.answers = answers


class Recorder:
    def __init__(self, inputs: Sequence[EvaluatedInput]) -> None:
        self.names, self.uncertain = [x.input.name for x in inputs], [bool(x.input.u) for x in inputs]
        self._stated = sum(not x.input.is_coefficient for x in inputs)
        self.steps = [Step("input")] * len(inputs)
        self.values = [x.estimate for x in inputs]
        self.equation = 0
        self._operations = 0
        self._known: dict[tuple[str, tuple[int, ...], Decimal], int] = {}

    def _record(self, step: Step, value: Decimal) -> int:
        position = self._known.setdefault(step[:3], len(self.steps))
        if position == len(self.steps):
            self.steps.append(step)
            self.values.append(value)
        return position

    def constant(self, number: Decimal) -> int:
        return self._record(Step("const", (), number, self.equation), number)

    @property
    def is_full(self) -> bool:
        return self._operations > limits.OPERATIONS

    def is_constant(self, position: int) -> bool:
        return self.steps[position].op == "const"

    def is_fixed(self, position: int) -> bool:
        """Whether no uncertain input goes into it."""
        return not any(self.uncertain[i] for i in self.inputs_behind([position]))

    def _count(self) -> None:
        self._operations += 1
        if self.is_full:
            raise ModelFault(f"takes the model past its limit of {limits.OPERATIONS} operations")

    def call(self, function: Function, *args: int) -> int:
        self._count()
        try:
            value = _called(function, [self.values[a] for a in args])
        except Undefined as cause:
            raise ModelFault(f"is undefined at the estimates: it {cause}") from None
        if all(map(self.is_constant, args)):
            return self.constant(value)
        return self._record(Step(function.name, args, equation=self.equation, function=function), value)

    def do(self, op: str, *args: int) -> int:
        self._count()
        try:
            value = apply(op, [self.values[a] for a in args])
        except Undefined as cause:
            blamed = [i for i in self.inputs_behind(args[1:] if op == "div" else args) if i < self._stated]
            where = ", ".join(f"{self.names[i]} = {float(self.values[i]):.15g}" for i in blamed[:10])
            raise ModelFault(f"is undefined at the estimates: it {cause}" + (where and f", with {where}")) from None
        if all(map(self.is_constant, args)):
            return self.constant(value)
        return self._record(Step(op, args, equation=self.equation), value)

    def scaled(self, position: int, factor: Decimal) -> int:
        return position if factor == 1 else self.do("mul", position, self.constant(factor))

    def _behind(self, positions: Sequence[int]) -> set[int]:
        found, waiting = set(positions), list(positions)
        while waiting:
            new = set(self.steps[waiting.pop()].args) - found
            found |= new
            waiting += new
        return found

    def inputs_behind(self, positions: Sequence[int]) -> list[int]:
        return sorted(i for i in self._behind(positions) if i < len(self.names))

    def finish(self, outputs: Sequence[int]) -> tuple[Tape, tuple[Decimal, ...], dict[int, int]]:
        """The tape without the steps that lead nowhere, each step's value, and where each recorded step is now."""
        kept = sorted(self._behind(outputs) | set(range(len(self.names))))
        new = {old: i for i, old in enumerate(kept)}
        steps = tuple(self.steps[old]._replace(args=tuple(new[a] for a in self.steps[old].args)) for old in kept)
        return Tape(steps, tuple(new[old] for old in outputs)), tuple(self.values[old] for old in kept), new


def _called(function: Function, arguments: Sequence[Decimal]) -> Decimal:
    try:
        value = function.checked(*map(float, arguments))
    except ValueError as error:
        raise Undefined(f"calls {function.name} out of its range. {str(error).removesuffix('.')}") from None
    if not abs(value) <= limits.LARGEST:
        raise Undefined("gives too large a number")
    return exact(value)


def replay(tape: Tape, estimates: Sequence[Decimal]) -> tuple[Decimal, ...]:
    """Each step's value at other estimates. Raises BudgetError where the model is undefined."""
    values = list(estimates)
    for op, args, number, equation, function in tape.steps[len(estimates) :]:
        try:
            given = [values[a] for a in args]
            values.append(number if op == "const" else _called(function, given) if function else apply(op, given))
        except Undefined as cause:
            raise refuse(f"model[{equation}]", f"Equation {equation + 1} is undefined here: it {cause}.") from None
    return tuple(values)
