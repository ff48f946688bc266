"""A long table shows the changed row ahead of the rest, and must show what the whole would."""

import pytest

from labcalc.procedures.evaluation import evaluate_row, evaluate_worksheet
from labcalc.procedures.live import live, result_lines
from labcalc.procedures.shipped import shipped


@pytest.mark.parametrize("name", shipped())
def test_a_row_on_its_own_is_the_row_of_the_whole(name):
    worksheet = shipped()[name]
    whole = live(evaluate_worksheet(worksheet))["sections"]
    rows = [(section, index, lines) for section in whole for index, lines in whole[section]["rows"].items()]
    assert rows
    for section, index, lines in rows:
        assert result_lines(evaluate_row(worksheet, lambda *_: None, section, index), ".") == lines
    assert evaluate_row(worksheet, lambda *_: None, "none", 0) == []
