"""Characters that no font on this computer has. A PDF would show a box for each, and would not be PDF/A."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from reports.certificate.annex import annex_context
from reports.certificate.content import Content, Omission

# Liberation and DejaVu have all of these, so most certificates need no look at the fonts.
_UNUSUAL = re.compile("[^\n -~\xa0-\u017f\u0391-\u03a1\u03a3-\u03c9–—‘’“”„…‰′″−≤≥Ω]")
_SAME_MEANING = ("<font>", "<wide>", "<narrow>", "<square>", "<compat>", "<noBreak>")
_FIELD_NAMES = {
    "lab": "the lab's",
    "customer": "the customer's",
    "item": "the instrument's",
    "standards": "a standard's",
    "procedure": "the procedure's",
    "performed_by": "the technician's",
    "authorised_by": "the approver's",
    "replaces": "the amendment's",
    "rule": "the decision rule's",
    "conditions": "the ambient conditions'",
}


def with_substitutes(content: Content) -> Content:
    """The content with plain forms of the characters that have no font, such as kg for the one character ㎏."""
    lacking = _lacking(content.model_dump_json())
    table = {ord(character): plain for character in lacking if (plain := _substitute(character)) is not None}
    if not table:
        return content
    return Content.model_validate_json(content.model_dump_json().translate(table))


def unprintable(content: Content) -> list[Omission]:
    """One for each field with a character that has neither a font nor a substitute. Its code is the field's path."""
    refused = _refused(content.model_dump_json())
    if not refused:
        return []
    printed = content.model_dump(exclude={"annex"})
    if annex := annex_context(content):
        rows = [[row.get(key) for key in ("symbol", "description", "source")] for row in annex["rows"]]
        printed["annex"] = [*annex["equations"], *rows]
    found = {}
    for path, text in _texts(printed):
        if own := [character for character in dict.fromkeys(text) if character in refused]:
            named = ", ".join(f"{character} (U+{ord(character):04X})" for character in own[:5])
            sentence = (
                f"No font on this server can print {named} in {_field_name(content, path)}. "
                "Write it another way, or ask an admin to install a font that has it and restart labcalc."
            )
            found[sentence] = Omission(".".join(map(str, path)), sentence)
    return list(found.values())


def spelled_out(text: str) -> str:
    """With the numbers of the characters that cannot be printed, for quoting a text that can no longer be mended."""
    return text.translate({ord(character): f"[U+{ord(character):04X}]" for character in _refused(text)})


def _refused(text: str) -> set[str]:
    return {character for character in _lacking(text) if _substitute(character) is None}


def _texts(value: object, path: tuple[Any, ...] = ()) -> Iterator[tuple[tuple[Any, ...], str]]:
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, dict | list | tuple):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _texts(part, (*path, key))


def _field_name(content: Content, path: tuple[Any, ...]) -> str:
    first, last = path[0], next(key for key in reversed(path) if isinstance(key, str)).replace("_", " ")
    if first == "annex":
        return "the budget that the annex shows"
    if first == "facts":
        return f"“{content.facts[path[1]].title}”"
    if first == "sections":
        section = content.sections[path[1]]
        name = f"“{section.title}”" if section.title else "the results"
        return f"row {section.rows[path[3]].number} of {name}" if path[2] == "rows" else f"the {path[2]} of {name}"
    return f"{_FIELD_NAMES.get(first, 'the')} {last}"


def _lacking(text: str) -> set[str]:
    return {character for character in set(_UNUSUAL.findall(text)) if not _has_font(character)}


def _substitute(character: str) -> str | None:
    category = unicodedata.category(character)
    if category == "Cf" or "VARIATION SELECTOR" in unicodedata.name(character, ""):
        return ""  # invisible
    if category == "Zs":
        return " "
    # One step of Unicode's decomposition only: the next would turn m² into m2.
    tag, *codes = unicodedata.decomposition(character).split() or [""]
    if tag.startswith("<") and tag not in _SAME_MEANING:
        return None
    plain = "".join(chr(int(code, 16)) for code in (codes if tag.startswith("<") else [tag, *codes]) if code)
    return plain if plain and not _lacking(plain) and not set(plain) & set('"\\') else None


@cache
def _has_font(character: str) -> bool:
    # What a font draws for a private character is its own affair, so it may be anything.
    return unicodedata.category(character) != "Co" and _font_lookup()(ord(character))


@cache
def _font_lookup() -> Callable[[int], bool]:
    """Asks Fontconfig, from which WeasyPrint takes its fonts. A font of coloured pictures does not count."""
    try:
        from weasyprint.text.ffi import ffi, fontconfig
    except OSError:
        return lambda _: True  # Pango is missing, which making the PDF explains
    ffi.cdef(
        """
        FcResult FcPatternGetCharSet (FcPattern *p, const char *object, int n, void **set);
        FcResult FcPatternGetBool (FcPattern *p, const char *object, int n, FcBool *b);
        FcBool FcCharSetHasChar (void *set, unsigned int character);
        """,
        override=True,
    )
    fonts = fontconfig.FcConfigGetFonts(fontconfig.FcInitLoadConfigAndFonts(), fontconfig.FcSetSystem)
    sets = []
    for index in range(fonts.nfont if fonts else 0):
        characters, coloured = ffi.new("void **"), ffi.new("FcBool *")
        fontconfig.FcPatternGetCharSet(fonts.fonts[index], b"charset", 0, characters)
        fontconfig.FcPatternGetBool(fonts.fonts[index], b"color", 0, coloured)
        if characters[0] and not coloured[0]:
            sets.append(characters[0])
    return lambda code: any(fontconfig.FcCharSetHasChar(characters, code) for characters in sets)
