import math
import re

import numpy as np
import pytest
from scipy import stats

from labcalc.engine.methods.base import Unavailable
from labcalc.engine.methods.monte_carlo import chart
from labcalc.engine.methods.pn_sampling import pn_sampling
from labcalc.engine.model.tape import BINARY, UNARY
from labcalc.engine.propagation.preparation import prepare
from labcalc.engine.simulation import plan, program
from tests.numerics.budgets import budget, draws, interval, limits, normal, simulate, student


def codes(result):
    return [warning.code for warning in result.warnings]


def test_every_operation_of_the_model_can_be_run():
    assert set(program.FUNCTIONS) == {*UNARY, *BINARY}


def test_the_model_is_worked_out_trial_by_trial():
    model = (
        "p = a; q = b; again = a; fixed = 2 * c; mixed = 3 * a - b + c; square = a * a; "
        "f = sqrt(a) + exp(b) * ln(a) - log10(b) / abs(-a) + sin(a) * cos(b) + tan(a) + a^b + 2^a + square; "
        "g = asin(a) - acos(b) + atan(f) + atan2(a, b) + sinh(a) / cosh(b) - tanh(f)"
    )
    inputs = {"a": (0.5, limits(half_width=0.3)), "b": (0.4, limits("triangular", 0.2)), "c": (7, [])}
    simulation = simulate(budget(model, trials=1000, **inputs))
    offsets = np.array([simulation.offset(output) for output in simulation.prepared.outputs])
    a, b, *found = draws(simulation) + offsets[:, None]
    f = np.sqrt(a) + np.exp(b) * np.log(a) - np.log10(b) / a + np.sin(a) * np.cos(b) + np.tan(a) + a**b + 2**a + a * a
    g = np.arcsin(a) - np.arccos(b) + np.arctan(f) + np.arctan2(a, b) + np.sinh(a) / np.cosh(b) - np.tanh(f)
    assert np.array(found) == pytest.approx(np.array([a, 14 + 0 * a, 3 * a - b + 7, a * a, f, g]), abs=1e-12)
    assert (a.std(), b.std()) == pytest.approx((0.3 / math.sqrt(3), 0.2 / math.sqrt(6)), rel=0.1)


def test_jcgm_101_gauge_block():
    """Clause 9.5, table 11: 838 nm, u = 36 nm, and a shortest 99 % interval of [745, 932] nm."""
    document = budget(
        "y = L + D + d1 + d2 - L * (da * (t + dt) + a * dT) - 50000000",
        p=0.99,
        L=(50000623, student(18, 25)),
        D=(215, student(24, 6)),
        d1=student(5, 4),
        d2=student(8, 7),
        a=(11.5e-6, limits(half_width=2e-6)),
        t=(-0.1, normal(0.2)),
        dt=limits("arcsine", 0.5),
        da=limits("curvilinear_trapezoid", 1e-6) | {"d": 0.1e-6},
        dT=limits("curvilinear_trapezoid", 0.05) | {"d": 0.025},
    )
    result = interval(simulate(document))
    assert (round(result.value), round(result.u)) == (838, 36)
    assert result.extra["shortest"] == pytest.approx({"low": 745, "high": 932}, abs=2)


def test_the_shortest_interval_is_reported_when_asked_for():
    more = {"coverage": {"interval": "shortest"}}
    result = interval(simulate(budget("y = a^2 + b^2", more=more, a=normal(), b=normal())))
    assert (result.low, result.high) == pytest.approx((0, -2 * math.log(0.05)), abs=0.03)
    assert (result.U, result.k) == ((result.high - result.low) / 2, result.U / result.u)
    assert list(result.extra["symmetric"].values()) == pytest.approx(stats.chi2.ppf([0.025, 0.975], 2), rel=0.02)


def test_a_constant_has_no_spread_and_no_chart():
    simulation = simulate(budget("y = exp(x)", trials=1000, x=(1, [])))
    result = interval(simulation)
    assert (result.value, result.u, result.U, result.k, result.low) == (math.e, 0, 0, None, math.e)
    assert chart(simulation, simulation.prepared.outputs[0]) == {"histogram": None, "cdf": None}


