"""Budget tables as labs lay them out. Cells are written with | between them, and rows with / between them."""

import random
from math import hypot, sqrt

import pytest

from labcalc import evaluate
from labcalc.formats import FileError, ImportStep, Options, read_budget
from labcalc.formats.budget import BUDGET, budget_from

DIVIDED = "Source|Value|Distribution|Divisor"


def text(table):
    return table.replace(" / ", "\n").replace("|", "\t")


def u_of(data, **options):
    (output,) = evaluate(read_budget(data, "", Options(**options)).document, ["gum"]).to_dict()["outputs"].values()
    return output["u"]


def question(table, **options):
    with pytest.raises(FileError) as caught:
        read_budget(text(table), "", Options(**options))
    return caught.value


@pytest.mark.parametrize(
    "table",
    [
        # Roles by the sheet's arithmetic
        "Source|u_i|c_i|u_i·c_i / A|3|1|3 / B|2|2|4",
        "Source|ui|ci / A|3|1 / B|2|2",
        "Source|ci|ui|ci*ui / A|1|3|3 / B|2|2|4",
        "Source|ci|ui / A|1|3 / B|2|2 / Combined||5.0",
        "Source|Sensitivity|Standard uncertainty / A|1|3 / B|2|4 / Combined standard uncertainty||5.0",
        "Source|Standard uncertainty|Sensitivity / A|3|1 / B|4|2 / Combined standard uncertainty|5.0",
        "Source|Limit|Divisor|Standard uncertainty|ci / A|6|2|3|1 / B|4|2|4|2",
        "Source|Value|Distribution|Sensitivity|Standard uncertainty / A|6|normal|1|3 / B|4|normal (k=2)|2|4",
        "Source|Uncertainty / A|3 / B|4 / Total|5",
        "Source|u(x)|Factor / A|3|1 / B|2|2 / Combined|5.0",
        "Source|u(x)|Weight|Effect / A|3|1|3 / B|2|2|4",
        "Source|u(x)|Sensitivity|Contribution / A|3|1|36 / B|2|2|64",
        "Source|u(x)|Sensitivity|Contribution / A|3|1|9 / B|2|2|16",
        "Symbol|Value|Standard uncertainty|Expanded uncertainty / a|10|3|6 / b|20|4|8",
        "Source|Distribution|Contribution|U (k=2) / A|normal|3|6 / B|rectangular|4|8",
        "Component|Std dev|n|u / A|9|9|3 / B|8|4|4",
        "Zdroj|Hodnota|Rozdělení|Dělitel|Nejistota|Citlivost|Příspěvek / A|6|normální|2|3|1|3 / "
        "B|2.4|normální|2|1.2|2|2.4 / C|0.8|normální|1|0.8|4|3.2",
        # Languages
        "Größe|Schätzwert|Standardmessunsicherheit|Verteilung|Sensitivitätskoeffizient|Unsicherheitsbeitrag / "
        "mS|10 000,005 g|3,0 mg|Normal|1,0|3,0 mg / δm|0,000 g|2,0 mg|Rechteck|2,0|4,0 mg / mX|10 000,005 g||||5,0 mg",
        "Einflussgröße|Halbweite|Einheit|Verteilung|Teiler|Freiheitsgrade / A|6|K|Normalverteilung|2|∞ / "
        "B|6,928|K|Rechteckverteilung|Wurzel 3|unendlich / Kombinierte Standardunsicherheit|5,0|K",
        "Source d'incertitude|Valeur|Loi|Diviseur|Incertitude-type|Coefficient de sensibilité / "
        "Étalon|6|Normale|2|3|1 / Dérive|3,464|Uniforme|√3|2|2 / Incertitude-type composée||||5 / "
        "Incertitude élargie (k = 2)||||10",
        "Magnitud|Incertidumbre típica|Distribución|Coeficiente de sensibilidad|Contribución|Grados de libertad / "
        "m|3|Normal|1|3|50 / d|2|Rectangular|2|4|∞ / Incertidumbre combinada||||5",
        # Working, remarks and marks in cells
        f"{DIVIDED}|u / A|5.196|rectangular|√3 = 1.732|5.196/√3 = 3.0 / B|8†|normal|2 (k=2)|4.0¹",
        "Source|Standard uncertainty / A|5.196/√3 / B|8/2 = 4 / C|<0.001",
        f"{DIVIDED} / A|5.196/√3 = 3|rectangular|√3 / B|8 (from its certificate)|normal|2ᵃ",
        f"{DIVIDED} / A|1 °C → ±6 [1]|normal|2* / B|U = 8, k=2|normal|",
        f"{DIVIDED}|u / A|(from data)|normal|1|3 / B|0.05 % + 2 digits|rectangular|√3|4",
        f"{DIVIDED}|u(xi) / A|see table 2|Type A|-|3 mm / B|+9/-5 mm|rectangular|√3|4 mm",
        f"{DIVIDED}|u (µm) / A|6 µm|normal|2|3 / B|1 °C|rectangular|√3|4",
        f"{DIVIDED}|n / A|9|normal|√n|9 / B|8|normal|2|",
        f"{DIVIDED} / A (n = 4)|6|normal|sqrt(n) / B|8|Gaussian|k=2",
        f"{DIVIDED}|ui(y) / A|10.39|normal|3.464|3.00 / B|8|normal|2|4",
        f"{DIVIDED} / A|3|Poisson|1 / B|8|Weibull|2",
        "Source|Standard uncertainty|Distribution / A|3|Rayleigh / B|4|Student",
        f"{DIVIDED} / A|2 × 3|normal|2 / B|8 a)|normal|2",
        "Source|Value|X|Divisor / A|3|N|1 / B|6.928|R|1.732",
        "Source|Standard uncertainty / A|3 / B|4 / u_c|5 / k|2 / U|10",
        # One budget in several parts, or among other tables
        "Type A / Source|u(x) / A|3 / Type B / Source|u(x) / B|2.4 / C|3.2 / Combined|5.0",
        "Source|u(x) / Type A / A|3 / Subtotal|3 / Type B / B|2.4 / C|3.2 / Subtotal|4 / Combined|5",
        f"Lab|Example / Nominal value|10 V /  / No|Reading / 1|10.001 / 2|10.002 /  / {DIVIDED} / A|3|normal|1 / "
        "B|8|normal|2 /  / Distribution|Divisor / normal|2 / rectangular|1.732",
        f"{DIVIDED}|u / A|3|normal|1|3 /  / Drift|negligible|rectangular|-|- / B|8|normal|2|4",
        "Quantity|Value|u(x)|ci|Contribution / a|1|3|1|3 / b|1|4|1|4 / V|2|5 /  / Result: / "
        "Quantity|Value|Expanded uncertainty|Coverage factor / V|2|10|2",
    ],
)
def test_tables_whose_u_is_five(table):
    assert u_of(text(table)) == pytest.approx(5, rel=5e-4)


