"""What a certificate says about the lab, the item and the work, in its language."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from labcalc.procedures.printed import DerivedFigure
from reports.certificate.columns import amount
from reports.certificate.content import Content, Standard
from reports.certificate.entries import at_stage
from reports.certificate.wording import words


class Fact(NamedTuple):
    name: str
    value: str
    symbol: str = ""  # as the engine writes names
    decision: str = ""  # in words
    verdict: str = ""  # and as a code


def particulars(content: Content) -> dict[str, Any]:
    say, first, last = words(content.language), content.performed_on, content.performed_until
    dates = {
        "received_on": content.received_on,
        "performed_on": say["span"].format(first=first, last=last) if first and last and last != first else first,
        "due_on": content.due_on and say["as_agreed"].format(day=content.due_on),
    }
    method = {
        "procedure": procedure(content),
        "method": content.method,
        "deviations": content.deviations,
        "external_results": content.external_results,
    }
    return {
        "accreditation": accreditation(content),
        "identification": [(say[field], value) for field, value in content.item if value and field != "name"],
        "method": [(say[key], text) for key, text in method.items() if text],
        "dates": [(say[key], str(value)) for key, value in dates.items() if value],
        "conditions": [(say.get(x.kind, ""), x.text) for x in content.conditions if x.text],
        "traceability": traceability(content),
        "standards": [(standard, standard_use(content, standard)) for standard in content.standards],
        "replacement": replacement(content),
        "changes_title": content.replaces and say["changes"].format(number=content.replaces.number),
    }


def accreditation(content: Content) -> list[str]:
    """The lab's line, unless no result is within its scope; and a warning if only some are."""
    outside = [point.in_scope is False for point in content.points]
    if not content.lab.accreditation or (outside and all(outside)):
        return []
    return [content.lab.accreditation, *[words(content.language)["partly_in_scope"]] * any(outside)]


def procedure(content: Content) -> str:
    if (cited := content.procedure) is None:
        return ""
    name = ": ".join(filter(None, (cited.number, cited.title)))
    return words(content.language)["revision"].format(procedure=name, revision=cited.revision)


def facts(content: Content, figures: Iterable[DerivedFigure]) -> list[Fact]:
    say, mark = words(content.language), content.decimal_mark
    found = (
        Fact(
            at_stage(figure.title or figure.name, figure.stage, say),
            amount(figure.cell, mark).text(mark),
            "" if figure.cell.text or figure.symbol == (figure.title or figure.name) else figure.symbol,
            say[figure.decision] if figure.decision else "",
            figure.decision or "",
        )
        for figure in figures
    )
    return [fact for fact in found if fact.value or fact.decision]


def standard_use(content: Content, standard: Standard) -> list[str]:
    """Its role, the pieces that were used, and whether their values were predicted."""
    say, day = words(content.language), standard.predicted_for
    pieces = ("; " if content.decimal_mark == "," else ", ").join(standard.pieces)
    role = "" if standard.role.casefold() in standard.name.casefold() else standard.role
    found = [role, pieces and say["pieces"].format(pieces=pieces), say["predicted"].format(day=day) if day else ""]
    return list(filter(None, found))


def replacement(content: Content) -> list[str]:
    say, old = words(content.language), content.replaces
    if old is None:
        return []
    named = say["replaces_dated" if old.issued_on else "replaces"].format(number=old.number, day=old.issued_on)
    return [named, say["reason"].format(reason=old.reason)]


def traceability(content: Content) -> list[str]:
    own = [content.traceability] if content.traceability else []
    return [words(content.language)["traceable"], *own] if content.standards else own
