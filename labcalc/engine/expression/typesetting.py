"""Equations as MathML, with italic symbols and upright units (ISO 80000-2)."""

import re
import unicodedata
from collections.abc import Iterable
from html import escape

from labcalc.engine.expression.parser import (
    PI_NAMES,
    Call,
    ExpressionError,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    name_key,
    names_in,
    parse_equation,
)

_LETTERS = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_GREEK = {
    spelled: unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
    for name in _LETTERS.split()
    for spelled, case in ((name, "SMALL"), (name.capitalize(), "CAPITAL"))
}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def mathml(equation_text: str) -> str:
    """One equation, safe to put in a page. Text that is not an equation is shown as it is."""
    try:
        name, expression = parse_equation(equation_text)
        body = f"{_symbol(name)}<mo>=</mo>{_node(expression)}"
    except ExpressionError:
        body = f"<mtext>{escape(''.join(c if c.isprintable() else ' ' for c in equation_text))}</mtext>"
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML" display="block"><mrow>{body}</mrow></math>'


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


def _operand(node: Node) -> str:
    return _fenced(_node(node)) if isinstance(node, Sum) else _node(node)


def _number(node: Number) -> str:
    mantissa, _, exponent = node.text.lower().replace("-", "−").partition("e")
    body = f"<mn>{mantissa}</mn>"
    if exponent:
        power = f"<msup><mn>10</mn><mn>{exponent.lstrip('+')}</mn></msup>"
        body = power if mantissa == "1" else f"{body}<mo>×</mo>{power}"
    if node.unit is not None and str(node.unit):
        unit = str(node.unit).replace("^2", "²").replace("^3", "³") if "." not in str(node.unit) else str(node.unit)
        body += f'<mspace width="0.2em"/>{_upright(unit)}'
    return f"<mrow>{body}</mrow>"


def _product(node: Product) -> str:
    above, below = ([factor for op, factor in node.factors if op == wanted] for wanted in "*/")
    if not below:
        return "<mrow>" + "<mo>·</mo>".join(map(_operand, above)) + "</mrow>"
    rows = (_node(row[0]) if len(row) == 1 else "<mo>·</mo>".join(map(_operand, row)) for row in (above, below))
    return "<mfrac>" + "".join(f"<mrow>{row}</mrow>" for row in rows) + "</mfrac>"


def _node(node: Node) -> str:
    match node:
        case Number():
            return _number(node)
        case Name(text):
            return _upright("π") if text in PI_NAMES else _symbol(text)
        case Product():
            return _product(node)
        case Power(base, exponent):
            plain = isinstance(base, Name) or (
                isinstance(base, Number) and not base.unit and "e" not in base.text.lower()
            )
            return f"<msup>{_node(base) if plain else _fenced(_node(base))}{_node(exponent)}</msup>"
        case Call("sqrt", (argument,)):
            return f"<msqrt>{_node(argument)}</msqrt>"
        case Call("abs", (argument,)):
            return _fenced(_node(argument), "|", "|")
        case Call(function, arguments):
            return f"<mrow><mi>{function}</mi>{_fenced('<mo>,</mo>'.join(map(_node, arguments)))}</mrow>"
    body = "".join(f"<mo>{sign.replace('-', '−')}</mo>{_operand(term)}" for sign, term in node.terms)
    return f"<mrow>{body.removeprefix('<mo>+</mo>')}</mrow>"