@pytest.mark.parametrize("size", [1e-90, 1e90])
def test_very_small_and_very_large_units(size):
    result = interval(simulate(budget("y = x", trials=100_000, x=normal(size))))
    assert (result.u / size, result.k) == pytest.approx((1, 1.96), rel=0.02)


def test_a_tiny_scatter_keeps_its_digits_or_is_refused():
    result = interval(simulate(budget("y = 2 * x", x=(4.29e14, normal(1e-3)))))
    assert (result.u, result.U) == pytest.approx((2e-3, 3.92e-3), rel=0.005)
    with pytest.raises(Unavailable, match="scatter is too small"):
        interval(simulate(budget("y = 1 / x", trials=1000, x=(4.29e14, normal(1e-3)))))


def test_digits_lost_inside_the_model_are_noticed():
    def frequency_ratio(u):
        return interval(simulate(budget("y = (1 + a) / (1 + b) - 1", trials=100_000, a=normal(3 * u), b=normal(4 * u))))

    assert frequency_ratio(1e-13).u == pytest.approx(5e-13, rel=0.01, abs=0)
    for u in (1e-16, 1e-19):  # every trial is a multiple of 1.1e-16, or is 0
        with pytest.raises(Unavailable, match="scatter is too small"):
            frequency_ratio(u)


@pytest.mark.parametrize(("dof", "missing"), [(1, "neither a mean"), (2, "no variance")])
def test_missing_moments(dof, missing):
    simulation = simulate(budget("y = x; other = z", x=(5, student(dof, 2)), z=student(3)))
    result = interval(simulation)
    assert result.u is None
    assert result.k == pytest.approx(stats.t.ppf(0.975, dof), rel=0.02)
    assert result.value == pytest.approx(5, abs=0.03)
    assert codes(result) == ["no_variance"]
    assert missing in result.warnings[0].message
    assert result.warnings[0].path == "inputs[0].sources[0]"
    assert (interval(simulation, 1).u, codes(interval(simulation, 1))) == (pytest.approx(math.sqrt(3), rel=0.1), [])


def test_a_variance_that_a_run_cannot_measure_is_warned_of():
    result = interval(simulate(budget("y = x", x=student(2.05))))
    assert result.u < 0.8 * math.sqrt(2.05 / 0.05)
    assert codes(result) == ["no_variance"]


def test_a_few_huge_trials_leave_the_interval_and_the_chart():
    simulation = simulate(budget("y = exp(x)", x=student(4)))
    result = interval(simulation)
    assert (result.low, result.high) == pytest.approx(np.exp(stats.t.interval(0.95, 4)), rel=0.03)
    assert codes(result) == ["no_variance"]
    assert len(chart(simulation, simulation.prepared.outputs[0])["histogram"]["density"]) > 100


@pytest.mark.parametrize("trials", [1000, 3 * 10**6])
def test_trials_at_the_limits_of_the_arithmetic(trials):
    with pytest.raises(Unavailable, match="scatter is too small"):
        interval(simulate(budget("y = x^4", trials=trials, x=normal(1e-80))))
    huge = interval(simulate(budget("y = sinh(x)", trials=trials, x=limits(half_width=710))))
    assert np.arcsinh([huge.low, huge.high]) == pytest.approx([-0.95 * 710, 0.95 * 710], rel=1 / math.sqrt(trials))


def test_a_divisor_that_reaches_zero_is_warned_of():
    assert codes(interval(simulate(budget("y = 1 / x", x=(1, normal(0.4)))))) == ["no_variance"]
    assert codes(interval(simulate(budget("y = 1 / x", x=(1, normal(0.1)))))) == []


def test_domain_failures_are_counted_by_function_and_spare_the_other_outputs():
    model = "good = a * b; y = 2 * sqrt(a) + exp(asin(b))"
    simulation = simulate(budget(model, a=(0.8, limits()), b=(0.1, limits())))
    with pytest.raises(Unavailable) as refusal:
        interval(simulation, 1)
    pattern = r"in (\d+) of 1000000 trials: (\d+) in sqrt \(equation 2\), (\d+) in asin \(equation 2\)"
    total, roots, arcsines = map(int, re.search(pattern, str(refusal.value)).groups())
    assert total == roots + arcsines == np.isnan(draws(simulation)[1]).sum()
    assert (roots, arcsines) == pytest.approx((100_000, 0.9 * 50_000), rel=0.02)
    assert (interval(simulation).value, interval(simulation).extra["trials"]) == (pytest.approx(0.08, abs=2e-3), 10**6)
    assert chart(simulation, simulation.prepared.outputs[1])["histogram"] is None


