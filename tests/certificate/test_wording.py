import re
from string import Formatter
from typing import get_args

import polib
import pytest

from budgets.presentation.words import DISTRIBUTIONS
from labcalc.engine.conformity.decision import Decision
from labcalc.procedures.printed import Role, SectionKind
from reports.certificate.content import Content
from reports.certificate.wording import CATALOGUES, words
from reports.certificate.wording.english import ENGLISH
from tests.support.processes import ROOT


def fields(text):
    return sorted(field for _, field, _, _ in Formatter().parse(text) if field is not None)


@pytest.mark.parametrize("language", sorted(set(get_args(Content.model_fields["language"].annotation)) - {"en"}))
def test_a_catalogue_is_current_and_complete(language):
    """If this fails, run `python -m reports.certificate.wording`, and translate what it names."""
    catalogue = polib.pofile(str(CATALOGUES[language]))
    assert [(entry.msgctxt, entry.msgid) for entry in catalogue] == list(ENGLISH.items())
    for entry in catalogue:
        assert entry.translated(), entry.msgctxt
        assert fields(entry.msgstr) == fields(entry.msgid), entry.msgctxt
        assert set(re.findall(r"\*\w\*", entry.msgstr)) == set(re.findall(r"\*\w\*", entry.msgid)), entry.msgctxt
        assert words(language)[entry.msgctxt].replace("\u00a0", " ") == entry.msgstr.replace("\u00a0", " ")


def test_every_key_that_is_asked_for_has_words():
    """A template would print nothing for one that has none."""
    sources = [*(ROOT / "templates/certificate").iterdir(), *(ROOT / "reports/certificate").rglob("*.py")]
    asked = re.findall(
        r"""\bsay(?:\.(?!get\()|\[["'])(\w+)""", " ".join(x.read_text(encoding="utf-8") for x in sources)
    )
    assert len(asked) > 100
    codes = {*DISTRIBUTIONS, *get_args(Decision), *get_args(SectionKind), *get_args(Role)} - {""}
    assert {*asked, *codes} - ENGLISH.keys() == set()