@pytest.mark.parametrize(
    "data",
    [
        "## Example\n\nWords, with commas.\n\n| Quantity | $u(x_i)$ | $c_i$ | $|c_i| u(x_i)$ |\n|:-|--:|:-:|--|\n"
        "| $\\delta t$ | $1.5\\,\\mathrm{\\mu m}$ | $2$ | $3{,}0\\,\\mu\\text{m}$ |\n"
        "| $l_s$ | $4 \\times 10^{-3}$ mm | $-1$ | 4.0 µm |\n| **Combined** | | | **5.0 µm** |",
        "\\begin{tabular}{llll}\n\\toprule\nSource & Value (\\si{\\micro\\metre}) & Distribution & Divisor \\\\\n"
        "\\midrule\nRing & $\\pm 6$ & Normal & 2 \\\\\nForm & \\num{6.928} & Rectangular & $\\sqrt 3$ \\\\ \\hline\n"
        "\\end{tabular}",
    ],
)
def test_latex(data):
    assert u_of(data) == pytest.approx(5, rel=5e-4)


@pytest.mark.parametrize("heading", ["U / µm (k=2)", "Expanded uncertainty in µm, k = 2", "U [µm] (k = 2)"])
def test_a_unit_before_a_remark_in_a_heading(heading):
    y = evaluate(read_budget(f"Source;{heading}\nA;6\nB;8").document, ["gum"]).to_dict()["outputs"]["y"]
    assert (y["u"], y["unit"]) == (pytest.approx(5), "µm")


def test_a_latex_command_that_is_not_known_is_not_dropped():
    assert "femto" in str(question("Source|u(x) / A|\\SI{3}{\\femto\\metre} / B|4 m"))


