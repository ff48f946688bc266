"""The faults of a procedure that show without any readings."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from labcalc.engine.errors import Problem
from labcalc.engine.expression.parser import PI_NAMES, Call, ExpressionError, Name, names_in, parse_formula
from labcalc.engine.schema.checking import nearest
from labcalc.engine.units.unit import UnitError, parse_unit
from labcalc.procedures.budget import is_bound
from labcalc.procedures.formulas import SPECIAL, calls_in
from labcalc.procedures.functions import FUNCTIONS
from labcalc.procedures.item import ITEM_NAMES
from labcalc.procedures.procedure import Procedure, Section, SectionCurve, Variable
from labcalc.procedures.results import RESULT_NAMES
from labcalc.procedures.scopes import STANDARD_PARTS

_SPREADSHEET = {"AVERAGE": "mean", "STDEV": "s", "STDEV.S": "s", "INDEX": "item", "MROUND": "round", "LOG": "log10"}
_RESERVED = ("row", "item", *PI_NAMES)


def procedure_faults(procedure: Procedure) -> list[Problem]:
    """Each with a path such as "procedure.sections[0].columns[2].formula"."""
    shapeless = [x for i, section in enumerate(procedure.sections) for x in _budget_shape(section, f"sections[{i}]")]
    return [Problem(f"procedure.{path}", message, "procedure") for path, message in shapeless or _faults(procedure)]


Found = Iterator[tuple[str, str]]


def _budget_shape(section: Section, path: str) -> Found:
    def is_list(part: Any, field: str) -> bool:
        return isinstance(part, list) and all(isinstance(x, dict) and isinstance(x.get(field), str) for x in part)

    budget, subject = section.budget, f"Section “{section.heading}”"
    if section.kind != "results":
        return
    if not (is_list(budget.get("outputs"), "name") and budget["outputs"] and budget.get("model")):
        yield f"{path}.budget.model", f"{subject} needs a budget with an equation and a result."
    elif not (
        is_list(inputs := budget.get("inputs", []), "name")
        and all(is_list(item.get("sources", []), "kind") for item in inputs)
        and all(isinstance(budget.get(key, {}), dict) for key in ("monte_carlo", "coverage"))
    ):
        yield f"{path}.budget.inputs", f"{subject}: each input of the budget needs a name, and each source a kind."
    else:
        for key, i, part in [(k, i, x) for k in ("inputs", "outputs") for i, x in enumerate(budget.get(k, []))]:
            try:
                parse_unit(str(part.get("unit") or ""))
            except UnitError as error:
                yield f"{path}.budget.{key}[{i}].unit", f"{subject}, {part['name']}: {error}."
            if not isinstance(part.get("unit") or "", str):
                yield f"{path}.budget.{key}[{i}].unit", f"{subject}, {part['name']}: the unit must be text."


def _names(variables: Iterable[Variable]) -> list[str]:
    return [
        name
        for x in variables
        for name in (x.name, *(f"{x.name}.{part}" for part in STANDARD_PARTS if x.kind == "standard"))
    ]


def _own_names(section: Section) -> list[str]:
    outputs = [*{*(x["name"] for x in section.budget["outputs"]), *RESULT_NAMES}] if section.kind == "results" else []
    return [*_names(section.fields), *_names(section.columns), *outputs]


def _faults(procedure: Procedure) -> Found:
    sections = {section.name: section for section in procedure.sections}
    outer = [*_names(procedure.fields), *(x.name for x in procedure.sections)]
    yield from _twice([*outer, *_RESERVED], "fields", "The procedure")
    yield from _twice([role.name for role in procedure.standards], "standards", "The procedure's standards")
    known = {*_names(procedure.fields), *PI_NAMES, *(f"item.{name}" for name in ITEM_NAMES)}
    known |= {f"{section.name}.{name}" for section in procedure.sections for name in _own_names(section)}
    yield from _variables(procedure, procedure.fields, "fields", "Field", known, known)
    for i, section in enumerate(procedure.sections):
        path, subject = f"sections[{i}]", f"Section “{section.heading}”"
        yield from _twice([*_own_names(section), *outer, *_RESERVED], path, subject)
        yield from _twice([x.name for x in section.criteria + section.checks], path, subject)
        yield from _twice([x.role for x in section.columns if x.role], f"{path}.columns", f"{subject}, roles")
        yield from _formula(section.when, f"{path}.when", subject, known)
        inner = known | {*_own_names(section)}
        of_row = inner | {"row"}
        if section.rows_from:
            if section.rows_from not in list(sections)[:i] or any(x.is_typed for x in section.columns):
                yield f"{path}.rows_from", f"{subject} can share only an earlier section's rows, and only for formulas."
                continue
            of_row |= {*_own_names(sections[section.rows_from])} - {*_names(sections[section.rows_from].fields)}
        yield from _variables(procedure, section.fields, f"{path}.fields", f"{subject}, field", inner, inner)
        yield from _variables(procedure, section.columns, f"{path}.columns", f"{subject}, column", of_row, inner)
        for j, x in enumerate(section.criteria):
            yield from _formula(
                x.holds or "?",
                f"{path}.criteria[{j}].holds",
                f"{subject}, criterion “{x.title}”",
                of_row if x.of == "row" else inner,
            )
        if section.curve:
            yield from _curve(section, section.curve, f"{path}.curve", f"{subject}, curve", of_row, inner)
        if section.kind == "results":
            yield from _budget(section, path, subject, of_row)
        elif section.kind == "checks" and (section.columns or section.criteria or not section.checks):
            yield f"{path}.checks", f"{subject} needs one or more checks, and can have no columns or criteria."
    if not any(section.kind == "results" and not section.annex for section in procedure.sections):
        yield "sections", "A procedure needs a section of results that is part of the certificate."


def _twice(names: Sequence[str], path: str, subject: str) -> Found:
    for name, count in Counter(names).items():
        if count > 1 and "." not in name:
            taken = name in (*_RESERVED, *RESULT_NAMES)
            yield path, f"{subject}: the name {name} {'has a meaning of its own' if taken else 'is used twice'}."


def _variables(
    procedure: Procedure, variables: Sequence[Variable], path: str, what: str, known: set[str], of_when: set[str]
) -> Found:
    for j, x in enumerate(variables):
        place, subject = f"{path}[{j}]", f"{what} “{x.heading}”"
        formulas = {key: getattr(x, key) for key in ("formula", "at", "frequency", "step")}
        for key, formula in (formulas | {"default": x.default[1:] if is_bound(x.default) else ""}).items():
            yield from _formula(formula, f"{place}.{key}", subject, known)
        yield from _formula(x.when, f"{place}.when", subject, of_when)
        if x.kind == "formula" and not x.formula:
            yield f"{place}.formula", f"{subject} needs its formula."
        if x.kind == "choice" and (len(set(x.options)) < max(len(x.options), 2) or x.default not in ("", *x.options)):
            yield f"{place}.options", f"{subject} needs two or more different options, and its default among them."
        if x.kind == "standard" and x.standard not in [role.name for role in procedure.standards]:
            yield f"{place}.standard", f"{subject} must name one of the procedure's standards."
        if x.kind == "standard" and not (x.pick or x.at or x.default):
            yield (
                f"{place}.at",
                f"{subject} must say where the standard is read, or let the technician name its pieces.",
            )
        if x.kind == "readings" and what == "Field":
            yield f"{place}.kind", f"{subject}: readings belong in a section. Make it a value."


def _curve(
    section: Section, curve: SectionCurve, path: str, subject: str, of_row: set[str], of_table: set[str]
) -> Found:
    columns = {x.name for x in section.columns if x.kind not in ("text", "choice")}
    columns |= {x["name"] for x in section.budget["outputs"]} if section.kind == "results" else set()
    for key in ("x", "y"):
        if getattr(curve, key) not in columns:
            yield f"{path}.{key}", f"{subject}: {key} must be one of the section's columns of numbers, or its result."
    for key, formula in (("u_y", curve.u_y), ("u_x", curve.u_x), ("u_common", curve.u_common or "?")):
        yield from _formula(formula, f"{path}.{key}", subject, of_row)
    yield from _formula(curve.step, f"{path}.step", subject, of_table)


def _budget(section: Section, path: str, subject: str, known: set[str]) -> Found:
    tolerance = section.tolerance[1:] if is_bound(section.tolerance) else ""
    for key, formula in (("k", section.k), ("least_U", section.least_U), ("tolerance", tolerance)):
        yield from _formula(formula, f"{path}.{key}", subject, known)
    method = section.budget.get("coverage", {}).get("method")
    if method == "limit_error":
        yield (
            f"{path}.budget.coverage.method",
            f"{subject}: a certificate needs an expanded uncertainty, not a limit error.",
        )
    if (section.k or section.interpolate_dof) and (method != "gum" or section.budget["outputs"][1:]):
        yield (
            f"{path}.k",
            f"{subject}: a formula for k, or interpolated degrees of freedom, need the GUM method and one result.",
        )
    for i, item in enumerate(section.budget.get("inputs", ())):
        place, whose = f"{path}.budget.inputs[{i}]", f"{subject}, input {item['name']}"
        for own, part in [
            (place, item),
            *((f"{place}.sources[{j}]", x) for j, x in enumerate(item.get("sources", ()))),
        ]:
            for key, figure in part.items():
                if is_bound(figure) and key not in ("name", "note", "description"):
                    yield from _formula(figure[1:] or "?", f"{own}.{key}", whose, known)
            column = str(part.get("of") or "")
            if part.get("kind") == "standard" and ("." in column or f"{column}.drift" not in known):
                yield f"{own}.of", f"{whose}: choose the standard's column that this uncertainty belongs to."


def _formula(formula: str, path: str, subject: str, known: set[str]) -> Found:
    if not formula:
        return
    try:
        node = parse_formula(formula)
    except ExpressionError as error:
        yield (
            path,
            f"{subject}: " + ("a formula is missing." if formula == "?" else f"the formula cannot be read: {error}."),
        )
        return
    inputs = set()
    for call in calls_in(node):
        name, count = call.function, len(call.arguments)
        least, most = SPECIAL.get(name) or (FUNCTIONS[name][1:3] if name in FUNCTIONS else (0, 0))
        if not most:
            meant = _SPREADSHEET.get(name.upper(), name)
            yield path, f"{subject}: {name} is not a function.{nearest(meant, [*SPECIAL, *FUNCTIONS])}"
        elif not least <= count <= most:
            wanted = f"{least}" if least == most else f"{least} or more" if most > 9 else f"{least} or {most}"
            yield (
                path,
                f"{subject}: {name} takes {wanted} argument{'s' * (most > 1)}, not {count}.",
            )
        match call:
            case Call("u", (Name(text),)):
                inputs.add(text)
            case Call("u", _):
                yield path, f"{subject}: u(…) takes the name of one of the budget's inputs."
    for name in dict.fromkeys(names_in(node)):
        if name not in known and name not in inputs:
            yield path, f"{subject}: the name {name} is not known here.{nearest(name, sorted(known))}"
