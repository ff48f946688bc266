import math
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from labcalc.engine.curves import CertifiedValue, CurveError, Drift
from tests.numerics.test_curves import CASES


def day(days):
    return date(2000, 1, 1) + timedelta(days)


def drift(values, u=1.0, **more):
    """A certificate every 400 days."""
    return Drift([CertifiedValue(day(400 * i), value, u) for i, value in enumerate(values)], **more)


def test_the_drifting_resistor_of_gum_6():
    points = CASES["gum6-drifting-resistor"]["budget"]["curves"][0]
    certificates = [CertifiedValue(day(x), y, 0.025) for x, y in zip(points["x"], points["y"], strict=True)]
    found = Drift(certificates, u_common=0).predict(day(9242))
    assert (found.value, found.u, found.k) == pytest.approx((18.6917, 0.0123, 2), abs=6e-5)


def test_a_common_error_does_not_average_down():
    values, leverage = np.arange(20) * 0.5, 1 / 20 + 10.5**2 / 665
    assert drift(values).predict(day(8000))[:2] == pytest.approx((10, 1))
    assert drift(values, u_common=0).predict(day(8000)).u == pytest.approx(math.sqrt(leverage))
    assert drift(values, u_common=0.8).predict(day(8000)).u == pytest.approx(math.sqrt(0.64 + 0.36 * leverage))


def test_two_certificates_give_the_textbook_extrapolation():
    line = drift([10, 12])
    assert line.predict(day(800))[:5] == pytest.approx((14, math.sqrt(5), math.inf, 2, 2 * math.sqrt(5)))
    assert (line.per_year, line.u_per_year) == pytest.approx((2 * 365.25 / 400, math.sqrt(2) * 365.25 / 400))


def test_scatter_far_beyond_the_certificates_gives_the_prediction_interval():
    values = [0, 3, 2, 7, 6, 11]
    line = stats.linregress(range(6), values)
    s = line.stderr * math.sqrt(17.5)
    found = drift(values, 1e-6).predict(day(2400), p=0.95)
    assert found.value == pytest.approx(line.intercept + 6 * line.slope)
    assert pytest.approx(stats.t.ppf(0.975, 4) * s * math.sqrt(1 + 1 / 6 + 3.5**2 / 17.5)) == found.U


@pytest.mark.parametrize(("common", "instability"), [(0, 0), (0.7, 0), (0.99, 0.5), (0.5, 2)])
def test_the_prediction_covers_a_simulated_standard(common, instability):
    random, u, hits = np.random.default_rng(4), np.array([1.5, 1, 1.2, 1, 1]), 0
    for _ in range(300):
        true = np.arange(6) * 0.7 + random.normal(0, instability, 6)
        values = true[:5] + random.normal(0, common) + random.normal(0, np.sqrt(u * u - common**2))
        found = Drift(map(CertifiedValue, map(day, range(0, 2000, 400)), values, u)).predict(day(2000))
        hits += abs(found.value - true[5]) <= found.U
    assert stats.binomtest(hits, 300, 0.9545, alternative="less").pvalue > 0.01


def test_the_day_on_which_it_leaves_a_limit():
    line = drift([0, -1, -2], 0.1, u_common=0.1)
    assert line.leaves(-5.001, 5) == day(2001)
    assert line.leaves(-5.001, 5, with_U=True) == day(1921)
    assert line.leaves(None, 5) is None
    assert line.leaves(-1, 1) == day(800)


def test_refusals():
    with pytest.raises(CurveError, match="at least two dates"):
        Drift([CertifiedValue(day(0), 1, 1), CertifiedValue(day(0), 2, 1)])
    with pytest.raises(CurveError, match="2000-01-01 has no uncertainty"):
        drift([1, 2], 0)
    with pytest.raises(CurveError, match="smallest of their own"):
        drift([1, 2], u_common=2)
