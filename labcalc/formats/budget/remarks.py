"""What a sheet says beside its numbers that a sum of independent rows would silently ignore."""

import re

from labcalc.formats.budget.columns import Columns, size_of
from labcalc.formats.options import quoted
from labcalc.formats.tables.headings import fold
from labcalc.formats.tables.table import Row, Table

_CORRELATION = re.compile(r"(wsp\S* )?(correlation|covariance|korelacj|kowariancj)|r ?\(.+[,;].+\)")
_NO = ("no", "n", "nie", "false", "falsz", "0", "off")


def check_remarks(table: Table, columns: Columns, row: Row, *, is_source: bool) -> None:
    if is_source:
        correlated = bool(size_of(columns.cell(row, "correlation")))
    else:
        stated = [*row.filled[1:], row.filled[0].rpartition("=")[2].strip()]
        correlated = bool(_CORRELATION.match(fold(row.filled[0]))) and any(map(size_of, stated))
    if correlated:
        raise table.options.bad_line(
            f"{quoted(row.filled[0])} gives a correlation, but a table stands for independent inputs. Take it out, "
            "and enter it in the editor or the budget file after the import.",
            row.line,
        )
    if is_source and fold(switch := columns.cell(row, "included")) in _NO:
        message = f"This row has {quoted(switch)} under {columns.label('included')}."
        raise table.options.bad_line(f"{message} Leave it out, or change that cell if it counts.", row.line)
