"""Exact derivatives of the tape at the estimates, by automatic differentiation."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from itertools import product

import numpy as np

from labcalc.engine.arithmetic import CONTEXT, ONE, ZERO, add, partial
from labcalc.engine.calculus.taylor import expand
from labcalc.engine.model.tape import Function, Tape


@dataclass(frozen=True)
class Dependence:
    """Sets of uncertain inputs, one bit each."""

    on: int = 0
    nonlinearly: int = 0


def members(bits: int) -> tuple[int, ...]:
    return tuple(i for i in range(bits.bit_length()) if bits >> i & 1)


def dependence(tape: Tape, values: Sequence[Decimal], uncertain: Sequence[bool]) -> list[Dependence]:
    """For each step, which uncertain inputs it depends on, from the model's structure and its constants alone."""
    found = [Dependence(1 << i if varies else 0) for i, varies in enumerate(uncertain)]
    for op, args, *_ in tape.steps[len(uncertain) :]:
        on = nonlinearly = 0
        for a in args:
            on, nonlinearly = on | found[a].on, nonlinearly | found[a].nonlinearly
        fixed = [None if found[a].on else values[a] for a in args]
        if (op == "mul" and 0 in fixed) or (op == "div" and fixed[0] == 0) or (op == "pow" and fixed[1] == 0):
            on = nonlinearly = 0
        linear = (
            op in ("add", "sub", "neg")
            or (op == "mul" and fixed != [None, None])
            or (op == "div" and fixed[1] is not None)
            or (op == "pow" and fixed[1] == 1)
        )
        found.append(Dependence(on, nonlinearly if linear else on))
    return found


def derivatives_of(function: Function, arguments: Sequence[Decimal], order: int) -> list[np.ndarray]:
    """A tensor of partial derivatives for each order from 1 up, with NaN where there is none."""
    tensors = expand(function.formula, [float(x) for x in arguments], order).derivatives
    return [np.where(np.isfinite(tensor), tensor, np.nan) for tensor in tensors]


def adjoints(
    tape: Tape, values: Sequence[Decimal], output: int, varying: Sequence[Dependence] = ()
) -> tuple[list[Decimal], list[tuple[int, int]]]:
    """The output's derivative by every step, in one backward pass; NaN where there is none.

    Also gives the corners that were met, each as a step and the argument by which it has no derivative.
    With `varying`, the steps that no uncertain input moves are passed over, and so are their corners.
    """
    found, reached, corners = [ZERO] * len(tape.steps), {output}, []
    found[output] = ONE
    with localcontext(CONTEXT):
        for s in range(output, -1, -1):
            if s not in reached:
                continue
            op, args, _, _, function = tape.steps[s]
            gradient = function and derivatives_of(function, [values[x] for x in args], 1)[0].tolist()
            for position, a in enumerate(args):
                if tape.steps[a].op != "const" and (not varying or varying[a].on):
                    if gradient:
                        slope = Decimal(repr(gradient[position]))
                    else:
                        slope = partial(op, [values[x] for x in args], values[s], 1 - position, position)
                    corners += [(s, a)] if slope.is_nan() else []
                    found[a] = add(found[a], found[s] * slope)
                    reached.add(a)
    return found, corners


@dataclass(frozen=True)
class _Jet:
    """What the second-order formula needs of a step, with inputs in units of their u. D is the derivative along v."""

    gradient: np.ndarray
    d_gradient: np.ndarray
    d_value: float
    laplacian: float = 0.0
    d_laplacian: float = 0.0


def second_order_variance(tape: Tape, values: Sequence[Decimal], output: int, u: Sequence[float]) -> float:
    """ΣΣ [½ f_ij² + f_i f_ijj] u_i² u_j² (JCGM 100 5.1.2, note); NaN if one of the derivatives does not exist.

    The second sum is the derivative of the Laplacian along the gradient v, which one forward pass carries.
    The Hessian is one matrix product over the nonlinear steps. So no step costs more than a few vectors.
    """
    varying = dependence(tape, values, [bool(x) for x in u])
    weights, _ = adjoints(tape, values, output, varying)
    active = members(varying[output].on)
    unit, zero = np.eye(len(active)), np.zeros(len(active))
    jets = {i: _Jet(unit[m] * u[i], zero, float(weights[i]) * u[i] ** 2) for m, i in enumerate(active)}
    left, right = [], []
    with localcontext(CONTEXT), np.errstate(all="ignore"):
        for s in _needed(tape, output, varying, len(u)):
            op, args, _, _, function = tape.steps[s]
            moving = {position: jets[a] for position, a in enumerate(args) if varying[a].on}
            slopes = _slopes(function or op, [values[a] for a in args], values[s], list(moving))
            jets[s] = _chain(moving, slopes)
            for (a, b), slope in ((key, x) for key, x in slopes.items() if len(key) == 2):
                left.append(float(weights[s]) * slope * moving[a].gradient)
                right.append(moving[b].gradient)
        hessian = np.array(left).T @ np.array(right) if left else zero
        return 0.5 * float(np.square(hessian).sum()) + jets[output].d_laplacian if active else 0.0


def _needed(tape: Tape, output: int, varying: Sequence[Dependence], inputs: int) -> list[int]:
    needed = {output} if varying[output].on else set()
    for s in range(output, inputs - 1, -1):
        if s in needed:
            needed.update(a for a in tape.steps[s].args if varying[a].on)
    return sorted(s for s in needed if s >= inputs)


def _slopes(op: str | Function, args: list[Decimal], value: Decimal, moving: list[int]) -> dict[tuple[int, ...], float]:
    """An operation's partial derivatives that are not 0, keyed by the arguments that they are taken by."""
    orders = (1,) if op in ("add", "sub", "neg") else (1, 2) if op == "mul" else (1, 2, 3)
    keys = (key for order in orders for key in product(moving, repeat=order))
    if isinstance(op, Function):
        tensors = derivatives_of(op, args, 3)
        slopes = {key: float(tensors[len(key) - 1][key]) for key in keys}
    else:
        slopes = {key: float(partial(op, args, value, key.count(0), key.count(1))) for key in keys}
    return {key: slope for key, slope in slopes.items() if slope}


def _chain(args: dict[int, _Jet], slopes: dict[tuple[int, ...], float]) -> _Jet:
    gradient = d_gradient = np.zeros_like(next(iter(args.values())).gradient)
    d_value = laplacian = d_laplacian = 0.0
    for key, slope in slopes.items():
        a, b, c = args[key[0]], args[key[1 % len(key)]], args[key[-1]]
        if len(key) == 1:
            gradient = gradient + slope * a.gradient
            d_gradient = d_gradient + slope * a.d_gradient
            d_value += slope * a.d_value
            laplacian += slope * a.laplacian
            d_laplacian += slope * a.d_laplacian
        elif len(key) == 2:
            d_gradient = d_gradient + slope * b.d_value * a.gradient
            laplacian += slope * float(a.gradient @ b.gradient)
            d_laplacian += slope * (b.d_value * a.laplacian + 2 * float(a.d_gradient @ b.gradient))
        else:
            d_laplacian += slope * c.d_value * float(a.gradient @ b.gradient)
    return _Jet(gradient, d_gradient, d_value, laplacian, d_laplacian)
