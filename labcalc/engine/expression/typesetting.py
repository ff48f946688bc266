"""Equations as MathML, with italic symbols and upright units (ISO 80000-2)."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple

from labcalc.engine.expression.nodes import Call, Name, Node, Number, Power, Product, Span, Sum, names_in
from labcalc.engine.expression.parser import PI_NAMES, ExpressionError, name_key, parse_equation

_LETTERS = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_GREEK = {
    spelled: unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
    for name in _LETTERS.split()
    for spelled, case in ((name, "SMALL"), (name.capitalize(), "CAPITAL"))
}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


class ShownValue(NamedTuple):
    number: str  # as it is to be shown
    unit: str


def mathml(equation_text: str, decimal_mark: str = ".") -> str:
    """One equation, safe to put in a page. Text that is not an equation is shown as it is."""
    try:
        name, expression = parse_equation(equation_text)
        body = f"{_symbol(name)}<mo>=</mo>{_Typesetter(decimal_mark).node(expression)}"
    except ExpressionError:
        body = f"<mtext>{escape(''.join(c if c.isprintable() else ' ' for c in equation_text))}</mtext>"
    return as_math(body)


def as_math(body: str) -> str:
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML" display="block"><mrow>{body}</mrow></math>'


def filled_in(
    equation_text: str,
    values: Mapping[str, ShownValue],
    units: Mapping[Span, str],
    results: Sequence[ShownValue],
    decimal_mark: str,
) -> list[str]:
    """The right side with `values` for its names and `units` for bare numbers, then the results: a piece a term."""
    expression, setter = parse_equation(equation_text).expression, _Typesetter(decimal_mark, values, units)
    terms = setter.terms(expression) if isinstance(expression, Sum) else [setter.node(expression)]
    ends = [_value(result) for result in results]
    if isinstance(expression, Name | Number):
        terms, ends = ends[:1], ends[1:]
    equals = '<mo form="infix">=</mo>'
    return [equals + terms[0], *terms[1:], *(equals + end for end in ends)]


def input_names(equations: Iterable[str]) -> list[str]:
    """The names that the equations use and do not define, in order of first use. Unreadable ones are skipped."""
    defined, used = set(PI_NAMES), dict[str, str]()
    for text in equations:
        try:
            name, expression = parse_equation(text)
        except ExpressionError:
            defined.add(name_key(text.partition("=")[0].strip()))
            continue
        for found in names_in(expression):
            used.setdefault(name_key(found), found)
        defined.add(name_key(name))
    return [name for key, name in used.items() if key not in defined]


def symbol_parts(name: str) -> tuple[str, str]:
    """A name's letters and its index, which may be empty: alpha_s is α with s, and t1 is t with 1."""
    found = re.fullmatch(r"([^_]+)_(.+)|(\D+?)([0-9₀-₉]+)", name)
    stem, index = (found[1] or found[3], found[2] or found[4]) if found else (name, "")
    return _GREEK.get(stem, stem), _GREEK.get(index, index).translate(_SUBSCRIPTS).replace("_", ",")


def _symbol(name: str) -> str:
    letters, index = symbol_parts(name)
    # A browser sets a longer identifier upright, so each letter gets an element of its own.
    base = "<mrow>" + "".join(f"<mi>{escape(letter)}</mi>" for letter in letters) + "</mrow>"
    if not index:
        return base
    below = f"<mn>{escape(index)}</mn>" if index.isdigit() else _upright(index)
    return f"<msub>{base}{below}</msub>"


def _upright(text: str) -> str:
    return f'<mi mathvariant="normal">{escape(text)}</mi>'


def _fenced(body: str, left: str = "(", right: str = ")") -> str:
    return f"<mrow><mo>{left}</mo>{body}<mo>{right}</mo></mrow>"


def _unit(text: str) -> str:
    if not text:
        return ""
    shown = text if "." in text else text.replace("^2", "²").replace("^3", "³")
    return ("" if text in "°′″" else '<mspace width="0.2em"/>') + _upright(shown)


def _value(value: ShownValue) -> str:
    return f"<mrow><mn>{escape(value.number)}</mn>{_unit(value.unit)}</mrow>"


@dataclass(frozen=True)
class _Typesetter:
    mark: str
    values: Mapping[str, ShownValue] = field(default_factory=dict)  # in place of names
    units: Mapping[Span, str] = field(default_factory=dict)  # that bare numbers take

    def value(self, node: Node) -> ShownValue | None:
        return self.values.get(name_key(node.text)) if isinstance(node, Name) else None

    def operand(self, node: Node) -> str:
        is_negative = (value := self.value(node)) and value.number.startswith("−")
        return _fenced(self.node(node)) if isinstance(node, Sum) or is_negative else self.node(node)

    def number(self, node: Number) -> str:
        mantissa, _, exponent = node.text.lower().replace("-", "−").replace(".", self.mark).partition("e")
        body = f"<mn>{mantissa}</mn>"
        if exponent:
            power = f"<msup><mn>10</mn><mn>{exponent.lstrip('+')}</mn></msup>"
            body = power if mantissa == "1" else f"{body}<mo>×</mo>{power}"
        return f"<mrow>{body}{_unit(str(node.unit or self.units.get(node.span, '')))}</mrow>"

    def product(self, node: Product) -> str:
        above, below = ([factor for op, factor in node.factors if op == wanted] for wanted in "*/")
        times = "<mo>×</mo>" if self.values else "<mo>·</mo>"  # a dot between values would run into their units
        if not below:
            return f"<mrow>{times.join(map(self.operand, above))}</mrow>"
        rows = (self.node(row[0]) if len(row) == 1 else times.join(map(self.operand, row)) for row in (above, below))
        return "<mfrac>" + "".join(f"<mrow>{row}</mrow>" for row in rows) + "</mfrac>"

    def terms(self, node: Sum) -> list[str]:
        (sign, first), *others = node.terms
        rest = (f'<mo form="infix">{sign.replace("-", "−")}</mo>{self.operand(term)}' for sign, term in others)
        return ["<mo>−</mo>" * (sign == "-") + self.operand(first), *rest]

    def node(self, node: Node) -> str:
        match node:
            case Number():
                return self.number(node)
            case Name(text):
                value = self.value(node)
                return _value(value) if value else _upright("π") if text in PI_NAMES else _symbol(text)
            case Product():
                return self.product(node)
            case Power(base, exponent):
                plain = (isinstance(base, Name) and not self.value(base)) or (
                    isinstance(base, Number) and not base.unit and "e" not in base.text.lower()
                )
                return f"<msup>{self.node(base) if plain else _fenced(self.node(base))}{self.node(exponent)}</msup>"
            case Call("sqrt", (argument,)):
                return f"<msqrt>{self.node(argument)}</msqrt>"
            case Call("abs", (argument,)):
                return _fenced(self.node(argument), "|", "|")
            case Call(function, arguments):
                comma = f"<mo>{';' if self.mark == ',' else ','}</mo>"
                return f"<mrow><mi>{function}</mi>{_fenced(comma.join(map(self.node, arguments)))}</mrow>"
        return f"<mrow>{''.join(self.terms(node))}</mrow>"
