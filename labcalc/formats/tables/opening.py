"""Opens a file of any supported kind as sheets. The content decides, because exports often have the wrong extension."""

import io
import re
import zipfile
from importlib import import_module

from labcalc.formats.decoding import decode
from labcalc.formats.options import MAX_UNPACKED_BYTES, FileError, Options, check_size, quoted
from labcalc.formats.tables.delimited import read_delimited
from labcalc.formats.tables.sheet import FileSheet

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_PARTS = 2_000


def is_workbook(data: bytes | str) -> bool:
    return isinstance(data, bytes) and data.startswith((_ZIP, _COMPOUND_FILE))


def open_sheets(
    data: bytes | str, name: str, options: Options, *, mostly_numbers: bool
) -> tuple[list[str], list[FileSheet]]:
    """The names of a workbook's visible sheets; and the sheet named in the options, or else each visible one."""
    check_size(len(data))
    names: list[str] = []
    if isinstance(data, bytes) and is_workbook(data):
        names, sheets = _open_workbook(data, options.sheet)
    else:
        decoded = decode(data, options.encoding)
        if re.match(r"\s*<(\?xml|html|!doctype|table)", decoded.text[:1000], re.I):
            raise FileError(f"{name or 'This'} is a web page or XML. Open it in a spreadsheet and save it as XLSX.")
        sheets = [read_delimited(decoded, options, mostly_numbers=mostly_numbers)]
    if not options.sheet and not any(sheet.rows for sheet in sheets):
        raise FileError(f"{name} is empty." if name else "There is nothing to read: the text is empty.")
    return names, [sheet for sheet in sheets if sheet.rows] or sheets


def _open_workbook(data: bytes, wanted: str) -> tuple[list[str], list[FileSheet]]:
    try:
        # Each reader is slow to import. It lists every sheet's name, whether it is visible, and how to read it.
        listed = import_module(f"labcalc.formats.tables.{_workbook_kind(data)}").list_sheets(data)
        names = [name for name, visible, _ in listed if visible]
        if not wanted:
            return names, [read() for _, visible, read in listed if visible]
        for name, _, read in listed:
            if name.strip().casefold() == wanted.strip().casefold():
                return list(dict.fromkeys([*names, name])), [read()]
    except FileError:
        raise
    except Exception as error:  # a damaged file surfaces as almost any error of zipfile, zlib, XML or the library
        raise FileError(
            "The workbook is damaged, has a password, or is not XLSX, XLS or ODS. Open it and save it again as XLSX "
            "or CSV."
        ) from error
    every = {name: name for name, _, _ in listed}
    raise FileError(f"There is no sheet {quoted(wanted)}. The workbook has: {', '.join(every)}.", None, "sheet", every)


def _workbook_kind(data: bytes) -> str:
    if data.startswith(_COMPOUND_FILE):
        return "xls"
    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    # zipfile stops at a part's declared size, so the declared sizes bound the work.
    if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise FileError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB or {_MAX_PARTS} parts. "
            "Copy the table to a new workbook, or save it as CSV."
        )
    return "ods" if any(part.filename == "content.xml" for part in parts) else "xlsx"
