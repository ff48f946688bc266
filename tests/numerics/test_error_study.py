"""The figures of the error study that docs/methods.md quotes."""

import math

import pytest

from docs.error_study import bounded_curves, bounded_table, student_error, student_table


@pytest.fixture(scope="module")
def curves():
    return bounded_curves(12)


def test_pn_is_within_one_and_a_half_per_cent_for_two_rectangles_and_one_for_more(curves):
    for family, (_, errors) in curves.items():
        assert abs(errors["pn"]).max() < (1.5 if family == "2 rectangles" else 1), family
    assert abs(curves["2 rectangles"][1]["pn"]).max() > 1.2


def test_each_variant_is_exact_for_the_shape_that_it_assumes(curves):
    assert abs(curves["1 rectangle, 1 normal"][1]["pn"]).max() < 1e-6
    ratios, errors = curves["2 rectangles"]
    assert abs(errors["pn_trapezoid"][(ratios > 1) & (ratios < 10)]).max() < 1e-6


def test_two_equal_student_terms():
    assert student_error(1, 1) == pytest.approx(100 * (1 / math.sqrt(2) - 1))  # Cauchy scales add, not their squares
    assert round(student_error(2, 2)) == -7
    assert student_error(1e9, 1e9) == pytest.approx(0, abs=1e-5)


def test_the_tables_are_markdown(curves):
    assert bounded_table(curves).splitlines()[6].startswith("| 1 rectangle, 1 normal | −0.")
    assert student_table((1,)).splitlines()[1:] == ["|---|---|", "| ν₁ = 1 | −29.3 |"]
