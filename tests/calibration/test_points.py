"""Each point gets the right budget, and what would give a wrong number is refused or flagged."""

import json
from importlib.resources import files

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from budgets.models import Revision
from reports.calibration.from_budget.budget import AppliedBudget
from reports.calibration.from_budget.proposal import own_nominal, propose_layout
from tests.calibration.budgets import LOGNORMAL, QUICK, UNIFORM, VOLTMETER, changed, messages, printed, row, unrounded_U
from tests.support.calibrations import MICROMETER, POINTS, add_budget, add_standard


def starter(name):
    return json.loads((files("budgets.starters") / f"{name}.json").read_text(encoding="utf-8")) | QUICK


@pytest.mark.parametrize(
    ("name", "feeds", "readings_are", "result_is", "nominal"),
    [
        ("micrometer", {"l": "readings", "l_s": "reference"}, "indication", "error", "20 mm"),
        ("multimeter", {"V": "readings", "V_s": "reference"}, "indication", "error", "10 V"),
        ("thermometer", {"t": "readings", "t_s": "reference"}, "indication", "error", "50 °C"),
        ("gauge-block", {"d": "readings", "l_s": "reference", "L": "nominal"}, "difference", "value", "50 mm"),
        ("weight", {"Δm": "readings", "m_s": "reference"}, "difference", "value", "1 kg"),
        ("resistor", {"ΔR": "readings", "R_s": "reference"}, "difference", "value", "10 kΩ"),
    ],
)
def test_the_layout_is_proposed_from_the_budget(db, name, feeds, readings_are, result_is, nominal):
    budget = AppliedBudget(Revision(document=starter(name)))
    layout = propose_layout(budget)
    assert (layout.feeds, layout.readings_are, layout.result_is) == (feeds, readings_are, result_is)
    assert str(own_nominal(budget, layout, sure=True)) == nominal


def test_the_budget_as_it_stands_gives_the_published_micrometer(run):
    (point,) = printed(run(MICROMETER, None))
    assert (point.value, point.U, point.low, point.high) == ("0.8", "1.2", "-0.4", "2.0")
    assert (point.nominal, point.reference, point.indication) == ("20", "20.0002", "20.0010")


def test_a_measured_value_is_never_its_own_nominal(run):
    direct = QUICK | {"model": ["y = V"], "inputs": [UNIFORM["inputs"][1] | {"name": "V"}]}
    assert "about the nominal value, which is missing" in messages(run(direct, None, tolerance="1 mV").problems)


def test_relative_terms_are_worked_out_afresh(run):
    outcome = run(VOLTMETER, [row(1, 1.0005), row(100, 99.99), row(-50, -50.02)])
    assert unrounded_U(outcome) == pytest.approx([0.1, 10, 5], rel=1e-5)
    assert [(x.value, x.U, x.k) for x in printed(outcome)] == [
        ("0.50", "0.10", "1.96"),
        ("-10", "10", "1.96"),
        ("-20.0", "5.0", "1.96"),
    ]


@pytest.mark.parametrize(
    "point", [row("100 mV", "100,05"), row("0,1", "100.05 mV"), row("100 mV", "0.10005 V"), row("1e-1", 0.10005)]
)
def test_units_and_decimal_commas_in_cells(run, point):
    assert [(x.value, x.U) for x in printed(run(VOLTMETER, [point]))] == [("0.050", "0.010")]


def test_temperatures_convert_as_readings_and_corrections_as_differences(run):
    feeds = {"t": "readings", "t_s": "reference", "δt_b": "column"}
    point = row("122 °F", "122.9", values={"δt_b": "100 mK"})
    (found,) = printed(run(starter("thermometer"), [point], layout={"feeds": feeds}))
    assert (float(found.value), found.unit) == (pytest.approx(0.9 + 0.1 * 1.8), "°F")


@pytest.mark.parametrize(
    ("point", "fault"),
    [
        (row("100", "0.10005"), "found[0]: “Reading” is 0.10005 V at the nominal value 100 V"),
        (row("1 mm", "1"), "nominal: mm cannot be converted to V"),
        (row("", "1"), "nominal: “Nominal value” is missing"),
        ({"nominal": "1"}, "found[0]: “Reading” is missing"),
        ({"nominal": "1", "found": ["1"]}, "found[0]: “Reading” needs at least 2 readings"),
        (row("1", "1", left=["1", "", "x"]), "left[2]: “x” is not a number"),
        (row("1", "1", values={"Vs": "1 A"}), "values.Vs: A cannot be converted to V"),
        (row("1", "1", values={"vs": "1"}), "values.vs: The procedure asks for no"),
        (row("0", "0"), "comes out as 0"),
    ],
)
def test_a_fault_is_named_at_its_cell(run, point, fault):
    outcome = run(VOLTMETER, [row(1, 1), point])
    assert fault in messages(outcome.problems)
    assert all(problem.path.startswith("sections.results.rows[1]") for problem in outcome.problems)


