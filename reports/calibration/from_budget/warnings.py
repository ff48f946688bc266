"""Figures that belong to the budget's own point, and that its roles carry to other points unchanged."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from labcalc.engine.errors import BudgetWarning
from labcalc.engine.units.amount import is_relative
from labcalc.engine.units.quantity import Quantity
from labcalc.procedures.tables import Row
from reports.calibration.entry.grid import column_of
from reports.calibration.entry.sheet import Layout
from reports.calibration.from_budget.budget import AppliedBudget
from reports.calibration.from_budget.procedure import figure_title
from reports.calibration.from_budget.proposal import is_at, own_nominal, propose_layout

_LITERAL = re.compile(r"(?<![\w.^])\d+\.?\d*(?:[eE][-+]?\d+)?(?:\s*\[[^]]*])?")
_OTHER_RANGE = 5  # times the budget's own nominal value
_LARGE_SHARE = 0.1  # of the variance, had the figure grown with the value


def carried_figures(budget: AppliedBudget, layout: Layout, rows: Sequence[Row]) -> Iterator[BudgetWarning]:
    if layout.as_it_stands:
        return
    cells = (row.or_blank("nominal") for row in rows)
    nominals = [quantity for cell in cells if len(cell.present) == 1 and (quantity := cell.quantity())]
    for message in _messages(budget, layout, nominals, rows):
        yield BudgetWarning("budget_point", "layout", message)


def _messages(
    budget: AppliedBudget, layout: Layout, nominals: Sequence[Quantity], rows: Sequence[Row]
) -> Iterator[str]:
    own = own_nominal(budget, propose_layout(budget))
    sizes = [abs(x.to(own.unit) / own.number) for x in nominals if x.fits(own.unit)] if own and own.number else []
    moved = own if any(abs(size - 1) > 1e-3 for size in sizes) else None
    for name in budget.inputs:
        feed, value = layout.feeds.get(name), budget.estimate(name)
        if not feed and budget.readings_source(name):
            yield f"Input {name} keeps the budget's own readings at every point."
        elif not feed and moved and is_at(value, moved):
            yield f"Input {name} stays at {value} at every point, although the nominal value changes."
        elif feed == "reference" and own and not is_at(value, own, 1e-12):
            if not all(any(row.cells.get(column_of(name), ())) for row in rows):
                yield f"In an empty cell, {name} is taken to be exactly the nominal value. The budget has {value}."
        elif feed == "readings" and not budget.readings_source(name):
            stated = any(source["kind"] in ("normal", "student") for source in budget.sources(name))
            if stated and any(len(set(row.or_blank("readings").present)) > 1 for row in rows):
                yield (
                    f"The scatter of the readings is counted beside the budget's own uncertainty of {name}. "
                    "If that is its repeatability, make the source “Repeated readings” in the budget."
                )
    for text in _LITERAL.findall(" ".join(budget.prepared.budget.model)) if moved else ():
        with suppress(ValueError):
            literal = Quantity.read(text.replace("[", " ").rstrip("]"), moved.unit) if moved else None
            if moved and is_at(literal, moved) and (text.endswith("]") or float(text) not in (1, 2)):
                yield f"The model holds the number {text}. If it stands for the nominal value, make it an input."
    output, size = budget.output(layout.output), max(sizes, default=0.0)
    if not own or own.unit.is_temperature or size < _OTHER_RANGE or not output.u:
        return
    contributions = {term.source.path: term.distribution.u for term in output.terms}
    figures = []
    for key, (name, j, field) in budget.amounts.items():
        if key in layout.amounts or field not in ("u", "U", "half_width", "step") or not own.fits(budget.unit(name)):
            continue
        figure = Quantity.read(str(budget.sources(name)[j][field]), budget.unit(name))
        grown = contributions.get(budget.inputs[name].sources[j].path, 0.0) * size
        if not is_relative(figure.unit, budget.unit(name)) and grown**2 > _LARGE_SHARE * (output.u * size) ** 2:
            figures.append(f"{figure_title(budget, key)} = {figure}")
    if figures:
        yield (
            f"The budget is for {own}, and these figures are used unchanged at {size:.3g} times that: "
            f"{'; '.join(figures)}. If one differs there, give it a column, or state it in % or ppm in the budget."
        )
