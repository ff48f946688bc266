"""From bytes to text: the one place where an encoding is decided."""

import codecs
import re
from typing import NamedTuple

from labcalc.formats.options import FileError, quoted

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"{\\rtf": "a word-processor document",
}
_CODE_PAGES = ("Windows-1252", "Windows-1250", "ISO-8859-2", "cp852", "cp850", "Mac-Roman", "GBK", "cp932", "cp949")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1250", "cp1252", "gb18030", "cp932", "cp949", "big5"]
# A table has too few words for statistics on language, but its units and signs tell the code pages apart.
_SIGNS = re.compile(r"[µμ](?=[mVAgsFHWLlΩ])|°(?=[CF\s\])])|[±√∞Ω]|(?<=m)[²³](?![a-z])")
_LETTERS = re.compile(
    r"(?<=[A-Za-z])(?:[ąćęłóśźżäöüßéèëàâáíîôúçõã]|ń(?![aeiou])|ñ(?=[aeiou]))|[ąćęłóśźżŁŚŹŻäöüÄÖÜéÉ](?=[a-z])|"
    r"[–—„“”’·×\xa0]"
)
_CAPITALS = re.compile(r"(?<=[A-Z])[ĄĆĘŁŃÓŚŹŻ]|(?<=[ąćęłńóśźż])[ąćęłńóśźż]")
_SAMPLE = 100_000


class Decoded(NamedTuple):
    text: str
    encoding: str | None
    note: str | None = None


def decode(data: bytes | str, encoding: str = "") -> Decoded:
    if isinstance(data, str):
        return Decoded(data.encode(errors="replace").decode().lstrip("\ufeff"), None)
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise FileError(f"This is {what}. Save the table as XLSX or CSV, or copy its cells and paste them.")
    if encoding := encoding or _unicode_form(data):
        return Decoded(_strictly(data, encoding), encoding)
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:_SAMPLE])) > max(4, len(data[:_SAMPLE]) // 50):
        raise FileError("This is not a text file or a workbook. Save the table as XLSX or CSV.")
    try:
        return Decoded(data.decode().lstrip("\ufeff"), "UTF-8")
    except UnicodeDecodeError:
        return _legacy(data)


def _unicode_form(data: bytes) -> str:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "UTF-16BE" if even > odd else "UTF-16LE"
    return ""


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).encode().decode().lstrip("\ufeff")
    except UnicodeError:
        raise FileError(f"The file is not valid {encoding}: it is cut short, or in another encoding.") from None
    except (LookupError, ValueError):
        raise FileError(f"{quoted(encoding)} is not an encoding. Try utf-8, cp1250 or cp1252.") from None


def _legacy(data: bytes) -> Decoded:
    lenient = data.decode(errors="surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if data.startswith(codecs.BOM_UTF8) or _plausibility(lenient[:_SAMPLE]) > len(stray.findall(lenient[:_SAMPLE])):
        text = stray.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), lenient)
        note = "The file mixes UTF-8 with another encoding. Check its names and units."
        return Decoded(text.lstrip("\ufeff"), "UTF-8", note)
    page = _code_page(data[:_SAMPLE])
    note = f"The file does not state its encoding and was read as {page}. If letters look wrong, choose another."
    return Decoded(data.decode(page, "replace"), page, note)


def _plausibility(text: str) -> int:
    return 2 * len(_SIGNS.findall(text)) + len(_LETTERS.findall(text)) + len(_CAPITALS.findall(text))


def _code_page(sample: bytes) -> str:
    texts = {page: sample.decode(page, "replace") for page in _CODE_PAGES}
    best = max(texts, key=lambda page: _plausibility(texts[page]))
    if _plausibility(texts[best]) >= 0.6 * sum(not char.isascii() for char in texts[best]):
        return best
    from charset_normalizer import from_bytes  # slow to import and seldom needed

    match = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    return match.encoding if match else best