@pytest.mark.parametrize(
    ("table", "option", "answers"),
    [
        ("Source|Sensitivity|Standard uncertainty / A|1|3 / B|2|4", "roles", [sqrt(73), 5]),
        ("Source|ci|ui / A|1|3 / B|2|4", "roles", [5, sqrt(73)]),
        ("Source|u(x)|Multiplier / A|3|1 / B|2|2", "roles", [sqrt(13), 5]),
        ("Source|Standard deviation|n / A|6|4", "roles", [6, 3]),
        ("Source|Contribution at 20 bar|Contribution at 60 bar / A|3|6 / B|4|8", "roles", [5, 10]),
        ("Lähde|Arvo / A|3 / B|4", "roles", [5]),
        (f"{DIVIDED}|u(xi) / A|6|normal|2|3 / B|24|normal|2|4", "mismatch", [sqrt(153), 5]),
        ("Source|u(x)|ci|ui(y) / A|3|1|3 / B|2|1|4", "mismatch", [sqrt(13), 5]),
        ("Source|u(x) / A|3 / B|4 / Combined standard uncertainty u_c = 9", "mismatch", [5]),
        ("Source|u(x) / A|3 / B|4 / Combined|5 / Reported|12", "mismatch", [13]),
        (f"{DIVIDED} / A|3|normal|1 / B|8|rectangular|2", "mismatch", [5]),
        ("Source|u(x)|Distribution / A|3|normal / B|4|normal / Összesen|5", "skip_lines", [5]),
        (f"{DIVIDED} / A|3|N|1 / B|8|N|2 / Component|Limit|PDF|k / C|6|N|1 / D|8|N|1", "block", [5, 10]),
        ("Source|u(x) / 20 bar / A|3 / B|4 / 60 bar / A|6 / B|8", "block", [5, 10]),
        ("Point|Source|u(x) / 20|A|3 / 20|B|4 / 60|A|6 / 60|B|8", "block", [5, 10]),
        ("Source|u(x) / A|3 / B|4 / Combined|5 / C|6 / D|8 / Combined|10", "block", [5, 10]),
        ("Source|u(x)||Source|u(x) / A|3||A|6 / B|4||B|8", "block", [5, 10]),
    ],
)  # fmt: skip
def test_a_question_and_what_each_answer_gives(table, option, answers):
    asked = question(table)
    assert asked.option == option
    assert [u_of(text(table), **{option: answer}) for answer in asked.choices] == pytest.approx(answers)


def test_a_title_that_begins_with_a_number_does_not_hide_the_commas():
    assert u_of("10 V range\nSource,u (mV)\nA,3.0\nB,4.0\n") == pytest.approx(5)


def test_skipping_headings_joins_a_page_break_but_not_two_budgets():
    assert u_of(text("Source|u(x) / A|3 / Source|u(x) / B|4"), skip_lines="3") == pytest.approx(5)
    for second in ("Source|u(x) / A|4", "Component|Standard uncertainty / B|4"):
        assert question(f"Source|u(x) / A|3 / {second}", skip_lines="3").option == "block"


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (f"{DIVIDED} / A|12/2|normal|2", "may be half of a width"),
        (f"{DIVIDED} / A|5 (% of range)|normal|2 / B|1|normal|2", "line 2"),
        (f"{DIVIDED} / A|5|normal|√n", "needs the number of readings"),
        ("Source|Value|Basis|Divisor / A|1|nW|2 / B|1|of full scale|2", "not a known unit"),
    ],
)
def test_what_changes_a_numbers_meaning_is_not_passed_over(table, words):
    assert words in str(question(table))


def test_stated_roles_are_still_checked_by_the_arithmetic():
    assert question("Source|ui|ci|uici / A|3|1|3 / B|2|2|4", roles="ci=none").option == "mismatch"
    assert u_of(text("A|3|normal|1 / B|8|normal|2"), roles="B=limit,D=divisor") == pytest.approx(5)


def sources(table):
    return [item["sources"][0] for item in read_budget(text(table)).document["inputs"]]


def test_a_row_that_gave_only_its_u_is_flagged_in_the_budget():
    flagged, plain = sources(f"{DIVIDED}|u / A|see table|rectangular|√3|3 / B|8|normal|2|4")
    assert (flagged["kind"], flagged["u"], "note" in plain) == ("rectangular", 3, False)
    assert "“see table” under “Value” is not a number" in flagged["note"]


