"""The procedure document. docs/writing-procedures.md says what each part is for."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from labcalc.engine import limits
from labcalc.procedures.entries import GuardBand, RowEntry
from labcalc.procedures.fields import MAX_READINGS, MAX_ROWS, Document, Formula, Line, Name, Text, Typed, UnitText
from labcalc.procedures.printed import ResultColumn, Role, SectionKind
from labcalc.stored import upgraded

# A setting, a text, a choice and a standard's pieces are kept for the next calibration. A value and readings are
# measured afresh, and only readings are taken again after an adjustment.
Kind = Literal["setting", "value", "readings", "text", "choice", "standard", "formula"]
_ROLE_TITLES = {"nominal": "Nominal value", "reference": "Reference value", "indication": "Indication"}
KEPT_KINDS = ("setting", "text", "choice", "standard")


class Variable(Document):
    """A column of a table, or a field that holds for a whole section or calibration."""

    name: Name
    title: Line = ""
    symbol: Line = ""  # printed under the title, and written like a name: p_s
    kind: Kind = "setting"
    role: Role = ""
    help: Line = ""
    unit: UnitText = ""  # empty: the row's own, as in "500 mV", or else the calibration's; "1": a pure number
    difference: bool = False  # a temperature difference takes no offset
    when: Formula = ""  # it is part of the calibration only if this holds

    default: Typed = ""  # for an empty cell; after "=", a formula
    optional: bool = False
    count: Annotated[int, Field(ge=1, le=MAX_READINGS)] = 1  # cells at the bench, to begin with
    least: Annotated[int, Field(ge=1, le=MAX_READINGS)] = 1  # readings, not counting those that are excluded
    most: Annotated[int, Field(ge=1, le=MAX_READINGS)] | None = None
    falling: bool = False  # read from the last row to the first
    options: Annotated[tuple[Line, ...], Field(max_length=50)] = ()  # of a choice, which is worth 1, 2, 3, …
    formula: Formula = ""

    standard: Line = ""  # the name of a StandardRole
    pick: bool = False  # the technician names the pieces, as in "100 g + 50 g"
    at: Formula = ""  # the standard's reading or setting, or the nominal value of its piece
    function: Line = ""  # of a specification: DCV
    frequency: Formula = ""

    printed: bool = False
    after_result: bool = False
    step: Formula = ""  # a formula's figure is rounded to it, and a reading is padded to it
    digits: Annotated[int, Field(ge=1, le=15)] | None = None  # significant ones, in place of a step

    @property
    def heading(self) -> str:
        return self.title or _ROLE_TITLES.get(self.role, self.name)

    @property
    def is_typed(self) -> bool:
        return self.pick if self.kind == "standard" else self.kind != "formula"


class Criterion(Document):
    name: Name
    title: Line
    holds: Formula  # a comparison; it is not judged where a limit was left empty
    of: Literal["row", "section"] = "row"
    # Not a verdict on the item but a rule for the entries: where it fails, the title is a fault to be mended.
    blocks: bool = False


class Check(Document):
    name: Name
    title: Line


class SectionCurve(Document):
    """A polynomial fitted to the rows as they were left."""

    title: Line
    x: Name  # a column or the result
    y: Name
    degree: Annotated[int, Field(ge=1, le=limits.CURVE_DEGREE)] = 1
    through_zero: bool = False
    u_y: Formula = ""  # a point's own standard uncertainty; empty: from the scatter about the curve
    u_x: Formula = ""
    u_common: Formula  # in y: what all points share, such as the standard's calibration
    step: Formula = ""  # of the table of interpolated values; empty: no table
    table_title: Line = "Interpolated values"


class Section(Document):
    name: Name
    title: Line = ""
    kind: SectionKind = "results"
    instructions: Text = ""  # for the technician
    note: Text = ""  # printed
    optional: bool = False
    when: Formula = ""
    annex: bool = False
    unit: UnitText = ""  # of its quantity; empty: the procedure's
    rows_from: Line = ""  # an earlier section, whose rows and columns it shares
    interleaved: bool = False  # its series are read in turn: A1 B1 A2 B2
    fields: Annotated[tuple[Variable, ...], Field(max_length=100)] = ()
    columns: Annotated[tuple[Variable, ...], Field(max_length=1200)] = ()
    criteria: Annotated[tuple[Criterion, ...], Field(max_length=20)] = ()
    checks: Annotated[tuple[Check, ...], Field(max_length=50)] = ()
    points: Annotated[tuple[RowEntry, ...], Field(max_length=MAX_ROWS)] = ()  # that a first calibration starts with
    curve: SectionCurve | None = None

    # A budget document in which a figure may be "=formula", and a source {"kind": "standard", "of": column}.
    # The first output is the result. Without a unit, it and an input are in the section's.
    budget: dict[str, Any] = {}
    result_is: Literal["error", "correction", "value", "other"] = "error"
    k: Formula = ""  # fixes the coverage factor of the GUM method, where it gives a value
    interpolate_dof: bool = False  # Student's factor at ν_eff itself, not at the integer below (JCGM 100 G.6.4)
    least_U: Formula = ""
    tolerance: Typed = ""  # as a data sheet writes it; after "=", a formula for the largest permitted error
    service: Line = ""  # of the lab's scope
    result_columns: tuple[ResultColumn, ...] = ("U", "k", "interval", "tolerance", "decision")
    chart: bool = True

    @property
    def heading(self) -> str:
        return self.title or self.name

    @property
    def judged_as(self) -> Literal["error", "value", "other"]:
        """A correction's tolerance lies about 0, as an error's does."""
        return "error" if self.result_is == "correction" else self.result_is


class StandardRole(Document):
    """A standard that the procedure needs, such as "Reference thermometer". The calibration says which it was."""

    name: Name
    title: Line
    optional: bool = False
    predicted: bool = False  # its values are those that its drift predicts for the day of the work


class Procedure(Document):
    format: Literal[1] = 1
    number: Line = ""
    title: Line = ""
    method: Text = ""  # printed
    instructions: Text = ""  # for the lab alone
    unit: UnitText = ""  # of the quantity; a calibration may choose another of its kind
    guard_band: GuardBand = 0.0  # what a first calibration starts with
    statement: Literal["binary", "four_way"] = "binary"
    standards: Annotated[tuple[StandardRole, ...], Field(max_length=500)] = ()
    fields: Annotated[tuple[Variable, ...], Field(max_length=100)] = ()
    sections: Annotated[tuple[Section, ...], Field(min_length=1, max_length=50)]

    @model_validator(mode="before")
    @classmethod
    def _upgraded(cls, data: Any) -> Any:
        return upgraded(data) if isinstance(data, dict) else data

    @property
    def roles_with_figures(self) -> set[str]:
        """The standards in any other role are only cited."""
        variables = [*self.fields, *(x for section in self.sections for x in (*section.fields, *section.columns))]
        return {x.standard for x in variables if x.kind == "standard"}
