"""What a released version stored opens whole in this one. Each folder of tests/files/released is one format.

`stated.json` there notes what the records said when they were made. Nothing in those folders is ever edited.
"""

import json
import lzma
import subprocess
import sys
from contextlib import ExitStack

import pytest

from labcalc import evaluate
from labcalc.cli import main
from tests.support.processes import ROOT, Installation
from tests.support.services import Postgres

FORMATS = sorted((ROOT / "tests/files/released").iterdir())
WORKSHEETS = [file for folder in FORMATS for file in sorted(folder.glob("*.worksheet.json"))]
each_format = pytest.mark.parametrize("folder", FORMATS, ids=[folder.name for folder in FORMATS])


def stated(folder):
    return json.loads((folder / "stated.json").read_bytes())


@each_format
def test_a_budget_file(folder):
    outputs = evaluate(json.loads((folder / "budget.json").read_bytes())).to_dict()["outputs"]
    assert {name: output["reported"]["text"] for name, output in outputs.items()} == stated(folder)["budget"]


@pytest.mark.parametrize("file", WORKSHEETS, ids=[f"{file.parent.name}/{file.name}" for file in WORKSHEETS])
def test_a_procedure_or_a_worksheet_is_worked_out_and_imported(file, capsys, client_for, technician):
    assert main(["calibrate", str(file), "--json"]) == 0
    found, expected = json.loads(capsys.readouterr().out), stated(file.parent)[file.name]
    rows = [[row["value"], row["U"], row["decision"]] for section in found["sections"] for row in section["rows"]]
    assert rows == [[pytest.approx(x) if isinstance(x, float) else x for x in row] for row in expected]
    with file.open("rb") as upload:
        imported = client_for(technician).post("/procedures/import/", {"file": upload}, follow=True)
    assert "The file is revision 1 of" in imported.text


@each_format
@pytest.mark.parametrize("kept_as", ["database", "backup", "backup, into PostgreSQL"])
def test_a_lab(folder, kept_as, tmp_path):
    with ExitStack() as stack:
        settings = {"DATABASE_URL": stack.enter_context(Postgres()).url} if "PostgreSQL" in kept_as else {}
        lab = Installation(tmp_path, **settings)
        if kept_as == "database":
            (tmp_path / "labcalc.sqlite3").write_bytes(lzma.decompress((folder / "labcalc.sqlite3.xz").read_bytes()))
        else:
            restored = lab.run("restore", folder / "lab.backup")
            assert restored.returncode == 0, restored.stderr
        command = [sys.executable, "-m", "tests.released.reading"]
        found = json.loads(subprocess.check_output(command, env=lab.environment, cwd=ROOT))

    expected = stated(folder)["lab"]
    assert found.pop("rows").items() >= expected.pop("rows").items()  # a later version may add tables
    assert found.pop("not reproduced") == []
    assert found == expected
