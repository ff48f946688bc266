import re
import shutil
import subprocess

import pytest

from budgets.pdf import budget_report_pdf
from labcalc import evaluate
from labcalc.cli import main
from tests.support.cases import case
from tests.support.needs import absent
from tests.support.pdf import pdf_text
from tests.support.processes import Installation

QUICK = {"monte_carlo": {"trials": 20_000, "seed": 4711}}


def text_of(pdf):
    """Without white space, which extraction does not keep reliably."""
    return pdf_text(pdf).replace(" ", "")


def report(document, **options):
    result = evaluate(document | QUICK)
    return text_of(budget_report_pdf(document | QUICK, result.to_dict(), result.charts(), **options))


def missing(text, *parts):
    return [part for part in parts if re.sub(r"\s", "", part) not in text]


def test_the_micrometer():
    text = report(case("paper-micrometer"), details=[("Revision", "3, by Example Technician")])
    assert not missing(
        text,
        *("e = (0.8 ± 1.2) µm", "k = 2.23", "p = 95 %", "[−0.4, 2.0] µm", "3, by Example Technician"),
        *("±0.24 µm ÷ √3", "0.408", "0.537", "Exact convolution (reported)", "GUM, first order", "seed 4711"),
        *("Probability density", "95 %: −0.4 to 2.0", "Contributions, largest first", "20.000 20.001", "Page 1 of"),
    )


def test_a_decimal_comma_leaves_users_text_alone():
    document = case("paper-micrometer") | {"title": "To clause 5.2", "conformity": [{"lower": -2.5, "upper": 2.5}]}
    text = report(document, decimal_mark=",")
    assert not missing(text, "e = (0,8 ± 1,2) µm", "k = 2,23", "[−0,4; 2,0] µm", "0,537", "clause 5.2", "−2,5 to 2,5")


def test_several_outputs_with_their_correlations():
    text = report(case("gum-h2-impedance"))  # GUM table H.4
    assert not missing(text, "budget of R", "budget of X", "budget of Z", "127.732", "−0.588", "−0.485", "0.993")


def test_a_skewed_result_is_stated_by_its_ends_with_its_warnings():
    assert not missing(report(case("jcgm101-comparison-loss-0.000-r0")), "coverage interval [", "Notes", "X1 is 0")


def test_a_tiny_scatter_on_a_large_value_gets_a_readable_axis():
    readings = {"kind": "readings", "values": [10_000_000.012, 10_000_000.015, 10_000_000.01, 10_000_000.02]}
    text = report({"model": ["f = x"], "inputs": [{"name": "x", "unit": "Hz", "sources": [readings]}]})
    assert not missing(text, "(f − 10000000 Hz) / Hz")


def test_a_result_with_no_uncertainty():
    assert not missing(report({"model": ["y = 2*x"], "inputs": [{"name": "x", "value": 1.25}]}), "2.5", "Constant")


def test_users_text_stays_text():
    text = '<img src="absent.png"> {{ 7 }} &amp; </style>'
    source = {"kind": "readings", "name": text, "note": text, "values": [1, 2, 3, 9]}
    source["exclude"] = [{"index": 3, "reason": text}]
    item = {"name": "x", "description": text, "sources": [source]}
    document = {"title": text, "description": text, "model": ["y = x"], "inputs": [item]}
    # Title, description, input, source, note, the readings' heading, the reason, and each page's foot.
    assert report(document).count(text.replace(" ", "")) >= 8


def test_the_command_needs_no_database_or_data_folder(tmp_path, samples):
    with Installation(tmp_path / "data") as installation:
        done = installation.run("report", samples / "budget-polish-excel.csv", "-o", tmp_path / "out.pdf")
    assert done.returncode == 0, done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["out.pdf"]
    text = text_of((tmp_path / "out.pdf").read_bytes())
    assert not missing(text, "Budżet niepewności", "e = (0.8 ± 1.2) µm", "1.206", "Windows-1250", "NumPy", "seed")


@pytest.mark.parametrize(
    ("content", "output", "words"),
    [
        ('{"model": ["y = z"], "inputs": []}', "out.pdf", "is refused"),
        ("Symbol;u(x)\na;3", "budget.txt", "is not a PDF"),
        ("Symbol;u(x)\na;3", "absent/out.pdf", "cannot be written"),
    ],
)
def test_the_command_says_what_is_wrong_and_writes_nothing(tmp_path, capsys, content, output, words):
    (budget := tmp_path / "budget.txt").write_text(content)
    assert main(["report", str(budget), "-o", str(tmp_path / output)]) == 1
    assert words in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [budget] and budget.read_text() == content


def test_a_long_word_leaves_the_bars_on_the_page_and_a_name_may_run_right_to_left():
    if not shutil.which("pdftotext"):
        absent("poppler-utils is not installed")
    sources = [{"kind": "normal", "u": 3, "name": "W" * 150}, {"kind": "normal", "u": 4}]
    document = {"model": ["שגיאה = a"], "inputs": [{"name": "a", "value": 1, "sources": sources}]} | QUICK
    result = evaluate(document)
    pdf = budget_report_pdf(document, result.to_dict(), result.charts())
    boxes, text = (
        subprocess.check_output(["pdftotext", *flags, "-", "-"], input=pdf).decode() for flags in (["-bbox"], [])
    )
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) < 560  # of 595 points
    bars = text.partition("largest first")[2].partition("Each bar")[0]
    assert "64" in bars and "36" in bars  # 4² and 3² of 5², in per cent
    assert "שגיאה" in text and "שגיאה"[::-1] not in text
