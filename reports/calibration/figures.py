"""From a point's result to what the certificate prints: the capability, the rounding and the decision."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from labcalc.engine import rounding
from labcalc.engine.arithmetic import exact
from labcalc.engine.conformity.decision import Assessment, DecisionRule, assess
from labcalc.engine.conformity.tolerance import NO_LIMITS, Limits
from labcalc.engine.errors import Problem
from labcalc.engine.results.result import BudgetResult
from labcalc.engine.units.quantity import Quantity
from labcalc.engine.units.unit import parse_unit
from labcalc.procedures import printed as content
from labcalc.procedures.printed import plain
from reports.calibration.capability import Scope
from reports.calibration.errors import Fault, located
from reports.calibration.limits import limits_of
from reports.calibration.outcome import Figure
from reports.calibration.pinned import READINGS_KINDS, Pinned
from reports.calibration.points import Point, is_like_nominal
from reports.calibration.ranges import digit_at
from reports.calibration.sheet import Row, Sheet
from reports.models import Verdict


class Reporter:
    def __init__(self, budget: Pinned, sheet: Sheet, scope: Scope) -> None:
        self.budget, self.sheet, self.layout, self.scope = budget, sheet, sheet.layout, scope
        self.main = budget.output(sheet.layout.output).name
        self.names = list(dict.fromkeys((self.main, *sheet.layout.also)))
        self.rule = DecisionRule(sheet.guard_band, sheet.statement)

    def limits(self, point: Point, row: Row) -> Limits:
        """Raises Fault."""
        text, unit = row.tolerance or self.sheet.tolerance, parse_unit(self.budget.outputs[self.main].unit)
        with located(point.path("tolerance")):
            try:
                return limits_of(text, self.layout, point.nominal, unit, digit_at(self.budget, self.layout, row, unit))
            except ValueError as error:
                raise ValueError(f"The tolerance “{text[:60]}”: {error}") from None

    def figures(self, point: Point, row: Row, result: BudgetResult, data: dict[str, Any]) -> list[Figure]:
        """Raises Fault, and adds to the point's cautions."""
        return [self._figure(point, row, result, data, name) for name in self.names]

    def _figure(self, point: Point, row: Row, result: BudgetResult, data: dict[str, Any], name: str) -> Figure:
        output = data["outputs"][name]
        y, own = output["reported"], output["conformity"]
        if not y["U"]:
            raise Fault(point.path(), f"The uncertainty of {name} comes out as 0, which no measurement has")
        lower, upper = (own["lower"], own["upper"]) if own else NO_LIMITS
        if name == self.main:
            lower, upper = self.limits(point, row)
        least = self._least(point, name, output)
        widening, style = self._widening(y, least)
        ends = tuple(y["value"] + widening * (y[end] - y["value"]) for end in ("low", "high"))
        printed = content.Point.from_figures(
            value=y["value"],
            U=y["U"] * widening,
            k=y["k"],
            p=y["p"],
            ends=None if y["symmetric"] else (ends[0], ends[1]),
            basis=content.Basis.of(point.document, output),
            raised=widening > 1,
            label=row.label,
            quantity="" if name == self.main else name,
            unit=output["unit"],
            lower=lower,
            upper=upper,
            **style,
            **self._beside(point, data, name, y["U"] * widening, style),
        )
        if name == self.main:
            self._check_difference(point, printed)
        tur = None
        if lower is not None or upper is not None:

            def cdf(x: float) -> float:
                return result.cdf(name, y["value"] + (x - y["value"]) / widening)

            found = self._assess(point, printed, (y["value"], ends[0], ends[1]), cdf)
            printed = printed.model_copy(update={"decision": found.decision, "probability": found.probability})
            tur = found.tur
        chosen = {key: value.label for key, value in point.standards.items() if key in point.given}
        return Figure(
            row=point.row,
            stage=point.stage,
            output=name,
            printed=printed,
            evaluated_U=y["U"],
            capability=least,
            tur=tur,
            standards=chosen,
        )

    def _widening(self, y: dict[str, Any], least: float | None) -> tuple[float, dict[str, Any]]:
        """The factor by which the capability widens the distribution, and the rounding that keeps U above it."""
        stated = self.budget.prepared.budget.rounding
        usual, upward = {"digits": stated.digits, "mode": stated.mode}, {"digits": stated.digits, "mode": "up"}
        if least is None:
            return 1.0, usual
        if y["U"] < least * (1 - 1e-11):
            return float(rounding.round_result(y["value"], least, stated.digits, "up").U) / y["U"], upward
        ends = None if y["symmetric"] else (y["low"], y["high"])
        rounded = rounding.round_result(y["value"], y["U"], stated.digits, stated.mode, ends=ends)
        smallest = min(Decimal(rounded.U), (Decimal(rounded.high) - Decimal(rounded.low)) / 2)
        return 1.0, upward if smallest < exact(least) else usual

    def _least(self, point: Point, name: str, output: dict[str, Any]) -> float | None:
        unit, x = parse_unit(output["unit"]), point.nominal
        if x is None and self.layout.result_is == "value":
            main = self.budget.outputs[self.main]
            x = Quantity(output["value"] if name == self.main else main.value, parse_unit(main.unit))
        chosen = bool(self.scope.service)
        if x is None:
            if chosen or self.scope.has_kind(unit) or self.scope.has_kind(parse_unit(self.layout.nominal_unit)):
                raise Fault(point.path("nominal"), "The nominal value is needed to find the lab's capability here")
            return None
        least = self.scope.least(x, unit)
        if least is None and name == self.main and (chosen or self.scope.has_kind(x.unit)):
            message = "None of the lab's capabilities covers this point, so its U is not held to one."
            point.cautions.append(Problem(point.path("nominal"), message))
        return least

    def _assess(
        self, point: Point, printed: content.Point, unrounded: tuple[float, float, float], cdf: Callable[[float], float]
    ) -> Assessment:
        """A pass must hold before rounding, and also for a reader who checks it from the printed figures."""
        lower, upper = (None if limit is None else float(limit) for limit in (printed.lower, printed.upper))
        shown = assess(float(printed.value), float(printed.low), float(printed.high), lower, upper, self.rule, cdf)
        before = assess(*unrounded, lower, upper, self.rule, lambda _: 0.0)
        if before.decision != shown.decision:
            message = (
                f"The decision is “{before.decision}” before rounding and “{shown.decision}” from the printed figures. "
                "The less favourable one is stated."
            )
            point.cautions.append(Problem(point.path("tolerance"), message.replace("_", " ")))
        return replace(shown, decision=max(shown.decision, before.decision, key=Verdict.values.index))

    def _beside(self, point: Point, data: dict[str, Any], name: str, U: float, style: dict[str, Any]) -> dict[str, Any]:
        """The nominal value, the reference value and the mean indication, in the nominal value's unit."""
        fields: dict[str, Any] = {}
        if point.nominal:
            fields = {"nominal": point.nominal.number, "nominal_unit": str(point.nominal.unit)}
        sensitivities = data["outputs"][name]["sensitivities"]
        # Where readings alone make the result, a guess that they are an indication would add nothing but a risk.
        for item in () if self.layout.as_it_stands and len(self.layout.feeds) < 2 else data["inputs"]:
            feed = self.layout.feeds.get(item["name"])
            if not feed or feed == "nominal" or not is_like_nominal(self.budget, self.layout, item["name"]):
                continue
            value = Quantity(item["value"], parse_unit(item["unit"]))
            unit = point.nominal.unit if point.nominal and value.fits(point.nominal.unit) else value.unit
            is_indication = feed == "readings" and self.layout.readings_are == "indication"
            if not is_indication:
                value = Quantity(value.number + self._corrections(item, data["inputs"], sensitivities), value.unit)
            text = plain(float(f"{value.to(unit):.13g}"))
            c = sensitivities[item["name"]]
            if c and any(source["kind"] in READINGS_KINDS for source in item["sources"]):
                # A mean ends at the same place as the result that follows from it.
                worth = Quantity(U / abs(c), value.unit).to(unit, difference=True)
                text = rounding.round_like(value.to(unit), worth, **style)
            if is_indication:
                fields |= {"indication": text, "indication_unit": str(unit)}
            elif point.nominal and unit == point.nominal.unit and self.layout.readings_are != "difference":
                fields.setdefault("reference", text)
        return fields

    def _corrections(self, reference: dict[str, Any], inputs: list[dict[str, Any]], c: dict[str, Any]) -> float:
        """What stored values add to the reference, in its unit: a thermometer's correction, or a second gauge block."""
        unit, total = parse_unit(reference["unit"]), Decimal(0)
        for item in inputs:
            name, own = item["name"], parse_unit(item["unit"])
            if item is reference or name not in self.budget.standards or own.dimension != unit.dimension:
                continue
            if c[name] and c[reference["name"]]:
                weight = c[name] / c[reference["name"]] / Quantity(1, own).to(unit, difference=True)
                if abs(abs(weight) - 1) < 1e-3:
                    total += round(weight) * exact(Quantity(item["value"], own).to(unit, difference=True))
        return float(total)

    def _check_difference(self, point: Point, printed: content.Point) -> None:
        """A customer will subtract the reference value from the indication."""
        reference = printed.reference or printed.nominal
        if not (point.nominal and reference and printed.indication and self.layout.result_is == "error"):
            return
        unit, own = parse_unit(printed.unit), point.nominal.unit
        if printed.indication_unit != str(own) or unit.dimension != own.dimension or not unit.dimension:
            return
        difference = Quantity(float(Decimal(printed.indication) - Decimal(reference)), own).to(unit, difference=True)
        if abs(abs(difference) - abs(float(printed.value))) > 0.2 * float(printed.U):
            message = (
                "The result is not the difference of the printed indication and reference value, because the budget "
                "applies further corrections. A remark can tell the customer which."
            )
            point.cautions.append(Problem(point.path(), message))
