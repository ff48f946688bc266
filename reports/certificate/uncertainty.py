"""The certificate's sentences on uncertainty. Each says only what holds for the results that it marks."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from labcalc.engine import rounding
from labcalc.engine.distributions.dof import normal_factor
from labcalc.procedures.printed import Point
from reports.certificate.content import Content
from reports.certificate.wording import words

_SYMBOL = re.compile(r"\*(\w)\*(?:_(\w))?")
_NEAR_NORMAL = 0.03  # k = 2 passes for the normal factor of 95 %


@dataclass(frozen=True)
class Sentence:
    """Our own wording, in which *k* is a symbol. Users' text never goes into one."""

    source: str
    mark: str = ""  # the letter in the tables, where it holds for some results only

    @property
    def text(self) -> str:
        return _SYMBOL.sub(lambda found: found[1] + (f"_{found[2]}" if found[2] else ""), self.source)

    @property
    def html(self) -> SafeString:
        def symbol(found: re.Match[str]) -> str:
            return f"<var>{found[1]}</var>" + (f"<sub>{found[2]}</sub>" if found[2] else "")

        return mark_safe(_SYMBOL.sub(symbol, escape(self.source)))


@dataclass(frozen=True)
class UncertaintyNotes:
    general: Sentence  # what holds for every result
    notes: tuple[Sentence, ...]
    marks: tuple[str, ...]  # for each result, the letters of its notes


def uncertainty_notes(content: Content, points: Sequence[Point]) -> UncertaintyNotes:
    say = words(content.language)
    probabilities = {point.p for point in points}
    p = say["each_p"] if len(probabilities) != 1 else rounding.percent(points[0].p, decimal_mark=content.decimal_mark)
    general = [say["expanded"].format(p=p.replace(" %", "\u00a0%"))]
    topics: dict[tuple[str, ...], list[int]] = {}
    for index, point in enumerate(points):
        topics.setdefault(origin_of_k(point), []).append(index)
    for key, holds in (
        ("asymmetric", [not point.symmetric for point in points]),
        ("k_none", [point.k is None for point in points]),
        ("raised", [point.raised for point in points]),
        ("floored", [point.floored and not point.raised for point in points]),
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
    return UncertaintyNotes(Sentence(" ".join(general)), tuple(notes), tuple(marks))


def origin_of_k(point: Point) -> tuple[str, ...]:
    """The key of the sentence on how k was obtained, then its details: distributions, or a further sentence's key."""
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
        return say[key].format(distributions=f" {say['and']} ".join(say.get(name, name) for name in details))
    count = _span((point.basis.dof or point.basis.trials or 0 for point in points), content)
    if key in ("k_monte_carlo", "k_shortest", "k_pn_sampling") and any(point.k for point in points):
        details.append("k_ratio")
    return " ".join([say[key].format(count=count), *(say[detail] for detail in details)])


def _span(counts: Iterable[float], content: Content) -> str:
    def written(count: float) -> str:
        if count > 9999:
            return f"{count:,.0f}".replace(",", "\u00a0")
        return f"{count:.{1 if count < 100 else 0}f}".removesuffix(".0").replace(".", content.decimal_mark)

    found = sorted(counts)
    least, most = written(found[0]), written(found[-1])
    return least if least == most else words(content.language)["span"].format(first=least, last=most)
