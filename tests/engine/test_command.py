"""`labcalc evaluate`."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from labcalc.cli import budget_file, main
from labcalc.validation import load_cases

FILES = Path(__file__).parents[1] / "files"
CASES = load_cases()


@pytest.fixture
def saved(tmp_path):
    def save(name, **changes):
        file = tmp_path / f"{name}.json"
        file.write_text(json.dumps(CASES[name]["budget"] | changes), encoding="utf-8")
        return str(file)

    return save


def test_the_table_for_people(saved, capsys):
    assert main(["evaluate", saved("paper-micrometer", title="Mike\x1b[2J")]) == 0
    text = capsys.readouterr().out
    assert "e = (0.8 ± 1.2) µm\nk = 2.23, p = 95 %, coverage interval [-0.4, 2.0] µm" in text
    rows = {line.split()[0]: line.split() for line in text.splitlines() if line}
    assert rows["dl"] == ["dl", "0", "µm", "resolution", "triangular", "0.4082", "∞", "1.000", "0.4082", "57.8", "%"]
    assert "1.2163" in rows["pn_table"]
    assert "\x1b" not in text


def test_every_example_can_be_printed(saved, capsys):
    names = [name for name, case in CASES.items() if "refused" not in case]
    assert main(["evaluate", *(saved(name, monte_carlo={"trials": 1000}) for name in names)]) == 0
    assert capsys.readouterr().out.count("coverage interval [") >= len(names)


def test_one_line_of_json_for_each_file_in_order(saved, capsys):
    files = [saved("edge-missing-k"), str(FILES / "budget-polish-excel.csv"), "absent.json", saved("edge-limits")]
    assert main(["evaluate", *files, "--json", "--methods", "convolution,gum"]) == 1
    refused, table, absent, limits = map(json.loads, capsys.readouterr().out.splitlines())
    assert refused["errors"][0]["path"] == "inputs[0].sources[0].k"
    assert table["outputs"]["e"]["reported"]["U"] == approx(1.2058, abs=5e-5)
    assert absent["errors"][0]["message"]
    assert set(limits["outputs"]["y"]["methods"]) == {"convolution", "gum"}


def test_refusals_go_to_standard_error(saved, capsys):
    assert main(["evaluate", saved("edge-missing-k")]) == 1
    assert main(["evaluate", saved("edge-limits"), "--methods", "montecarlo"]) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "Input gauge" in printed.err
    assert "Did you mean monte_carlo?" in printed.err


def test_a_long_run_shows_progress_beside_clean_json(saved, capsys, monkeypatch):
    monkeypatch.setattr(budget_file, "QUIET_SECONDS", 0)
    assert main(["evaluate", saved("paper-micrometer"), "--json"]) == 0
    printed = capsys.readouterr()
    assert "trials" in printed.err
    assert json.loads(printed.out)["outputs"]["e"]["value"] == approx(0.8)


def test_it_loads_no_django(saved):
    code = "import sys; from labcalc.cli import main; sys.exit(main(sys.argv[1:]) or 'django' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, "evaluate", saved("edge-limits")], check=True, capture_output=True)


def test_a_reader_that_stops_early_gets_no_traceback(saved):
    command = [sys.executable, "-m", "labcalc", "evaluate", saved("paper-micrometer")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)
