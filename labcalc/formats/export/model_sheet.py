"""A model that is more than a sum, one operation a row, with its exact derivatives by the chain rule."""

import math
from collections.abc import Callable

from labcalc.engine.model.derivatives import derivatives_of
from labcalc.engine.model.tape import UNARY, Function, Tape
from labcalc.engine.propagation.prepared import Prepared
from labcalc.formats.export.live import FormulaSheet, Live, call, live, sqrt, total

_TOP = 4
_ONE = live(1)
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in UNARY if hasattr(math, name)},
    "ln": math.log,
    "abs": abs,
    "sign": lambda x: math.copysign(bool(x), x),
}


def _f(name: str, x: Live) -> Live:
    return call(name.upper(), _FUNCTIONS[name], x)


def _is_above(a: Live, b: Live) -> Live:
    return (_ONE + _f("sign", a - b)) / 2


# Each operation's value from its arguments; a spreadsheet's ATAN2 takes x first.
_BINARY: dict[str, tuple[str, Callable[[Live, Live], Live]]] = {
    "add": ("{} + {}", Live.__add__),
    "sub": ("{} − {}", Live.__sub__),
    "mul": ("{} × {}", Live.__mul__),
    "div": ("{} / {}", Live.__truediv__),
    "pow": ("{} ^ {}", Live.__pow__),
    "atan2": ("atan2({}, {})", lambda a, b: call("ATAN2", lambda x, y: math.atan2(y, x), b, a)),
    "min": ("min({}, {})", lambda a, b: call("MIN", min, a, b)),
    "max": ("max({}, {})", lambda a, b: call("MAX", max, a, b)),
}
# Each operation's partial derivatives, from its value y and its arguments.
_PARTIALS: dict[str, Callable[..., tuple[Live, ...]]] = {
    "add": lambda y, a, b: (_ONE, _ONE),
    "sub": lambda y, a, b: (_ONE, live(-1)),
    "mul": lambda y, a, b: (b, a),
    "div": lambda y, a, b: (_ONE / b, -(y / b)),
    "pow": lambda y, a, b: (b * a ** (b - 1), y * _f("ln", a)),
    "atan2": lambda y, a, b: (b / (a**2 + b**2), -(a / (a**2 + b**2))),
    "min": lambda y, a, b: (_is_above(b, a), _is_above(a, b)),
    "max": lambda y, a, b: (_is_above(a, b), _is_above(b, a)),
    "neg": lambda y, a: (live(-1),),
    "sqrt": lambda y, a: (live(0.5) / y,),
    "exp": lambda y, a: (y,),
    "ln": lambda y, a: (_ONE / a,),
    "log10": lambda y, a: (_ONE / (a * _f("ln", live(10))),),
    "abs": lambda y, a: (_f("sign", a),),
    "sin": lambda y, a: (_f("cos", a),),
    "cos": lambda y, a: (-_f("sin", a),),
    "tan": lambda y, a: (_ONE + y**2,),
    "asin": lambda y, a: (_ONE / sqrt(_ONE - a**2),),
    "acos": lambda y, a: (-(_ONE / sqrt(_ONE - a**2)),),
    "atan": lambda y, a: (_ONE / (_ONE + a**2),),
    "sinh": lambda y, a: (_f("cosh", a),),
    "cosh": lambda y, a: (_f("sinh", a),),
    "tanh": lambda y, a: (_ONE - y**2,),
}


def has_fixed_coefficients(tape: Tape) -> bool:
    """Whether the model is Σ c·x with plain numbers for c. L·α·δt is not, even if L and α have no uncertainty."""
    varies: list[bool] = []
    for step in tape.steps:
        moving = [varies[i] for i in step.args]
        scaled = (step.op == "mul" and not all(moving)) or (step.op == "div" and not moving[1])
        if any(moving) and not (scaled or step.op in ("add", "sub", "neg")):
            return False
        varies.append(step.op == "input" or any(moving))
    return True


def input_names(prepared: Prepared) -> list[str]:
    """A curve has several rows, which are numbered."""
    parts = (f"{curve.name} ({n})" for curve, own in prepared.curves.items() for n in range(1, len(own) + 1))
    return [*(item.name for item in prepared.stated_inputs), *parts]


class ModelSheet(FormulaSheet):
    def __init__(self, prepared: Prepared, estimates: list[Live]) -> None:
        super().__init__("Model", [12, 30, 20], header_row=_TOP - 1)
        self.prepared = prepared
        self.put(0, 0, "The model, step by step", "title")
        remark = "Each derivative is that of the output with respect to the step. Constants include changes of unit."
        self.put(1, 0, remark, "remark", span=3)
        self.put_row(_TOP - 1, ("Step", "Operation", "Value"), "heading")
        self.steps: list[Live] = []
        self._slopes: dict[int, list[Live]] = {}  # of each step that calls a function
        names = input_names(prepared)
        for position, step in enumerate(prepared.model.steps):
            arguments = [self.steps[i] for i in step.args]
            if step.op == "input":
                words, value = "input", estimates[position]
            elif step.op == "const":
                words, value = "constant", live(float(step.number))
            elif step.function:
                words = f"{step.op}({', '.join(['{}'] * len(arguments))}), as its tangent at the exported estimates"
                value = self._tangent(position, step.function, arguments)
            elif step.op in _BINARY:
                words, value = _BINARY[step.op][0], _BINARY[step.op][1](*arguments)
            else:
                words, value = (
                    ("−{}", -arguments[0]) if step.op == "neg" else (f"{step.op}({{}})", _f(step.op, *arguments))
                )
            names += [] if step.op == "input" else [f"#{position + 1}"]
            self.put(_TOP + position, 0, names[position], "symbol")
            self.put(_TOP + position, 1, words.format(*(names[i] for i in step.args)), "text")
            self.steps.append(self.put(_TOP + position, 2, value, "number"))

    def _tangent(self, position: int, function: Function, arguments: list[Live]) -> Live:
        """A spreadsheet has no reference function and no inverse of a curve."""
        at = [self.prepared.values[i] for i in self.prepared.model.steps[position].args]
        slopes = self._slopes[position] = [live(slope) for slope in derivatives_of(function, at, 1)[0].tolist()]
        changes = (slope * (x - float(start)) for slope, x, start in zip(slopes, arguments, at, strict=True))
        return total([live(float(self.prepared.values[position])), *changes])

    def value(self, output: int) -> Live:
        return self.steps[self.prepared.model.outputs[output]]

    def sensitivities(self, output: int) -> list[Live | None]:
        """Adds the output's column of derivatives, from the last step back to the inputs."""
        tape, column = self.prepared.model, len(self.widths)
        self.widths.append(20)
        self.put(_TOP - 1, column, f"Derivative of {self.prepared.outputs[output].name}", "heading")
        terms: dict[int, list[Live]] = {tape.outputs[output]: [_ONE]}
        found: dict[int, Live] = {}
        for position in range(len(tape.steps) - 1, -1, -1):
            step = tape.steps[position]
            if position not in terms or step.op == "const":
                continue
            found[position] = self.put(_TOP + position, column, total(terms[position]), "number")
            if step.args:
                given = (self.steps[i] for i in (position, *step.args))
                partials = self._slopes[position] if step.function else _PARTIALS[step.op](*given)
                for argument, partial in zip(step.args, partials, strict=True):
                    terms.setdefault(argument, []).append(found[position] * partial)
        return [found.get(position) for position in range(len(self.prepared.inputs))]
