import json
import math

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
