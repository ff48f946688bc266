"""What an amendment states differently from the certificate that it replaces (ISO/IEC 17025 7.8.8.1)."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from labcalc.procedures.printed import PrintedSection
from reports.certificate import conformity
from reports.certificate.annex import annex_context
from reports.certificate.characters import spelled_out
from reports.certificate.columns import columns
from reports.certificate.content import Change, Content, Party
from reports.certificate.entries import Entry, at_stage, by_output, listing, section_title
from reports.certificate.layout import exclusions
from reports.certificate.particulars import Fact, facts, particulars
from reports.certificate.wording import Words, words


class Subject(NamedTuple):
    """One subject's lines, each under a key by which the other certificate's is found."""

    subject: str
    lines: dict[Hashable, str]
    titles: dict[Hashable, str] = {}  # printed before the lines, but not compared: a new heading is listed only once
    needs_both: bool = False  # its coming or going shows elsewhere

    def beside(self, other: "Subject") -> str:
        """The lines that the other lacks."""
        own = self.lines.items()
        return "\n".join(self.titles.get(key, "") + text for key, text in own if text and text != other.lines.get(key))


Listed = tuple[PrintedSection, list[Entry]]


def changes(old: Content, new: Content) -> tuple[Change, ...]:
    """Compares what the two print, both in the new one's language. What comes with issuing is no change."""
    say = words(new.language)
    found = [
        Change(subject=say["language"], before=say[f"language_{old.language}"], after=say[f"language_{new.language}"]),
        Change(subject=say["decimal_mark"], before=f"“{old.decimal_mark}”", after=f"“{new.decimal_mark}”"),
        Change(subject=say["logo"], after=say["changed"] * (old.lab.logo != new.lab.logo)),
    ]
    old = old.model_copy(update={"language": new.language, "decimal_mark": new.decimal_mark})
    found += _compared(_particulars(old), _particulars(new))
    for annex in (False, True):
        for before, after in _paired(listing(old, annex=annex).sections, listing(new, annex=annex).sections):
            # A record of format 1 knew its rows by their numbers alone.
            ids = [{entry.row.id for entry in listed[1]} if listed else set() for listed in (before, after)]
            by_id = bool(ids[0] & ids[1])
            found += _compared(_section(old, before, by_id), _section(new, after, by_id))
    found += _compared(_conclusions(old), _conclusions(new))
    return tuple(change for change in found if change.before != change.after)


def _compared(old: dict[Hashable, Subject], new: dict[Hashable, Subject]) -> Iterator[Change]:
    for key, stated in (new | {key: stated for key, stated in old.items() if key not in new}).items():
        before, after = (own.get(key, Subject("", {})) for own in (old, new))
        if not stated.needs_both or (key in old and key in new):
            was, now = before.beside(after), after.beside(before)
            yield Change(subject=spelled_out(stated.subject), before=spelled_out(was), after=spelled_out(now))


def _paired(old: Sequence[Listed], new: Sequence[Listed]) -> list[tuple[Listed | None, Listed | None]]:
    """By name, and those that are left by their order."""
    named = {listed[0].name: listed for listed in old}
    names = {listed[0].name for listed in new}
    left = zip_longest((x for x in old if x[0].name not in names), (x for x in new if x[0].name not in named))
    return [*((named[listed[0].name], listed) for listed in new if listed[0].name in named), *left]


def _lines(subject: str, *texts: object) -> Subject:
    return Subject(subject, {str(text): str(text) for text in texts if text})


def _party(party: Party | None, say: Words) -> list[str]:
    return [party.name, party.address, party.contact] if party else [say["own_equipment"]]


def _fact(fact: Fact) -> Subject:
    return _lines(fact.name, fact.value, fact.decision)


