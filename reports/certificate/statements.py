"""The certificate's sentences on uncertainty and conformity. Each says only what holds for the points it marks."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import get_args

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from labcalc.engine import rounding
from labcalc.engine.conformity.decision import Decision
from labcalc.engine.distributions.dof import normal_factor
from labcalc.procedures.printed import STAGES, Point, plain
from reports.certificate.content import Content
from reports.certificate.words import words

_SYMBOL = re.compile(r"\*(\w)\*(?:_(\w))?")
_NEAR_NORMAL = 0.03  # k = 2 passes for the normal factor of 95 %


@dataclass(frozen=True)
class Sentence:
    """Our own wording, in which *k* is a symbol. Users' text never goes into one."""

    source: str
    mark: str = ""  # the letter in the tables, where it holds for some points only

    @property
    def text(self) -> str:
        return _SYMBOL.sub(lambda found: found[1] + (f"_{found[2]}" if found[2] else ""), self.source)

    @property
    def html(self) -> SafeString:
        def symbol(found: re.Match[str]) -> str:
            return f"<var>{found[1]}</var>" + (f"<sub>{found[2]}</sub>" if found[2] else "")

        return mark_safe(_SYMBOL.sub(symbol, escape(self.source)))


@dataclass(frozen=True)
class Uncertainty:
    general: Sentence  # what holds at every point
    notes: tuple[Sentence, ...]
    marks: tuple[str, ...]  # for each point, the letters of its notes


def uncertainty(content: Content) -> Uncertainty:
    say, points = words(content.language), content.points
    chances = {point.p for point in points}
    p = rounding.percent(min(chances), decimal_mark=content.decimal_mark) if len(chances) == 1 else say["each_p"]
    general = [say["expanded"].format(p.replace(" %", "\u00a0%"))]
    topics: dict[tuple[str, ...], list[int]] = {}
    for index, point in enumerate(points):
        topics.setdefault(_origin(point), []).append(index)
    for key, holds in (
        ("asymmetric", [not point.symmetric for point in points]),
        ("k_none", [point.k is None for point in points]),
        ("raised", [point.raised for point in points]),
    ):
        if any(holds):
            topics[key,] = [index for index, it_holds in enumerate(holds) if it_holds]
    notes: list[Sentence] = []
    marks = [""] * len(points)
    for topic, indices in topics.items():
        text = _explained(topic, [points[index] for index in indices], content)
        if len(indices) == len(points):
            general.append(text)
            continue
        letter = ascii_lowercase[len(notes) % 26] * (len(notes) // 26 + 1)
        notes.append(Sentence(text, letter))
        for index in indices:
            marks[index] += f",{letter}" if marks[index] else letter
    return Uncertainty(Sentence(" ".join(general)), tuple(notes), tuple(marks))


def _origin(point: Point) -> tuple[str, ...]:
    """The key of the sentence on how k was obtained, and what else tells one such sentence from another."""
    basis = point.basis
    if basis.method == "dominant":
        return f"k_dominant_{len(basis.dominant)}", *basis.dominant
    if basis.method not in ("gum", "gum_second_order"):
        return ("k_shortest" if basis.shortest else f"k_{basis.method}",)
    if not basis.fixed:
        key = "k_student" if basis.dof else "k_normal"
    else:
        usual = abs(float(point.k or 0) / normal_factor(point.p) - 1) <= _NEAR_NORMAL
        key = "k_fixed_normal" if usual else "k_fixed"
    return (key, "second_order") if basis.method == "gum_second_order" else (key,)


def _explained(topic: tuple[str, ...], points: Sequence[Point], content: Content) -> str:
    say = words(content.language)
    key, *details = topic
    if key.startswith("k_dominant"):
        return say[key].format(f" {say['and']} ".join(say.get(name, name) for name in details))
    counts = _span((point.basis.dof or point.basis.trials or 0 for point in points), say)
    if key in ("k_monte_carlo", "k_shortest", "k_pn_sampling") and any(point.k for point in points):
        details.append("k_ratio")
    return " ".join([say[key].format(counts), *(say[detail] for detail in details)])


def _span(counts: Iterable[float], say: dict[str, str]) -> str:
    found = sorted(set(counts))
    least, most = (f"{n:,}".replace(",", "\u00a0") if n > 9999 else str(n) for n in (found[0], found[-1]))
    return least if least == most else say["span"].format(least, most)


def decision_rule(content: Content) -> Sentence | None:
    say, rule = words(content.language), content.rule
    judged = [point for point in content.points if point.decision]
    if rule is None or not judged:
        return None
    r = float(rule.guard_band)
    # With no band inside the tolerance, the four-way statement has no conditional outcomes.
    key = "simple" if not r else "widened" if r < 0 else "four_way" if rule.statement == "four_way" else "guarded"
    band = "*U*" if abs(r) == 1 else plain(abs(r)).replace(".", content.decimal_mark) + "\u00a0*U*"
    parts = [say[key].format(band).replace("*w* = ", "*w*\u00a0=\u00a0")]
    if r and not all(point.symmetric for point in judged):
        parts.append(say["guard_asymmetric"])
    if any(point.probability is not None for point in judged):
        parts.append(say["risk"])
    return Sentence(" ".join(parts))


def specification(content: Content) -> str:
    """The tolerance as the data sheet gives it. It was read as numbers, so its decimal mark can be changed."""
    if not (content.rule and content.rule.tolerance):
        return ""
    typed = re.sub(r"(?<=\d)[.,](?=\d)", content.decimal_mark, content.rule.tolerance)
    return words(content.language)["specification"].format(typed)


def verdicts(content: Content) -> list[str]:
    """For each stage, how many points got each decision."""
    say, lines = words(content.language), []
    judged = {stage: [x.decision for x in content.points if x.stage == stage and x.decision] for stage in STAGES}
    for stage, decisions in judged.items():
        parts = [_tally(decision, decisions, say) for decision in get_args(Decision) if decision in decisions]
        if parts and stage == "as_left" and len(decisions) < len(judged["as_found"]):
            parts.append(say["not_repeated"])
        if parts:
            lines.append((f"{say[stage]}: " if stage else "") + " ".join(parts))
    if lines and not all(point.decision for point in content.points):
        lines.append(say["not_judged"])
    return lines


def _tally(decision: str, decisions: Sequence[str | None], say: dict[str, str]) -> str:
    count, total = decisions.count(decision), len(decisions)
    if count < total:
        return say["some_points"].format(say[decision], count, total)
    return say["all_points"].format(say[decision], total) if total > 1 else f"{say[decision]}."


def replacement(content: Content) -> list[str]:
    say, old = words(content.language), content.replaces
    if old is None:
        return []
    named = say["replaces_dated" if old.issued_on else "replaces"].format(old.number, old.issued_on)
    return [named, say["reason"].format(old.reason)]


def traceability(content: Content) -> list[str]:
    own = [content.traceability] if content.traceability else []
    return [words(content.language)["traceable"], *own] if content.standards else own
