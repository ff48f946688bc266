import math

import pytest

from labcalc import BudgetError, evaluate
from labcalc.formats import FileError, Options, load_budget, read_budget

ROOT3 = math.sqrt(3)


def output(imported, method="gum"):
    return next(iter(evaluate(imported.document, [method]).to_dict()["outputs"].values()))


def test_polish_excel_sample(samples):
    imported = load_budget(samples / "budget-polish-excel.csv")
    e = output(imported, "convolution")
    assert imported.document["model"] == ["e = l + dl - lw - dlt"]
    assert imported.document["title"] == "Budżet niepewności wzorcowania mikrometru"
    assert (e["unit"], e["value"]) == ("µm", pytest.approx(0.8))
    assert e["u"] == pytest.approx(math.hypot(0.32, 0.41, 0.05, 0.14))
    assert e["reported"]["U"] == pytest.approx(1.2058, abs=5e-5)
    assert len(imported.notes) == 1 and "Windows-1250" in imported.notes[0]


def test_divisors_sample(samples):
    imported = load_budget(samples / "budget-divisors.csv")
    y = output(imported)
    assert (y["unit"], y["u"]) == ("mV", pytest.approx(math.hypot(1, 50 / ROOT3, 11 / ROOT3, 8)))
    assert y["dof"] == pytest.approx(9 * (y["u"] / 8) ** 4)
    assert imported.notes == []


def test_a_gain_that_equals_the_conversion_stands_if_the_contribution_confirms_it():
    assert output(read_budget(HEAD + "b;0 V;4 V;normal;1;1000;4000000 mV"))["u"] == pytest.approx(math.hypot(3, 4e6))