def _particulars(content: Content) -> dict[Hashable, Subject]:
    say, stated, person = words(content.language), particulars(content), content.performed_by
    found = [
        _lines(say["laboratory"], *_party(content.lab, say), content.lab.country),
        _lines(say["accreditation"], *stated["accreditation"]),
        _lines(say["item"], content.item.name),
        _lines(say["customer"], *_party(content.customer, say)),
        _lines(say["place"], content.place or say["at_lab"]),
        *(_lines(name, text) for key in ("identification", "method", "dates") for name, text in stated[key]),
        _lines(say["conditions"], *(f"{name}: {text}" if name else text for name, text in stated["conditions"])),
        _lines(say["traceability"], *stated["traceability"]),
        _lines(say["performed_by"], person and person.name, person and person.job_title),
        _lines(say["remarks"], content.remarks),
    ]
    standards = []
    for standard, uses in stated["standards"]:
        keys = ("serial_number", "certificate", "issuer", "calibrated_on", "valid_until")
        details = [f"{say[key]}: {value}" for key in keys if (value := getattr(standard, key))]
        standards += ["; ".join([standard.name, *details]), *(f"{standard.name}: {use}" for use in uses)]
    found.append(_lines(say["standards"], *standards))
    own: dict[Hashable, Subject] = {("fact", fact.name): _fact(fact) for fact in facts(content, content.facts)}
    return {**{item.subject: item for item in found}, **own}


def _section(content: Content, listed: Listed | None, by_id: bool) -> dict[Hashable, Subject]:
    if listed is None:
        return {}
    (section, entries), say, mark = listed, words(content.language), content.decimal_mark
    title = section_title(content, section)
    title = f"{say['informative']}: {title}" if section.annex else title
    common = content.rule.tolerance if content.rule and section.kind == "results" else ""  # where format 1 has it
    tolerance = conformity.specification(content, section.tolerance or common)
    found: dict[Hashable, Subject] = {
        "section": _lines(title, section.title, tolerance, section.note, say["charts"] * section.chart),
        "exclusions": _lines(f"{title}: {say['excluded']}", *exclusions(content, section)),
    }
    for fact in facts(content, section.figures):
        found["figure", fact.name] = _fact(fact)._replace(subject=f"{title}: {fact.name}")
    for own in by_output(entries):
        stated = columns(content, section, own)
        titles: dict[Hashable, str] = {x.key: f"{x.title}: " for x in stated}
        for column in stated:
            heading = _lines(f"{title}: {say['heading']}", f"{column.title} {column.symbol}".strip())
            found["heading", own[0].output, column.key] = heading._replace(needs_both=True)
        for index, entry in enumerate(own):
            row = entry.row
            lines: dict[Hashable, str] = {x.key: x.cells[index].text(mark) for x in stated}
            lines["scope"] = say["out_of_scope"] * entry.out_of_scope
            name = ", ".join(filter(None, (title, entry.output, say["row_number"].format(number=row.number))))
            # Before an adjustment is added, the only readings are those as found.
            key = (row.id if by_id else row.number, row.stage or "as_found", entry.output)
            found[key] = Subject(at_stage(name, row.stage, say), lines, titles)
    return found


def _conclusions(content: Content) -> dict[Hashable, Subject]:
    say, certified, rule = words(content.language), listing(content), conformity.decision_rule(content)
    notes = [certified.uncertainty.general, *certified.uncertainty.notes] if certified.uncertainty else []
    found = [
        _lines(say["uncertainty"], *(note.text for note in notes)),
        _lines(say["conformity"], *conformity.verdicts(content, certified)),
        _lines(say["rule"], rule and rule.text),
    ]
    if annex := annex_context(content):
        assert content.annex
        keys = ("name", "description", "estimate", "unit", "source", "distribution", "u", "sensitivity", "contribution")
        rows = ("; ".join(str(row[key]) for key in keys if row.get(key)) for row in annex["rows"])
        found.append(_lines(say["annex"], annex["which"], *content.annex.document["model"], *rows))
    return {item.subject: item for item in found}
