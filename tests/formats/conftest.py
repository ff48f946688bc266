import io
from pathlib import Path

import pytest
from openpyxl import Workbook


@pytest.fixture
def samples():
    return Path(__file__).parent.parent / "files"


@pytest.fixture
def workbook():
    """XLSX bytes from rows, or from rows by sheet name. `change` gets the first sheet before it is saved."""

    def make(sheets, change=None):
        book = Workbook()
        book.remove(book.active)
        for title, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if change:
            change(book.worksheets[0])
        book.save(file := io.BytesIO())
        return file.getvalue()

    return make
