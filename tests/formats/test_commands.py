import json
import math
import re
from pathlib import Path

import pytest

from labcalc.cli import main


def test_the_logger_sample(samples, capsys):
    assert main(["readings", str(samples / "readings-logger.txt"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["n"], found["unit"], found["mean"]) == (5, "mm", pytest.approx(20.001, abs=1e-12))
    assert (found["s"], found["u"]) == pytest.approx((math.sqrt(5e-7), math.sqrt(1e-7)))


def test_a_question_names_the_option_that_answers_it(tmp_path, capsys):
    (file := tmp_path / "two.csv").write_text("Left;Right\n1,5;2,5\n1,7;2,9\n")
    assert main(["readings", str(file)]) == 1
    assert '--column "Right"' in capsys.readouterr().err
    assert main(["readings", str(file), "--column", "Right"]) == 0
    assert "mean = 2.700" in capsys.readouterr().out


def test_no_scatter_is_pointed_out(tmp_path, capsys):
    (file := tmp_path / "one.txt").write_text("1.5\n")
    assert main(["readings", str(file), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["u"], [warning["code"] for warning in found["warnings"]]) == (0, ["no_scatter"])


MESSY = Path(__file__).parents[1] / "files" / "messy"
EXPECTED = json.loads((MESSY / "expected.json").read_text("utf-8"))


def printed(capsys, *words):
    main([*map(str, words), "--json"])
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", EXPECTED)
def test_awkward_files(name, capsys):
    want = EXPECTED[name]
    words = [want["command"], MESSY / name, *want.get("args", ())]
    if name == "two-budgets.csv":  # skipping the second headings must not add the two together
        assert printed(capsys, *words)["question"]["option"] == "block"
        words += ["--block", "1"]
    if "u" in want:
        (output,) = printed(capsys, *words, "--methods", "gum")["outputs"].values()
        assert output["u"] == pytest.approx(want["u"], rel=1e-4)
    else:
        found = printed(capsys, *words)
        assert (found["n"], found["mean"]) == (want["n"], pytest.approx(want["mean"], rel=1e-12))
        assert found["unit"] == want.get("unit", found["unit"])


def test_the_sheet_command_shows_blocks_and_gives_roles_that_another_command_takes(capsys):
    file = MESSY / "two-budgets.csv"
    assert main(["sheet", str(file)]) == 1
    out, err = capsys.readouterr()
    assert "Table A6:E8: Point 60 bar" in out and '--block "A6:E8"' in err
    assert main(["sheet", str(file), "--block", "2"]) == 0
    roles = re.search(r"--roles (\S+)", capsys.readouterr().out)[1]
    assert roles == "A=source,B=limit,C=unit,D=distribution,E=divisor"
    found = printed(
        capsys, "evaluate", file, "--methods", "gum", "--block", "2", "--roles", roles.replace("limit", "u")
    )
    assert found["outputs"]["y"]["u"] == pytest.approx(math.hypot(0.012, 0.005))


def test_a_flagged_row_is_a_warning_and_an_encoding_is_a_note(samples, capsys):
    for file, severity in (
        (MESSY / "other-distribution.xlsx", "warning"),
        (samples / "budget-polish-excel.csv", "note"),
    ):
        warnings = printed(capsys, "evaluate", file, "--methods", "gum")["warnings"]
        assert [each["severity"] for each in warnings if each["code"] == "file"] == [severity]
