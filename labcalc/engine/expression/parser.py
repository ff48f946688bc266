"""The parser of model equations. Sums and products are flat, so a long one costs no depth.

Any name may be called. Whoever evaluates an expression checks its calls.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from labcalc.engine import limits
from labcalc.engine.expression.nodes import Call, Equation, Name, Node, Number, Power, Product, Span, Sum
from labcalc.engine.expression.nodes import names_in as names_in
from labcalc.engine.units.numbers import SUPERSCRIPTS
from labcalc.engine.units.unit import UnitError, parse_unit

FUNCTIONS = {
    **dict.fromkeys(("sqrt", "exp", "ln", "log", "log10", "abs", "kelvin", "celsius", "fahrenheit"), 1),
    **dict.fromkeys(("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"), 1),
    **dict.fromkeys(("atan2", "min", "max"), 2),
}
PI_NAMES = ("pi", "π")

_OPERATORS = {"**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/"}
_COMPARISON = re.compile(r"<=|>=|<>|[<>=≤≥≠]")
_COMPARISONS = {"≤": "<=", "≥": ">=", "≠": "<>"}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)(?:\s*\[(?P<unit>[^\[\]]*)\])?"
    r"|(?P<raised>⁻?[⁰¹²³⁴-⁹]+)"
    r"|(?P<operator>\*\*|[-+*/^(),=−–×÷]|[·⋅])"
)


class ExpressionError(ValueError):
    """An equation that cannot be read; the message says where."""


class _Token(NamedTuple):
    kind: str  # "number", "name", "raised", "end" or the operator itself
    text: str
    at: int
    end: int
    unit: str | None = None


def name_key(name: str) -> str:
    """Names that look the same are the same: µ and μ, ∆ and Δ, composed and decomposed accents."""
    return name if name.isascii() else unicodedata.normalize("NFC", name).replace("µ", "μ").replace("∆", "Δ")


def _name_end(text: str, start: int) -> int:
    if not (text[start].isidentifier() or text[start] == "∆"):
        return start
    end = start + 1
    while end < len(text) and text[end] != "·" and (f"a{text[end]}".isidentifier() or text[end] in "₀₁₂₃₄₅₆₇₈₉′∆"):
        end += 1
    return end


def is_name(text: str) -> bool:
    return bool(text) and _name_end(text, 0) == len(text)


def _tokens(text: str, *, formula: bool) -> Iterator[_Token]:
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
        elif formula and (found := _COMPARISON.match(text, at)):
            yield _Token("comparison", _COMPARISONS.get(found[0], found[0]), *found.span())
            at = found.end()
        elif found := _TOKEN.match(text, at):
            if found["number"]:
                yield _Token("number", found["number"].replace("−", "-"), *found.span(), found["unit"])
            else:
                yield _Token(
                    "raised" if found["raised"] else _OPERATORS.get(found[0], found[0]), found[0], *found.span()
                )
            at = found.end()
        elif (end := _name_end(text, at)) > at:
            while formula and text[end : end + 1] == "." and text[end + 1 : end + 2].isidentifier():
                end = _name_end(text, end + 1)
            if end - at > limits.NAME_LENGTH:
                raise ExpressionError(f"the name at character {at + 1} is over {limits.NAME_LENGTH} characters long")
            yield _Token("name", text[at:end], at, end)
            at = end
        else:
            shown = f"“{text[at]}”" if text[at].isprintable() else f"U+{ord(text[at]):04X}"
            hint = "; square brackets hold the unit of a number, as in 1.2[kg/m^3]" if text[at] in "[]%°" else ""
            raise ExpressionError(f"{shown} at character {at + 1} has no meaning in an equation{hint}")
    yield _Token("end", "", at, at)


class _Parser:
    def __init__(self, text: str, *, formula: bool = False) -> None:
        self.tokens = list(_tokens(text, formula=formula))
        self.at = 0
        self.depth = 0

    def take(self, *kinds: str) -> _Token | None:
        token = self.tokens[self.at]
        if token.kind not in kinds:
            return None
        self.at += 1
        return token

    def since(self, start: int) -> Span:
        """From the token at `start` to the last one taken."""
        return self.tokens[start].at, self.tokens[self.at - 1].end

    def unexpected(self, wanted: str) -> ExpressionError:
        token, before = self.tokens[self.at], self.tokens[self.at - 1]
        if token.kind == "end":
            return ExpressionError(f"it ends where {wanted} should follow")
        place = f"“{token.text}” at character {token.at + 1}"
        if token.kind == "," and before.kind == "number":
            return ExpressionError(f"{place} is out of place; in an equation the decimal mark is a point")
        if token.kind in ("name", "number", "(") and before.kind in ("name", "number", ")", "raised"):
            hint = ", and a unit as in 1.2[mm]" if (before.kind, token.kind) == ("number", "name") else ""
            return ExpressionError(f"an operator is missing before {place}; write a product with *{hint}")
        return ExpressionError(f"{place} stands where {wanted} should be")

    def equation(self) -> Equation:
        name = self.take("name")
        if not name or not self.take("="):
            raise ExpressionError("it must start with the name of its result and =, as in y = a + b")
        expression = self.sum()
        if not self.take("end"):
            raise self.unexpected("an operator or the end")
        return Equation(name.text, expression)

    def sum(self) -> Node:
        start, sign = self.at, self.take("+", "-")
        terms = [(sign.kind if sign else "+", self.product())]
        while sign := self.take("+", "-"):
            terms.append((sign.kind, self.product()))
        return terms[0][1] if len(terms) == 1 and terms[0][0] == "+" else Sum(tuple(terms), span=self.since(start))

    def product(self) -> Node:
        start, factors = self.at, [("*", self.power())]
        while operator := self.take("*", "/"):
            factors.append((operator.kind, self.power()))
        return factors[0][1] if len(factors) == 1 else Product(tuple(factors), span=self.since(start))

    def power(self) -> Node:
        if self.depth > limits.DEPTH:
            raise ExpressionError(f"it is nested more than {limits.DEPTH} levels deep")
        self.depth += 1
        node: Node
        start = self.at
        if sign := self.take("+", "-"):
            node = Sum(((sign.kind, self.power()),), span=self.since(start))
        else:
            node = self.atom()
            if raised := self.take("raised"):
                exponent = self.number(raised._replace(text=raised.text.translate(SUPERSCRIPTS)))
                node = Power(node, exponent, span=self.since(start))
            elif self.take("^"):
                node = Power(node, self.power(), span=self.since(start))
        self.depth -= 1
        return node

    def atom(self) -> Node:
        start = self.at
        if token := self.take("number"):
            return self.number(token)
        if token := self.take("name"):
            if self.take("("):
                return Call(token.text, self.arguments(), span=self.since(start))
            return Name(token.text, span=(token.at, token.end))
        if not self.take("("):
            raise self.unexpected("a name, a number or a bracket")
        node = self.sum()
        if not self.take(")"):
            raise self.unexpected("a closing bracket")
        return replace(node, brackets=self.since(start))

    def number(self, token: _Token) -> Number:
        mantissa, _, exponent = token.text.lower().partition("e")
        if len(mantissa) > 60 or len(exponent) > 5 or abs(Decimal(token.text).adjusted()) > 300:
            raise ExpressionError(f"the number at character {token.at + 1} is too long, too large or too small")
        try:
            unit = None if token.unit is None else parse_unit(token.unit)
            return Number(token.text, unit, span=(token.at, token.end))
        except UnitError as error:
            raise ExpressionError(f"at character {token.at + 1}, {error}") from None

    def arguments(self) -> tuple[Node, ...]:
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        if not self.take(")"):
            raise self.unexpected("a closing bracket")
        return tuple(arguments)


class _FormulaParser(_Parser):
    """Adds comparisons, and names such as weights.U."""

    def sum(self) -> Node:
        left = super().sum()
        return Call(sign.text, (left, super().sum())) if (sign := self.take("comparison")) else left


@lru_cache(maxsize=2048)
def parse_formula(text: str) -> Node:
    """Read a procedure's formula. A comparison is a Call of its sign. Raises ExpressionError."""
    parser = _FormulaParser(text, formula=True)
    formula = parser.sum()
    if not parser.take("end"):
        raise parser.unexpected("an operator or the end")
    return formula


@lru_cache(maxsize=64)
def parse_equation(text: str) -> Equation:
    """Read "name = expression". Raises ExpressionError."""
    if len(text) > limits.MODEL_LENGTH:
        raise ExpressionError(f"it is over {limits.MODEL_LENGTH} characters long")
    return _Parser(text).equation()
