"""A budget that has been checked, converted to plain floats and linearised: what every method starts from."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from labcalc.engine.distributions import Distribution
from labcalc.engine.errors import BudgetWarning, Question
from labcalc.engine.inputs.curves import BudgetCurve
from labcalc.engine.inputs.estimates import EvaluatedInput
from labcalc.engine.inputs.quantities import Group, InputQuantity, Source
from labcalc.engine.model.compiler import Model
from labcalc.engine.model.tape import Tape
from labcalc.engine.schema.document import Budget


@dataclass(frozen=True)
class Term:
    """One source's contribution to one output, or one curve's with its scatter."""

    input: int  # position in Prepared.inputs
    source: Source
    distribution: Distribution  # the source's, scaled by |c| to the output's unit


@dataclass(frozen=True, eq=False)
class OutputQuantity:
    name: str
    index: int  # position in Prepared.outputs and in Tape.outputs
    unit: str
    value: float
    u: float | None  # None where there is no first order
    dof: float
    linear: bool  # y = value + Σ c·(x − estimate) holds exactly, by the model's structure
    independent: bool  # no two of the uncertain inputs that it depends on are correlated or read together
    sensitivities: tuple[float, ...]  # one for each input; empty where there is no first order
    terms: tuple[Term, ...]  # the contributions that are not 0
    depends_on: tuple[int, ...]  # the uncertain inputs that it depends on, even with c = 0
    no_first_order: str | None = None  # why not, as a sentence
    no_sensitivity: tuple[int, ...] = ()  # constants by which it has no derivative; their sensitivities read 0
    # A linear model's independent terms, where its correlated inputs are all normal and so add up to one normal term.
    collapsed: tuple[Distribution, ...] | None = None
    warnings: tuple[BudgetWarning, ...] = ()  # about the first order; their severity depends on the reported method


@dataclass(frozen=True, eq=False)
class Prepared:
    budget: Budget  # budget.monte_carlo has trials, digits and seed; budget.coverage has method, k and interval
    p: float
    seed: int  # the document's, or one drawn for this evaluation
    inputs: tuple[InputQuantity, ...]  # the document's, and then those for its curves' coefficients
    outputs: tuple[OutputQuantity, ...]
    correlations: tuple[tuple[int, int, float], ...]  # as stated between whole uncertain inputs: i < j, r ≠ 0
    groups: tuple[Group, ...]  # no member of a group has a stated correlation
    correlation: np.ndarray  # between whole inputs, from both of the above
    model: Tape
    values: tuple[Decimal, ...]  # of the model's steps at the estimates
    evaluated: tuple[EvaluatedInput, ...]  # the inputs with their exact estimates, for `with_inputs`
    compiled: Model  # the tape with its checks and its workings
    decimal_mark: str
    warnings: tuple[BudgetWarning, ...] = ()
    questions: tuple[Question, ...] = ()  # the open ones, with their answers; they are among the warnings too

    @property
    def stated_inputs(self) -> tuple[InputQuantity, ...]:
        return self.inputs[: len(self.budget.inputs)]

    @property
    def curves(self) -> dict[BudgetCurve, list[int]]:
        """Each with the positions of the inputs that stand for its coefficients."""
        found: dict[BudgetCurve, list[int]] = {}
        for i, item in enumerate(self.evaluated):
            if item.curve:
                found.setdefault(item.curve, []).append(i)
        return found
