"""The drawing of the inputs and the model, as a list of array operations that work in place on a few rows."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from labcalc.engine.calculus.inverse import Inverse
from labcalc.engine.calculus.taylor import Formula
from labcalc.engine.distributions import Distribution
from labcalc.engine.distributions.stream import Array, Stream
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.simulation.joint import JointDistribution, joint_distributions

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log10", "abs", "sin", "cos", "tan", "add")},
    **{name: getattr(np, name) for name in ("sinh", "cosh", "tanh", "asin", "acos", "atan", "atan2", "pow")},
    **{"neg": np.negative, "ln": np.log, "sub": np.subtract, "mul": np.multiply, "div": np.divide},
    "min": lambda a, b, out=None: np.minimum(a, b, out=out),
    "max": lambda a, b, out=None: np.maximum(a, b, out=out),
}
WORKSPACE = 2**21  # numbers in all the rows together, however many inputs must be held at once
_BLOCK = 2**14
DRAW = -1  # in place of a model step, for an operation that draws or sums the inputs

# A row of trials, by its number, or a constant.
Value = int | np.float64


class Operation(NamedTuple):
    function: Callable[..., Any]  # takes the stream (if it draws) or the arguments, and then the results
    arguments: tuple[Value, ...]  # none if it draws
    results: tuple[int, ...]
    step: int = DRAW


class Program:
    """Gives each output's trials, less its entry in `offsets`."""

    def __init__(self, prepared: Prepared) -> None:
        builder = _Builder(prepared)
        self.offsets = [output.value if _is_linear_sum(output) else 0.0 for output in prepared.outputs]
        self.faults = [fault for joint in builder.joints for fault in joint.faults]
        self._operations, self._outputs, self._rows = _allocate(builder.operations, builder.outputs)
        self._slice = max(WORKSPACE // self._rows, 512)
        self._steps = len(prepared.model.steps)
        self.trial_seconds = builder.nanoseconds * 1e-9

    def workspace(self, trials: int) -> tuple[Array, Array]:
        """Arrays for the outputs of this many trials, and for intermediate values."""
        outputs = len(self._outputs)
        return np.empty((outputs, trials)), np.empty((self._rows - outputs, min(trials, self._slice)))

    def run(self, stream: Stream, outputs: Array, scratch: Array, failures: list[np.ndarray] | None = None) -> None:
        """Fill `outputs`. With `failures`, also count there the trials that fail at each step, for each output."""
        for start in range(0, outputs.shape[1], self._slice):
            part = outputs[:, start : start + self._slice]
            spare = iter(scratch[:, : part.shape[1]])
            rows = [part[self._outputs[row]] if row in self._outputs else next(spare) for row in range(self._rows)]
            causes: dict[int, np.ndarray] = {}
            for function, arguments, results, step in self._operations:
                values = [rows[each] if isinstance(each, int) else each for each in arguments] or [stream]
                function(*values, *(rows[row] for row in results))
                if failures is not None:
                    inherited = [causes[each] for each in arguments if isinstance(each, int)]
                    causes.update({row: _causes(rows[row], inherited, step) for row in results})
            if failures is not None:
                for row, output in self._outputs.items():
                    failures[output] += np.bincount(causes[row], minlength=self._steps + 2)[1:]


def near_the_cut(prepared: Prepared, position: int) -> float | None:
    """The step's estimate, if it is an atan2 on the side where the angle jumps from π to −π."""
    op, args, *_ = prepared.model.steps[position]
    return float(prepared.values[position]) if op == "atan2" and prepared.values[args[1]] < 0 else None


def unwrapped(angles: Any, centre: float, out: Array | None = None) -> Any:
    """The same directions, each within half a turn of `centre`."""
    return np.add(angles, 2 * np.pi * np.rint((centre - angles) / (2 * np.pi)), out=out)


def _call(formula: Formula, *arguments: Any) -> None:
    """Fills the last argument. A formula makes many temporary arrays, and short ones stay in the processor's cache."""
    *given, out = arguments
    for start in range(0, out.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        out[block] = formula(*(each[block] if np.ndim(each) else each for each in given))


def _causes(values: Array, inherited: list[np.ndarray], step: int) -> np.ndarray:
    """For each trial 0 if it is a number, else 2 + the step at which it stopped being one."""
    causes = np.full(values.size, step + 2, np.int32)
    for earlier in reversed(inherited):
        np.copyto(causes, earlier, where=earlier > 0)
    causes[np.isfinite(values)] = 0
    return causes


def _is_linear_sum(output: OutputQuantity) -> bool:
    """A linear output is value + Σ c·deviation, which keeps every digit of a tiny scatter on a large value."""
    return output.linear and bool(output.sensitivities)


class _Builder:
    """Lists the operations, with a new row for each result. Reordering the budget's inputs changes no draw."""

    def __init__(self, prepared: Prepared) -> None:
        self._prepared = prepared
        self.joints = joint_distributions(prepared, {i for output in prepared.outputs for i in output.depends_on})
        self._joints_of: dict[int, list[tuple[JointDistribution, int]]] = {}  # by input, each with its place there
        for joint in self.joints:
            for place, i in enumerate(joint.inputs):
                self._joints_of.setdefault(i, []).append((joint, place))
        self._rows_of: dict[JointDistribution, tuple[int, ...]] = {}
        self._deviations: dict[int, Value] = {}
        self._count = 0
        self.operations: list[Operation] = []
        self.nanoseconds = 3.0 * len(prepared.outputs)  # a rough cost of one trial
        results = self._sums([output for output in prepared.outputs if _is_linear_sum(output)])
        results |= self._model([output for output in prepared.outputs if not _is_linear_sum(output)])
        self.outputs: list[int] = []
        for _, result in sorted(results.items()):
            own = isinstance(result, int) and result not in self.outputs
            self.outputs.append(int(result) if own else self._emit(np.positive, (result,))[0])

    def _emit(
        self, function: Callable[..., Any], arguments: tuple[Value, ...], count: int = 1, step: int = DRAW
    ) -> tuple[int, ...]:
        results = tuple(range(self._count, self._count + count))
        self._count += count
        self.operations.append(Operation(function, arguments, results, step))
        self.nanoseconds += 0.5 if arguments else 2.5 * count
        return results

    def _apply(self, name: str, *arguments: Value, step: int = DRAW) -> Value:
        if not any(isinstance(each, int) for each in arguments):
            with np.errstate(all="ignore"):
                constant = FUNCTIONS[name](*arguments)
            if np.isfinite(constant):  # a failure is left to the trials, where it is counted
                return constant
        if name == "pow" and not isinstance(arguments[1], int) and arguments[1] == 2:
            return self._emit(np.square, arguments[:1], step=step)[0]
        if name not in ("add", "sub", "mul", "div", "neg", "abs"):
            self.nanoseconds += 5
        return self._emit(FUNCTIONS[name], arguments, step=step)[0]

    def _add(self, total: Value | None, term: Value, negative: bool = False) -> Value:
        if total is None:
            return self._apply("neg", term) if negative else term
        return self._apply("sub" if negative else "add", total, term)

    def _draw(self, total: Value | None, distributions: list[Distribution]) -> Value:
        for distribution in distributions:
            if distribution.u:
                total = self._add(total, self._emit(distribution.sample, ())[0])
        return np.float64(0) if total is None else total

    def _deviation(self, i: int) -> Value:
        """Input i less its estimate, drawn when it is first needed."""
        if i not in self._deviations:
            own = dict(enumerate(source.distribution for source in self._prepared.inputs[i].sources))
            shared = None
            for joint, place in self._joints_of.get(i, ()):
                shared, source = self._add(shared, self._draw_joint(joint)[place]), joint.sources[place]
                own = {k: each for k, each in own.items() if source is not None and k != source}
            self._deviations[i] = self._draw(shared, list(own.values()))
        return self._deviations[i]

    def _draw_joint(self, joint: JointDistribution) -> tuple[int, ...]:
        if joint not in self._rows_of:
            self._rows_of[joint] = self._emit(joint.sample, (), len(joint.inputs))
            self.nanoseconds += 0.3 * np.count_nonzero(joint.factor) + 3 * len(joint.inputs)
        return self._rows_of[joint]

    def _sums(self, outputs: list[OutputQuantity]) -> dict[int, Value]:
        prepared = self._prepared
        totals: dict[int, Value] = {}
        users: dict[int, list[OutputQuantity]] = {}
        for output in prepared.outputs:
            for i in output.depends_on:
                users.setdefault(i, []).append(output)
        for i in sorted(users, key=lambda i: prepared.inputs[i].name):
            for output in (user for user in users[i] if user in outputs):
                c, total = output.sensitivities[i], totals.get(output.index)
                if len(users[i]) == 1 and i not in self._joints_of:  # no other output needs it, so c scales the draw
                    sources = prepared.inputs[i].sources
                    totals[output.index] = self._draw(total, [source.distribution.scaled(c) for source in sources])
                else:
                    term = self._deviation(i) if abs(c) == 1 else self._apply("mul", self._deviation(i), np.abs(c))
                    totals[output.index] = self._add(total, term, c < 0)
        return {output.index: totals.get(output.index, np.float64(0)) for output in outputs}

    def _model(self, outputs: list[OutputQuantity]) -> dict[int, Value]:
        tape, inputs = self._prepared.model, self._prepared.inputs
        needed = {tape.outputs[output.index] for output in outputs}
        for position in range(len(tape.steps) - 1, len(inputs) - 1, -1):
            if position in needed:
                needed.update(tape.steps[position].args)
        values: dict[int, Value] = {}

        def value(position: int) -> Value:
            if position not in values:
                deviation, estimate = self._deviation(position), np.float64(inputs[position].value)
                values[position] = self._apply("add", deviation, estimate) if estimate else deviation
            return values[position]

        for position in sorted(needed - set(range(len(inputs)))):
            step = tape.steps[position]
            if step.op == "const":
                values[position] = np.float64(float(step.number))
            elif step.function:
                call = partial(_call, step.function.formula)
                values[position] = self._emit(call, tuple(map(value, step.args)), step=position)[0]
                self.nanoseconds += 150 if isinstance(step.function.formula, Inverse) else 30
            else:
                values[position] = self._apply(step.op, *map(value, step.args), step=position)
            if (centre := near_the_cut(self._prepared, position)) is not None:
                values[position] = self._emit(unwrapped, (values[position], np.float64(centre)), step=position)[0]
        return {output.index: value(tape.outputs[output.index]) for output in outputs}


def _allocate(operations: list[Operation], outputs: list[int]) -> tuple[list[Operation], dict[int, int], int]:
    """Reuse each row once its value has been read for the last time. Also gives {row: output} and the row count."""
    last_read = {each: k for k, step in enumerate(operations) for each in step.arguments if isinstance(each, int)}
    last_read.update(dict.fromkeys(outputs, len(operations)))
    place: dict[int, int] = {}
    free: list[int] = []
    count, allocated = 0, []
    for k, operation in enumerate(operations):
        arguments = tuple(place[each] if isinstance(each, int) else each for each in operation.arguments)
        read = dict.fromkeys(each for each in reversed(operation.arguments) if isinstance(each, int))
        free += [place[each] for each in read if last_read[each] == k]
        for result in operation.results:
            place[result] = free.pop() if free else count
            count = max(count, place[result] + 1)
        free += [place[result] for result in operation.results if result not in last_read]
        allocated.append(operation._replace(arguments=arguments, results=tuple(place[r] for r in operation.results)))
    return allocated, {place[value]: output for output, value in enumerate(outputs)}, count
