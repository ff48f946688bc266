"""The parser, and exact derivatives."""

import mpmath
import pytest
from pytest import approx

from labcalc.engine.expression.typesetting import input_names, mathml
from tests.engine.budgets import budget, first_order, output, quantity, refusal


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x^2", -9),
        ("2^x^2", 512),
        ("2**-x", 0.125),
        ("12/x/2", 2),
        ("10 - x - 2", 5),
        ("2*-x", -6),
        ("(-x)^2", 9),
        ("x² − 2·x", 3),
        ("log(exp(x)) + log10(1e3)", 6),
        ("atan2(x, -x)/pi", 0.75),
        ("10000000.0001*x - 30000000", 0.0003),
    ],
)
def test_precedence_and_notation(text, value):
    assert first_order(budget(f"y = {text}", x=quantity(3, None, 0.1)))["value"] == value


@pytest.mark.parametrize("name", ["e", "E", "I", "lambda", "δl", "pi", "sin", "__class__", "długość", "t₀", "None"])
def test_any_identifier_is_an_input(name):
    assert first_order(budget(f"y = 2*{name}", **{name: quantity(4, None, 1)}))["sensitivities"] == {name: 2}


@pytest.mark.parametrize(
    "name", ["sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"]
)
def test_derivatives_of_a_function_to_third_order(name):
    y = output(budget(f"y = {name}(x)", x=quantity(0.4, None, 0.05)), "gum_second_order")
    f0, f1, f2, f3 = map(float, mpmath.diffs(getattr(mpmath, name), 0.4, 3))
    assert (y["value"], y["sensitivities"]["x"]) == approx((f0, f1), rel=1e-12)
    assert y["reported"]["u"] ** 2 == approx(f1**2 * 0.05**2 + (f2**2 / 2 + f1 * f3) * 0.05**4, rel=1e-10)


def test_second_order_terms_of_a_tangled_model():
    def f(a, b):
        return a**b / (a + b) * mpmath.atan2(a, b)

    at, u = (1.3, 0.7), (0.1, 0.2)

    def d(*by):
        return float(mpmath.diff(f, at, (by.count(0), by.count(1))))

    variance = sum((d(i) * u[i]) ** 2 for i in (0, 1))
    variance += sum((d(i, j) ** 2 / 2 + d(i) * d(i, j, j)) * (u[i] * u[j]) ** 2 for i in (0, 1) for j in (0, 1))
    document = budget("y = a^b/(a + b)*atan2(a, b)", a=quantity(1.3, None, 0.1), b=quantity(0.7, None, 0.2))
    assert output(document, "gum_second_order")["reported"]["u"] ** 2 == approx(variance, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("y = lenght", "Did you mean length?"),
        ("y = 2 length", "operator is missing"),
        ("y = (length", "closing bracket"),
        ("y = 1,5*length", "decimal mark is a point"),
        ("y = length.real", "has no meaning"),
        ("y = __import__(length)", "not a function"),
        ("y = y + length", "before it is defined"),
        ("length = 1", "already an input"),
        ("y = 1/(length - 1)", "divides by zero, with length = 1"),
        ("y = sqrt(-length)", "square root"),
        ("y = 9^9^9^9", "too large"),
    ],
)
def test_a_faulty_equation_is_refused_with_its_cause(model, words):
    problem = refusal(budget(model, length=quantity(1, None, 0.1)))
    assert problem.path == "model[0]"
    assert words in problem.message


def test_a_corner_that_only_a_constant_reaches():
    y = output(budget("y = x^2 + sqrt(k*x)", x=quantity(3, None, 0.1), k=quantity(0)), "gum_second_order")
    assert y["sensitivities"] == {"x": 6, "k": None}
    assert y["reported"]["u"] ** 2 == approx(0.36 + 2e-4)


def test_typesetting():
    assert "<mfrac>" in mathml("y = alpha_s/2")
    assert "<mi>α</mi>" in mathml("y = alpha_s/2")
    assert "<script>" not in mathml("y = <script>")
    assert input_names(["a = b*pi + c", "y = a + d + b"]) == ["b", "c", "d"]
