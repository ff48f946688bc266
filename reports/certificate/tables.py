"""Setting columns as tables that fit the width of a page and stay legible."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from html import unescape
from itertools import groupby, pairwise

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from budgets.presentation.figures import symbol
from labcalc.procedures.printed import STAGES, PrintedSection
from reports.certificate.columns import Amount, Column, columns
from reports.certificate.content import Content
from reports.certificate.entries import Entry, at_stage, by_output
from reports.certificate.typesetting import SetColumn, in_digits, row_numbers, typeset
from reports.certificate.wording import words

# In points. A table that would need smaller type is split into several, which each name their rows again.
TEXT_WIDTH, _LARGEST_TYPE, _SMALLEST_TYPE = 487.0, 8.5, 6.9
_HALF = 0.48  # of the page, with a gap to the other half
_LONGEST_NAME = 32  # of a result, in its column's heading
_MOST_KEPT_TOGETHER = 12  # rows
# A PDF takes about a millisecond for each cell. In a table longer than this, neighbouring figures share one.
_MOST_WITH_OWN_CELLS, _MOST_IN_A_CELL = 40, 5
_CELL_WIDTH = 32.0  # em
_USUAL_DIGIT = 0.556  # em, in Liberation Sans and Arial


@dataclass(frozen=True)
class PrintedTable:
    stage: str
    title: str  # repeated on each page of a long table
    columns: list[SetColumn]
    rows: SafeString
    widths: list[str]  # per cent; fixed widths spare the PDF from measuring every cell
    size: float  # of the type, in points
    is_narrow: bool  # it takes half the page's width
    is_short: bool  # so it is kept on one page

    @property
    def has_symbols(self) -> bool:
        return any(column.symbol for column in self.columns)

    @property
    def has_units(self) -> bool:
        return any(column.unit for column in self.columns)


def tables(
    content: Content, section: PrintedSection, entries: Sequence[Entry], *, several_p: bool, pdf: bool
) -> list[PrintedTable]:
    found = [table for own in by_output(entries) for table in _tables(content, section, own, several_p, pdf)]
    return sorted(found, key=lambda table: STAGES.index(table.stage))


def _tables(
    content: Content, section: PrintedSection, entries: Sequence[Entry], several_p: bool, pdf: bool
) -> Iterable[PrintedTable]:
    say, mark = words(content.language), content.decimal_mark
    stated = {column.key: column for column in columns(content, section, entries)}
    in_headings: dict[str, str] = {}
    if "p" in stated and not several_p:
        in_headings["interval"] = format_html("{} = {}", symbol("p"), stated.pop("p").cells[0].text(mark))
    if "U" in stated and "k" in stated and len(set(stated["k"].cells)) == 1:
        k = stated.pop("k").cells[0].text(mark)
        in_headings["U"] = format_html("{} ({}\u00a0=\u00a0{})", symbol("U"), symbol("k"), k)
    long_name = ""
    if "value" in stated and len(stated["value"].title) > _LONGEST_NAME:
        long_name, stated["value"] = stated["value"].title, replace(stated["value"], title=say["result"])
    headed = section.kind != "checks" and _has_subheadings(entries)
    if headed:
        del stated["label"]

    whole = [row_numbers(entries, say["row"]), *(typeset(x, mark, in_headings.get(x.key)) for x in stated.values())]
    if any(entry.marks for entry in entries):
        whole.append(typeset(Column("marks", say["note"], [Amount((x.marks,)) for x in entries], "marks"), mark))
    parts = _split(whole)
    size = round(min(_LARGEST_TYPE, *(TEXT_WIDTH / _width(part) for part in parts)), 2)
    for stage in STAGES:
        indices = [index for index, entry in enumerate(entries) if entry.row.stage == stage]
        for count, part in enumerate(parts if indices else ()):
            title = ": ".join(filter(None, (at_stage(section.title, stage, say), long_name)))
            title += f" ({say['continued']})" if title and count else ""
            # The eye could not follow a row of a few figures across the whole page.
            is_narrow = len(parts) == 1 and _width(part) * size < 0.7 * _HALF * TEXT_WIDTH
            is_narrow &= section.kind != "checks" and not long_name
            widths = _widths(part, TEXT_WIDTH / size * (_HALF if is_narrow else 1))
            cells = _shared(part, widths) if pdf and len(indices) > _MOST_WITH_OWN_CELLS else [x.cells for x in part]
            rows = _rows(entries, indices, cells, len(part) if headed else 0)
            shares = [f"{100 * width / sum(widths):.2f}" for width in widths]
            yield PrintedTable(stage, title, part, rows, shares, size, is_narrow, len(indices) <= _MOST_KEPT_TOGETHER)


def _has_subheadings(entries: Sequence[Entry]) -> bool:
    """Labels that name runs of rows, such as ranges, go above them and take no column."""
    by_stage = sorted(entries, key=lambda entry: entry.row.stage)
    runs = [label for (_, label), _ in groupby((entry.row.stage, entry.row.label) for entry in by_stage)]
    return all(runs) and len(runs) <= len(entries) / 2


def _width(part: Iterable[SetColumn]) -> float:
    return sum(column.width for column in part)


def _split(whole: list[SetColumn]) -> list[list[SetColumn]]:
    """One table if it fits. Otherwise the readings come first, and the result and what follows it in another."""
    if _width(whole) <= TEXT_WIDTH / _SMALLEST_TYPE:
        return [whole]
    identity = [column for column in whole if column.place == "identity"]
    if _width(identity) > TEXT_WIDTH / _SMALLEST_TYPE / 2:
        identity = whole[:1]
    room = TEXT_WIDTH / _SMALLEST_TYPE - _width(identity)
    rest = [column for column in whole if all(column is not other for other in identity)]
    parts: list[list[SetColumn]] = []
    for _, run in groupby(rest, lambda column: column.place in ("identity", "before")):
        parts.append([])
        for column in run:
            if parts[-1] and _width(parts[-1]) + column.width > room:
                parts.append([])
            parts[-1].append(column)
    # A column or two of readings are not worth a table of their own, if what follows the result can have one.
    if len(parts) > 1 and _width(parts[0]) < room / 4:
        core = [column for column in rest if column.place != "after"]
        after = [column for column in rest if column.place == "after"]
        if after and max(_width(core), _width(after)) <= room:
            parts = [core, after]
    return [identity + part for part in parts]


def _widths(part: Sequence[SetColumn], room: float) -> list[float]:
    """In em. Columns of text get most of the spare room, and the rows' numbers none."""
    weights = [0.0, *(column.width * (2 if column.kind == "text" else 1) for column in part[1:])]
    spare = (room - _width(part)) / (sum(weights) or 1)
    return [column.width + spare * weight for column, weight in zip(part, weights, strict=True)]


