"""The procedures that come with labcalc, each in a worksheet with example readings."""

from functools import cache
from pathlib import Path

from labcalc.procedures.worksheet import Worksheet, read_worksheet

_SUFFIX = ".worksheet.json"


@cache
def shipped() -> dict[str, Worksheet]:
    files = sorted(Path(__file__).parent.glob(f"*{_SUFFIX}"))
    return {file.name.removesuffix(_SUFFIX): read_worksheet(file.read_bytes()) for file in files}
