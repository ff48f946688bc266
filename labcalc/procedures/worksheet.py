"""A worksheet: a whole calibration in one document, from which it can be worked out with nothing else."""

import json
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from labcalc.engine.errors import BudgetError, Problem
from labcalc.procedures.capability import CapabilityLine
from labcalc.procedures.entries import Entries
from labcalc.procedures.fields import Document, Line, Text, Typed, validated
from labcalc.procedures.procedure import Procedure
from labcalc.procedures.standards import StandardData
from labcalc.stored import upgraded

MAX_BYTES = 20_000_000


class ItemRange(Document):
    """What a data sheet states for one range of the item."""

    section: Line = ""  # empty: any
    range: Typed  # its upper end, with the unit
    resolution: Typed = ""
    tolerance: Typed = ""


class ItemData(Document):
    name: Line = ""
    range: Typed = ""  # "0 to 25 mm"
    resolution: Typed = ""
    accuracy_class: Typed = ""
    ranges: Annotated[tuple[ItemRange, ...], Field(max_length=500)] = ()


class Worksheet(Entries):
    format: Literal[1] = 1
    about: Text = ""
    decimal_mark: Literal[".", ","] = "."  # the lab's, which settles 1,234
    item: ItemData = ItemData()
    standards: dict[Line, tuple[StandardData, ...]] = {}  # by role
    capabilities: tuple[CapabilityLine, ...] = ()
    procedure: Procedure

    @model_validator(mode="before")
    @classmethod
    def _upgraded(cls, data: Any) -> Any:
        return upgraded(data) if isinstance(data, dict) else data


def read_worksheet(text: bytes | str) -> Worksheet:
    """Raises BudgetError."""
    try:
        if len(text) > MAX_BYTES:
            raise ValueError(f"it is over {MAX_BYTES // 10**6} MB")
        data = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text, object_pairs_hook=_once_each)
    except (ValueError, RecursionError) as error:
        raise BudgetError([Problem("", f"This is not a worksheet in JSON: {error}.", "shape")]) from None
    return validated(Worksheet, data)


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f"the field “{name[:100]}” is given twice")
        fields[name] = value
    return fields
