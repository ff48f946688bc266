"""What the parts of the compiler share: the tape, the questions found so far, and the edits that answer them."""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from labcalc.engine.errors import Answer, Keys, Problem, Question, Remark
from labcalc.engine.expression.nodes import Equation, Span, Sum
from labcalc.engine.expression.parser import name_key
from labcalc.engine.inputs.curves import BudgetCurve
from labcalc.engine.inputs.estimates import EvaluatedInput
from labcalc.engine.model.operands import Operand
from labcalc.engine.model.recorder import Recorder
from labcalc.engine.schema.document import Budget
from labcalc.engine.units.unit import parse_unit

Values = Callable[[int], float]  # of a step, at the estimates
# Run at each set of estimates. A Problem refuses the budget; a Question does so only in format 2.
EstimateCheck = Callable[[Values], Remark | Problem | None]
Change = tuple[int, Span, str]  # an equation, a part of its text, and what replaces that
_QUOTED = 120  # characters of an equation in a message


class Conversion(NamedTuple):
    """A change of unit, or the unit that a bare number takes, at a place in an equation."""

    span: Span | None  # None for that of the equation's result to its output's unit
    source: str
    target: str
    factor: Decimal
    offset: Decimal


class Compilation:
    def __init__(self, budget: Budget, equations: Sequence[Equation], inputs: Sequence[EvaluatedInput]) -> None:
        self.budget, self.inputs = budget, inputs
        self.curves = {name_key(x.curve.name): x.curve for x in inputs if x.curve}
        self.as_numbers = budget.equations == "numbers"
        self.outputs = [(x.name, x.unit) for x in budget.outputs] or [(equations[-1].name, None)]
        self.output_units = [parse_unit(unit) for _, unit in self.outputs]
        self.tape = Recorder(inputs)
        self.checks: list[EstimateCheck] = []
        self.conversions: list[list[Conversion]] = [[] for _ in equations]
        self._asked: set[object] = set()
        self._constants = {i for i, x in enumerate(inputs) if not (x.stated.unit or x.stated.sources or x.curve)}

    def value(self, x: Operand) -> float:
        """For a number that is written in the equation. An estimate may change, so a check must ask for it."""
        return float(self.tape.values[x.step]) if self.tape.is_constant(x.step) else math.nan

    def coefficients(self, curve: BudgetCurve) -> list[int]:
        return [i for i, x in enumerate(self.inputs) if x.curve is curve]

    def constants_behind(self, x: Operand) -> list[int]:
        """The inputs in x that have neither a unit nor a source."""
        return [i for i in self.tape.inputs_behind([x.step]) if i in self._constants] if self._constants else []

    def is_new(self, key: object) -> bool:
        """True the first time that it is asked of this key."""
        new = key not in self._asked
        self._asked.add(key)
        return new

    def question(self, code: str, equation: int, asks: str, answers: Iterable[Answer | None]) -> Question:
        return Question.of(code, f"model[{equation}]", f"Equation {equation + 1} {asks}", answers)

    def ask(self, code: str, equation: int, asks: str, answers: Iterable[Answer | None]) -> None:
        """A question that holds whatever the estimates are. `asks` goes on from "Equation 1"."""
        question = self.question(code, equation, asks, answers)
        self.checks.append(lambda values: question)

    def text(self, x: Operand) -> str:
        equation, node = x.place
        return self.budget.model[equation][slice(*node.span)]

    def quoted(self, x: Operand) -> str:
        return shortened(self.text(x), 40)

    def called(self, function: str, x: Operand, more: str = "") -> Change:
        """x as a function's argument, or with `function` empty in brackets, with `more` after it."""
        text = f"({self.text(x)})" if more and isinstance(x.place.node, Sum) else self.text(x)
        return x.place.equation, x.place.node.outer, f"{function}({text}{more})"

    def times(self, x: Operand, factor: str) -> Change:
        """A whole term or argument with a factor such as "*2*pi" after it."""
        text = f"({self.text(x)})" if isinstance(x.place.node, Sum) else self.text(x)
        return (
            x.place.equation,
            x.place.node.outer if isinstance(x.place.node, Sum) else x.place.node.span,
            text + factor,
        )

    def rewrite(self, meaning: str, changes: Iterable[Change]) -> Answer:
        texts: dict[int, str] = {}
        reached: dict[int, int] = {}
        for equation, (start, end), new in sorted(set(changes), reverse=True):
            if end <= reached.get(equation, end):
                text = texts.get(equation, self.budget.model[equation])
                texts[equation], reached[equation] = text[:start] + new + text[end:], start
        action = "write " + " and ".join(shortened(texts[e], _QUOTED) for e in sorted(texts))
        return Answer(meaning, action, {("model", e): text for e, text in texts.items()})

    def with_units(self, meaning: str, inputs: dict[int, str], outputs: dict[int, str] | None = None) -> Answer:
        """Other units for some inputs and outputs, by position."""
        edits: dict[Keys, Any] = {("inputs", i, "unit"): unit for i, unit in inputs.items()}
        names = {self.inputs[i].input.name: unit for i, unit in inputs.items()}
        for o, unit in (outputs or {}).items():
            names[name := self.outputs[o][0]] = unit
            edits |= (
                {("outputs", o, "unit"): unit}
                if self.budget.outputs
                else {("outputs",): [{"name": name, "unit": unit}]}
            )
        by_unit = {unit: listed(name for name in names if names[name] == unit) for unit in names.values()}
        return Answer(meaning, "give " + " and ".join(f"{who} the unit {unit}" for unit, who in by_unit.items()), edits)

    def respelled(self, meaning: str, spellings: dict[str, str]) -> Answer | None:
        """Another unit for each input and output whose own is written as one of `spellings`."""
        inputs = {i: new for i, x in enumerate(self.inputs) if (new := spellings.get(str(x.unit)))}
        outputs = {o: new for o, unit in enumerate(self.output_units) if (new := spellings.get(str(unit)))}
        return self.with_units(meaning, inputs, outputs) if inputs or outputs else None


AS_NUMBERS = Answer(
    "the equations do all their own converting, as in a spreadsheet",
    "let them take plain numbers",
    {("format",): 2, ("equations",): "numbers"},
)


def shortened(text: str, length: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else f"{text[: length - 1]}…"


def listed(words: Iterable[str]) -> str:
    *others, last = list(dict.fromkeys(words))[:8]
    return f"{', '.join(others)} and {last}" if others else last