def _shared(part: Sequence[SetColumn], widths: Sequence[float]) -> list[list[str]]:
    """The columns' cells, with runs of figures joined by spaces that put each figure under its heading."""
    found = []
    for even, group in groupby(zip(part, widths, strict=True), lambda pair: bool(pair[0].padded)):
        pairs = list(group)
        # A wider font stretches a cell by a share of its digits, so fewer long figures go into one.
        step = (
            max(1, min(_MOST_IN_A_CELL, round(_CELL_WIDTH * len(pairs) / _width(x for x, _ in pairs)))) if even else 1
        )
        for run in (pairs[at : at + step] for at in range(0, len(pairs), step)):
            if len(run) == 1:
                found.append(run[0][0].cells)
                continue
            margins = [(width - _USUAL_DIGIT * in_digits(unescape(x.padded[0]))) / 2 for x, width in run]
            # The cell is centred, so the outer margins count only by their difference.
            gaps = [margins[0] - margins[-1], *map(sum, pairwise(margins)), margins[-1] - margins[0]]
            pattern = f'<td colspan="{len(run)}">{"{}".join(map(_space, gaps))}</td>'
            found.append([pattern.format(*row) for row in zip(*(x.padded for x, _ in run), strict=True)])
    return found


def _space(em: float) -> str:
    """Of em spaces and quarter-em spaces, whose widths are the same in every font."""
    whole, quarters = divmod(max(round(4 * em), 0), 4)
    return "\u2003" * whole + "\u2005" * quarters


def _rows(
    entries: Sequence[Entry], indices: Sequence[int], cells: Sequence[list[str]], heading_span: int
) -> SafeString:
    """Built here, since a template takes a good part of a second over thousands of cells."""
    rows, label = [], ""
    for count, index in enumerate(indices, 1):
        if heading_span and entries[index].row.label != label:
            label = entries[index].row.label
            rows.append(f'<tr class="part"><td class="subheading" colspan="{heading_span}">{escape(label)}</td></tr>')
        # No page begins or ends with a table's single row.
        with_next = count in (1, 2, len(indices) - 1) and count < len(indices)
        classes = ("shaded" * (count % 2 == 0) + " with-next" * with_next).strip()
        rows.append(f'<tr class="{classes}">{"".join(column[index] for column in cells)}</tr>')
    return mark_safe("\n".join(rows))
