"""The conditions under which a DCC's results hold: the ambient ones, the procedure's facts and the stage."""

import re
from decimal import Decimal
from xml.etree.ElementTree import Element

from reports.certificate.content import Condition, Content
from reports.certificate.dcc.markup import Writer, node
from reports.certificate.wording import words

_STATUS = {"as_found": "beforeAdjustment", "as_left": "afterAdjustment"}
_REF_TYPES = {
    "temperature": "basic_temperature",
    "humidity": "basic_humidityRelative",
    "pressure": "basic_ambientPressure",
}
_UNITS = {
    "temperature": "°C|°F|K",
    "humidity": r"%(?: ?(?:RH|rh|r\.h\.))?",
    "pressure": "[hk]?Pa|m?bar|mmHg|inHg|psi",
}
_NUMBER = r"[-+]?[0-9]{1,9}(?:[.,][0-9]{1,9})?"


def influence_conditions(content: Content, out: Writer, stage: str) -> Element | None:
    say = words(content.language)
    found = [
        node(
            "influenceCondition",
            out.text("name", say.get(condition.kind, say["conditions"])),
            node("data", out.text("text", condition.text), *_quantities(content, out, condition)),
            refType=_REF_TYPES.get(condition.kind, ""),
        )
        for condition in content.conditions
        if condition.text
    ]
    for fact in content.facts:
        if fact.stage in ("", stage) and (stated := out.figure(fact)) is not None:
            found.append(node("influenceCondition", out.text("name", fact.title or fact.name), node("data", stated)))
    if stage:
        data = node("data", out.text("text", say[stage]))
        found.append(node("influenceCondition", out.text("name", say[stage]), node("status", _STATUS[stage]), data))
    return node("influenceConditions", *found) if found else None


def _quantities(content: Content, out: Writer, condition: Condition) -> list[Element]:
    say, (values, unit) = words(content.language), read_condition(condition, content.decimal_mark)
    ends = {"": "", "Min": f": {say['low']}", "Max": f": {say['high']}"}
    return [
        out.quantity(say[condition.kind] + ends[end], _REF_TYPES[condition.kind] + end, [format(value, "f")], unit)
        for end, value in values.items()
    ]


def read_condition(condition: Condition, decimal_mark: str) -> tuple[dict[str, Decimal], str]:
    """The value (under ""), "Min" and "Max" that the text states, and their unit.

    Only a whole text of the forms 20 °C, (20 ± 1) °C and 19 °C to 21 °C is read. A guess would be worse than no number.
    """
    if condition.kind not in _UNITS:
        return {}, ""
    text, unit = " ".join(condition.text.replace("−", "-").replace("+/-", "±").split()), _UNITS[condition.kind]
    found = re.fullmatch(
        rf"(?:from |od )?\(? ?(?P<first>{_NUMBER})"
        rf"(?: ?(?P<first_unit>{unit})? ?(?P<link>±|to|do|[-–÷…]|\.\.\.?) ?(?P<second>{_NUMBER}))?"
        rf" ?\)? ?(?P<unit>{unit})\)?",
        text,
    )
    # In 1,013 hPa the comma groups thousands, unless the certificate's decimal mark is a comma.
    other_mark = "," if decimal_mark == "." else r"\."
    if not found or re.search(rf"(?<![0-9])[1-9][0-9]{{0,2}}{other_mark}[0-9]{{3}}(?![0-9])", text):
        return {}, ""
    stated = "%" if condition.kind == "humidity" else found["unit"]
    if found["first_unit"] not in (None, stated, found["unit"]):
        return {}, ""
    first = Decimal(found["first"].replace(",", "."))
    if not found["link"]:
        return ({}, "") if text[0].isalpha() else ({"": first}, stated)
    second = Decimal(found["second"].replace(",", "."))
    if found["link"] == "±":
        values = {"": first, "Min": first - second, "Max": first + second}
    else:
        values = {"Min": first, "Max": second}
    return (values, stated) if values["Min"] <= values["Max"] else ({}, "")
