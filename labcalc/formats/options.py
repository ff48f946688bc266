"""What a person can tell a reader, and how a reader refuses a file or asks about it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from labcalc.engine.errors import BudgetError, Problem

MAX_FILE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 50_000_000
MAX_ROWS = 1_050_000
MAX_COLUMNS = 1_000
MAX_CELLS = 5_000_000

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": ""}
ALLOWED = {
    "decimal_mark": (".", ","),
    "separator": tuple(SEPARATORS),
    "hidden": ("skip", "include"),
    "amounts": ("standard", "limits"),
    "mismatch": ("recompute", "sheet"),
    "heading_rows": ("0", "1", "2", "3"),
    "date_order": ("dmy", "mdy", "ymd"),
}


class FileError(BudgetError):
    """A file that cannot be read as it stands. Where an option would settle it, `choices` maps values to labels."""

    def __init__(
        self, message: str, line: int | None = None, option: str = "", choices: Mapping[str, str] | None = None
    ) -> None:
        super().__init__([Problem(f"line {line}" if line else "", message)])
        self.line = line
        self.option = option
        self.choices = dict(choices or {})

    def to_dict(self) -> dict[str, Any]:
        choices = [{"value": value, "label": label} for value, label in self.choices.items()]
        return super().to_dict() | {"question": {"option": self.option, "choices": choices} if choices else None}


class FileWarning(str):
    """A reader's note that the result may be unfit. A plain note only says how the file was read."""


@dataclass(frozen=True)
class Options:
    """Answers to a reader's questions, as a form or a command line gives them. Empty means: work it out."""

    column: str = ""
    decimal_mark: str = ""
    separator: str = ""
    sheet: str = ""
    encoding: str = ""
    hidden: str = ""
    amounts: str = ""
    skip_lines: str = ""
    use_lines: str = ""
    block: str = ""
    heading_rows: str = ""
    roles: str = ""
    mismatch: str = ""
    date_order: str = ""

    def __post_init__(self) -> None:
        for name, allowed in ALLOWED.items():
            if (value := getattr(self, name)) and value not in allowed:
                listed = " or ".join(map(quoted, allowed))
                raise FileError(f"The option {name} must be {listed}, not {quoted(value)}.")
        for verb, lines in (("skip", self.skip_lines), ("use", self.use_lines)):
            if not re.fullmatch(r"(\d{1,9}(, ?\d{1,9})*)?", lines):
                raise FileError(f"The lines to {verb} must be numbers such as 7,12, not {quoted(lines)}.")

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> "Options":
        return cls(**{field.name: str(given.get(field.name) or "") for field in fields(cls)})

    @cached_property
    def lines_to_use(self) -> set[int]:
        return {int(line) for line in self.use_lines.split(",") if line}

    @cached_property
    def lines_to_skip(self) -> set[int]:
        return {int(line) for line in self.skip_lines.split(",") if line}

    def bad_line(self, message: str, line: int) -> FileError:
        """The refusal of one line, with the offer to leave it out."""
        lines = ",".join(map(str, sorted(self.lines_to_skip | {line})))
        return FileError(message, line, "skip_lines", {lines: f"Leave out line {line}"})

    def ask_role(self, message: str, line: int | None, answers: Mapping[str, str]) -> FileError:
        """A question whose answers, such as C=u, add to the roles that are already stated."""
        choices = {",".join(filter(None, (self.roles, answer))): label for answer, label in answers.items()}
        return FileError(message, line, "roles", choices)


def quoted(text: str) -> str:
    """Users' text as it appears in a message."""
    return f"“{shortened(text, 60)}”"


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise FileError(f"The file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB. Keep only the table.")


def check_extent(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise FileError(
            f"The table is too large: the limits are {MAX_ROWS} rows, {MAX_COLUMNS} columns and {MAX_CELLS} cells. "
            "Keep only the part that is needed."
        )


def read_file(path: str | Path) -> bytes:
    """A file's bytes, never more of them than is needed to refuse it."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise FileError(f"{path} cannot be read: {(error.strerror or 'unknown cause').lower()}.") from None
