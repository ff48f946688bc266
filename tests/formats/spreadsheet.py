"""Works out a workbook's formulas by a spreadsheet's rules, sharing no code with the writer."""

import math
import operator
import statistics
from collections import deque

from openpyxl.formula import Tokenizer
from scipy import stats

# From the loosest to the tightest. All group from the left, and a leading minus binds tighter than any.
OPERATORS = [{"+": operator.add, "-": operator.sub}, {"*": operator.mul, "/": operator.truediv}, {"^": math.pow}]
FUNCTIONS = {
    **{name.upper(): function for name, function in vars(math).items()},
    "LN": math.log,
    "ABS": abs,
    "SIGN": lambda x: (x > 0) - (x < 0),
    "ATAN2": lambda x, y: math.atan2(y, x),
    "INT": math.floor,
    "MIN": min,
    "MAX": max,
    "SUM": math.fsum,
    "SUMSQ": lambda cells: math.fsum(x * x for x in cells),
    "COUNT": len,
    "AVERAGE": statistics.mean,
    "STDEV": statistics.stdev,
    "CORREL": statistics.correlation,
    "NORMSINV": stats.norm.ppf,
    "TINV": lambda both_tails, dof: stats.t.isf(both_tails / 2, dof),
}
OF_RANGES = ("SUM", "SUMSQ", "COUNT", "AVERAGE", "STDEV", "CORREL")


class Spreadsheet:
    def __init__(self, book):
        self.book, self.known = book, {}

    def value(self, cell):
        if cell.data_type != "f":
            return cell.value
        if cell not in self.known:
            tokens = deque(token.value for token in Tokenizer(cell.value).items)
            self.known[cell] = self._expression(tokens, cell.parent)
            assert not tokens
        return self.known[cell]

    def _expression(self, tokens, sheet, level=0):
        if level == len(OPERATORS):
            return self._operand(tokens, sheet)
        left = self._expression(tokens, sheet, level + 1)
        while tokens and tokens[0] in OPERATORS[level]:
            left = OPERATORS[level][tokens.popleft()](left, self._expression(tokens, sheet, level + 1))
        return left

    def _operand(self, tokens, sheet):
        token = tokens.popleft()
        if token == "-":
            return -self._operand(tokens, sheet)
        if token.endswith("("):
            name, arguments = token[:-1], [self._expression(tokens, sheet)]
            while tokens.popleft() == ",":
                arguments.append(self._expression(tokens, sheet))
            if name in OF_RANGES:
                arguments = [cells if isinstance(cells, list) else [cells] for cells in arguments]
            return FUNCTIONS[name](*arguments) if name else arguments[0]
        if token[0].isdigit():
            return float(token)
        title, _, place = token.rpartition("!")
        found = (self.book[title.strip("'")] if title else sheet)[place]
        if ":" not in place:
            return self.value(found)
        return [x for row in found for cell in row if isinstance(x := self.value(cell), int | float)]
