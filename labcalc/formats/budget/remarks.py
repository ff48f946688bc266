"""Refuses correlations and rows that are switched off, which a sum of independent rows would ignore."""

import re

from labcalc.formats.budget.cells import size_of
from labcalc.formats.budget.columns import BudgetColumns
from labcalc.formats.options import quoted
from labcalc.formats.tables.headings import fold
from labcalc.formats.tables.sheet import FileRow
from labcalc.formats.tables.step import ImportStep

_CORRELATION = re.compile(r"(wsp\S* )?(correla[ct]ion|covarian|korelacj|korrelation|kowariancj)|r ?\(.+[,;].+\)")
_NO = ("no", "n", "nie", "nein", "non", "false", "falsz", "0", "off")


def check_remarks(step: ImportStep, columns: BudgetColumns, row: FileRow, *, is_source: bool) -> None:
    if is_source:
        correlated = bool(size_of(columns.cell(row, "correlation")))
    else:
        stated = [*row.filled[1:], row.filled[0].rpartition("=")[2].strip()]
        correlated = bool(_CORRELATION.match(fold(row.filled[0]))) and any(map(size_of, stated))
    if correlated:
        raise step.options.bad_line(
            f"{quoted(row.filled[0])} gives a correlation, but a table stands for independent inputs. Take it out, "
            "and enter it in the editor or the budget file after the import.",
            row.line,
        )
    if is_source and fold(switch := columns.cell(row, "included")) in _NO:
        message = f"This row has {quoted(switch)} under {columns.label(row, 'included')}."
        raise step.options.bad_line(f"{message} Leave it out, or change that cell if it counts.", row.line)
