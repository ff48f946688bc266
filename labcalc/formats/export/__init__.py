"""Writers: a budget as JSON, CSV or a workbook with live formulas, and any rows as CSV."""

import json
from typing import Any

from labcalc.formats.export.csv_file import safe_csv
from labcalc.formats.export.layout import budget_sheets
from labcalc.formats.export.xlsx_file import workbook_bytes

__all__ = ["budget_csv", "budget_json", "budget_xlsx", "safe_csv"]


def budget_json(document: dict[str, Any]) -> bytes:
    return (json.dumps(document, ensure_ascii=False, allow_nan=False, indent=2) + "\n").encode()


def budget_csv(document: dict[str, Any], decimal_mark: str = ".", result: dict[str, Any] | None = None) -> bytes:
    """The values of the workbook's budget sheets. With `result`, the reported interval is stated too."""
    sheets = [sheet for sheet in budget_sheets(document, result) if sheet.in_csv]
    return safe_csv((row for sheet in sheets for row in sheet.values()), decimal_mark)


def budget_xlsx(document: dict[str, Any], result: dict[str, Any]) -> bytes:
    return workbook_bytes(budget_sheets(document, result), document.get("title") or "")
