"""What formulas and tolerances know of the item: its span, and its resolution and tolerance by range."""

import re
from contextlib import suppress
from functools import lru_cache

from labcalc.engine.units.unit import NO_UNIT
from labcalc.procedures.fields import Fault, located
from labcalc.procedures.values import BLANK, Value, read_value
from labcalc.procedures.worksheet import ItemData, ItemRange

ITEM_NAMES = ("span", "min", "max", "resolution", "class")
BETWEEN = re.compile(r"\s+(?:to|do)\s+|\s*(?:…|\.\.\.?|÷)\s*|(?<=[\w°%)])\s*[-–—]\s*(?=[-−+]?\d)(?<![\d.][eE]-)")
_EXAMPLES = {"range": "0 to 25 mm", "resolution": "0.001 mm", "accuracy_class": "0.25"}


def item_value(item: ItemData, name: str, decimal_mark: str) -> Value:
    """Raises Fault if the item's record does not say."""
    field = {"resolution": "resolution", "class": "accuracy_class"}.get(name, "range")
    text, words = getattr(item, field), field.replace("_", " ")
    if not text:
        raise Fault(f"item.{field}", f"The item's {words} is needed, such as “{_EXAMPLES[field]}”", "item")
    with located(f"item.{field}", f"The item's {words} must be written like “{_EXAMPLES[field]}”: "):
        if field != "range":
            return read_value(text, NO_UNIT, decimal_mark, difference=True)
        low, high = _ends(text, decimal_mark)
        if name == "max":
            return high
        if low is None:
            raise ValueError(f"“{text[:60]}” has no lower end")
    if name == "min":
        return low
    return high._replace(numbers=(high.present[0] - low.present[0],), on_scale=False)


def known_item_value(item: ItemData, name: str, decimal_mark: str) -> Value:
    with suppress(Fault):
        return item_value(item, name, decimal_mark)
    return BLANK


@lru_cache(maxsize=64)
def _ends(text: str, decimal_mark: str) -> tuple[Value | None, Value]:
    text = re.sub(r"^(?:from|od)\s+", "", text)
    if bracketed := re.fullmatch(r"\((.+)\)\s*(.+)", text):
        text = f"{bracketed[1]} {bracketed[2]}"
    *first, last = BETWEEN.split(text, maxsplit=1)
    high = read_value(last, NO_UNIT, decimal_mark)
    if not first and not text.startswith("±"):
        return None, high  # a capacity, such as a balance's
    low = (
        read_value(first[0], high.unit, decimal_mark).on(high.unit)
        if first
        else high._replace(numbers=(-high.present[0],))
    )
    if low.present[0] >= high.present[0]:
        raise ValueError("the lower end must come first")
    return low, high


def range_of(item: ItemData, section: str, size: Value, decimal_mark: str) -> ItemRange | None:
    """The data sheet's line for the range whose upper end is `size`."""
    if size.is_blank:
        return None
    for i, line in enumerate(item.ranges):
        with located(f"item.ranges[{i}].range", "The item's ranges: "):
            end = read_value(line.range, NO_UNIT, decimal_mark)
            if line.section in ("", section) and end.unit.dimension == size.unit.dimension:  # noqa: SIM102
                if abs(end.on(size.unit).present[0] - size.present[0]) <= abs(size.present[0]) / 10**12:
                    return line
    return None