# Each table is written with | between its cells: (table, value, u, unit).
TABLES = {
    "EA-4/02 with headings on three rows and a constant": (
        """Calibration of a 10 kg weight
        quantity|estimate|standard|probability|sensitivity|uncertainty
        ||uncertainty|distribution|coefficient|contribution
        Xi|xi|u(xi)||ci|ui(y)
        mS|10 000,005 g|22,5 mg|normal|1,0|22,5 mg
        δmD|0,000 g|8,95 mg|rectangular|1,0|8,95 mg
        δm|0,020 g|14,4 mg|normal|1,0|14,4 mg
        m0|0 g|-|-|-|-
        δB|0,000 g|5,77 mg|rectangular|1,0|5,77 mg
        mX|10 000,025 g||||28,8 mg""",
        10_000_025, math.hypot(22.5, 8.95, 14.4, 5.77), "mg",
    ),
    "coefficients with units": (
        """Quantity|Estimate|Standard uncertainty|Distribution|Sensitivity coefficient|Contribution
        lS|50,000 020 mm|15 nm|normal|1,0|15,0 nm
        δt|0 °C|0,0289 °C|rectangular|-575 nm°C-1|-16,6 nm
        lX|50,000 020 mm||||22,4 nm""",
        50_000_020, math.hypot(15, 0.0289 * 575), "nm",
    ),
    "M3003 with totals": (
        """Symbol|Source of uncertainty|Value ±|Probability distribution|Divisor|ci|ui(Wx) ± mg|vi or veff
        Ws|Calibration of standard weight|30 mg|Normal|2|1|15.0|∞
        Ds|Uncorrected drift|± 30 mg|Rectangular|√3|1|17.32|∞
        δId|Digital rounding|10 mg|Triangular|√6|1|4.08|∞
        Wr|Repeatability|5.0 mg|Normal|1|1|5.0|9
        u(Wx)|Combined standard uncertainty||Normal|||23.8|>500
        U|Expanded uncertainty||Normal (k = 2)|||47.6|>500""",
        0, math.hypot(15, 30 / ROOT3, 10 / math.sqrt(6), 5), "mg",
    ),
    "bare coefficients between different units": (
        """Source|Value|Unit|Distribution|Divisor|Sensitivity|Standard uncertainty (µm)
        Certificate|0.1|µm|N|2|1|0.05
        Temperature|1|°C|R|1.73|0.23|0.133
        Combined uncertainty||||||0.142""",
        0, math.hypot(0.05, 0.23 / ROOT3), "µm",
    ),
    "a coefficient that converts the unit": (
        """Symbol|Limit|Unit|Distribution|c|Contribution [µm]
        a|0.003|mm|rectangular|1000|1.73
        b|2|µm|U-shaped|1|1.41""",
        0, math.hypot(ROOT3, math.sqrt(2)), "µm",
    ),
    "relative terms of an estimate": (
        """Symbol|Estimate|Half-width|Distribution|Sensitivity
        V|10 V|0.05 %|rectangular|1
        dV|0 V|2 mV|normal, k=2|-1""",
        10, math.hypot(0.005 / ROOT3, 0.001), "V",
    ),
    "a budget in relative terms": (
        """Symbol|Estimate|u(xi)|Distribution|ci|ui(y) [ppm]
        V|10 V|3 ppm|normal|2|6
        R|100 Ω|0.0008 %|normal|-1|8""",
        0, 10, "ppm",
    ),
    "Polish with columns of units, sections and a sum": (
        """Lp.|Źródło|Oznaczenie|Estymata|Jedn.|Granice|Jedn.|Typ|Rozkład|Dzielnik|Wsp. wrażliwości|ν|Udział [%]
        |Wzorzec|||||||||||
        1|Świadectwo wzorcowania|tw|50,012|°C|20|mK|B|normalny|2|-1|∞|43
        2|Rozdzielczość|δt|0|°C|0,01|°C|B|jednostajny|2√3|1|∞|4
        3|Rozrzut wskazań|t|50,08|°C|0,011|°C|A|t-Studenta|1|1|5|53
        |Złożona niepewność standardowa||||0,015|°C||||||""",
        0.068, math.hypot(0.01, 0.01 / math.sqrt(12), 0.011), "°C",
    ),
    "the total in the column of uncertainties": (
        """Quantity|Value|Standard Uncertainty|Degrees of Freedom|Distribution|Sensitivity Coefficient|Index
        a|1.5 V|3 mV|9|normal|1.0|36 %
        b|0.5 V|4 mV|infinity|rectangular|1.0|64 %
        V|2.0 V|5 mV|69|||""",
        2000, 5, "mV",
    ),
    "several sources of one input": (
        """Symbol|Source|Estimate [g]|Standard uncertainty [mg]|Distribution|ci
        m|Repeatability|5.5|3|normal|1
        m|Resolution|5.5|4|rectangular|1
        |Eccentricity||12|rectangular|""",
        5500, 13, "mg",
    ),
    "symbols and words that look like totals": (
        """Symbol|Source|Standard uncertainty|Distribution|ci
        U|Expanded uncertainty of the reference|3|normal|1
        k|Total harmonic distortion|4|normal|1
        uc|Common mode|12|normal|1""",
        0, 13, "",
    ),
    "only names and contributions": (
        """Component|Contribution (Pa)
        Reference|3
        Zero|4
        Total|5""",
        0, 5, "Pa",
    ),
    "only the result has a unit": (
        """Source of uncertainty|Value|Distribution|Divisor|ci|ui (µV)
        Calibrator|6|Normal|2|1|3
        Temperature|2|Two-point|1|2|4""",
        0, 5, "µV",
    ),
    "a row of units, and a mean of three readings": (
        """Name|Uncertainty|Distribution|Divisor|DoF
        |N|||
        Scatter|3|normal|√3|2
        Drift|6|trapezoidal (β = 0.5)||""",
        0, math.hypot(ROOT3, 6 * math.sqrt(1.25 / 6)), "N",
    ),
    "expanded uncertainties and half-widths in columns of their own": (
        """Input|U (expanded)|k|Half-width|Distribution
        a|6 mK|2||Gaussian
        b|||3 mK|uniform""",
        0, math.hypot(3, ROOT3), "mK",
    ),
    "the coverage factor in a heading": (
        """Source|Expanded uncertainty (k = 2) [Pa]
        Reference|6
        Barometer|8""",
        0, 5, "Pa",
    ),
    "a capital U": (
        """Symbol|U(x)|k
        a|6|2
        b|12|3""",
        0, 5, "",
    ),
    "an estimated value that is the amount to divide": (
        """Component Description|Symbol|Estimated Value (mg)|Type (A/B)|Distribution|Divisor|d.f.|Std Unc (mg)
        Process|sp|0.012|A|Normal|1|45|0.012
        Standard|us|0.03|B|Normal, 2s|2|100|0.015
        Combined uncertainty uc|||||||0.0192""",
        0, math.hypot(0.012, 0.015), "mg",
    ),
    "a value that is the estimate, although there is a divisor": (
        """Symbol|Value|Standard uncertainty|Distribution|Divisor
        a|10.0 V|0.3 V|normal|1
        b|1.0 V|0.4 V|normal|1""",
        11, 0.5, "V",
    ),
    "totals labelled under the divisors": (
        """Uncertainty Source|Sensitivity Coefficient|Value|Unit|Distribution|Divisor|Std Uncertainty|Degrees of Freedom
        Resolution|1|1.0E-05|V|Resolution|3.464|2.9E-06|1E+200
        Reference|1|4.0E-05|V|Expanded (95.45%)|2|2.0E-05|1E+200
        |||||Root sum square|2.02E-05|
        |||||Expansion Coefficient (k)|2|
        |||||Expanded (k=2)|4.04E-05|""",
        0, math.hypot(1e-5 / math.sqrt(12), 2e-5), "V",
    ),
    "full widths": (
        """No.|Influence quantity|Width of distribution 2a|Unit|Distribution|Divisor|Sensitivity coefficient
        1|Standard|0.02|bar|normal|2|-1
        2|Resolution|0.1|bar|rectangular|√3|1""",
        0, math.hypot(0.01, 0.05 / ROOT3), "bar",
    ),
    "relative uncertainties as bare fractions": (
        """Source|Estimate|Relative standard uncertainty|Sensitivity
        Source|100 V|0.0005|1
        Divider|10 V|0.001|1""",
        110, math.hypot(0.05, 0.01), "V",
    ),
    "absolute beside relative uncertainties": (
        """Symbol|Estimate|Standard uncertainty u(x)|Relative standard uncertainty u(x)/x
        a|100 g|3 g|0.03
        b|10 g|4 g|0.4""",
        110, 5, "g",
    ),
    "a column of confidence levels": (
        """Source|Error limits|Confidence level|Distribution
        Bias|0.5 mV|95%|Normal
        Resolution|0.05 mV|100%|Uniform""",
        0, math.hypot(0.5 / 1.959964, 0.05 / ROOT3), "mV",
    ),
    "the result on top": (
        """Symbol|Estimate|Standard uncertainty|Distribution|ci|Contribution
        V|3 V||||5 mV
        a|1 V|3 mV|normal|1|3 mV
        b|2 V|4 mV|normal|1|4 mV""",
        3000, 5, "mV",
    ),
    "sources whose names begin like totals": (
        """Component|Contribution (nm)
        Expansion coefficient|3
        Quadrature error|4""",
        0, 5, "nm",
    ),
    "subtotals": (
        """Source|Value|Distribution|Divisor
        Repeatability|3 mg|normal|1
        Reference|8 mg|normal|2
        Combined type B|4 mg||
        Combined|5 mg||""",
        0, 5, "mg",
    ),
    "other Polish headings": (
        """Wielkość|Estymata|Niepewność standardowa u(xi)|Rozkład|Współczynnik wpływu ci|Składowa niepewności ui(y)
        U1|5,0012 V|0,3 mV|normalny|1.0|0,3 mV
        δU|0,001 V|0,2 mV|równomierny|-2.0|0,4 mV
        Ux|4,9992 V||||0,5 mV""",
        4999.2, 0.5, "mV",
    ),
    "coefficients that happen to count up": (
        """Źródło|Błąd graniczny [mV]|Rozkład|Wsp. wrażl.
        A|3|prostokątny|1
        B|4|trójkątny|2""",
        0, math.hypot(ROOT3, 8 / math.sqrt(6)), "mV",
    ),
}  # fmt: skip


