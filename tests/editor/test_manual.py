"""The manual's table of typed cells is what the editor does."""

import re
from pathlib import Path

import pytest

from budgets.editor import cells
from budgets.editor.readings import read_readings

MANUAL = (Path(__file__).parents[2] / "docs" / "editor.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| (Amount|Probability|Readings) \| `(.+?)` \| (?:`(.+?)`|A question)", MANUAL, re.MULTILINE)


def understood(cell, typed):
    if cell == "Readings":
        return "; ".join(str(number) for number, _ in read_readings(typed, "."))
    return str(cells.read("U" if cell == "Amount" else "p", typed, "."))


def test_the_cells_of_the_manual():
    assert len(ROWS) == 11
    for cell, typed, meaning in ROWS:
        if meaning:
            assert understood(cell, typed) == meaning
        else:
            with pytest.raises(ValueError, match=r"decimal mark|could part"):
                understood(cell, typed)
