"""Puts a quantity into another unit, once, also where the equation spells the conversion out."""

from collections.abc import Sequence
from dataclasses import replace

from labcalc.engine.errors import BudgetWarning
from labcalc.engine.model import slips
from labcalc.engine.model.operands import Operand, described, is_level
from labcalc.engine.model.recorder import ModelFault, Recorder
from labcalc.engine.model.temperature import Share
from labcalc.engine.units.table import FRACTIONS
from labcalc.engine.units.unit import NO_UNIT, Unit, ratio, same_size, tidy


class Converter:
    def __init__(self, tape: Recorder, warnings: list[BudgetWarning], output_units: Sequence[Unit]) -> None:
        self.tape, self.warnings, self.output_units = tape, warnings, output_units

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(BudgetWarning(code, f"model[{self.tape.equation}]", message))

    def warn_of_scale(self, reading: Share, where: str) -> None:
        way = "celsius" if reading.scale == "K" else "kelvin"
        self.warn(
            "temperature_scale",
            f"{reading.name} looks like a reading in {reading.scale}, and {where}. No offset is added unasked: "
            f"write {way}({reading.name}) to convert it. A temperature difference is right as it is.",
        )

    def value(self, x: Operand) -> float:
        return float(self.tape.values[x.step])

    def converted(self, x: Operand, unit: Unit) -> int:
        """Raises UnitError. A number with no unit, such as 20*log10(ratio), passes for dB."""
        x = self.counted_once(x, unit)
        if x.unit.dimension == unit.dimension:
            self.check_factor(x, unit, certain=True)
        if is_level(unit) and not x.unit.dimension and not tidy(x.unit).powers:
            return self.tape.scaled(x.step, x.unit.factor)
        return self.tape.scaled(x.step, ratio(x.unit, unit, turns_counted=x.has_pi))

    def plain(self, x: Operand, role: str) -> int:
        """As a pure number: a percentage as a fraction, an angle in radians, and a level as its number of dB."""
        if x.unit.dimension and not is_level(x.unit):
            raise ModelFault(
                f"uses {described(x)} as {role}, which must have no dimension; "
                f"divide it by a reference value, such as 1[{tidy(x.unit)}]"
            )
        x = self.counted_once(x, NO_UNIT)
        self.check_factor(x, NO_UNIT, certain=False)
        self.check_slips(x, NO_UNIT)
        return self.tape.scaled(x.step, x.unit.factor)

    def counted_once(self, x: Operand, unit: Unit, *, upwards: bool = True) -> Operand:
        """Read the 100 of (a − b)/b*100 in %, or of 1 + d/100, as on paper: it is the conversion, and no more."""
        if not x.scalings.whole or x.unit.dimension != unit.dimension:
            return x
        own, wanted = _fraction_in(x.unit), _fraction_in(unit)
        if own.factor > wanted.factor and not upwards:
            return x
        factor = float(own.factor / wanted.factor)
        if (left := x.scalings.without(factor)) is None:
            if own.symbol == "%RH" and not wanted.powers:
                self.warn(
                    "unit_scale",
                    f"Equation {self.tape.equation + 1} takes a humidity as a fraction, so that 50 %RH is 0.5. "
                    "Give a coefficient for each %RH its unit, as in 0.002[1/%RH].",
                )
            return x
        self.warn(
            "unit_scale",
            f"Equation {self.tape.equation + 1} {_scales_by(factor)}. That is taken as the conversion "
            f"{_between(own, wanted)}, and is applied once. Units are converted automatically, so it can be left out. "
            f"If it is part of the model, write it as {_as_number(factor)}[1].",
        )
        now = x.unit * own**-1 * wanted
        in_play = frozenset(each for each in x.in_play if each != own) | {wanted}
        return replace(x, unit=unit if same_size(now, unit) else now, in_play=in_play, scalings=left)

    def check_factor(self, x: Operand, unit: Unit, *, certain: bool) -> None:
        """Question a factor that repeats the conversion to `unit`. It could be a gain, so neither reading is safe."""
        factor = float(x.unit.factor / unit.factor)
        if not x.scalings.hint_at(factor):
            return
        twice = f"{_scales_by(factor)}, and so does the automatic conversion {_between(x.unit, unit)}"
        advice = _advice(factor)
        if x.unit.is_temperature and x.unit.scale != unit.scale:
            advice += ". To convert a temperature reading, use celsius(t) or kelvin(t)"
        # Ten is as often a count as a step from centimetres.
        if certain and x.scalings.scale_by(factor) and _as_number(factor) != "10":
            raise ModelFault(f"{twice}. {advice}")
        self.warn("unit_scale", f"Equation {self.tape.equation + 1} {twice}. {advice}.")

    def check_slips(self, x: Operand, unit: Unit) -> None:
        for doubt in slips.doubts(x, unit):
            self.warn("unit_scale", f"Equation {self.tape.equation + 1} {doubt}")

    def check_leftovers(self, x: Operand, unit: Unit, *, stated: bool) -> None:
        """Question an output's factor that converts only a part of its unit, or leads to a unit that is not stated."""
        x = self.counted_once(x, unit)
        parts = [Unit((part,)) for part in x.unit.powers] if len(x.unit.powers) > 1 or not stated else []
        parts += sorted((each for each in x.in_play if each.symbol in FRACTIONS), key=str)
        factors = [float(part.factor) for part in parts] + ([1e3, 1e6, 1.8] if x.unit.dimension and not stated else [])
        if factor := next(filter(x.scalings.hint_at, factors), None):
            self.warn(
                "unit_scale",
                f"Equation {self.tape.equation + 1} {_scales_by(factor)}, but units are converted automatically, and "
                f"{x.label} is in {str(unit) or 'no unit'}. {_advice(factor)}.",
            )


def _advice(factor: float) -> str:
    return f"Remove that factor if it is a conversion; if it is part of the model, write it as {_as_number(factor)}[1]"


def _fraction_in(unit: Unit) -> Unit:
    """The part of a unit that is %, ppm or the like."""
    return Unit(tuple((name, power) for name, power in unit.powers if name in FRACTIONS))


def _as_number(factor: float) -> str:
    return f"{float(f'{max(factor, 1 / factor):.6g}'):.12g}"


def _scales_by(factor: float) -> str:
    return f"{'multiplies' if factor > 1 else 'divides'} by {_as_number(factor)}"


def _between(source: Unit, target: Unit) -> str:
    return f"from {str(source) or 'a plain number'} to {str(target) or 'a plain number'}"
