"""What changed between two valid budget documents, in a metrologist's words."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from budgets.presentation.words import METHODS, source_name

Part = dict[str, Any]

_LISTED = 12  # readings named in one row, and rows for one list of readings
_MATCHED = 500  # matching takes quadratic time, so longer stretches are compared place by place
_LABELS = {
    "u": "Standard uncertainty u",
    "U": "Expanded uncertainty U",
    "k": "Coverage factor k",
    "p": "Coverage probability p",
    "r": "Coefficient r",
    "e": "Bias e",
    "d": "Inexactness of the limits d",
    "dof": "Degrees of freedom",
    "beta": "Top over base β",
    "half_width": "Half-width",
    "low": "Lower limit",
    "high": "Upper limit",
    "lower": "Lower limit",
    "upper": "Upper limit",
    "pooled_s": "Pooled s",
    "pooled_dof": "Degrees of freedom of the pooled s",
    "values": "Readings",
    "exclude": "Excluded readings",
    "from_standard": "From the standard",
    "standard": "Reference standard",
    "simultaneous": "Read together",
    "equations": "The equations take",
    **{axis: f"Values of {axis}" for axis in "xy"},
    **{f"{axis}_unit": f"Unit of {axis}" for axis in "xy"},
    **{f"u_{axis}": f"Standard uncertainty of {axis}" for axis in "xy"},
    **{f"covariance_{axis}": f"Covariance of {axis}" for axis in "xy"},
    "n": "Number of new readings",
}
_SECTIONS = {"coverage": "Coverage", "monte_carlo": "Monte Carlo", "rounding": "Rounding"}


@dataclass(frozen=True)
class Difference:
    place: str  # such as "Input l, Repeated readings"
    field: str  # empty where the whole of `place` came or went
    before: str  # empty: it was not there
    after: str


def differences(old: Part, new: Part) -> list[Difference]:
    """Inputs are matched by name and sources by name and kind, so that an insertion is one row."""
    old, new = ({"format": 1} | _given(document) for document in (old, new))
    rows = [
        *_fields("Budget", old, new, only=("title", "description", "format", "equations", "decimal_mark")),
        *_equations(old["model"], new["model"]),
        *_named(old, new, "outputs", lambda item: f"Output {item['name']}"),
        *_named(old, new, "inputs", lambda item: f"Input {item['name']}"),
        *_named(old, new, "curves", lambda item: f"Curve {item['name']}"),
        *_named(old, new, "correlations", lambda item: f"Correlation of {' and '.join(sorted(item['between']))}"),
        *_fields("Budget", old, new, only=("simultaneous",)),
        *_named(old, new, "conformity", lambda item: f"Tolerance of {item.get('output') or 'the result'}"),
    ]
    for key, place in _SECTIONS.items():
        rows += _fields(place, old.get(key) or {}, new.get(key) or {})
    return rows


def _label(key: str) -> str:
    return _LABELS.get(key) or key.replace("_", " ").capitalize()


def _given(part: Part) -> Part:
    """Without the fields that say nothing, and those that only tell one part from another."""
    blank: tuple[object, ...] = (None, "", [])
    return {k: v for k, v in part.items() if v is not False and v not in blank and k not in ("between", "output")}


def _text(key: str, value: Any) -> str:
    match key, value:
        case _, None:
            return ""
        case _, True:
            return "yes"
        case "standard", _:
            return value["label"]
        case "process", _:
            return _whole(value)
        case "sources", _:
            return " · ".join(f"{source_name(source)} ({_whole(source)})" for source in value)
        case "exclude", _:
            return "; ".join(f"no. {int(item['index']) + 1} ({item['reason']})" for item in value)
        case _, [list(), *_]:
            return " | ".join(_text("", row) for row in value[:_LISTED]) + (" | …" if len(value) > _LISTED else "")
        case _, list():
            more = f", … ({len(value)} in all)" if len(value) > _LISTED and not isinstance(value[0], str) else ""
            return ", ".join(_text("", item) for item in (value[:_LISTED] if more else value)) + more
        case _, float():
            return repr(value).removesuffix(".0")
        case "method", _:
            return METHODS.get(value, "automatic")
        case "kind" | "statement", _:
            return value.replace("_", " ")
    return str(value)


def _whole(part: Part) -> str:
    said = (f"{_label(key)}: {_text(key, value)}" for key, value in _given(part).items() if key != "name")
    return "; ".join(text[0].lower() + text[1:] for text in said) or "included"


def _fields(place: str, old: Part, new: Part, only: Sequence[str] = ()) -> Iterator[Difference]:
    old, new = _given(old), _given(new)
    for key in only or old | new:
        before, after = old.get(key), new.get(key)
        if before == after:
            continue
        if key == "sources":
            yield from _sources(place, before or [], after or [])
        elif key == "values" and old["kind"] == new["kind"] == "readings":
            yield from _readings(place, old[key], new[key])
        elif key == "values" and old["kind"] == new["kind"]:
            for number, (a, b) in enumerate(zip_longest(old[key], new[key], fillvalue=list[float]()), 1):
                yield from _readings(f"{place}, series {number}", a, b)
        elif key in ("x", "y", "u_x", "u_y") and isinstance(before, list) and isinstance(after, list):
            yield from _readings(f"{place}, {key}", before, after, "Point")
        elif key.startswith("covariance") and before and after:
            for number, (a, b) in enumerate(zip_longest(before, after, fillvalue=list[float]()), 1):
                yield from _readings(f"{place}, {key.replace('_', ' of ')}, row {number}", a, b, "Column")
        else:
            yield Difference(place, _label(key), _text(key, before), _text(key, after))


def _pair(place: str, old: Part | None, new: Part | None) -> Iterator[Difference]:
    if old is not None and new is not None:
        yield from _fields(place, old, new)
    else:
        yield Difference(place, "", "" if old is None else _whole(old), "" if new is None else _whole(new))


def _named(old: Part, new: Part, key: str, place_of: Callable[[Part], str]) -> Iterator[Difference]:
    before, after = ({place_of(item): item for item in document.get(key) or ()} for document in (old, new))
    for place in after | before:
        yield from _pair(place, before.get(place), after.get(place))
    if key in ("inputs", "outputs"):
        a = [item["name"] for place, item in before.items() if place in after]
        b = [item["name"] for place, item in after.items() if place in before]
        if a != b:
            yield Difference("Budget", f"Order of the {key}", ", ".join(a), ", ".join(b))


def _sources(place: str, old: list[Part], new: list[Part]) -> Iterator[Difference]:
    before, after = dict(enumerate(old)), dict(enumerate(new))
    matched: dict[int, int] = {}
    likenesses: list[Callable[[Part], object]] = [
        _given,
        lambda source: (source["kind"], source.get("name")),
        source_name,
        lambda source: source["kind"],
    ]
    for likeness in likenesses:
        keys = {i: likeness(source) for i, source in before.items()}
        for j in list(after):
            wanted = likeness(after[j])
            if (i := next((i for i in before if keys[i] == wanted), None)) is not None:
                matched[j] = i
                del before[i], after[j]
    for j, source in enumerate(new):
        yield from _pair(f"{place}, {source_name(source)}", old[matched[j]] if j in matched else None, source)
    for source in before.values():
        yield from _pair(f"{place}, {source_name(source)}", source, None)
    order = [matched[j] for j in sorted(matched)]
    if order != sorted(order):
        yield Difference(place, "Order of the sources", *(", ".join(map(source_name, side)) for side in (old, new)))


def _changes(old: Sequence[Any], new: Sequence[Any]) -> list[tuple[slice, slice]]:
    """The stretches that differ."""
    start = next((i for i, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), min(len(old), len(new)))
    ends = zip(reversed(old[start:]), reversed(new[start:]), strict=False)
    shared = next((i for i, (a, b) in enumerate(ends) if a != b), min(len(old), len(new)) - start)
    a, b = old[start : len(old) - shared], new[start : len(new) - shared]
    if len(a) == len(b):
        found = [(i, i + 1, i, i + 1) for i in range(len(a)) if a[i] != b[i]]
    elif max(len(a), len(b)) > _MATCHED:
        found = [(0, len(a), 0, len(b))]
    else:
        found = [step[1:] for step in SequenceMatcher(None, a, b, autojunk=False).get_opcodes() if step[0] != "equal"]
    return [(slice(start + i, start + j), slice(start + m, start + n)) for i, j, m, n in found]


def _numbered(word: str, old: slice, new: slice) -> str:
    span = new if new.stop > new.start else old
    return f"{word} {span.stop}" if span.stop - span.start == 1 else f"{word}s {span.start + 1} to {span.stop}"


def _equations(old: list[str], new: list[str]) -> Iterator[Difference]:
    for a, b in _changes(old, new):
        yield Difference("Model", _numbered("Equation", a, b), "\n".join(old[a]), "\n".join(new[b]))


def _readings(place: str, old: list[float], new: list[float], word: str = "Reading") -> Iterator[Difference]:
    changes = _changes(old, new)
    for a, b in changes[:_LISTED]:
        yield Difference(place, _numbered(word, a, b), _text("", old[a]), _text("", new[b]))
    if rest := changes[_LISTED:]:
        before = [value for a, _ in rest for value in old[a]]
        after = [value for _, b in rest for value in new[b]]
        yield Difference(
            place, f"Later {word.lower()}s, in {len(rest)} more places", _text("", before), _text("", after)
        )
