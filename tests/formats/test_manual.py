"""The examples in docs/files.md."""

import math
import re
import shlex

import pytest

from labcalc import evaluate
from labcalc.cli import main
from labcalc.formats import read_budget
from tests.support.processes import ROOT

PAGE = (ROOT / "docs" / "files.md").read_text("utf-8")


@pytest.mark.parametrize("command", re.findall(r"^labcalc (\w+ tests/.*)", PAGE, re.M))
def test_a_command(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([str(ROOT / word) if word.startswith("tests/") else word for word in shlex.split(command)]) == 0


def test_the_budget_table():
    imported = read_budget(re.search(r"```csv\n(.*?)```", PAGE, re.S)[1])
    e = evaluate(imported.document, ["gum"]).to_dict()["outputs"]["e"]
    u = math.hypot(0.8, 0.5 / math.sqrt(3), 1 / 2)
    assert (e["value"], e["u"], e["unit"], imported.notes) == (pytest.approx(3), pytest.approx(u), "mV", [])
    assert f"*u* = {u:.3f} mV" in PAGE
