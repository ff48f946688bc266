"""Short ways to write and run a budget."""

import numpy as np

from labcalc.engine.distributions.stream import Stream
from labcalc.engine.methods.monte_carlo import monte_carlo
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.simulation import Simulation


def normal(u=1.0):
    return {"kind": "normal", "u": u}


def student(dof, u=1.0):
    return {"kind": "student", "u": u, "dof": dof}


def limits(kind="rectangular", half_width=1.0):
    return {"kind": kind, "half_width": half_width}


def budget(model, trials=10**6, p=0.95, seed=1, digits=2, more=None, **inputs):
    """Each input is a source, a list of sources, or (value, either of those). Every equation is an output."""
    rows = []
    for name, given in inputs.items():
        value, sources = given if isinstance(given, tuple) else (0, given)
        sources = sources if isinstance(sources, list) else [sources]
        stated = {} if any(source["kind"] == "readings" for source in sources) else {"value": value}
        rows.append({"name": name, **stated, "sources": sources})
    equations = model.split("; ")
    return {
        "format": 1,
        "model": equations,
        "outputs": [{"name": equation.split(" =")[0]} for equation in equations],
        "inputs": rows,
        "coverage": {"p": p},
        "monte_carlo": {"trials": trials, "seed": seed, "digits": digits},
        **(more or {}),
    }


def simulate(document):
    return Simulation(prepare(document)).run()


def interval(simulation, index=0):
    return monte_carlo(simulation.prepared, simulation.prepared.outputs[index], simulation)


def draws(simulation):
    """Every trial of a finished run, drawn again: one row for each output, less its offset."""
    plan, program = simulation._plan, simulation._program
    batches = []
    for batch in range(-(-simulation.trials // plan.batch)):
        outputs, scratch = program.workspace(plan.size(batch))
        with np.errstate(all="ignore"):
            program.run(Stream(simulation.prepared.seed, 1, batch), outputs, scratch)
        batches.append(outputs)
    return np.concatenate(batches, axis=1)