def test_a_percentage_of_zero(run):
    outcome = run(VOLTMETER, [{"nominal": 0, "found": [0.001, 0.002]}])
    assert "Vs has no uncertainty here" in messages(outcome.warnings)
    assert "is 0 here" in messages(run(UNIFORM, [row(0, 0)], tolerance="0.1 %").problems)


def test_nothing_is_left_of_the_budgets_own_readings_or_tolerance(run):
    example = {"kind": "readings", "values": [10, 10, 10, 99], "exclude": [{"index": 3, "reason": "Slip"}], "dof": 50}
    budget = changed(VOLTMETER, "V", value=10, sources=[example]) | {"conformity": [{"upper": 1}]}
    outcome = run(budget, [{"nominal": 1, "found": [1.000, 1.000, 1.004, 1.004]}], tolerance="", annex=1)
    assert (float(printed(outcome)[0].value), printed(outcome)[0].decision) == (2, None)
    assert outcome.annex.result["inputs"][0]["sources"][0]["dof"] == 3


def test_one_reading_takes_the_pooled_scatter(run):
    pooled = {"kind": "readings", "values": [10, 10], "pooled_s": "1 V", "pooled_dof": 10}
    outcome = run(changed(VOLTMETER, "V", sources=[pooled]), [{"nominal": 1, "found": [1]}])
    assert unrounded_U(outcome)[0] == pytest.approx(2228.1, rel=1e-4)  # t(10) for 95 %


def test_limits_that_gave_the_value_move_with_the_point(run):
    budget = changed(UNIFORM, "Vs", value=None, sources=[{"kind": "rectangular", "low": 9.999, "high": "10001 mV"}])
    assert [(x.value, x.U) for x in printed(run(budget, [row(2, 2.001)]))] == [("1.00", "0.95")]


def test_a_sources_figure_may_differ_at_each_point(run):
    points = [row(1, 1, values={"Vs.1.half_width": "20 mV"}), row(2, 2)]
    assert [x.U for x in printed(run(UNIFORM, points, layout={"amounts": ["Vs.1.half_width"]}))] == ["19", "0.95"]


def test_what_stays_at_the_budgets_own_point_is_flagged(run):
    feeds = {"d": "readings", "l_s": "reference"}
    warnings = messages(run(starter("gauge-block"), [row(100, -90)], layout={"feeds": feeds}).warnings)
    assert "L stays at 50 mm" in warnings
    assert "l_s is taken to be exactly the nominal value" in warnings
    literal = VOLTMETER | {"model": ["e = V - Vs - 10[V]*1e-6"]}
    assert "holds the number 10[V]" in messages(run(literal, [row(1, 1)]).warnings)
    assert "two ways" in messages(run(VOLTMETER, [row("12,000", "12,001")]).problems)
    assert not run(VOLTMETER, [row(1, 1)]).warnings


def test_an_outlier_is_flagged_at_its_cell_but_one_step_of_resolution_is_not(run):
    points = [{"nominal": 20, "found": ["20.000", "", "20.000", last, "20.000"]} for last in ("20.001", "20.1")]
    outcome = run(changed(MICROMETER, "lw", value=20), points)
    assert [(x.path, "20.1" in x.message) for x in outcome.warnings] == [
        ("sections.results.rows[1].cells.readings", True)
    ]


def test_each_point_takes_its_own_gauge_block(run, technician):
    budget = add_budget(technician, lw=add_standard(technician)["20 mm"])
    outcome = run(budget, POINTS, annex=3)
    assert [(x.reference, x.value) for x in printed(outcome)] == [
        ("9.9999", "0.5"),
        ("20.0002", "0.8"),
        ("25.0003", "1.7"),
    ]
    assert outcome.annex.result["inputs"][2]["u"] == pytest.approx(0.12e-3 / 2)
    assert "has no value for 15 mm" in messages(run(budget, [row(15, 15.001)]).problems)
    other = run(budget, [row(21, 21.001, values={"lw": "20 mm"})])
    assert "value for 20 mm is used at 21 mm" in messages(other.warnings)
    typed = run(budget, [row(15, 15.001)], layout={"feeds": {"l": "readings", "lw": "nominal"}})
    assert "Check that it holds at this point" in messages(typed.warnings)