def cells(table):
    return [line.strip().split("|") for line in table.splitlines()]


@pytest.mark.parametrize("form", ["tabs", "quoted commas", "workbook"])
@pytest.mark.parametrize("name", TABLES)
def test_tables_that_labs_keep(name, form, workbook):
    table, value, u, unit = TABLES[name]
    data = {
        "tabs": lambda: "\n".join("\t".join(row) for row in cells(table)),
        "quoted commas": lambda: "\r\n".join(",".join(f'"{cell}"' for cell in row) for row in cells(table)).encode(),
        "workbook": lambda: workbook([[], *([None, *(cell or None for cell in row)] for row in cells(table))]),
    }[form]()
    imported = read_budget(data)
    y = output(imported)
    assert (y["value"], y["u"], y["unit"] or "") == (pytest.approx(value), pytest.approx(u), unit)
    assert not [note for note in imported.notes if "works out" in note or "recomputed" in note]


HEAD = "Symbol;Estimate;Value ±;Distribution;Divisor;ci;Contribution\na;1.5 V;6 mV;normal;2;1;3 mV\n"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("b;0 V;4 mV;rectangular;2;1;", "contradicts its distribution"),
        ("b;0 V;4 mV;triangular;1.732;1;", "needs √6"),
        ("b;0 V;4 mV;normal;√3;1;", "contradicts"),
        ("b;0 V;4 mV;normal (k=2);1;1;", "contradicts"),
        ("b;0 V;4 mV;normal;;1;", "no divisor"),
        ("b;0 V;;rectangular;√3;1;", "has no uncertainty"),
        ("b;0 V;#REF!;rectangular;√3;1;", "“#REF!”"),
        ("b;0 V;-4 mV;rectangular;√3;1;", "negative"),
        ("b;0 V;4 mV;lognormal;;1;", "“lognormal”"),
        ("b;0 V;4 mV;Student;;1;", "no degrees of freedom"),
        ("b;0 V;4 mV;trapezoidal;;1;", "β"),
        ("b;0 V;4 mV;normal;1;;", "no sensitivity coefficient"),
        ("b;0 V;4 MV;normal;1;1;", "letter case"),
        ("b;0 V;4 mVx;normal;1;1;", "not a known unit"),
        ("b;0 V;0.5 %;normal;1;1;", "how % becomes mV"),
        ("b;0 K;4 K;normal;1;1;", "how K becomes mV"),
        ("b;0 V;4 V;normal;1;1000;", "may only convert V to mV"),
        ("b;;4;normal;1;1;", "has no unit"),
        ("b;0 V;4 kg;normal;1;1;", "kg"),
        ("Correlation a-b;0.9", "gives a correlation"),
        ("r(a,b) = -0,5", "gives a correlation"),
        ("y;1.5 V;;;;;3.5 mV", "combined standard uncertainty as 3.5 mV, but it works out at 3 mV"),
        ("Expanded uncertainty (k=2);;;;;;7.0 mV", "gives U as 7 mV"),
        ("b;0 V;4 mV;normal;1;1;2.0 mV", "contribution of “b” as 2 mV"),
    ],
)
def test_a_faulty_row_is_named(row, words):
    with pytest.raises(FileError) as caught:
        read_budget(HEAD + row)
    assert caught.value.errors[0].path == "line 3"
    assert words in caught.value.errors[0].message


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("y;1.5 V;;;;;3.05 mV", "combined standard uncertainty as 3.05 mV, but it works out at 3 mV"),
        ("y;1.8 V;;;;;", "gives the result as 1.8 V, but it works out at 1.5 V"),
        ("Expanded uncertainty (k=2);;;;;;6.3 mV", "gives U as 6.3 mV"),
        ("b;0 V;0.04 mV;normal;1;1;0.020 mV", "contribution of “b” as 0.02 mV"),
        ("δl(t);0 V;4 mV;normal;1;1;", "became δl_t"),
        ("a;2 V;4 mV;normal;1;-1;", "became a_2"),
        ("b;0 V;4 mV;;√3;1;", "taken as rectangular from its divisor"),
        ("b;;4 mV;normal;1;1;", "An empty estimate was taken as 0: line 3"),
    ],
)
def test_notes(row, words):
    assert words in " ".join(read_budget(HEAD + row).notes)


