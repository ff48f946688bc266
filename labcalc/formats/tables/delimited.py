"""CSV, TSV and plain text as rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import islice

from labcalc.formats.decoding import Decoded
from labcalc.formats.options import SEPARATORS, FileError, Options, check_extent, quoted
from labcalc.formats.tables.headings import known_unit
from labcalc.formats.tables.numbers import is_number, is_value, written
from labcalc.formats.tables.sheet import FileRow, FileSheet, clean

_SAMPLE_LINES = 300
_DECORATION = re.compile(r"^[ \t]*(```.*|[|+]?[-=:+| ]*(?:[-=]{2}|:-|-:)[-=:+| ]*\|[ \t]*)$", re.M)
# In Markdown, the bars of |c|·u do not end a cell.
_INNER_BAR = re.compile(r"\\\||(?<=[| ])\$(?=\S)(?:(?! \| )[^$\n]){1,80}(?<=[^\s|])\|?\$(?!\d)")
_TABULAR_RULES = re.compile(r"\\(hline|(top|mid|bottom)rule|centering|(begin|end|c(midrule|line)|label|caption)\b.*)")
_SPANNED = re.compile(r"\\multicolumn\{(\d\d?)\}\{[^{}]*\}\{((?:[^{}]|\{[^{}]*\})*)\}")
_WIDE_GAP = re.compile(r" {2,}|\t")


def read_delimited(decoded: Decoded, options: Options, *, mostly_numbers: bool) -> FileSheet:
    """Spaces separate columns only in a table that is mostly numbers."""
    text = decoded.text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "")
    check_extent(text.count("\n"), 1)
    if "```" in text or "|" in text:
        text = _INNER_BAR.sub(lambda found: found[0].replace("\\|", "|").replace("|", "∣"), _DECORATION.sub("", text))
    if "\\\\" in text and "&" in text:
        text = _from_tabular(text)
    separator = options.separator
    if declared := re.match(r'"?sep=(.)"?[;,\t]*$', text, re.I | re.M):
        separator = separator or next((name for name, char in SEPARATORS.items() if char == declared[1]), "")
        text = text[declared.end() :]
    if (listed := text.strip())[:1] + listed[-1:] in ("[]", "{}") and listed.count(listed[0]) == 1:
        text = text.replace(listed[0], "").replace(listed[-1], "")  # a list as a program prints it
    separator = separator or _separator(text, mostly_numbers)
    rows = _rows(text, separator)
    if rows and len(rows) < 10 and not any(is_number(cell) for row in rows[:-1] for cell in row.cells):
        _part_from_label(rows[-1].cells)
    check_extent(len(rows), max((len(row.cells) for row in rows), default=0))
    return FileSheet(rows, "", decoded.encoding, separator, decoded.note)


def _from_tabular(text: str) -> str:
    """The rows of a LaTeX table, with tabs between the cells. Any other text is returned as it is."""
    lines = [_TABULAR_RULES.sub("", line).strip() for line in text.split("\n")]
    rows = {line for line in lines if "&" in line and line.endswith("\\\\")}
    if len(rows) < 2:
        return text
    kept = ("" if line.startswith("%") else " ".join(line.removesuffix("\\\\").split()) for line in lines)
    return "\n".join(re.sub(r"(?<!\\)&", "\t", _SPANNED.sub(_spread, line)) for line in kept)


def _spread(spanned: re.Match[str]) -> str:
    return spanned[2] + "&" * (int(spanned[1]) - 1)


def _part_from_label(cells: list[str]) -> None:
    """The first number of a line such as "Readings: 1.2, 1.3" shares its cell with the label."""
    labelled = re.fullmatch(r"([^\W\d].*?)(?: ?[:=] ?| )([-+−]?\d\S*( \D+)?)", cells[0][:200])
    goes_on = len(cells) > 1 and is_number(cells[1])
    if labelled and goes_on and is_number(labelled[2]) and re.search(r"[:=]|\d[.,]\d", cells[0]):
        cells[:1] = labelled[1], labelled[2]


def _rows(text: str, separator: str) -> list[FileRow]:
    if separator in ("space", "none"):
        lines = text.split("\n")
        split = _space_splitter(lines) if separator == "space" else lambda line: [line.strip().strip('"')]
        rows = (FileRow(number, [clean(cell) for cell in split(line)]) for number, line in enumerate(lines, 1))
        return [row for row in rows if any(row.cells)]
    reader = csv.reader(io.StringIO(text), delimiter=SEPARATORS[separator], skipinitialspace=True)
    found: list[FileRow] = []
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line:
                _check_quotes(cells, line, SEPARATORS[separator])
            check_extent(1, len(cells) if separator != "comma" or found else 1)
            if any(cells := [clean(cell) for cell in cells]):
                found.append(FileRow(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise FileError("A cell is far too long, or a quotation mark is never closed.", line) from None
    return found


def _check_quotes(cells: list[str], line: int, separator: str) -> None:
    """A stray quotation mark swallows the rows after it, which must not pass for a cell with line breaks."""
    for cell in cells:
        swallowed = [inner.split(separator) for inner in cell.split("\n")[1:]]
        if any(len(row) >= len(cells) and any(is_number(clean(part)) for part in row) for row in swallowed):
            raise FileError("A quotation mark opens here and takes in the rows below. Remove it or close it.", line)


def _separator(text: str, mostly_numbers: bool) -> str:
    lines = list(islice((line[:5000] for line in io.StringIO(text) if line.strip()), _SAMPLE_LINES))
    if declared := re.match(r"LabVIEW Measurement([\t,])", text):
        return "tab" if declared[1] == "\t" else "comma"
    names = ("tab", "semicolon", "bar", "comma")
    if not mostly_numbers:
        return _separator_of_words(lines, names)
    scores = {name: _score(lines, SEPARATORS[name]) for name in names}
    best = max(scores.values())
    name = next(name for name, score in scores.items() if 2 * score >= best)
    if best and name != "comma":
        return name
    cleaned = [clean(line) for line in lines if not re.match(r"\s*(#|//) ", line)]
    data = [line for line in cleaned if is_value(line.partition(" ")[0]) or re.match(r"[-+−]?\d", line)]
    if len(data) < best and not any("," in line for line in data):
        data = []  # titles such as "10 V range", above rows that begin with a name
    if best and not _commas_are_decimal(cleaned, data):
        return "comma"
    if not best and any(line.startswith('"') and line.count('"') > 2 for line in cleaned):
        return "comma"
    return "none" if _one_column(cleaned, data) else "space"


def _separator_of_words(lines: list[str], names: tuple[str, ...]) -> str:
    """The one that cuts the most rows into equally many cells. Names and addresses have commas of their own."""
    scores = {}
    for name in names:
        widths = [len(row) for row in csv.reader(lines[:25], delimiter=SEPARATORS[name])]
        most = max(Counter(width for width in widths if width > 1).values(), default=0)
        scores[name] = most if name != "comma" or widths[:1] != [1] or 2 * most > len(widths) else 0
    best = max(scores.values())
    return next(name for name, score in scores.items() if 2 * score >= best) if best else "none"


def _score(lines: list[str], separator: str) -> int:
    """How many lines the separator cuts into cells of which one is a number."""
    cut = (next(csv.reader([line.strip("\n")], delimiter=separator, skipinitialspace=True)) for line in lines)
    return sum(len(cells) > 1 and any(is_value(clean(cell)) for cell in cells) for cells in cut)


def _commas_are_decimal(lines: list[str], data: list[str]) -> bool:
    """Whether every comma among the numbers lies inside one, as in a pasted column of 20,001 and 20,002."""
    with_commas = [line for line in data or lines[1:] if "," in line]
    words = [word.rstrip(",") for line in with_commas for word in line.split() if "," in word.rstrip(",")]
    if not words:
        return bool(data) and not with_commas
    if not all((number := written(word)) and "." not in (number.mark, number.doubt) for word in words):
        return False
    first = lines.index(data[0]) if data else 0
    heading = lines[first - 1].split(",") if first else []
    halves = [line.split(",") for line in with_commas]
    if len(heading) > 2 and all(len(cells) == len(heading) for cells in halves):
        return False  # such as 1,20, under three headings
    if not data or not all(map(written, with_commas)):
        return True
    if len(with_commas) < len(data) or any(re.match(r"0\d", half[-1]) for half in halves):
        return True
    two_headings = len(heading) == 2 and not known_unit(heading[1].strip())
    if two_headings and not heading[1].startswith(" "):
        return False
    counting = len(halves) > 2 and [half[0] for half in halves] == [str(n + 1) for n in range(len(halves))]
    if two_headings or (counting and not heading):
        raise _one_or_two(data[0], "comma")
    return True


def _one_column(lines: list[str], data: list[str]) -> bool:
    if not data:
        return not any(is_number(word) for line in lines for word in line.split()[1:])
    whole = [line for line in data if is_value(line) and len(_words(line)) == 1]
    spaced = [line for line in data if is_number(line) and len(_words(line)) > 1]
    if 2 * (len(whole) + len(spaced)) < len(data) or (spaced and len(spaced) + len(whole) < len(data)):
        return False
    if spaced and not whole and not any(re.search(r" 0\d\d|[.,]\d{3} \d{1,2}(?![\d.,])", line) for line in spaced):
        raise _one_or_two(spaced[0], "space")
    return True


def _one_or_two(line: str, separator: str) -> FileError:
    return FileError(
        f"{quoted(line)} can be one number, or columns separated by a {separator}. Say which it is.",
        option="separator",
        choices={"none": f"{line} is one number", separator: f"The {separator} separates columns"},
    )


def _words(line: str) -> list[str]:
    """Splits at spaces, but keeps a unit with its number or heading and a time with its date."""
    cells: list[str] = []
    for word in line.replace("\t", " ").split(" "):
        if not (word := word.strip().rstrip(",;")):
            continue
        before = written(cells[-1]) if cells else None
        longer = before and before.unit and word in ("DC", "AC")
        unit = longer or (before and not before.unit and not is_value(word) and known_unit(word))
        if unit or (cells and (word[0] in "[(" or cells[-1] in ("+", "-", "−"))):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _wide_cells(line: str) -> list[str]:
    return _WIDE_GAP.split(line.strip())


def _space_splitter(lines: list[str]) -> Callable[[str], list[str]]:
    """Columns lined up with several spaces may have single spaces inside their cells."""
    sample = [line for line in lines[:_SAMPLE_LINES] if any(map(is_number, line.split()))]
    widths = Counter(len(_wide_cells(line)) for line in sample)
    aligned = bool(sample) and widths.most_common(1)[0][0] > 1

    def split(line: str) -> list[str]:
        check_extent(1, len(line.split()) // 3)  # before the slow part; a sign and a unit may be words of their own
        if not aligned:
            return _words(line)
        return [part for cell in _wide_cells(line) for part in _numbers_apart(cell)]

    return split


def _numbers_apart(cell: str) -> list[str]:
    """A minus sign or a long number can leave one space between aligned columns."""
    words = _words(cell)
    return words if not is_number(cell) and all(map(is_value, words)) else [cell]
