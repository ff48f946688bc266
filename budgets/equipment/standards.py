"""Inputs that are taken from the stored values of reference standards."""

from collections.abc import Iterator
from typing import Any

from django.utils import timezone
from django.utils.formats import date_format

from budgets.models import StandardValue
from labcalc.engine.errors import BudgetError, Problem

LARGEST_ID = 2**63 - 1


def standard_values(document: dict[str, Any]) -> dict[str, StandardValue]:
    """The stored values that a valid document's inputs were taken from, by input name."""
    ids = {item["name"]: int(item["standard"]["id"]) for item in document.get("inputs") or () if item.get("standard")}
    known = [number for number in ids.values() if number <= LARGEST_ID]
    found = StandardValue.objects.select_related("certificate__standard").in_bulk(known)
    return {name: found[number] for name, number in ids.items() if number in found}


def check_standards(document: dict[str, Any]) -> None:
    """Refuse a valid document that claims a standard's traceability for other figures than the stored ones."""
    if problems := list(_disagreements(document)):
        raise BudgetError(problems)


def doubts_about_standards(document: dict[str, Any]) -> Iterator[Problem]:
    """What does not stop a valid budget from being saved, but should be seen by the person who edits it."""
    values = standard_values(document)
    for i, item in enumerate(document.get("inputs") or ()):
        if item["name"] not in values:
            continue
        certificate, path = values[item["name"]].certificate, f"inputs[{i}].standard"
        latest = certificate.standard.standard_certificates.filter(correction=None).first()
        if hasattr(certificate, "correction"):
            yield Problem(path, f"Certificate {certificate.number} has been corrected since. Take the value again.")
        elif certificate.expires_on < timezone.localdate():
            yield Problem(path, f"Certificate {certificate.number} expired on {date_format(certificate.expires_on)}.")
        if latest and latest.calibrated_on > certificate.calibrated_on:
            yield Problem(path, f"The standard has a newer certificate, {latest.number}.")
        for j, source in enumerate(item["sources"]):
            if source["kind"] == "normal" and not source.get("from_standard"):
                message = "The standard brings its own certificate and drift. Remove this source if it is the same one."
                yield Problem(f"inputs[{i}].sources[{j}]", message)


def _disagreements(document: dict[str, Any]) -> Iterator[Problem]:
    values = standard_values(document)
    for i, item in enumerate(document.get("inputs") or ()):
        name, path = item["name"], f"inputs[{i}].standard"
        if name in values:
            stored = values[name].as_input()
            if _taken(item) != _taken(stored):
                yield Problem(
                    path,
                    f"Input {name} does not agree with the stored value of {stored['standard']['label']}. "
                    "Take it from the standard again, or remove the link to the standard.",
                )
        elif item.get("standard"):
            yield Problem(path, f"Input {name} is taken from a reference standard that this lab has no record of.")
        elif _taken(item)[2]:
            yield Problem(path, f"Input {name} has a source marked as taken from a standard, but names no standard.")


def _taken(item: dict[str, Any]) -> tuple[Any, str, list[dict[str, Any]]]:
    """What a standard decides of an input. Further sources, such as its temperature, are the budget's own."""
    sources = [
        {field: value for field, value in source.items() if value is not None and field not in ("name", "note")}
        for source in item.get("sources") or ()
        if source.get("from_standard")
    ]
    return item.get("value"), item.get("unit") or "", sources
