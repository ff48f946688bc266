"""The dynamic error of first- and second-order instruments, as a fraction of the step or the amplitude."""

import math


def first_order_settling(time_constant: float, after: float) -> float:
    return math.exp(-after / time_constant)


def second_order_settling(natural_frequency: float, damping: float, after: float) -> float:
    """What is left of a step. An underdamped response is bounded by its envelope."""
    phase = 2 * math.pi * natural_frequency * after
    if damping < 1:
        return math.exp(-damping * phase) / math.sqrt((1 - damping) * (1 + damping))
    if damping == 1:
        return (1 + phase) * math.exp(-phase)
    root = math.sqrt((damping - 1) * (damping + 1))
    slow = 1 / (damping + root)
    # The two exponentials, arranged so that they do not cancel near critical damping.
    return math.exp(-slow * phase) * (1 - slow * math.expm1(-2 * root * phase) / (2 * root))


def first_order_amplitude(time_constant: float, frequency: float) -> float:
    return -math.expm1(-math.log1p((2 * math.pi * frequency * time_constant) ** 2) / 2)


def second_order_amplitude(natural_frequency: float, damping: float, frequency: float) -> float:
    """Infinite for an undamped instrument at resonance."""
    q2 = (frequency / natural_frequency) ** 2
    excess = q2 * (q2 - 2 + 4 * damping**2)  # of 1/gain² over 1
    return abs(math.expm1(-math.log1p(excess) / 2)) if excess > -1 else math.inf
