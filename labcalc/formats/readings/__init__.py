"""Repeated readings from a column of a file or of pasted text."""

import math
import re
from dataclasses import dataclass

from labcalc.formats.options import FileError, Options, quoted
from labcalc.formats.readings.kind import READINGS
from labcalc.formats.tables.block import Block
from labcalc.formats.tables.columns import ColumnReader, NumberOnLine, check_labels, in_one_unit
from labcalc.formats.tables.decimal_mark import settle_decimal_mark
from labcalc.formats.tables.headings import factor, fold, heading
from labcalc.formats.tables.numbers import CellValue, is_number, quantity, with_its_zeros, without_footnote
from labcalc.formats.tables.row_kinds import is_comment
from labcalc.formats.tables.sheet import FileRow, listed_lines
from labcalc.formats.tables.step import ImportStep
from labcalc.formats.tables.words import MEAN, subject_of


@dataclass(frozen=True)
class ImportedReadings:
    values: list[float]
    steps: list[float]  # of each reading's last digit
    unit: str | None
    column: str
    lines: list[int]
    notes: list[str]

    def texts(self) -> list[str]:
        """With a decimal point and the trailing zeros that the file has."""
        return [
            with_its_zeros(CellValue(value, None, step)) for value, step in zip(self.values, self.steps, strict=True)
        ]


def read_readings(data: bytes | str, name: str = "", options: Options | None = None) -> ImportedReadings:
    return readings_from(ImportStep(READINGS, options).open(data, name))


def readings_from(step: ImportStep) -> ImportedReadings:
    block, columns = step.block, step.columns_for("reading")
    if not columns:
        raise step.ask_for("reading", "No column has the role “Readings”. Say which one holds them.")
    _check_for_empty_table(block)
    _check_signs(step, columns)
    check_labels(step, columns)
    mark = settle_decimal_mark(
        step, sorted({*columns, *block.numeric}), columns, lambda cell: without_footnote(cell)[0]
    )
    label = ", ".join(block.label(column) for column in columns[:10])
    found = _numbers(step, [ColumnReader(step, column, mark) for column in columns])
    if not found:
        raise FileError(f"{quoted(label)} holds no readings.")
    _check_first_line(step, found)
    values, unit = in_one_unit(step, label, block.headings[columns[0]].unit, found)
    lines = [line for line, _ in found]
    if len(columns) == 1:
        _compare_mean(step, columns[0], values, mark)
        _check_for_unlabelled_total(step, found, values)
        _note_mixed_series(step, columns[0])
    scales = {own: factor(own, unit) or 1 for own in {number.unit for _, number in found}}
    steps = [number.step * scales[number.unit] for _, number in found]
    return ImportedReadings(values, steps, unit, label, lines, step.notes)


def _numbers(step: ImportStep, readers: list[ColumnReader]) -> list[NumberOnLine]:
    """Row by row."""
    found, empty = [], []
    for row in step.block.rows:
        try:
            numbers = [number for reader in readers if (number := reader.read(row))]
        except ValueError as error:
            raise step.options.bad_line(f"{error} Correct it, or leave the line out.", row.line) from None
        # Readings across a row may have their unit in its label, as in "Reading [mm]".
        unit = heading(row.filled[0]).unit if len(readers) > 1 and not is_number(row.filled[0]) else None
        found += [NumberOnLine(row.line, n if n.unit or not unit else n._replace(unit=unit)) for n in numbers]
        empty += [] if numbers else [row.line]
    if empty:
        step.skipped |= dict.fromkeys(empty, "no reading in this row")
        step.note(f"There is no reading on {listed_lines(empty)}.")
    return found


def _check_for_empty_table(block: Block) -> None:
    """The number in a title such as "Bench 2" is no reading when the table under it is empty."""
    for row in block.body:
        if block.aside.get(row.line) == "remark" and not is_comment(row) and not row.filled[0].endswith(":"):
            subjects = [subject_of(heading(cell).name) for cell in row.filled[:2]]
            if len(subjects) > 1 and {"index", "time"} >= set(subjects):
                raise FileError("There are headings here, but no numbers under them.", row.line)


