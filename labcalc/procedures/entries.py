"""What a technician enters for one calibration."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from labcalc.procedures.fields import MAX_ROWS, Cells, Document, Line, Typed

Stage = Literal["found", "left"]
GuardBand = Annotated[float, Field(ge=-100, le=100)] | Literal["rss", "managed"]


class ExcludedReading(Document):
    column: Line
    index: Annotated[int, Field(ge=0)]  # in its series, from 0
    stage: Stage = "found"
    reason: Line


class RowEntry(Document):
    id: Line = ""  # stays with the row from one calibration to the next; for a check, its name
    label: Line = ""
    cells: Cells = {}
    left: Cells = {}  # the readings after an adjustment
    excluded: Annotated[tuple[ExcludedReading, ...], Field(max_length=200)] = ()
    tolerance: Typed = ""  # empty: that of the item's range, or of the section
    service: Line = ""  # of the lab's scope; empty: the section's

    @property
    def is_empty(self) -> bool:
        return not (self.label or self.tolerance or any(map(any, self.cells.values())) or self.is_adjusted)

    @property
    def is_adjusted(self) -> bool:
        return any(map(any, self.left.values()))


class SectionEntry(Document):
    fields: Cells = {}
    tolerance: Typed = ""  # empty: the procedure's
    service: Line | None = ""  # empty: the procedure's, or else the only one that fits; None: outside the scope
    rows: tuple[RowEntry, ...] = ()


class Entries(Document):
    unit: Line = ""  # of bare numbers, where the procedure leaves that open
    guard_band: GuardBand = 0.0  # r in w = r·U, or a rule
    statement: Literal["binary", "four_way"] = "binary"
    fields: Cells = {}
    sections: Annotated[dict[Line, SectionEntry], Field(max_length=50)] = {}

    @model_validator(mode="after")
    def _within_the_limit(self) -> Self:
        if sum(len(section.rows) for section in self.sections.values()) > MAX_ROWS:
            raise ValueError(f"a calibration can have up to {MAX_ROWS} rows")
        return self
