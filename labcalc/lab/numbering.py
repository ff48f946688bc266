"""The lab's pattern for certificate numbers, such as `C-{year}/{number:4}`."""

import re
from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError

_RESTORED = "restored.txt"
_NUMBER = re.compile(r"\{number(?::([1-9]))?\}")


def series(pattern: str, day: date) -> str:
    """What the numbers that share one count have in common. Padding is left out: changing it restarts nothing."""
    return _NUMBER.sub("{number}", _dated(pattern, day))


def format_number(pattern: str, day: date, count: int) -> str:
    return _NUMBER.sub(lambda match: str(count).zfill(int(match[1] or 0)), _dated(pattern, day))


def parse(pattern: str, number: str) -> tuple[str, int]:
    """The series and the count of a number in this pattern, of any date. Raises ValueError."""
    before, _, after = _NUMBER.split(pattern)
    found = re.fullmatch(rf"({_any_date(before)})([0-9]{{1,9}})({_any_date(after)})", number.strip())
    if not found:
        example = format_number(pattern, date.today(), 42)
        raise ValueError(f"“{number}” does not follow the lab's pattern. Give a whole number, such as {example}.")
    return f"{found[1]}{{number}}{found[3]}", int(found[2])


def validate_pattern(pattern: str) -> None:
    if len(_NUMBER.findall(pattern)) != 1:
        raise ValidationError("The pattern needs {number} exactly once, as in C-{year}/{number:4}.")
    if unknown := re.search(r"\{[^{}]*\}|[{}]", format_number(pattern, date.min, 1)):
        raise ValidationError(f"{unknown[0]} is not known. Use {{number}}, {{year}}, {{yy}} and {{month}}.")
    if not pattern.isprintable():
        raise ValidationError("The pattern must be one line of printable characters.")


def ask_after_restore(backup_made: str) -> None:
    """Until `settle_restore`, the home page asks whether numbers were issued after the backup. A restore changes no
    record, so this is a file."""
    (settings.DATA_FOLDER / _RESTORED).write_text(backup_made)


def unsettled_restore() -> str:
    """When the backup was made, or nothing."""
    try:
        return (settings.DATA_FOLDER / _RESTORED).read_text()
    except FileNotFoundError:
        return ""


def settle_restore() -> None:
    (settings.DATA_FOLDER / _RESTORED).unlink(missing_ok=True)


def _any_date(text: str) -> str:
    text = re.escape(text)
    for name, digits in {"{year}": "[0-9]{4}", "{yy}": "[0-9]{2}", "{month}": "(?:0[1-9]|1[0-2])"}.items():
        text = text.replace(re.escape(name), digits)
    return text


def _dated(pattern: str, day: date) -> str:
    return pattern.replace("{year}", str(day.year)).replace("{yy}", f"{day:%y}").replace("{month}", f"{day:%m}")