def _check_signs(step: ImportStep, columns: list[int]) -> None:
    """A balance prints the sign well apart from the digits. In a spreadsheet, a lone dash means an empty cell."""
    block = step.block
    for column in (c for c in columns if c - 1 in step.columns_for("sign") and not step.options.roles):
        if "+" not in block.cells(column - 1) and not block.headings[column - 1].text:
            taken = step.sheet.separator == "space"
            step.roles[column - 1] = "sign" if taken else ""
            label = quoted(block.label(column))
            step.warn(f"The dashes before {label} were {'' if taken else 'not '}read as minus signs.")
    if all(row.cell(columns[0]).startswith("- ") for row in block.rows):
        step.note("The dash before each number was read as a minus sign.")


def _check_first_line(step: ImportStep, found: list[NumberOnLine]) -> None:
    """A whole number above decimals of another size, such as a meter's model 2002, may be their heading."""
    (line, first), rest = found[0], [number for other, number in found if other != found[0].line]
    if step.block.head or step.options.heading_rows or first.step < 1 or len(rest) < 2:
        return
    alone_with_unit = first.unit and not any(number.unit for number in rest[:2])
    far = abs(first.value) >= 100 and all(not 0.7 < abs(number.value / first.value) < 1.4 for number in rest)
    if (alone_with_unit or far) and 2 * sum(number.step < 1 for number in rest) > len(rest):
        text = " ".join(step.block.rows[0].filled)
        choices = {"1": f"{text} is a heading", "0": f"{text} is a reading"}
        raise FileError(f"{quoted(text)} may be a heading or a reading. Say which.", line, "heading_rows", choices)


def _note_mixed_series(step: ImportStep, column: int) -> None:
    """A logger's channels, a balance's "unstable" or a second nominal value, among what should be one series."""
    block = step.block
    for other in range(len(block.headings)):
        subject, cells = block.subject(other), block.cells(other)
        if other == column or subject in ("time", "ambient") or step.roles[other]:
            continue
        kinds = list(dict.fromkeys(cells))
        words = any(cell[0].isalpha() for cell in kinds)
        if (subject in ("nominal", "index") if other in block.numeric else words) and 1 < len(kinds) < len(cells):
            listed = ", ".join(map(quoted, kinds[:4])) + (", …" if len(kinds) > 4 else "")
            step.warn(f"The rows differ in {quoted(block.label(other))} ({listed}), but were read as one series.")


def _compare_mean(step: ImportStep, column: int, values: list[float], mark: str) -> None:
    mean = math.fsum(values) / len(values)
    for row in (row for row in step.block.body if row.line in step.block.aside):
        if re.fullmatch(rf"{MEAN}( value)?:?", fold(row.filled[0])) and is_number(cell := row.cell(column)):
            try:
                stated = quantity(cell, mark)
            except ValueError:
                continue
            if abs(stated.value - mean) > max(0.51 * stated.step, 1e-9 * abs(mean)):
                step.warn(f"Line {row.line} gives the mean as {cell}, but the readings give {mean:.10g}.")


def _check_for_unlabelled_total(step: ImportStep, found: list[NumberOnLine], values: list[float]) -> None:
    """A mean or a sum among the last numbers. One with more digits than the readings is surely worked out."""
    for position in range(max(len(values) - 3, 3), len(values)):
        (line, number), earlier, value = found[position], values[:position], values[position]
        if line in step.options.lines_to_use:
            continue
        total = math.fsum(earlier)
        off = abs(value - total / position)
        if off <= number.step and all(other.step > 50 * number.step for _, other in found[:position]):
            raise step.options.bad_line(f"{value:.10g} is the mean of the readings above it. Leave it out.", line)
        # Beside an empty row, a value that repeats an earlier reading is most likely one more reading.
        close = math.isclose(value, total) or (off < 0.02 * (max(earlier) - min(earlier)) and value not in earlier)
        if _lacks_lead(step.block.rows, line) or (close and line > found[position - 1].line + 1):
            step.warn(f"Line {line} stands apart and may be a total. It was counted as a reading.")
            return


def _lacks_lead(rows: list[FileRow], line: int) -> bool:
    lead = rows[0].cells.index(rows[0].filled[0])
    return any(row.line == line and not row.cell(lead) for row in rows[-10:])