def test_a_column_that_may_hold_limits_or_standard_uncertainties():
    text = "Symbol;Uncertainty;Distribution\na;3;rectangular"
    with pytest.raises(FileError) as caught:
        read_budget(text)
    assert caught.value.option == "amounts"
    assert output(read_budget(text, "", Options(amounts="standard")))["u"] == pytest.approx(3)
    assert output(read_budget(text, "", Options(amounts="limits")))["u"] == pytest.approx(ROOT3)


@pytest.mark.parametrize("heading", ["Priority", "Effect"])
def test_numbers_under_an_unknown_heading_are_pointed_out(heading):
    notes = read_budget(f"Symbol;u(x);{heading}\na;3;1\nb;4;2").notes
    assert f"“{heading}” holds numbers that were not used" in notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Source;Standard deviation;n\nScatter;0.01 mm;10", "can be read in two ways"),
        ("Source;u(x);Include?\nDrift;3;yes\nNoise;4;no", "line 3: This row has “no”"),
        ("Source;u(x);Correlation\nDrift;3;0\nNoise;4;0.8", "line 3: “Noise” gives a correlation"),
    ],
)
def test_columns_that_change_what_a_row_means(text, words):
    with pytest.raises(FileError, match=words):
        read_budget(text)


def test_the_number_of_readings_gives_the_degrees_of_freedom():
    assert output(read_budget("Source;Standard uncertainty;n\nScatter;3;10"))["dof"] == pytest.approx(9)