def test_a_neighbouring_block_is_never_taken(run, technician):
    blocks = add_standard(technician, {"No. 1": (20.0002, "0.1 µm"), "No. 2": (1.00402, "0.1 µm")})
    budget = add_budget(technician, lw=blocks["No. 1"])
    assert printed(run(budget, [row(1.004, 1.004)]))[0].reference == "1.00402"
    assert "has no value" in messages(run(budget, [row(1.005, 1.005)]).problems)


def test_a_value_of_another_standard_in_another_unit_is_converted_and_recorded(run, technician):
    own = add_standard(technician)["20 mm"]
    other = add_standard(technician, {"Long": (0.1000005, "0.0000004")}, unit="m", number="EX-2")["Long"]
    point = row(100, 100.002, values={"lw": other.as_input()["standard"]["label"]})
    outcome = run(add_budget(technician, lw=own), [point], annex=1)
    assert float(printed(outcome)[0].value) == 1.5
    assert outcome.annex.result["inputs"][2]["u"] == pytest.approx(0.0002)
    assert [used.certificate for used in outcome.standards] == [other.certificate_id]


def test_a_reference_thermometers_correction_is_found_by_its_label(run, technician):
    values = add_standard(technician, {"0 °C": (0.01, "20 mK"), "50 °C": (-0.03, "20 mK")}, unit="°C")
    document = QUICK | {
        "title": "At 50 °C",
        "model": ["e = t - (ts + c)"],
        "inputs": [
            {"name": "t", "unit": "°C", "sources": [{"kind": "readings", "values": [50.1, 50.1]}]},
            {"name": "ts", "unit": "°C", "sources": [{"kind": "readings", "values": [50.02, 50.02]}]},
            {"name": "c"},
        ],
    }
    points = [row(0, 0.2, values={"ts": "0,05; 0,05"}), row(50, 50.3, values={"ts": [50.1, 50.1]})]
    outcome = run(add_budget(technician, document, c=values["50 °C"]), points)
    assert [float(x.value) for x in printed(outcome)] == [0.14, 0.23]
    assert not outcome.warnings


def test_an_asymmetric_interval_is_stated_by_its_ends(run):
    (point,) = printed(run(LOGNORMAL, [{"label": "A", "found": [0]}], tolerance="≤ 1"))
    # exp(∓1.96·0.5) = 0.375 and 2.66; the median is 1, and the mean 1.13 fails.
    assert (point.symmetric, point.low, point.high, point.decision) == (False, "0.4", "2.7", "fail")
    assert point.probability == pytest.approx(0.5, abs=0.005)


def test_only_the_chosen_output_is_judged(run):
    outputs = [{"name": "e", "unit": "mV"}, {"name": "r", "unit": "%"}]
    budget = VOLTMETER | {"model": ["e = V - Vs", "r = e / Vs"], "outputs": outputs}
    e, r = printed(run(budget, [row(2, 2.004)], tolerance="0.1 %"))
    assert (e.upper, e.decision, r.quantity, float(r.value), r.decision) == ("2", "fail", "r", 0.2, None)
    (r,) = printed(run(budget, [row(2, 2.004)], tolerance="0.5 %", layout={"output": "r", "also": []}))
    assert (r.upper, r.decision) == ("0.5", "pass")


def test_no_cell_gives_anything_but_a_result_or_a_located_fault(run, technician):
    budget = add_budget(technician, lw=add_standard(technician)["20 mm"])
    pieces = ["20", "1", "0", "-", ",", ".", "e", "300", " ", "mm", "°C", "%", ";", "to", "≤", "+", "1e99", "dBm", "K"]
    cells = st.lists(st.sampled_from(pieces), max_size=4).map("".join)

    @settings(max_examples=150, suppress_health_check=list(HealthCheck))
    @given(
        st.just("20") | cells,
        st.just("20") | cells,
        st.just("") | cells,
        cells,
        st.sampled_from(["standard", "reference"]),
    )
    def check(nominal, reading, value, tolerance, feed):
        point = {"nominal": nominal, "found": ["20", reading], "values": {"lw": value}, "tolerance": tolerance}
        outcome = run(budget, [point], layout={"feeds": {"l": "readings", "lw": feed}})
        assert bool(outcome.sections) != bool(outcome.problems)
        assert all(problem.path.startswith("sections.results.rows[0]") for problem in outcome.problems)

    check()
