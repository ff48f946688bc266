"""From untrusted JSON to a valid Budget, or to faults in a metrologist's words."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from labcalc.engine import limits
from labcalc.engine.errors import BudgetError, Problem, path_of
from labcalc.engine.schema import document, source_kinds
from labcalc.engine.schema.document import FORMAT, Budget
from labcalc.engine.schema.fields import Part

Place = Sequence[str | int]

_NOT_TEXT = re.compile("[\0\ud800-\udfff]")
_KINDS = {
    kind: model
    for model in get_args(source_kinds.AnySource)
    for kind in get_args(model.model_fields["kind"].annotation)
}
_PARTS: dict[str | int, type[Part]] = {
    "inputs": document.Input,
    "outputs": document.Output,
    "correlations": document.Correlation,
    "coverage": document.Coverage,
    "monte_carlo": document.MonteCarlo,
    "rounding": document.Rounding,
    "conformity": document.Conformity,
    "curves": document.Curve,
    "process": document.Process,
    "standard": document.Standard,
    "exclude": source_kinds.Exclusion,
}
_WORDS = {
    "u": "the standard uncertainty u",
    "U": "the expanded uncertainty U",
    "k": "the coverage factor k",
    "p": "the coverage probability p (a fraction, such as 0.95)",
    "r": "the correlation coefficient r",
    "e": "the bias e",
    "dof": "the number of degrees of freedom, dof,",
    "half_width": "the half-width (half_width)",
    "values": "the list of readings (values)",
    "in_tolerance": "the share in tolerance (a fraction, such as 0.95)",
    "reliability": "the reliability (a fraction, such as 0.25)",
    **{name: f"the {name}" for name in ("name", "value", "unit", "model", "method", "step", "range", "seed", "class")},
}
_COMPLAINTS = {
    "missing": "is missing",
    "float_type": "must be a number",
    "finite_number": "must be a finite number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "tuple_type": "must be a list",
    "model_type": "must be an object with named fields",
    "model_attributes_type": "must be an object with named fields",
    "greater_than": "must be above {gt:.10g}",
    "greater_than_equal": "must be at least {ge:.10g}",
    "less_than": "must be below {lt:.10g}",
    "less_than_equal": "must be at most {le:.10g}",
    "too_short": "must have at least {min_length} entries",
    "too_long": "may have at most {max_length} entries",
    "string_too_short": "is empty",
    "string_too_long": "may have at most {max_length} characters",
    "literal_error": "must be {expected}",
    "value_error": "{error}",
}


def nearest(name: str, known: Iterable[str]) -> str:
    """A hint at the known name that a slip of the keyboard may have meant, or nothing."""
    known = list(known)
    found = [other for other in known if other.lower() == name.lower()] or difflib.get_close_matches(
        name[: limits.NAME_LENGTH], known, 1, 0.5
    )
    return f" Did you mean {found[0]}?" if found else ""


def refuse(path: str, message: str) -> BudgetError:
    return BudgetError([Problem(path, message)])


def _safe(text: object) -> str:
    return _NOT_TEXT.sub("\ufffd", str(text)[: limits.NAME_LENGTH])


def _path(place: Place) -> str:
    return path_of(key if isinstance(key, int) else _safe(key) for key in place)


class _Repeated(dict[str, Any]):
    """A JSON object that named a field twice. It is refused once its place is known."""

    key: str


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(pairs)) == len(pairs):
        return result
    repeated, seen = _Repeated(result), set()
    for key, _ in pairs:
        if key in seen:
            repeated.key = key
        seen.add(key)
    return repeated


def parse_json(text: str | bytes) -> dict[str, Any]:
    """Read a budget file strictly: no repeated field, no NaN, and no text that a database could not keep."""
    if len(text) > limits.FILE_BYTES:
        raise refuse("", f"A budget file may be at most {limits.FILE_BYTES // 10**6} MB.")
    try:
        raw = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise refuse("", f"This is not valid JSON: {error.msg} (line {error.lineno}, column {error.colno}).") from None
    except UnicodeDecodeError:
        raise refuse("", "A JSON budget must be saved as UTF-8.") from None
    except (RecursionError, ValueError):
        raise refuse("", "The JSON is nested too deeply, or holds a number with too many digits.") from None
    _screen(raw)
    return raw


def _at(raw: Any, *place: str | int) -> Any:
    for key in place:
        try:
            raw = raw[key]
        except (KeyError, IndexError, TypeError):
            return None
    return raw


def entries(raw: Any, key: str) -> Sequence[Any]:
    """A list from a document that may not be valid; empty if it is not there."""
    found = _at(raw, key)
    return found if isinstance(found, list | tuple) else ()


def _screen(raw: Any) -> None:
    """The refusals that must come before any real work."""
    if not isinstance(raw, dict):
        raise refuse("", "A budget must be a JSON object with a model and inputs.")
    version = raw.get("format")
    if isinstance(version, int | float) and FORMAT < version < 1e9:
        message = f"This budget has format {version}, from a newer labcalc; this one reads formats up to {FORMAT}."
        raise refuse("format", message)
    for faults in (_past_limits(raw), _unstorable(raw, raw, ())):
        if problems := [problem for _, problem in zip(range(limits.PROBLEMS), faults, strict=False)]:
            raise BudgetError(problems)


def _past_limits(raw: dict[str, Any]) -> Iterator[Problem]:
    def past(path: str, count: int, limit: int, what: str) -> Iterator[Problem]:
        if count > limit:
            yield Problem(path, f"A budget may have at most {limit} {what}; this one has {count}.")

    inputs, model = entries(raw, "inputs"), entries(raw, "model")
    yield from past("inputs", len(inputs), limits.INPUTS, "inputs")
    yield from past("outputs", len(entries(raw, "outputs")), limits.OUTPUTS, "outputs")
    yield from past("correlations", len(entries(raw, "correlations")), limits.CORRELATIONS, "correlations")
    yield from past("curves", len(entries(raw, "curves")), limits.CURVES, "curves")
    yield from past("model", len(model), limits.EQUATIONS, "equations")
    length = sum(len(text) for text in model if isinstance(text, str))
    yield from past("model", length, limits.MODEL_LENGTH, "characters in its model")
    sources = [
        (i, j, s) for i, item in enumerate(inputs[: limits.INPUTS]) for j, s in enumerate(entries(item, "sources"))
    ]
    yield from past("inputs", len(sources), limits.SOURCES, "sources")
    total = 0
    for i, j, source in sources[: limits.SOURCES]:
        values = entries(source, "values")
        total += len(values)
        if _at(source, "kind") == "series":
            total += sum(len(row) - 1 for row in values if isinstance(row, list | tuple))
        if total > limits.READINGS:
            place = ("inputs", i, "sources", j, "values")
            yield Problem(_path(place), f"{_subject(raw, place)}a budget may have at most {limits.READINGS} readings.")
            return


def _unstorable(raw: Any, part: Any, place: tuple[str | int, ...]) -> Iterator[Problem]:
    def problem(where: Place, text: str) -> Problem:
        return Problem(_path(where), _sentence(_subject(raw, where), text))

    if len(place) > 12:
        yield problem(place[:4], "this is nested too deeply to be part of a budget")
    elif isinstance(part, str) and _NOT_TEXT.search(part):
        yield problem(place, f"{_field(place)} holds a NUL or half of a surrogate pair, which is not text")
    elif isinstance(part, float) and part - part != 0:
        yield problem(place, f"{_field(place)} must be a finite number")
    elif isinstance(part, dict):
        if isinstance(part, _Repeated):
            yield problem((*place, part.key), f"the field “{_safe(part.key)}” is given twice")
        for key, value in part.items():
            if not isinstance(key, str) or _NOT_TEXT.search(key):
                yield problem(place, "the name of a field is not valid text")
            else:
                yield from _unstorable(raw, value, (*place, key))
    elif isinstance(part, list | tuple) and not _plain_numbers(part):
        for i, value in enumerate(part):
            yield from _unstorable(raw, value, (*place, i))


def _plain_numbers(values: Sequence[Any]) -> bool:
    """A quick pass over what may be a million readings."""
    try:
        return sum(values) * 0 == 0
    except (TypeError, OverflowError):
        return False


def source_label(name: str, position: int, source_name: object) -> str:
    return f"Input {name}, source {position + 1}" + (f" ({_safe(source_name)})" if source_name else "")


def _subject(raw: Any, place: Place) -> str:
    """Whose fault it is, such as "Input lw, source 1 (normal): "."""
    match place:
        case ("inputs" | "outputs" | "curves" as section, int(i), *rest):
            name = _at(raw, section, i, "name")
            name = _safe(name) if isinstance(name, str) and name else str(i + 1)
            if len(rest) < 2 or rest[0] != "sources" or not isinstance(rest[1], int):
                return f"{str(section)[:-1].capitalize()} {name}: "
            labels = (_at(raw, "inputs", i, "sources", rest[1], key) for key in ("name", "kind"))
            return source_label(name, rest[1], next((x for x in labels if x and isinstance(x, str)), None)) + ": "
        case ("correlations", int(i), *_):
            names = [_safe(x) for x in entries(_at(raw, "correlations", i), "between")[:2] if isinstance(x, str)]
            return f"Correlation between {' and '.join(names)}: " if names else f"Correlation {i + 1}: "
        case ("coverage" | "rounding" | "conformity" as section, _, *_):
            return f"{str(section).capitalize()}: "
        case ("monte_carlo", _, *_):
            return "Monte Carlo: "
    return ""


def _field(place: Place) -> str:
    match place:
        case (*_, "values", int(series), int(i)):
            return f"reading {i + 1} of series {series + 1}"
        case (*_, "values", int(i)):
            return f"entry {i + 1} of the readings"
        case ("model", int(i)):
            return f"equation {i + 1}"
        case (*_, str(name), int(i)):
            return f"entry {i + 1} of {_safe(name)}"
        case (*_, str(name)):
            return _WORDS.get(name, _safe(name))
    return "this entry"


def _sentence(subject: str, text: str) -> str:
    text = subject + text if subject else text[0].upper() + text[1:]
    return text if text.endswith((".", "?")) else f"{text}."


def _translate(raw: Any, error: ErrorDetails) -> Problem:
    place, context, kind = list(error["loc"]), error.get("ctx", {}), error["type"]
    owner = next((_PARTS[key] for key in reversed(place[:-1]) if key in _PARTS), Budget)
    if len(place) > 4 and place[2] == "sources":
        tag = str(place.pop(4))
        owner = _KINDS[tag] if len(place) == 5 else owner
    path = _path(place)
    if kind == "contradiction":
        path, text = f"{path}.{context['field']}".lstrip("."), context["text"]
        place.append(context["field"])
    elif kind == "extra_forbidden":
        text = f"“{_safe(place[-1])}” is not a known field here.{nearest(str(place[-1]), sorted(owner.field_names()))}"
    elif kind.startswith("union_tag"):
        path += ".kind"
        text = f"the kind must be one of {', '.join(_KINDS)}.{nearest(context.get('tag', ''), _KINDS)}"
    else:
        complaint = _COMPLAINTS.get(kind, "is not valid").format(**context)
        complaint = complaint.replace("must have at least 1 entries", "is empty")
        text = f"{_field(place)} " + complaint
        if context.get("ge") == 0:
            text = f"{_field(place)} cannot be negative"
        if kind in ("float_type", "literal_error") and isinstance(error["input"], str):
            text += f", not the text “{_safe(error['input'])}”"
    return Problem(path, _sentence(_subject(raw, place), text))


def faults_of(raw: Any) -> tuple[Budget | None, list[Problem]]:
    """The budget, or the faults in its shape. A document that is not worth a closer look raises BudgetError."""
    _screen(raw)
    try:
        return Budget.model_validate(raw), []
    except ValidationError as failure:
        errors = failure.errors(include_url=False)[: limits.PROBLEMS]
    # A list whose entries fail is also reported as too short, which would mislead.
    errors = [e for e in errors if e["type"] != "too_short" or len(e["input"]) < e["ctx"]["min_length"]]
    return None, [_translate(raw, error) for error in errors]


def check(raw: Any) -> Budget:
    """Validate the document's shape alone; `prepare` goes on to its equations and units."""
    budget, problems = faults_of(raw)
    if budget is None:
        raise BudgetError(problems)
    return budget


def check_input(raw: dict[str, Any], position: int) -> document.Input:
    """Validate one input of a budget, with the faults that it would have at that position."""
    try:
        return document.Input.model_validate(raw)
    except ValidationError as failure:
        errors: list[Any] = [e | {"loc": ("inputs", position, *e["loc"])} for e in failure.errors(include_url=False)]
        raise BudgetError(_translate({"inputs": {position: raw}}, e) for e in errors[: limits.PROBLEMS]) from None
