"""The workbook's sheet of readings, with the Type A evaluation of each series (JCGM 100 4.2)."""

import statistics
from dataclasses import dataclass
from typing import Any, NamedTuple

from labcalc.formats.export.live import FormulaSheet, Live, digits_format, live, sqrt, total

_LABELS = ("", "Number of readings, n", "Mean", "Standard deviation, s", "Readings")
_TOP, _FIRST = 2, 6


class ReadingsRange(NamedTuple):
    n: Live
    mean: Live
    s: Live
    area: str
    values: list[float]


@dataclass(frozen=True)
class TypeA:
    mean: Live
    amount: Live
    divisor: Live
    dof: Live
    series: list[ReadingsRange]


class ReadingsSheet(FormulaSheet):
    def __init__(self) -> None:
        super().__init__("Readings", [24])
        self.put(0, 0, "Readings", "title")
        for row, label in enumerate(_LABELS, _TOP):
            self.put(row, 0, label, "strong" if label else "heading")

    def add(self, name: str, unit: str, source: dict[str, Any]) -> TypeA:
        label = f"{name} [{unit}]" if unit else name
        if source["kind"] == "readings":
            reasons = {left_out["index"]: left_out.get("reason", "") for left_out in source.get("exclude") or []}
            one = self._column(label, source["values"], reasons)
            return TypeA(one.mean, one.s, sqrt(one.n), one.n - 1, [one])
        series = [self._column(f"{label}, series {i}", part, {}) for i, part in enumerate(source["values"], 1)]
        m = len(series)
        mean = total(part.mean for part in series) / m
        if source.get("between_series"):
            s = sqrt(total((part.mean - mean) ** 2 for part in series) / (m - 1))
            return TypeA(mean, s, sqrt(m), live(m - 1), series)
        variance = total(part.s**2 / part.n for part in series)
        dof = variance**2 / total((part.s**2 / part.n) ** 2 / (part.n - 1) for part in series)
        return TypeA(mean, sqrt(variance) / m, live(1), dof, series)

    def _column(self, label: str, given: list[float], reasons: dict[int, str]) -> ReadingsRange:
        column, kept = len(self.widths), []
        self.widths += [18, 14, 40] if reasons else [18]
        self.put(_TOP, column, label, "heading")
        if reasons:
            self.put(_TOP, column + 1, "Excluded", "heading")
            self.put(_TOP, column + 2, "Reason", "heading")
        for index, value in enumerate(map(float, given)):
            if index in reasons:
                self.put(_FIRST + index, column + 1, value, "excluded")
                self.put(_FIRST + index, column + 2, reasons[index], "text")
            else:
                self.put(_FIRST + index, column, value)
                kept.append(value)
        area = self.area(_FIRST, column, _FIRST + len(given) - 1, column)
        s = Live(f"STDEV({area})", statistics.stdev(kept)) if len(kept) > 1 else live(0)
        return ReadingsRange(
            self.put(_TOP + 1, column, Live(f"COUNT({area})", len(kept)), "total"),
            self.put(_TOP + 2, column, Live(f"AVERAGE({area})", statistics.mean(kept)), "total"),
            self.put(_TOP + 3, column, s, "total", digits_format(s.value)),
            area,
            kept,
        )
