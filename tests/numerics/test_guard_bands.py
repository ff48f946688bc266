import math

import pytest
from scipy import stats

from labcalc.engine.conformity.decision import DecisionRule, assess


def judged(rule, U, value=0.0, lower=-1.0, upper=1.0, statement="binary"):
    cdf = stats.norm(value, U / 2 or 1).cdf
    return assess(value, value - U, value + U, lower, upper, DecisionRule(rule, statement), cdf)


@pytest.mark.parametrize("U", [0, 1e-9, 0.25, 0.5, 0.999, 1])
def test_rss_accepts_within_the_root_of_the_difference_of_squares(U):
    found = judged("rss", U, 10, 9, 11)
    limit = math.sqrt(1 - U * U)
    assert (found.acceptance_lower, found.acceptance_upper) == pytest.approx((10 - limit, 10 + limit), abs=1e-12)


@pytest.mark.parametrize("tur", [1, 1.5, 2, 3, 4, 4.5])
def test_managed_follows_dobberts_formula(tur):
    M = 1.04 - math.exp(0.38 * math.log(tur) - 0.54)
    assert judged("managed", 1 / tur).acceptance_upper == pytest.approx(1 - M / tur, abs=1e-14)


@pytest.mark.parametrize("U", [0, 0.01, 1 / 4.7])
def test_managed_never_widens_the_tolerance(U):
    found = judged("managed", U)
    assert (found.acceptance_lower, found.acceptance_upper) == (-1, 1)


@pytest.mark.parametrize(("rule", "U"), [("rss", 1.01), ("managed", 2)])
def test_too_large_a_U_leaves_nothing_to_accept(rule, U):
    assert judged(rule, U).decision == "fail"


@pytest.mark.parametrize(
    ("value", "decision"), [(0.8, "pass"), (0.81, "conditional_pass"), (1.2, "conditional_fail"), (1.21, "fail")]
)
def test_four_outcomes_use_the_rules_own_guard_band(value, decision):
    assert judged("rss", 0.6, value, statement="four_way").decision == decision


@pytest.mark.parametrize("rule", ["rss", "managed"])
def test_a_named_rule_needs_both_limits(rule):
    with pytest.raises(ValueError, match="both tolerance limits"):
        judged(rule, 0.1, lower=None)
