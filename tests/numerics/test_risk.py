import numpy as np
import pytest
from scipy import integrate, stats

from labcalc.engine.conformity.decision import DecisionRule
from labcalc.engine.conformity.risk import Process, global_risk, risk_by_guard_band


def by_quadrature(items, error, tolerance, acceptance):
    """Over the error, where the engine integrates over the items."""
    (lower, upper), (first, last) = tolerance, acceptance

    def good_and_accepted(d):
        return max(items.cdf(min(upper, last + d)) - items.cdf(max(lower, first + d)), 0)

    def mean(f):
        kinks = error.cdf([upper - last, lower - first, upper - first, lower - last])
        cuts = np.unique([0, 1, *kinks[np.isfinite(kinks)]])
        found = integrate.tanhsinh(np.vectorize(lambda q: float(f(error.ppf(q)))), cuts[:-1], cuts[1:], maxlevel=4)
        return found.integral.sum()

    both, accepted = mean(good_and_accepted), mean(lambda d: items.cdf(last + d) - items.cdf(first + d))
    return accepted - both, items.cdf(upper) - items.cdf(lower) - both, 1 - both / accepted


def test_the_resistors_of_jcgm_106():
    found = global_risk(Process.of(1500, 0.12), (1499.8, 1500.2), (1499.82, 1500.18), stats.norm(0, 0.04).cdf, 0.08)
    assert found == pytest.approx((0.00987829152, 0.0690265105, 0.0116865368), abs=1e-9)


def test_the_ball_bearings_of_jcgm_106():
    """9.5.4 reads from its plots that r = 0.65 gives a consumer's risk of 0.1 % and a producer's of about 7.5 %."""
    (found,) = risk_by_guard_band(Process.of(1, 0.5, "gamma"), (None, 2), [0.65], (0.5, 0.5), stats.norm(0, 0.25).cdf)
    assert found[:2] == pytest.approx((0.001, 0.075), rel=0.03)


@pytest.mark.parametrize(
    ("process", "items", "error", "tolerance", "acceptance"),
    [
        (Process.of(0.3, 0.5), stats.norm(0.3, 0.5), stats.uniform(-0.37, 0.74), (-1, 1), (-0.9, 0.8)),
        (Process.of(0, 1), stats.norm(0, 1), stats.norm(0, 1e-4), (-1, 1), (-1, 1)),
        (Process.of(0.9, 0.05), stats.norm(0.9, 0.05), stats.t(3, 0, 0.2), (-1, 1), (-1.1, 1.1)),
        (Process.of(1, 2, "gamma"), stats.gamma(0.25, 0, 4), stats.norm(0, 0.25), (-np.inf, 2), (-np.inf, 1.8)),
        (Process.of(0, 1), stats.norm(0, 1), stats.gamma(4, -0.4, 0.1), (-1, np.inf), (-0.7, np.inf)),
    ],
)
def test_against_quadrature(process, items, error, tolerance, acceptance):
    limits = [[end if np.isfinite(end) else None for end in pair] for pair in (tolerance, acceptance)]
    found = global_risk(process, *limits, error.cdf, np.ptp(error.interval(0.95)) / 2)
    assert found == pytest.approx(by_quadrature(items, error, tolerance, acceptance), rel=1e-4)


def test_no_uncertainty_and_nothing_accepted():
    process, normal = Process.centred(0.9, -1, 1), stats.norm(0, 1).cdf
    assert global_risk(process, (-1, 1), (-1, 1), lambda d: (d >= 0) * 1.0, 0) == (0, 0, 0)
    assert global_risk(process, (-1, 1), (1, -1), normal, 2) == (0, pytest.approx(0.9), None)


def test_managed_keeps_below_two_percent_and_rss_does_not():
    def worst(rule, k):
        risks = []
        for tur in (1.5, 2, 3, 4, 4.6):
            limit, cdf = 1 - DecisionRule(rule).factor(tur) / tur, stats.norm(0, 1 / k / tur).cdf
            for share in (0.55, 0.6, 0.65, 0.7):
                risks.append(global_risk(Process.centred(share, -1, 1), (-1, 1), (-limit, limit), cdf, 1 / tur)[0])
        return max(risks)

    assert 0.019 < worst("managed", 2) < 0.02
    assert worst("rss", 1.96) == pytest.approx(0.0207, abs=1e-4)
