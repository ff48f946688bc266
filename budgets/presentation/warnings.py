"""A result's warnings by severity."""

import re
from typing import Any

_SUBJECT = re.compile(r"(Input \S+, source \d+ \(.*\): )?(.*)", re.S)
_QUESTIONS_OF_VERSION_1 = ("unit_scale", "temperature_scale", "logarithm")


def by_severity(data: dict[str, Any], mark: str) -> dict[str, list[dict[str, str]]]:
    found: dict[str, list[dict[str, str]]] = {"question": [], "warning": [], "note": []}
    for warning in data["warnings"]:
        severity = warning.get("severity") or _stored_severity(warning, data)
        # A question quotes equations and amounts, which must stay as they are typed.
        quotes = severity == "question" or warning["code"] in (*_QUESTIONS_OF_VERSION_1, "file")
        found[severity].append(warning if quotes else warning | {"message": with_mark(warning["message"], mark)})
    return found


def with_mark(message: str, mark: str) -> str:
    """One of the engine's sentences with the lab's decimal mark. A source's name is left alone."""
    subject, text = _SUBJECT.findall(message)[0]
    return subject + re.sub(r"(?<=\d)\.(?=\d)", mark, text)


def _stored_severity(warning: dict[str, str], data: dict[str, Any]) -> str:
    """For a result that was stored before warnings had one."""
    reported = [(y["reported"]["method"], y["methods"][y["reported"]["method"]]) for y in data["outputs"].values()]
    if (warning["code"], warning["path"]) == ("not_validated", "coverage"):
        return "warning" if any(found["validated"] is False for _, found in reported) else "note"
    if warning["code"] == "no_variance" and all(method != "monte_carlo" for method, _ in reported):
        return "note"
    return "warning"
