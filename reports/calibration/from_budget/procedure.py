"""The procedure of one section that a budget and its roles make. Each role becomes a column."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from budgets.presentation.words import source_name
from labcalc.engine.errors import BudgetError, Problem
from labcalc.engine.units.amount import is_relative
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import NO_UNIT, Unit, UnitError, parse_unit
from labcalc.procedures.entries import RowEntry
from labcalc.procedures.fields import sentence, validated
from labcalc.procedures.procedure import Procedure
from reports.calibration.entry.grid import SECTION, column_of
from reports.calibration.entry.sheet import Layout
from reports.calibration.from_budget.budget import READINGS_KINDS, AppliedBudget
from reports.calibration.from_budget.proposal import fits

_FIGURE_WORDS = {"half_width": "half-width", "of_reading": "of reading", "of_range": "of range", "pooled_s": "pooled s"}
_CELLS_AT_FIRST = 10
Data = dict[str, Any]


def role_of(name: str) -> str:
    """Of the standard that an input is taken from."""
    return f"standard_{name}"


def figure_title(budget: AppliedBudget, key: str) -> str:
    name, j, field = budget.amounts[key]
    return f"{name}: {source_name(budget.sources(name)[j])}, {_FIGURE_WORDS.get(field, field)}"


def procedure_of(budget: AppliedBudget, layout: Layout, rows: Sequence[RowEntry]) -> Procedure:
    """Raises BudgetError for roles that do not suit the budget."""
    if faults := [Problem("layout", message, "layout") for message in _faults(budget, layout, rows)]:
        raise BudgetError(faults)
    return validated(Procedure, _Builder(budget, layout, rows).procedure())


def _faults(budget: AppliedBudget, layout: Layout, rows: Sequence[RowEntry]) -> Iterator[str]:
    for name in filter(None, (layout.output, *layout.also)):
        if name not in budget.outputs:
            yield f"The budget has no output {name}."
    if budget.prepared.budget.coverage.method == "limit_error":
        yield "The budget reports a limit error, but a certificate needs an expanded uncertainty. Change its method."
    try:
        unit = parse_unit(layout.nominal_unit)
    except UnitError as error:
        yield f"The unit of the nominal values: {sentence(str(error))}"
        return
    if layout.as_it_stands:
        if sum(not row.is_empty for row in rows) > 1:
            yield "The budget as it stands is one point with its own readings. Use the grid for other readings."
        return
    if list(layout.feeds.values()).count("readings") != 1:
        yield "Exactly one input must take the readings."
    if layout.reference and layout.reference not in layout.feeds:
        yield f"Input {layout.reference} has no column, so it cannot be printed as the reference value."
    for key in layout.amounts:
        if key not in budget.amounts:
            yield f"The budget has no figure {key} that could differ from point to point."
    for name, feed in layout.feeds.items():
        if name not in budget.inputs:
            yield f"The budget has no input {name}."
            continue
        taken = [source for source in budget.sources(name) if source["kind"] in READINGS_KINDS]
        if len(taken) > 1 or any(source.get("between_series") for source in taken):
            yield f"Input {name} has several series of readings, which one row of the grid cannot replace."
        if any("corners" in source.details for source in budget.inputs[name].sources):
            yield f"Input {name} has its value from a skewed triangle. Make that a correction with an input of its own."
        if feed == "standard" and name not in budget.standards:
            yield f"Input {name} is not taken from a reference standard in the budget."
        if feed in ("nominal", "reference") and not fits(budget, name, unit):
            own, wanted = budget.unit(name) or "no unit", layout.nominal_unit or "no unit"
            yield f"Input {name} is in {own}, so it cannot take nominal values in {wanted}."
    for group in budget.prepared.budget.simultaneous:
        if 0 < len(set(group) & set(layout.feeds)) < len(group):
            yield f"{', '.join(group)} are read together, so the grid must give readings for all of them."


def _literal(quantity: Quantity) -> str:
    return f"{quantity.number!r}[{quantity.unit or 1}]"


class _Builder:
    def __init__(self, budget: AppliedBudget, layout: Layout, rows: Sequence[RowEntry]) -> None:
        self.budget, self.layout, self.rows = budget, layout, rows
        self.feeds = {} if layout.as_it_stands else layout.feeds
        self.output = budget.output(layout.output)
        self.unit = self._unit()
        self.columns: list[Data] = []

    def _unit(self) -> Unit:
        """A lone point may be named by another quantity, such as the frequency of an attenuation."""
        unit = parse_unit(self.layout.nominal_unit)
        if self.layout.as_it_stands or not unit.powers:
            for text in (text for row in self.rows for text in row.cells.get("nominal", ())):
                try:
                    nominal = Quantity.read(text, unit)
                except ValueError:
                    continue
                return unit if nominal.fits(unit) else nominal.unit
        return unit

    def procedure(self) -> Data:
        budget, layout = self.budget, self.layout
        optional = layout.as_it_stands or any(row.label and not row.cells.get("nominal") for row in self.rows)
        self.columns.append({"name": "nominal", "role": "nominal", "optional": optional, "printed": True})
        inputs = [self._input(name) for name in budget.inputs]
        self.columns += [*self._printed(), *self._resolution()]
        if (
            self.columns[-1]["name"] == "digit"
            and parse_unit(self.columns[-1]["unit"]).dimension == self.unit.dimension
        ):
            next((x for x in self.columns if x["name"] == "readings" and "unit" not in x), {})["step"] = "digit"
        names = list(dict.fromkeys((self.output.name, *layout.also)))
        described = {x.name: x.description for x in budget.prepared.budget.outputs}
        outputs = [{"name": x, "unit": budget.outputs[x].unit or "1", "description": described.get(x)} for x in names]
        if self.feeds and self.unit.dimension and parse_unit(self.output.unit) == self.unit:
            del outputs[0]["unit"]  # so that a row for 500 mV states its result in mV
        # The budget's own tolerances are those of its own point.
        limits = [x for x in budget.document.get("conformity") or () if not self.feeds and x.get("output") in names[1:]]
        stated = {key: value for key, value in budget.document.items() if value is not None}
        section = {
            "name": SECTION,
            "unit": str(self.unit) or "1",
            "columns": self.columns,
            "budget": {"format": 1} | stated | {"inputs": inputs, "outputs": outputs, "conformity": limits},
            "result_is": self._result_is(),
            "result_columns": ["U", "k", "interval", "tolerance", "probability", "decision"],
        }
        roles = [
            {"name": role_of(name), "title": str(x.certificate.standard)[:200]} for name, x in budget.standards.items()
        ]
        return {"standards": roles, "sections": [section]}

    def _result_is(self) -> str:
        """What lies about 0 and falls as the indication rises is a correction."""
        indication = next((x["name"] for x in self.columns if x.get("role") == "indication"), "")
        name = next((x for x in self.budget.inputs if f"mean_{column_of(x)}" == indication), None)
        falls = name is not None and self.budget.sensitivity(self.output, name) < 0
        return "correction" if falls and self.layout.result_is == "error" else self.layout.result_is

    def _is_of_the_point(self, name: str) -> bool:
        """Whether it is the nominal value's quantity, and not a difference, a correction or another quantity."""
        feed = self.layout.feeds.get(name)
        if not feed or not fits(self.budget, name, self.unit) or name in (self.layout.corrections or ()):
            return False
        return feed != "readings" or self.layout.readings_are != "difference"

    def _column(self, column: str, name: str, **fields: Any) -> str:
        own = {} if self._is_of_the_point(name) else {"unit": str(self.budget.unit(name)) or "1", "difference": True}
        title = " ".join((self.budget.stated[name].get("description") or name).split())[:200]
        self.columns.append({"name": column, "title": title, "symbol": name} | own | fields)
        return column

    def _input(self, name: str) -> Data:
        budget, feed = self.budget, self.feeds.get(name)
        item = {key: x for key, x in budget.stated[name].items() if key != "standard" and x is not None}
        item["unit"] = item.get("unit") or "1"
        sources = [self._source(name, j, source) for j, source in enumerate(budget.sources(name))]
        sources = [source for source in sources if not (name in budget.standards and source.get("from_standard"))]
        if feed in ("readings", "reference", "column"):
            value, sources = self._typed(name, feed, sources)
        else:
            value = "nominal" if feed == "nominal" else self._stored(name) if name in budget.standards else ""
            sources = [x for x in sources if x["kind"] not in READINGS_KINDS] if value else sources
        if name in budget.standards:
            sources = self._of_standard(name, feed, value) + sources
        if any(source.get("values") == f"={value}" for source in sources):
            item.pop("value", None)
        elif value:
            item["value"] = f"={value}"
        return item | {"sources": sources}

    def _source(self, name: str, j: int, source: Data) -> Data:
        source = {key: x for key, x in source.items() if x is not None}
        for key in self.layout.amounts if self.feeds else ():
            if (place := self.budget.amounts[key])[:2] == (name, j):
                # A step is needed as a number, for tolerances in digits. Any other figure may be relative.
                unit = {"unit": str(self.budget.unit(name)) or "1", "difference": True}
                kind = unit if place[2] == "step" else {"kind": "text"}
                title = figure_title(self.budget, key)[:200]
                self.columns.append({"name": column_of(key), "title": title, "default": source[place[2]], **kind})
                source[place[2]] = f"={column_of(key)}"
        if name in self.feeds and "low" in source:  # limits that gave the budget's own value now lie about the point's
            half_width = self.budget.inputs[name].sources[j].details.get("half_width", 0.0)
            source = {key: x for key, x in source.items() if key not in ("low", "mode", "high")} | {
                "half_width": half_width
            }
        return source

    def _typed(self, name: str, feed: str, sources: list[Data]) -> tuple[str, list[Data]]:
        column, example = "readings" if feed == "readings" else column_of(name), self.budget.readings_source(name)
        own = next((x for x in sources if x["kind"] in READINGS_KINDS), {})
        kept = {key: x for key, x in own.items() if key in ("name", "pooled_s", "pooled_dof")}
        values = (example or {}).get("values", [0])
        count = sum(map(len, values)) if isinstance(values[0], list) else len(values)
        # One reading shows no scatter, so the budget's repeatability would drop out.
        fields: Data = {"least": 2 if count > 1 and "pooled_s" not in kept else 1, "count": min(count, _CELLS_AT_FIRST)}
        if feed == "readings":
            fields |= {"kind": "readings", "title": "Reading"}
        else:
            fields |= {"kind": "value", "default": "=nominal" if feed == "reference" else ""}
        self._column(column, name, **fields)
        if not example and any(x["kind"] == "curve_scatter" for x in sources):  # it stands for the readings' scatter
            counted = [x | {"n": f"=count({column})"} if x["kind"] == "curve_scatter" else x for x in sources]
            return f"mean({column})", counted
        cells = (cell for row in self.rows for cell in (row.cells.get(column, ()), row.left.get(column, ())))
        if not (example or any(sum(map(bool, cell)) > 1 or ";" in "".join(cell) for cell in cells)):
            return column, sources
        readings = kept | {"kind": "readings", "values": f"={column}"}
        return column, [readings if x is own else x for x in sources] if example else [*sources, readings]

    def _stored(self, name: str) -> str:
        """The column of the standard's value."""
        return column_of(name) if self.feeds.get(name) == "standard" else role_of(name)

    def _of_standard(self, name: str, feed: str | None, value: str) -> list[Data]:
        linked, column = self.budget.standards[name], self._stored(name)
        twins = linked.certificate.values.filter(label=linked.label).count() > 1
        fields: Data = {"kind": "standard", "standard": role_of(name), "at": "nominal" if feed else ""}
        fields |= {"pick": True} if feed == "standard" else {"default": linked.value_text if twins else linked.label}
        if not feed and not self._is_of_the_point(name):
            # Its value is taken as the certificate states it, whatever kind of quantity that is.
            fields |= {"unit": linked.unit or "1", "difference": False}
        self._column(column, name, **fields, title=f"Standard's value for {name}"[:200])
        if value == column:
            return [{"kind": "standard", "of": column}]

        def size(part: str, text: str) -> str:
            relative = is_relative(Quantity.read(text, NO_UNIT).unit, parse_unit(linked.unit))
            return f"={column}.{part}" + (
                f"*abs(mean({value})/1[{linked.unit or 1}])/abs({column}/1[{linked.unit or 1}])" if relative else ""
            )

        k = f"=if({column}.u > 0, {column}.U/{column}.u, 2)"
        return [
            {"kind": "normal", "name": "Calibration of the standard", "U": size("U", linked.U), "k": k},
            {"kind": "rectangular", "name": "Drift of the standard", "half_width": size("drift", linked.drift or "0")},
        ]

    def _mean(self, name: str) -> Data:
        """An input's estimate at the point, as a formula."""
        feed = self.feeds.get(name)
        if feed in ("readings", "reference", "column"):
            return {"formula": f"mean({'readings' if feed == 'readings' else column_of(name)})"}
        if feed == "nominal" or name in self.budget.standards:
            return {"formula": "nominal" if feed == "nominal" else self._stored(name)}
        estimate = Quantity(float(f"{self.budget.estimate(name).to(self.unit):.13g}"), self.unit)
        last = Quantity(10.0 ** int(Decimal(repr(estimate.number)).normalize().as_tuple().exponent), self.unit)
        return {"formula": _literal(estimate)} | ({} if self.budget.readings_source(name) else {"step": _literal(last)})

    def _printed(self) -> Iterator[Data]:
        layout, shared = self.layout, {"kind": "formula", "printed": True}
        reference = layout.reference if layout.reference and self._is_of_the_point(layout.reference) else ""
        if reference:
            found = self._mean(reference)
            if added := "".join(self._corrections(reference)):
                found = {"formula": found["formula"] + added}
            yield shared | found | {"name": "reference_value", "role": "reference"}
        # Readings that make the result all by themselves are not printed twice.
        if layout.readings_are != "indication" or (layout.as_it_stands and len(layout.feeds) < 2):
            return
        series = [
            x
            for x, feed in layout.feeds.items()
            if feed in ("readings", "column") and x != reference and x in self.budget.inputs
        ]
        series = [name for name in series if self._is_of_the_point(name)]
        for name in series:
            heading = {"role": "indication"} if len(series) == 1 else {"title": name}
            yield shared | self._mean(name) | heading | {"name": f"mean_{column_of(name)}"}

    def _corrections(self, reference: str) -> Iterator[str]:
        """What the model adds to the reference from standards: a thermometer's correction, or a second gauge block."""
        budget, unit = self.budget, self.budget.unit(reference)
        for name in budget.standards:
            if name != reference and fits(budget, name, unit) and (c := budget.sensitivity(self.output, reference)):
                weight = (
                    budget.sensitivity(self.output, name) / c / Quantity(1, budget.unit(name)).to(unit, difference=True)
                )
                if abs(abs(weight) - 1) < 1e-3:
                    own = f"1[{budget.unit(name) or 1}]"
                    yield f" {'+' if weight > 0 else '-'} {self._mean(name)['formula']}/{own}*{own}"

    def _resolution(self) -> Iterator[Data]:
        """For tolerances in digits, where the budget has exactly one resolution that can be the item's."""
        budget, layout = self.budget, self.layout
        keys = [
            key
            for key, (name, _, field) in budget.amounts.items()
            if field == "step" and name not in budget.standards and layout.feeds.get(name, "readings") == "readings"
        ]
        if len(keys) == 1 and layout.readings_are != "reference":
            name, j, field = budget.amounts[keys[0]]
            step = Quantity.read(str(budget.sources(name)[j][field]), budget.unit(name))
            formula = column_of(keys[0]) if self.feeds and keys[0] in layout.amounts else _literal(step)
            unit = str(budget.unit(name) if formula[0] == "f" else step.unit) or "1"
            yield {
                "name": "digit",
                "kind": "formula",
                "role": "resolution",
                "formula": formula,
                "unit": unit,
                "difference": True,
            }
