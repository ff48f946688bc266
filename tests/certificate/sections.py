"""A certificate of several sections, with one of everything that a procedure can print. The figures are made up."""

from labcalc.procedures.printed import Basis, Cell, DerivedFigure, Heading, PrintedRow, PrintedSection
from reports.certificate.content import CitedProcedure, Lab, Rule, Standard
from tests.support.contents import content, point

ACCREDITED = Lab(
    name="Example Laboratory", address="1 Example Street", country="PL", accreditation="Accredited, EX 001"
)
FIXED = {"k": 2, "basis": Basis(method="gum", fixed=True), "in_scope": True}


def cell(*numbers, unit=""):
    return Cell(numbers=numbers, unit=unit)


def row(number, *results, **fields):
    return PrintedRow(id=f"r{number}", number=number, results=results, **fields)


def checks(last="pass"):
    rows = [
        row(1, label="The jaws are free of burrs", decision="pass"),
        row(2, label="No light shows between the closed jaws", decision=last, cells={"remark": Cell(text="A gap")}),
    ]
    return PrintedSection(name="checks", title="Checks", kind="checks", rows=rows, decision=last)


def gauge():
    """Six series and all that follows from them: too wide for one table."""
    series = [Heading(name=f"M{n}", title="Rising" if n % 2 else "Falling", symbol=f"M{n}") for n in range(1, 7)]
    widths = [Heading(name=x, title=x.capitalize()) for x in ("repeatability", "reproducibility", "hysteresis")]
    rows = []
    for n in range(1, 7):
        p = 50 * (n - 1)
        cells = {f"M{i}": cell(f"{p + 0.001 * (n + i):.3f}", unit="bar") for i in range(1, 7)}
        cells |= {x.name: cell(f"0.00{i}", unit="bar") for i, x in enumerate(widths, 1)}
        cells |= {"p": cell(f"{p}.000", unit="bar"), "mean": cell(f"{p + 0.001 * n + 0.0035:.4f}", unit="bar")}
        cells["span"] = cell(f"0.0{n + 20}", unit="bar")
        figures = {"value": 0.001 * n + 0.0035, "U": 0.0021 * n, "unit": "bar", "nominal": p, "nominal_unit": "bar"}
        result = point(**figures, **FIXED, lower=-0.025, upper=0.025, decision="pass", floored=n == 1)
        rows.append(row(n, result, cells=cells, decision="pass"))
    return PrintedSection(
        name="gauge",
        title="Pressure",
        quantity="Δp",
        description="Error of indication",
        result_is="error",
        tolerance="0.01 % of span",
        columns=[
            Heading(name="p", title="Reference pressure", symbol="p_s", role="reference"),
            *series,
            Heading(name="mean", title="Mean", symbol="M", role="indication"),
            *(x.model_copy(update={"after_result": True}) for x in widths),
            Heading(name="span", title="Error span", after_result=True),
        ],
        result_columns=["U", "k", "interval", "tolerance", "decision"],
        chart=True,
        rows=rows,
        figures=[DerivedFigure(name="f_0", title="Zero deviation", symbol="f_0", cell=cell("0.001", unit="bar"))],
        decision="pass",
    )


def voltage(in_scope=(True, True, False), scatter="pass"):
    """Rows in their own units, a series with an excluded reading, a criterion, and one row adjusted."""
    rows = []
    for number, stage, nominal, unit, readings, error, U, limit in (
        (1, "as_found", "500", "mV", ("500.02", "500.03", "500.01"), 0.02, 0.012, 0.15),
        (2, "as_found", "5", "V", ("5.0021", None, "5.0023"), 0.0022, 0.00013, 0.0015),
        (3, "as_found", "50", "V", ("50.003", "50.004", "50.005"), 0.004, 0.0016, 0.015),
        (2, "as_left", "5", "V", ("5.0001", "5.0002", "5.0003"), 0.0002, 0.00013, 0.0015),
    ):
        decision, criterion = "pass" if error < limit else "fail", scatter if number == 3 else "pass"
        figures = {
            "value": error,
            "U": U,
            "unit": unit,
            "nominal": nominal,
            "nominal_unit": unit,
            "tur": f"{limit / U:.1f}",
        }
        result = point(
            **figures, **FIXED | {"in_scope": in_scope[number - 1]}, lower=-limit, upper=limit, decision=decision
        )
        rows.append(
            row(
                number,
                result,
                stage=stage,
                cells={"applied": cell(nominal, unit=unit), "readings": cell(*readings, unit=unit)},
                criteria={"scatter": criterion},
                decision="fail" if "fail" in (decision, criterion) else "pass",
                exclusions=["5.0921 V (a loose lead)"] * (None in readings),
            )
        )
    return PrintedSection(
        name="dcv",
        title="DC voltage",
        quantity="e",
        description="Error",
        result_is="error",
        columns=[Heading(name="applied", title="Applied", role="nominal"), Heading(name="readings", title="Readings")],
        criteria=[Heading(name="scatter", title="Scatter ≤ 3 digits")],
        result_columns=["U", "k", "tolerance", "tur", "decision"],
        chart=True,
        rows=rows,
        note="The input was shorted for the zero.",
        decision=scatter,
    )


def repeatability(decision="pass"):
    readings = cell(*(f"100.000{n % 4}" for n in range(10)), unit="g")
    return PrintedSection(
        name="repeatability",
        title="Repeatability",
        kind="test",
        columns=[
            Heading(name="load", title="Load", role="nominal"),
            Heading(name="I", title="Indications", symbol="I"),
        ],
        rows=[row(1, cells={"load": cell("100", unit="g"), "I": readings})],
        figures=[
            DerivedFigure(name="s", title="Standard deviation", symbol="s", cell=cell("0.12", unit="mg")),
            DerivedFigure(name="limit", title="s ≤ 0.2 mg", decision=decision),
        ],
        decision=decision,
    )


def in_use():
    figure = DerivedFigure(name="m_min", title="Minimum weight", symbol="m_min", cell=cell("0.0731", unit="g"))
    return PrintedSection(name="use", title="Uncertainty in use", kind="test", annex=True, figures=[figure])


def whole(**changes):
    weights = Standard(name="Weights E2", certificate="EX-1", role="Reference weights", pieces=["100 g", "50 g"])
    fields = {
        "lab": ACCREDITED,
        "procedure": CitedProcedure(number="P-07", title="Example instruments", revision=3),
        "deviations": "Two preloads in place of three.",
        "external_results": "The flatness was measured by Example Optics.",
        "facts": [
            DerivedFigure(name="medium", title="Pressure medium", cell=Cell(text="Nitrogen")),
            DerivedFigure(name="depth", title="Immersion", cell=cell("150", unit="mm")),
        ],
        "standards": [weights],
        "sections": [checks(), gauge(), voltage(), repeatability(), in_use()],
        "rule": Rule(guard_band=1),
        "decision": "pass",
    }
    return content(**fields | changes)