@pytest.mark.parametrize(
    "row",
    [
        "Resolution|0.01|rectangular|2√3|",
        "Auflösung|0.005|Rechteck|√3|",
        "Display|0.01|Resolution||",
        "Resolution|0.01|rectangular||0.0029",
        "Resolution|0.01|rectangular|1.73|0.0029",
    ],
)
def test_a_resolution_keeps_its_step(row):
    source, _ = sources(f"Source|Limit|Distribution|Divisor|u(x) / {row} / B|8|normal|2|4")
    assert (source["kind"], source["step"]) == ("resolution", 0.01)


def test_a_name_alone_does_not_halve_a_limit_or_claim_a_step():
    (source,) = sources(f"{DIVIDED} / Resolution|0.01|rectangular|√3")
    assert (source["kind"], source["half_width"]) == ("rectangular", 0.01)


@pytest.mark.parametrize(
    "table",
    [
        "Source|u(x)|ci / A|3 mV|9.5 / B|4 µV|60",
        "Source|u(x)|ci / A|3 %|9.5 / B|4 ppm|1",
        "Symbol|Estimate|u(x)|ci|Contribution / t|20 °C|0.1 °C|0.23|0.023 µm / l|5 mm|4 µm|1|4 µm",
        "Symbol|Estimate|u(x)|ci / a|20 °C|0.1 °C|1 / b|0.2 °C|4 mK|1 / c|0 °C|4 mK|0.5",
    ],
)
def test_the_editors_format_gives_the_commands_result(table):
    first, second = (budget_from(ImportStep(BUDGET).open(text(table)), number).document for number in (1, 2))
    y1, y2 = (evaluate(document, ["gum"]).to_dict()["outputs"]["y"] for document in (first, second))
    assert (second["format"], y2["value"], y2["u"]) == (2, pytest.approx(y1["value"]), pytest.approx(y1["u"]))


HEADINGS = {
    "name": ["Source", "Component", "What"],
    "limit": ["Value", "Value ±", "Uncertainty", "Spec"],
    "distribution": ["Distribution", "Form"],
    "divisor": ["Divisor", "k", "Factor"],
    "u": ["Standard uncertainty", "u(xi)", "ui", "1σ"],
    "c": ["ci", "Sensitivity", "Multiplier"],
    "cu": ["Contribution", "ui(y)", "Standard uncertainty", "Result"],
}


def test_any_layout_is_read_rightly_or_is_a_question():
    draw, right = random.Random(18), 0
    for _ in range(150):
        limit = draw.choice([[], ["limit", "distribution"], ["limit", "distribution", "divisor"]])
        columns = ["name", *limit, *(["u"] if not limit or draw.random() < 0.5 else [])]
        columns += draw.choice([[], ["c"], ["cu"], ["c", "cu"]])
        rows = []
        for n in range(draw.randint(2, 5)):
            distribution, by = draw.choice([("normal (k=2)", 2), ("rectangular", sqrt(3)), ("triangular", sqrt(6))])
            a, c = draw.randint(11, 99) / 100, draw.choice([1, -1, 0.23, 9.5]) if "c" in columns else 1
            rows.append(
                {"name": f"Term {n}", "limit": a, "distribution": distribution, "divisor": by, "u": a / by, "c": c}
                | {"cu": abs(c) * a / by}
            )
        lines = [[draw.choice(HEADINGS[column]) for column in columns]]
        lines += [[row[c] if c in ("name", "distribution") else f"{row[c]:.4g}" for c in columns] for row in rows]
        data = "\n".join(map("\t".join, lines))
        try:
            assert u_of(data) == pytest.approx(hypot(*(row["cu"] for row in rows)), rel=1e-3), data
            right += 1
        except FileError as error:
            assert error.choices, data
    assert right > 110


def test_a_coverage_factor_alone_names_a_normal_distribution():
    assert u_of(text("Source|Limit|Distribution / A|6|k = 2 / B|4|k=1")) == pytest.approx(5)


def test_a_markdown_rule_may_be_short():
    found = read_budget("| Source | u |\n|--|--|\n| A | 3 |\n| B | 4 |")
    assert not [note for note in found.notes if "Line 2" in note]
