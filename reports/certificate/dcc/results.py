"""A section's rows and figures as the results of a DCC."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element

from labcalc.engine.arithmetic import exact
from labcalc.procedures.printed import Cell, Heading, Point, PrintedSection
from reports.certificate.columns import conformity_percent
from reports.certificate.content import Content
from reports.certificate.dcc.markup import SCOPE_ID, Writer, distribution, is_expanded, listed, node
from reports.certificate.entries import Entry, by_output, column_title, result_name, results_of, section_title
from reports.certificate.uncertainty import Sentence
from reports.certificate.wording import words

_ROLES = {
    "nominal": "basic_nominalValue",
    "reference": "basic_referenceValue",
    "indication": "basic_measuredValue",
    "range": "labcalc_range",
    "frequency": "labcalc_frequency",
    "resolution": "labcalc_resolution",
}
_OPTIONAL = ("k", "u", "lower", "upper", "tur", "probability", "decision", "in_scope")


class SectionWriter:
    """Writes one section at one stage."""

    def __init__(self, content: Content, out: Writer, section: PrintedSection, notes: Sequence[Sentence]) -> None:
        self.content, self.out, self.section, self.notes = content, out, section, notes
        self.say = words(content.language)
        cells = [(name, cell) for row in section.rows for name, cell in row.cells.items()]
        self.series = {name for name, cell in cells if len(cell.numbers) > 1}

    def results(self, entries: Sequence[Entry], stage: str) -> Iterator[Element]:
        section, out = self.section, self.out
        for own in by_output(entry for entry in entries if entry.row.stage == stage):
            if section.kind == "checks":
                yield from map(self._check, own)
            else:
                yield from (self._table(list(run)) for _, run in groupby(own, self._shape))
        figures = [out.figure(figure) for figure in section.figures if figure.stage == stage]
        if any(figure is not None for figure in figures):
            name = out.text("name", section_title(self.content, section))
            yield node("result", name, node("data", *figures), refType="labcalc_figures")

    def _check(self, entry: Entry) -> Element:
        out, row = self.out, entry.row
        remark = row.cells.get("remark", Cell()).text
        finding = out.text("noQuantity", self.say[row.decision] if row.decision else "", remark)
        if finding is None:
            finding = out.text("noQuantity", "–")
        judged = (
            node("measurementMetaData", out.decisions(self.say["decision"], [row.decision])) if row.decision else None
        )
        stated = node("quantity", out.text("name", row.label), finding, judged)
        name = out.text("name", section_title(self.content, self.section))
        return node(
            "result", name, out.text("description", self.section.note), node("data", stated), refType="labcalc_check"
        )

    def _headings(self, entry: Entry) -> list[Heading]:
        return [heading for heading in self.section.columns if entry.is_main or heading.role]

    def _shape(self, entry: Entry) -> tuple[object, ...]:
        """What the rows of one table have in common. A column has one unit, and no gaps."""
        cells = [entry.cell(heading) for heading in self._headings(entry) if heading.name not in self.series]
        shape = [entry.row.label, set(entry.row.criteria), entry.decision is None]
        shape += [(cell.text, cell.unit, any(cell.numbers)) for cell in cells]
        if point := entry.point:
            shape += [point.unit, is_expanded(point), bool(distribution(point))]
            shape += [getattr(point, field) is None for field in _OPTIONAL]
        return entry.point is None, *shape

    def _table(self, run: Sequence[Entry]) -> Element:
        out, say, first, points = self.out, self.say, run[0], results_of(run)
        numbers = [str(entry.row.number) for entry in run]
        quantities = [out.quantity(say["point_number"], "labcalc_pointNumber basic_tableIndex0", numbers, "")]
        series, texts = [], []
        for heading in self._headings(first):
            title, cells = column_title(heading, say), [entry.cell(heading) for entry in run]
            if heading.name in self.series:  # these differ in length, so they stand beside the table
                series += [
                    out.cell(f"{title}, {say['row_number'].format(number=number)}", "labcalc_series", cell)
                    for number, cell in zip(numbers, cells, strict=True)
                ]
            elif cells[0].text:
                texts.append(f"{title}: {cells[0].text}")
            elif any(cells[0].numbers):
                values = [str(cell.numbers[0]) for cell in cells]
                quantities.append(out.quantity(title, self._ref_type(heading), values, cells[0].unit))
        name = section_title(self.content, self.section)
        if points:
            symbol = points[0].quantity or self.section.quantity
            name = " ".join(filter(None, (result_name(self.content, self.section, points[0]), symbol)))
            quantities.append(self._result(name, points, first.is_main))
        return node(
            "result",
            out.text("name", ": ".join(filter(None, (self.section.title, first.row.label))) or name),
            out.text("description", *texts, *self._remarks(run), self.section.note),
            node("data", node("list", *quantities, self._criteria(run), refType="basic_1IndexTable"), *series),
        )

    def _ref_type(self, heading: Heading) -> str:
        """A role is named only where one column has it, so that a reader cannot take the wrong one."""
        rivals = [x for x in self.section.columns if x.role == heading.role and x.name not in self.series]
        return _ROLES[heading.role] if heading.role in _ROLES and len(rivals) == 1 else "labcalc_column"

    def _remarks(self, run: Sequence[Entry]) -> Iterator[str]:
        say = self.say

        def of_rows(entries: Sequence[Entry], text: str) -> str:
            return f"{say['row_number'].format(number=', '.join(str(x.row.number) for x in entries))}: {text}"

        marked = [(note.text, [x for x in run if note.mark in x.marks.split(",")]) for note in self.notes]
        for text, entries in [*marked, (say["out_of_scope"], [x for x in run if x.out_of_scope])]:
            if entries:
                yield text if len(entries) == len(run) else of_rows(entries, text)
        for entry in run:
            for exclusion in entry.row.exclusions if entry.is_main else ():
                yield f"{say['excluded']}, {of_rows([entry], exclusion)}"

    def _criteria(self, run: Sequence[Entry]) -> Element | None:
        """Each criterion, and the row's decision where it is more than that on the result's tolerance."""
        first = run[0]
        found = [
            self.out.decisions(x.title, [entry.row.criteria[x.name] for entry in run], ref_type="labcalc_criterion")
            for x in self.section.criteria
            if first.is_main and x.name in first.row.criteria
        ]
        if first.decision and (found or not first.point):
            decisions = [entry.decision for entry in run]
            found.append(self.out.decisions(self.say["decision"], decisions, ref_type="labcalc_rowDecision"))
        return node("measurementMetaData", *found) if found else None

    def _result(self, name: str, points: Sequence[Point], is_main: bool) -> Element:
        out, say, unit = self.out, self.say, points[0].unit
        ref_type = "labcalc_result"
        if is_main and self.section.result_is == "error":
            ref_type += " basic_measurementError"
        elif is_main and self.section.result_is == "correction":
            ref_type += " labcalc_correction"
        elif (
            is_main and self.section.result_is == "value" and all(x.role != "indication" for x in self.section.columns)
        ):
            ref_type += " basic_measuredValue"
        coverage = node(
            "data",
            self._column(points, say["U"], "labcalc_expandedUncertainty", "U", unit),
            self._column(points, say["k"], "labcalc_coverageFactor", "k", ""),
            out.quantity(say["p"], "labcalc_coverageProbability", [format(exact(x.p), "f") for x in points], ""),
            self._column(points, f"{say['interval']}: {say['low']}", "labcalc_intervalLow", "low", unit),
            self._column(points, f"{say['interval']}: {say['high']}", "labcalc_intervalHigh", "high", unit),
        )
        details = [node("metaData", out.text("name", say["interval"]), coverage), self._conformity(points)]
        if self.content.lab.accreditation and points[0].in_scope is not None:
            valid = listed("valid", ["true" if point.in_scope else "false" for point in points])
            details.append(node("metaData", valid, refId=SCOPE_ID, refType="basic_isInCMC"))
        values = [point.value for point in points]
        return out.quantity(name, ref_type, values, unit, node("measurementMetaData", *details), uncertain=points)

    def _column(self, points: Sequence[Point], name: str, ref_type: str, field: str, unit: str) -> Element | None:
        if getattr(points[0], field) is None:
            return None
        return self.out.quantity(name, ref_type, [getattr(point, field) for point in points], unit)

    def _conformity(self, points: Sequence[Point]) -> Element | None:
        say, unit = self.say, points[0].unit
        data = [
            self._column(points, say["lower"], "basic_toleranceLimitLower", "lower", unit),
            self._column(points, say["upper"], "basic_toleranceLimitUpper", "upper", unit),
            self._column(points, say["tur"], "labcalc_testUncertaintyRatio", "tur", ""),
        ]
        if percents := [conformity_percent(point.probability) for point in points if point.probability is not None]:
            data.append(self.out.quantity(say["probability"], "labcalc_conformityProbability", percents, "%"))
        stated = node("data", *data) if any(part is not None for part in data) else None
        if stated is None and not points[0].decision:
            return None
        name = say["conformity" if points[0].decision else "tolerance"]
        return self.out.decisions(name, [point.decision for point in points], stated)
