"""The second approach to simultaneous readings: the model is worked out for each row (JCGM 100 4.1.4 and H.2.4)."""

import math
from typing import Any

import numpy as np

from labcalc.engine.distributions.dof import welch_satterthwaite
from labcalc.engine.inputs.quantities import Group
from labcalc.engine.propagation.prepared import OutputQuantity, Prepared
from labcalc.engine.simulation.program import FUNCTIONS, near_the_cut, unwrapped

_ROWS = 1000  # at a time, so that a long model of many readings fits in memory


def per_reading(prepared: Prepared, output: OutputQuantity) -> dict[str, Any] | None:
    """The mean over the rows, and the u of that mean alone. Other inputs stay at their estimates."""
    groups = [group for group in prepared.groups if any(i in output.depends_on for i, _ in group.members)]
    if not groups:
        return None
    value, terms = output.value, []
    for group in groups:
        changes = _changes(prepared, output, group)
        if not np.isfinite(changes).all():
            return {
                "unavailable": f"The model is undefined for {np.sum(~np.isfinite(changes))} of the rows of readings."
            }
        value += float(changes.mean())
        terms.append((float(changes.std(ddof=1)) / math.sqrt(changes.size), group.dof))
    return {"value": value, "u": math.hypot(*(u for u, _ in terms)), "dof": welch_satterthwaite(terms)}


@np.errstate(all="ignore")
def _changes(prepared: Prepared, output: OutputQuantity, group: Group) -> np.ndarray:
    """The output for each row, less its value at the estimates."""
    members = [i for i, _ in group.members]
    if output.linear:
        return group.deviations @ [output.sensitivities[i] for i in members]
    estimates, parts = [float(value) for value in prepared.values], []
    for start in range(0, len(group.deviations), _ROWS):
        rows = group.deviations[start : start + _ROWS]
        moved = {i: estimates[i] + rows[:, m] for m, i in enumerate(members)}
        last = prepared.model.outputs[output.index]
        for s, (op, args, _, _, function) in enumerate(prepared.model.steps[: last + 1]):
            if any(a in moved for a in args):
                moved[s] = (function.formula if function else FUNCTIONS[op])(
                    *(moved.get(a, estimates[a]) for a in args)
                )
                if (centre := near_the_cut(prepared, s)) is not None:
                    moved[s] = unwrapped(moved[s], centre)
        parts.append(moved[last] - output.value)
    return np.concatenate(parts)
