"""The certificate's statement of conformity: its verdicts, and the rule that they follow."""

import re
from collections.abc import Iterator, Sequence
from typing import get_args

from labcalc.engine.conformity.decision import Decision
from labcalc.procedures.printed import STAGES, DerivedFigure, PrintedSection, plain
from reports.certificate.content import Content, Rule
from reports.certificate.entries import Entry, Listing, at_stage, section_title
from reports.certificate.uncertainty import Sentence
from reports.certificate.wording import Words, words


def decision_rule(content: Content) -> Sentence | None:
    """How results were judged against their tolerances, and what else the verdict rests on."""
    say, sections = words(content.language), content.certified_sections
    rows = [(section, row) for section in sections for row in section.rows]
    parts = _tolerance_rule(content, content.rule) if content.rule else []
    has_criteria = any(row.criteria for _, row in rows) or bool(_judged_figures(content))
    has_checks = any(section.kind == "checks" and row.decision for section, row in rows)
    if has_criteria:
        parts.append(say["criteria"])
    if content.decision and (has_criteria or has_checks):
        parts.append(say["covers_all"])
    return Sentence(" ".join(parts)) if parts else None


def _tolerance_rule(content: Content, rule: Rule) -> list[str]:
    say, sections = words(content.language), content.certified_sections
    judged = [point for point in content.points if point.decision]
    if not judged:
        return []
    r = rule.guard_band
    if isinstance(r, str):
        formula = re.sub(r"(?<=\d)\.(?=\d)", content.decimal_mark, say[r])
        parts = [say["four_way" if rule.statement == "four_way" else "guarded"].format(w="*w*"), formula]
    else:
        # With no band inside the tolerance, the four-way statement has no conditional outcomes.
        key = "simple" if not r else "widened" if r < 0 else "four_way" if rule.statement == "four_way" else "guarded"
        band = "*U*" if abs(r) == 1 else plain(abs(r)).replace(".", content.decimal_mark) + "\u00a0*U*"
        parts = [say[key].format(w=f"*w*\u00a0=\u00a0{band}")]

    def is_printed(column: str) -> bool:
        points = (x for own in sections if column in own.result_columns for row in own.rows for x in row.results)
        return any(getattr(point, column) is not None for point in points)

    if r and not all(point.symmetric for point in judged):
        parts.append(say["guard_asymmetric"])
    if is_printed("probability"):
        parts.append(say["risk"])
    if is_printed("tur"):
        parts.append(say["tur_means"])
    return parts


def specification(content: Content, tolerance: str) -> str:
    """A tolerance as the data sheet gives it. It was read as numbers, so its decimal mark can be changed."""
    typed = re.sub(r"(?<=\d)[.,](?=\d)", content.decimal_mark, tolerance)
    return typed and words(content.language)["specification"].format(tolerance=typed)


def verdicts(content: Content, certified: Listing) -> list[str]:
    """The overall verdict, then its grounds.

    One judged table is counted point by point. Where more is judged, only what did not pass is named, so that no
    "pass at all points" can stand beside a failure elsewhere.
    """
    say, figures = words(content.language), _judged_figures(content)
    judged = [(section, own) for section, own in certified.sections if any(entry.decision for entry in own)]
    several = len(judged) > 1 or bool(figures)
    lines: list[str] = []
    for section, entries in judged:
        if section.kind == "checks":
            lines += _failed_checks(entries, say)
        elif not several or any(entry.decision not in (None, "pass") for entry in entries):
            named = section_title(content, section) if len(certified.sections) > 1 else ""
            lines += _counts(named, entries, say, with_passes=not several, by_id=bool(content.decision))
    for section_name, figure in figures:
        if figure.decision and figure.decision != "pass":
            name = ", ".join(filter(None, (section_name, figure.title)))
            lines.append(f"{at_stage(name, figure.stage, say)}: {say[figure.decision]}.")
    if content.decision:
        adjusted = any(row.stage == "as_left" for section in content.certified_sections for row in section.rows)
        overall = say["overall_as_left" if adjusted else "overall"].format(decision=say[content.decision])
        lines = [overall, *(line for line in lines if line != f"{say[content.decision]}.")]
    if lines and not all(entry.decision for _, own in certified.sections for entry in own if entry.point):
        lines.append(say["not_judged"])
    return lines


def _judged_figures(content: Content) -> list[tuple[str, DerivedFigure]]:
    """Each with its section's title."""
    sections: Sequence[PrintedSection] = content.certified_sections
    figures = [("", fact) for fact in content.facts] + [(own.title, x) for own in sections for x in own.figures]
    return [(title, figure) for title, figure in figures if figure.decision]


def _failed_checks(entries: Sequence[Entry], say: Words) -> Iterator[str]:
    for entry in entries:
        if entry.decision and entry.decision != "pass":
            yield f"{at_stage(entry.row.label, entry.row.stage, say)}: {say[entry.decision]}."


def _counts(name: str, entries: Sequence[Entry], say: Words, *, with_passes: bool, by_id: bool) -> Iterator[str]:
    """For each stage, how many points got each decision. A content of format 1 does not know its rows `by_id`."""
    found, left = (
        {x.row.id for x in entries if x.row.stage == stage and x.decision} for stage in ("as_found", "as_left")
    )
    judged = {stage: [x.decision for x in entries if x.row.stage == stage and x.decision] for stage in STAGES}
    for stage, decisions in judged.items():
        counted = [x for x in get_args(Decision) if x in decisions and (with_passes or x != "pass")]
        parts = [_count(decision, decisions, say) for decision in counted]
        if parts and stage == "as_left" and (found - left if by_id else len(left) < len(found)):
            parts.append(say["not_repeated"])
        if parts:
            yield ": ".join(filter(None, (at_stage(name, stage, say), " ".join(parts))))


def _count(decision: str, decisions: Sequence[str | None], say: Words) -> str:
    count, total = decisions.count(decision), len(decisions)
    if total == 1:
        return f"{say[decision]}."
    return say["some_points" if count < total else "all_points"].format(
        decision=say[decision], count=count, total=total
    )
