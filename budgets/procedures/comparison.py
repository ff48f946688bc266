"""What changed between two revisions of a procedure, in a metrologist's words."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from budgets.comparison import Difference
from budgets.procedures.words import ENTRIES, label, said
from labcalc.procedures.worksheet import Worksheet

Part = dict[str, Any]

_GROUPS = {"curve": "Curve", "item": "Item", "left": "As left"}  # the others add nothing to a place
_SILENT = ("id", "format")


class Comparison(NamedTuple):
    procedure: list[Difference]
    sample: list[Difference]  # of the item, standards and readings that it was tried on


def compare(old: Worksheet, new: Worksheet) -> Comparison:
    """Every field is compared, also one that has no words of its own yet."""
    before, after = (x.procedure.model_dump(mode="json") for x in (old, new))
    return Comparison(
        list(_differences((), "procedure", before, after)), list(_differences((), "", _sample(old), _sample(new)))
    )


def _sample(worksheet: Worksheet) -> Part:
    """With lists of named parts, as the procedure has them."""
    sample = worksheet.model_dump(mode="json", exclude={"procedure"})
    titles = {section.name: section.title for section in worksheet.procedure.sections}
    sample["sections"] = [x | {"name": name, "title": titles.get(name)} for name, x in sample["sections"].items()]
    sample["standards"] = [x | {"role": role} for role, chosen in sample["standards"].items() for x in chosen]
    for part in (sample, *sample["sections"]):
        part["cells"] = part.pop("fields")
    return sample


def _differences(place: tuple[str, ...], part: str, old: Part, new: Part) -> Iterator[Difference]:
    where = ", ".join(place) or "General"
    deeper: list[Difference] = []
    for key in old | new:
        before, after = old.get(key), new.get(key)
        if before == after or (key in _SILENT and part != "budget"):
            continue
        if isinstance(before or after, dict) and (key != "curve" or (before and after)):
            inner = (*place, _GROUPS[key]) if key in _GROUPS else place
            deeper += _differences(inner, key, _part(before), _part(after))
        elif key in ENTRIES and all(isinstance(x, dict) for side in (before, after) for x in _list(side)):
            deeper += _entries(place, key, _list(before), _list(after))
        elif (was := said(part, key, before)) != (now := said(part, key, after)):
            yield Difference(where, label(part, key), was, now)
    yield from deeper


def _part(found: Any) -> Part:
    return found if isinstance(found, dict) else {} if found is None else {"": found}


def _list(found: Any) -> list[Any]:
    return found if isinstance(found, list) else [] if found is None else [found]


def _entries(place: tuple[str, ...], key: str, old: list[Part], new: list[Part]) -> Iterator[Difference]:
    partners = _partners(old, new)
    for i in (i for i in range(len(old)) if i not in partners.values()):
        yield Difference(", ".join((*place, _name(key, old[i], i))), "", _whole(key, old[i]), "")
    for j, entry in enumerate(new):
        own = (*place, _name(key, entry, j))
        if j in partners:
            yield from _differences(own, key, old[partners[j]], entry)
        else:
            yield Difference(", ".join(own), "", "", _whole(key, entry))
    if (order := [partners[j] for j in sorted(partners)]) != sorted(order):
        before, after = ("; ".join(_name(key, x, i) for i, x in enumerate(side)) for side in (old, new))
        yield Difference(", ".join(place) or "General", "Order", before, after)


def _partners(old: list[Part], new: list[Part]) -> dict[int, int]:
    """For a new entry's position, that of the old one that it stands for. A renamed one is known by its title."""
    partners: dict[int, int] = {}

    def pair(identity: Any) -> None:
        taken, waiting = set(partners.values()), dict[str, list[int]]()
        for i, entry in enumerate(old):
            if i not in taken and identity(entry):
                waiting.setdefault(repr(identity(entry)), []).append(i)
        for j, entry in enumerate(new):
            if j not in partners and (found := waiting.get(repr(identity(entry)))):
                partners[j] = found.pop(0)

    pair(lambda entry: entry)
    for key in ("name", "id", "title", "description", "label"):
        pair(lambda entry, key=key: entry.get(key))
    pair(lambda entry: not entry.get("name") and (entry.get("kind") or "unnamed"))
    return partners


def _name(key: str, entry: Part, position: int) -> str:
    title = entry.get("title") or entry.get("name") or entry.get("label") or entry.get("service")
    title = title or (said(key, "kind", entry.get("kind")) if key == "sources" else "")
    return f"{ENTRIES[key]} “{title}”" if title else f"{ENTRIES[key]} {position + 1}"


def _whole(key: str, entry: Part) -> str:
    """A section that came or went is long, so its own lists are only named."""
    texts = []
    for name, value in entry.items():
        if not value or name in _SILENT or (name in ("count", "least") and value == 1):
            continue
        if key == "sections" and name in ENTRIES:
            value = [x.get("name") or i for i, x in enumerate(value, 1)]
        text = said(key, name, value.get("model") if name == "budget" else value)
        texts.append(text if name == "cells" else f"{label(key, name)}: {text}")
    return "\n".join(texts) or "empty"
