from copy import deepcopy

import pytest

from budgets.editor.merging import Clash, merge
from tests.editor.documents import MICROMETER


@pytest.fixture
def sides():
    return deepcopy(MICROMETER), deepcopy(MICROMETER)


def test_changes_to_different_things_are_all_kept(sides):
    mine, theirs = sides
    drift = {"kind": "rectangular", "half_width": "0.05 µm"}
    mine["inputs"][2]["sources"].append(drift)
    mine["coverage"] = {"p": 0.99}
    theirs["inputs"][2]["value"] = 20.0003
    theirs["inputs"][2]["sources"][0]["U"] = "0.2 µm"
    theirs["coverage"] = {"method": "gum"}
    theirs["model"] = ["e = l + dl - lw"]
    del theirs["inputs"][3]
    merged = merge(MICROMETER, mine, theirs, prefer_mine=False)
    assert (merged["model"], merged["coverage"]) == (["e = l + dl - lw"], {"p": 0.99, "method": "gum"})
    assert merged["inputs"][2:] == [
        {"name": "lw", "value": 20.0003, "unit": "mm", "sources": [{"kind": "normal", "U": "0.2 µm", "k": 2}, drift]}
    ]


def test_the_figures_of_one_source_are_never_mixed(sides):
    mine, theirs = sides
    mine["inputs"][2]["sources"][0]["U"] = "0.2 µm"
    theirs["inputs"][2]["sources"][0]["k"] = 3
    theirs["title"] = "Theirs"
    with pytest.raises(Clash):
        merge(MICROMETER, mine, theirs, prefer_mine=False)
    assert merge(MICROMETER, mine, theirs, prefer_mine=True) == mine | {"title": "Theirs"}


def test_a_bare_number_is_not_put_under_the_other_persons_unit(sides):
    mine, theirs = sides
    mine["inputs"][3]["sources"][0]["half_width"] = 0.3
    theirs["inputs"][3]["unit"] = "nm"
    with pytest.raises(Clash):
        merge(MICROMETER, mine, theirs, prefer_mine=False)


def test_an_input_that_one_removed_and_the_other_changed_is_a_clash(sides):
    mine, theirs = sides
    mine["inputs"][3]["value"] = 0.1
    del theirs["inputs"][3]
    with pytest.raises(Clash):
        merge(MICROMETER, mine, theirs, prefer_mine=False)
    assert merge(MICROMETER, mine, theirs, prefer_mine=True) == mine
