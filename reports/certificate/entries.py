"""A section's rows as the lines of its tables: one for each result, or for each row of a test or of checks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, get_args

from labcalc.engine.conformity.decision import Decision
from labcalc.procedures.printed import Cell, Heading, Point, PrintedRow, PrintedSection
from reports.certificate.content import Content
from reports.certificate.uncertainty import UncertaintyNotes, uncertainty_notes
from reports.certificate.wording import Words, words

OUT_OF_SCOPE = "*"


class Entry(NamedTuple):
    row: PrintedRow
    point: Point | None = None
    is_main: bool = True  # not a further output, so the row's criteria are printed beside it
    marks: str = ""  # the letters of its notes on uncertainty
    out_of_scope: bool = False  # and marked so, which needs a lab that claims accreditation

    @property
    def output(self) -> str:
        return self.point.quantity if self.point else ""

    @property
    def decision(self) -> Decision | None:
        criteria = self.row.criteria.values() if self.is_main else ()
        return worst([self.point.decision if self.point else self.row.decision, *criteria])

    def cell(self, heading: Heading) -> Cell:
        """A mean is rounded to suit the result beside it, so a further output may bring its own."""
        point, cell = self.point, self.row.cells.get(heading.name, Cell())
        if point and not self.is_main and heading.role == "indication" and point.indication:
            return Cell(numbers=(point.indication,), unit=point.indication_unit)
        if point and not self.is_main and heading.role == "reference" and point.reference:
            return Cell(numbers=(point.reference,), unit=point.nominal_unit)
        return cell


@dataclass(frozen=True)
class Listing:
    """Sections that share their notes on uncertainty: the certified ones, or those of the annex."""

    sections: list[tuple[PrintedSection, list[Entry]]]
    uncertainty: UncertaintyNotes | None


def listing(content: Content, *, annex: bool = False) -> Listing:
    sections = [section for section in content.sections if section.annex == annex and (section.rows or section.figures)]
    points = [point for section in sections for row in section.rows for point in row.results]
    notes = uncertainty_notes(content, points) if points else None
    marks, accredited = iter(notes.marks if notes else ()), bool(content.lab.accreditation) and not annex

    def entries(row: PrintedRow) -> list[Entry]:
        return [
            Entry(row, point, not index, next(marks), accredited and point.in_scope is False)
            for index, point in enumerate(row.results)
        ] or [Entry(row)]

    return Listing([(section, [x for row in section.rows for x in entries(row)]) for section in sections], notes)


def by_output(entries: Iterable[Entry]) -> list[list[Entry]]:
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.output, []).append(entry)
    return list(groups.values())


def results_of(entries: Sequence[Entry]) -> list[Point]:
    return [entry.point for entry in entries if entry.point]


def worst(decisions: Iterable[Decision | None]) -> Decision | None:
    return max(filter(None, decisions), key=get_args(Decision).index, default=None)


def section_title(content: Content, section: PrintedSection) -> str:
    """A name for it where one is needed, though it may have no title."""
    return section.title or section.description or words(content.language)[section.kind]


def result_name(content: Content, section: PrintedSection, point: Point) -> str:
    own = point.quantity in ("", section.quantity)
    return section.description if own and section.description else words(content.language)["result"]


def column_title(heading: Heading, say: Words) -> str:
    """One that has no title of its own is named by its role."""
    return heading.title or say.get("role_range" if heading.role == "range" else heading.role, heading.name)


def at_stage(name: str, stage: str, say: Words) -> str:
    """Such as "Outside faces, as found"."""
    if not stage:
        return name
    return f"{name}, {say[stage].lower()}" if name else say[stage]
