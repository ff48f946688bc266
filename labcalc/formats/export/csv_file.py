"""CSV that a spreadsheet opens without computing anything in it."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal

_PLAIN_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?([eE][-+]?\d+)?")
# A spreadsheet set to the other separator starts a cell after that one too, whatever the quotation marks say.
_FORMULA_START = {
    separator: re.compile(rf'(^\s*|[{other}\t\r\n]"?)(?=[-=+@＝＋－＠])') for separator, other in (",;", ";,")
}


def safe_csv(rows: Iterable[Iterable[object]], decimal_mark: str = ".") -> bytes:
    """UTF-8 with the mark that Excel needs; with a decimal comma, semicolons separate the columns."""
    separator = ";" if decimal_mark == "," else ","
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([_cell(v, decimal_mark, separator) for v in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: object, decimal_mark: str, separator: str) -> str:
    if isinstance(value, float | Decimal):
        return str(value).removesuffix(".0" if isinstance(value, float) else "").replace(".", decimal_mark)
    text = "" if value is None else str(value).replace("\0", "")
    return text if _PLAIN_NUMBER.fullmatch(text) else _FORMULA_START[separator].sub(r"\1'", text)