@pytest.mark.parametrize(
    ("model", "x", "place"),
    [
        ("y = ln(x)", (4.3, normal()), "ln"),  # a handful of trials, which the pilot run does not meet
        ("y = exp(x)", (1, normal(300)), "exp"),
        ("y = 1 / (x - 1)", limits("two_point"), "a division"),
        ("y = x^0.3", (1, normal()), "a power"),
    ],
)
def test_no_failure_is_dropped(model, x, place):
    with pytest.raises(Unavailable, match=rf"\d+ in {place} \(equation 1\)"):
        interval(simulate(budget(model, x=x)))


def test_a_failing_run_does_not_go_on_for_a_billion_trials():
    assert simulate(budget("y = sqrt(x)", trials="adaptive", x=(1, normal()))).trials < 2e6


def test_limits_that_touch_the_edge_of_the_domain_are_no_failure():
    assert interval(simulate(budget("y = ln(x)", x=(1, limits())))).value == pytest.approx(math.log(2) - 1, abs=0.005)


def test_too_few_trials_for_the_probability():
    with pytest.raises(Unavailable, match=r"100 trials are too few .* at least 100000\."):
        interval(simulate(budget("y = x", trials=100, p=0.999, x=normal())))


def test_an_interval_that_rests_on_a_handful_of_trials_is_warned_of():
    result = interval(simulate(budget("y = x", trials=10_000, p=0.999, x=normal())))
    assert codes(result) == ["not_converged"]
    assert "Use at least 100000 trials" in result.warnings[0].message


@pytest.mark.parametrize(("source", "U"), [(normal(1.2), 1.959964 * 1.2), (limits(half_width=2), 1.9)])
def test_an_adaptive_run_reaches_its_tolerance(source, U):
    result = interval(simulate(budget("y = x", trials="adaptive", x=source)))
    assert (result.extra["converged"], codes(result)) == (True, [])
    assert (result.low, result.high) == pytest.approx((-U, U), abs=0.05 / 5)


def test_an_adaptive_run_is_as_long_as_theory_says():
    """δ = 0.005, and an end's standard error is 2.67u/√M, so 2 × 2.67 × 0.3/√M = δ/5 at M = 2.6e6."""
    assert 1.5e6 < simulate(budget("y = x", trials="adaptive", x=normal(0.3))).trials < 5e6


def test_an_adaptive_run_leaves_out_the_moments_that_do_not_exist():
    result = interval(simulate(budget("y = x", trials="adaptive", digits=1, x=student(1, 1.2))))
    assert result.extra["converged"]
    assert (result.low, result.high) == pytest.approx(stats.cauchy.interval(0.95, scale=1.2), abs=0.2)


def test_an_adaptive_run_warns_at_its_cap(monkeypatch):
    monkeypatch.setattr(plan, "ADAPTIVE_CAP", 10**6)
    result = interval(simulate(budget("y = x", trials="adaptive", x=normal(0.9))))
    assert (result.extra["trials"], result.extra["converged"], codes(result)) == (10**6, False, ["not_converged"])


def test_adaptive_batches_hold_a_hundred_trials_outside_the_interval():
    assert plan.Plan.make("adaptive", 0.9999, 1, 1e-8).batch >= 10**6
    with pytest.raises(Unavailable, match="State a number of trials"):
        interval(simulate(budget("y = x", trials="adaptive", p=0.999999, x=normal())))


def test_single_set_sampling_follows_its_own_formula():
    prepared = prepare(budget("y = a + b", trials="adaptive", a=(3, limits(half_width=3)), b=student(4, 0.5)))
    result = pn_sampling(prepared, prepared.outputs[0])
    sigma = 0.5 * stats.t.ppf(0.975, 4) / stats.norm.ppf(0.975)
    beyond = stats.norm.sf(result.U - np.linspace(-3, 3, 10_001), scale=sigma).mean()
    assert beyond == pytest.approx(0.025, abs=4e-4)
    assert (result.value, result.k) == (3, pytest.approx(result.U / math.hypot(math.sqrt(3), 0.5)))
