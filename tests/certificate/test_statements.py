import pytest
from pydantic import ValidationError

from budgets.presentation.words import METHODS
from labcalc.procedures.printed import Basis, Point
from reports.certificate.conformity import decision_rule, verdicts
from reports.certificate.content import Content, Item, Lab, Party, Replaced, Rule, missing
from reports.certificate.entries import listing
from tests.support.cases import case
from tests.support.contents import content, evaluated, grid, micrometer, point
from tests.support.pdf import flat

RECTANGLE = {
    "format": 1,
    "model": ["y = a + b"],
    "inputs": [
        {"name": "a", "value": 0, "sources": [{"kind": "rectangular", "half_width": 1}]},
        {"name": "b", "value": 0, "sources": [{"kind": "normal", "u": 0.01}]},
    ],
}


def said(*points, **changes):
    return flat(listing(content(points=points, **changes)).uncertainty.general.text)


@pytest.mark.parametrize(
    ("coverage", "expected"),
    [
        ({}, "convolving the distributions"),
        ({"method": "gum"}, "Student’s t-distribution; the effective degrees of freedom are 33 "),
        ({"method": "gum_second_order"}, "second-order terms"),
        ({"k": 2}, "fixed beforehand, not calculated. It gives approximately the stated probability if"),
        ({"k": 1.65, "p": 0.95}, "both set by the laboratory"),
        ({"k": 2, "method": "convolution"}, "convolving the distributions"),
        ({"method": "dominant"}, "two dominant contributions (triangular and Student’s t)"),
        ({"method": "pn"}, "approximating the distribution of the measurand with the convolution of a rectangular"),
        ({"method": "pn_table"}, "tabulated quantiles"),
        ({"method": "pn_trapezoid"}, "normal, trapezoidal or rectangular"),
        ({"method": "pn_sampling"}, "by sampling"),
        ({"method": "monte_carlo"}, "symmetric coverage interval was obtained by the Monte Carlo method"),
        ({"method": "monte_carlo", "interval": "shortest"}, "shortest coverage interval was obtained by the Monte"),
    ],
)
def test_the_sentence_follows_the_method(coverage, expected):
    document = case("paper-micrometer") | {"coverage": coverage, "monte_carlo": {"trials": 20_000, "seed": 1}}
    text = said(evaluated(document)[0])
    assert expected in text
    assert ("20 000" in text) == (coverage.get("method") in ("monte_carlo", "pn_sampling"))
    assert "which the measurand was assumed to have" not in text


def test_a_normal_distribution_is_named_only_where_it_was_used():
    assert "normal distribution" in said(evaluated(RECTANGLE | {"coverage": {"method": "gum"}})[0])
    dominated = said(evaluated(RECTANGLE | {"coverage": {"method": "dominant"}})[0])
    assert "one dominant contribution (rectangular)" in dominated and "normal" not in dominated


def test_points_that_differ_get_notes_of_their_own():
    points = [
        point(basis=Basis(method="gum", dof=4)),
        point(basis=Basis(method="gum", dof=120), raised=True),
        point(basis=Basis(method="monte_carlo", trials=10**6), ends=(0, 3), p=0.99),
    ]
    found = listing(content(points=points)).uncertainty
    assert found.marks == ("a", "a,d", "b,c")
    assert "given with each result" in found.general.text and "Student" not in found.general.text
    for note, expected in zip(
        found.notes, ("are 4 to 120", "1 000 000", "not centred", "raised to the CMC"), strict=True
    ):
        assert expected in flat(note.text)


