"""The budget revision that a calibration applies, with what its roles and columns are made from."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from budgets.equipment.standards import standard_values
from budgets.models import Revision, StandardValue
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.propagation.prepared import OutputQuantity
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import Unit, parse_unit

READINGS_KINDS = ("readings", "series")
_AMOUNTS = ("u", "U", "half_width", "step", "range", "of_reading", "of_range", "plus", "pooled_s", "e")


class AppliedBudget:
    """Raises BudgetError if the revision cannot be evaluated by this version."""

    def __init__(self, revision: Revision) -> None:
        self.revision = revision
        self.prepared = prepare(revision.document)
        stated = revision.document.get("inputs") or ()
        self.inputs = {item.name: item for item in self.prepared.inputs[: len(stated)]}
        self.outputs = {output.name: output for output in self.prepared.outputs}
        self.stated: dict[str, dict[str, Any]] = dict(zip(self.inputs, stated, strict=True))

    @cached_property
    def document(self) -> dict[str, Any]:
        """With the seed of the budget's own result, so that the same point gives the same figures."""
        settings = self.revision.document.get("monte_carlo") or {}
        seed = settings.get("seed")
        if seed is None:
            stored = self.revision.results.values_list("seed", flat=True).first()
            job = None if stored else self.revision.jobs.first()
            seed = stored or (job and (job.document.get("monte_carlo") or {}).get("seed")) or self.revision.pk
        return self.revision.document | {"monte_carlo": settings | {"seed": int(seed)}}

    @cached_property
    def standards(self) -> dict[str, StandardValue]:
        by_stated_name = standard_values(self.revision.document)
        return {name: by_stated_name[x["name"]] for name, x in self.stated.items() if x["name"] in by_stated_name}

    @cached_property
    def amounts(self) -> dict[str, tuple[str, int, str]]:
        """The figures of sources that may differ from point to point: key → input, source, field."""
        return {f"{name}.{j + 1}.{field}": (name, j, field) for name, j, field in self._amounts()}

    def _amounts(self) -> Iterator[tuple[str, int, str]]:
        for name in self.inputs:
            for j, source in enumerate(self.sources(name)):
                if not source.get("from_standard"):
                    yield from ((name, j, field) for field in _AMOUNTS if source.get(field) is not None)

    def sources(self, name: str) -> list[dict[str, Any]]:
        return list(self.stated[name].get("sources") or ())

    def readings_source(self, name: str) -> dict[str, Any] | None:
        return next((source for source in self.sources(name) if source["kind"] in READINGS_KINDS), None)

    def unit(self, name: str) -> Unit:
        return parse_unit(self.inputs[name].unit)

    def estimate(self, name: str) -> Quantity:
        return Quantity(self.inputs[name].value, self.unit(name))

    def output(self, name: str) -> OutputQuantity:
        return self.outputs[name] if name else self.prepared.outputs[0]

    def sensitivity(self, output: OutputQuantity, name: str) -> float:
        return output.sensitivities[list(self.inputs).index(name)] if output.sensitivities else 0.0
