"""Keeps the report of a very large budget to a size that can be laid out and read."""

from collections import defaultdict
from typing import Any

from budgets.presentation.tables import Row

MOST_ROWS = 2000  # in all the budget tables of one report; 500 inputs and 50 outputs would give 25,000


def abridged(rows: list[Row], data: dict[str, Any], name: str) -> list[Row]:
    """An output's table, with only the inputs that contribute most if it has more than its share of the rows."""
    room = MOST_ROWS // len(data["outputs"])
    starts = [position for position, row in enumerate(rows) if row.get("span")]
    inputs = [rows[start : start + rows[start]["span"]] for start in starts]
    listed = sum(map(len, inputs))
    if listed <= room:
        return rows
    shares: defaultdict[str, float] = defaultdict(float)
    for part in data["outputs"][name]["contributions"]:
        shares[part["input"]] += part["share"] or 0
    kept: list[int] = []
    for number in sorted(range(len(inputs)), key=lambda n: -shares[inputs[n][0]["name"]]):
        room -= len(inputs[number])
        if room < 0 and kept:
            break
        kept.append(number)
    note = (
        f"Not listed: {len(inputs) - len(kept)} of the {len(inputs)} inputs, each with a share no larger than those "
        "above. The result includes them, and the Excel workbook lists them."
    )
    left_out = [{"role": "constant", "source": note}] if len(kept) < len(inputs) else []
    return [*(row for number in sorted(kept) for row in inputs[number]), *left_out, *rows[listed:]]