def test_comments_above_the_table(samples):
    text = "# Exported: 2024-03-01\n# Source: bench 2\n" + (samples / "budget-divisors.csv").read_text("utf-8-sig")
    assert output(read_budget(text))["u"] == pytest.approx(30.64, abs=0.005)


def test_signs_lost_to_a_code_page():
    text = "Symbol;Value ±;Distribution;Divisor;vi\na;3;Rectangular;√3;∞"
    assert output(read_budget(text.encode("cp1252", "replace")))["u"] == pytest.approx(ROOT3)


def test_percent_and_merged_cells(workbook):
    def change(sheet):
        sheet["C2"].number_format = "0.00%"
        sheet.merge_cells("D2:D3")

    rows = [["Symbol", "Estimate [V]", "Limit", "Distribution"], ["a", 10, 0.0003, "rectangular"], ["b", 0, "4 mV"]]
    assert output(read_budget(workbook(rows, change)))["u"] == pytest.approx(0.005 / ROOT3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1250"])
def test_json_in_any_encoding(encoding):
    assert read_budget('{"title": "Błąd w µm"}'.encode(encoding), "b.json").document == {"title": "Błąd w µm"}


@pytest.mark.parametrize("text", ['{"k": 1, "k": 2}', '{"u": NaN}', '{"u": 1,}', "[1]", "[" * 100_000, ""])
def test_json_that_is_refused(text):
    with pytest.raises(BudgetError):
        read_budget(text, "b.json")


def test_a_missing_file(tmp_path):
    with pytest.raises(FileError, match="cannot be read"):
        load_budget(tmp_path / "absent.json")
