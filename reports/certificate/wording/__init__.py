"""A certificate's words in its language, from gettext catalogues in which each message's key is its context."""

import io
import re
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path

import polib

from reports.certificate.wording.english import ENGLISH

Words = dict[str, str]

CATALOGUES = {path.stem: path for path in Path(__file__).parent.glob("*.po")}


@cache
def words(language: str) -> Words:
    translations = NullTranslations()
    if language != "en":
        # Compiled here, so that no gettext tool is needed and no compiled file can go stale.
        translations = GNUTranslations(io.BytesIO(polib.pofile(str(CATALOGUES[language])).to_binary()))
    # No line ends inside a document's name nor, in Polish, with a word of one letter.
    tied = r"(?<=JCGM|ILAC) " + (r"|(?<= [aiouwz]) " if language == "pl" else "")
    return {key: re.sub(tied, "\u00a0", translations.pgettext(key, text)) for key, text in ENGLISH.items()}
