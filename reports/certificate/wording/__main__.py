"""Brings each catalogue into line with the English. A new message is left empty, and a changed one is marked fuzzy."""

import polib

from reports.certificate.wording import CATALOGUES
from reports.certificate.wording.english import ENGLISH

for path in CATALOGUES.values():
    catalogue = polib.pofile(str(path), wrapwidth=120)
    known = {entry.msgctxt: entry for entry in catalogue}
    catalogue.clear()
    for key, text in ENGLISH.items():
        old = known.get(key) or polib.POEntry(msgid=text)
        flags = ["fuzzy"] * (old.fuzzy or old.msgid != text) + ["python-brace-format"] * ("{" in text)
        catalogue.append(polib.POEntry(msgctxt=key, msgid=text, msgstr=old.msgstr, flags=flags))
    catalogue.save()
    for entry in catalogue:
        if not entry.translated():
            print(f"{path.name}: translate “{entry.msgctxt}”")