def test_what_holds_everywhere_needs_no_note():
    found = listing(content(points=[point(raised=True)] * 2)).uncertainty
    assert not found.notes and found.marks == ("", "") and "raised to the CMC" in found.general.text


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (Rule(), "Simple acceptance"),
        (Rule(statement="four_way"), "Simple acceptance"),
        (Rule(guard_band=1), "Binary statement with a guard band w = U"),
        (Rule(guard_band=0.83, statement="four_way"), "Non-binary statement with a guard band w = 0.83 U"),
        (Rule(guard_band=-1.5), "guarded rejection, w = 1.5 U"),
        (Rule(guard_band="rss"), "root-sum-square rule: w = T − √(T² − U²)"),
        (Rule(guard_band="managed", statement="four_way"), "Non-binary statement with a guard band w (ILAC G8)"),
        (Rule(guard_band="managed"), "w = M U, with M = 1.04 − exp(0.38 ln(T/U) − 0.54) but not below 0"),
    ],
)
def test_the_decision_rule_is_named(rule, expected):
    text = flat(decision_rule(grid(2, rule=rule)).text)
    assert expected in text and "%" not in text  # no rule promises a risk


def test_a_least_u_is_not_called_a_cmc_and_interpolated_degrees_of_freedom_are_kept():
    text = said(point(floored=True, basis=Basis(method="gum", dof=4.5678)), decimal_mark=",")
    assert "the least that the procedure allows" in text and "CMC" not in text and "freedom are 4,6 " in text


def test_a_verdict_claims_only_the_points_that_were_judged():
    points = [
        point(stage="as_found", decision="fail"),
        point(stage="as_found", decision="fail"),
        point(stage="as_found", decision="pass"),
        point(stage="as_found"),
        point(stage="as_left", decision="pass"),
    ]
    whole = content(points=points)
    assert verdicts(whole, listing(whole)) == [
        "As found: Pass at 1 of 3 points. Fail at 2 of 3 points.",
        "As left: Pass. The other points were not measured again.",
        "Results with no tolerance were not judged.",
    ]


def test_every_method_has_a_polish_sentence():
    for method in METHODS.keys() - {"limit_error"}:  # which no certificate may report
        basis = Basis(method=method, dominant=("normal",), trials=10**4)
        assert len(said(point(basis=basis), language="pl")) > 200


def test_content_survives_json():
    for whole in (micrometer(), grid(4)):
        assert Content.model_validate_json(whole.model_dump_json()) == whole
    with pytest.raises(ValidationError):
        Point(**point().model_dump() | {"value": "NaN"})


def test_figures_are_rounded_once():
    found = point(value=1.23456, U=0.0995, k=2.005, nominal=0.1 + 0.2, lower=-1 / 3, upper=0.1 * 3)
    assert (found.value, found.U, found.low, found.high) == ("1.23", "0.10", "1.13", "1.33")
    assert (found.k, found.nominal, found.lower, found.upper) == ("2.00", "0.3", "-0.3333333333", "0.3")


@pytest.mark.parametrize(
    ("changes", "code", "expected"),
    [
        ({"lab": Lab(address="x")}, "lab_name", "lab's name"),
        ({"lab": Lab(name="x", address=" \n")}, "lab_address", "lab's address"),
        ({"customer": Party(name="x")}, "customer_contact", "customer"),
        ({"item": Item(name="x")}, "item_number", "serial or asset number"),
        ({"method": "\x00"}, "method", "method"),
        ({"performed_on": None}, "performed_on", "date of the calibration"),
        ({"conditions": []}, "conditions", "ambient"),
        ({"standards": []}, "traceability", "Traceability"),
        ({"points": []}, "results", "no result"),
        ({"points": [point(decision="pass")]}, "rule", "decision rule"),
        ({"replaces": Replaced(number="1", reason="")}, "amendment_reason", "reason"),
    ],
)
def test_missing_content_is_named(changes, code, expected):
    (omission,) = missing(content(**changes))
    assert omission.code == code and expected in omission.sentence


def test_nothing_else_is_required():
    least = content(
        number="",
        customer=None,
        received_on=None,
        item=Item(name="x", asset_number="1"),
        standards=[],
        traceability="x",
    )
    assert missing(least) == []
