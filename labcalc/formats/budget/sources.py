"""One row's distribution, amount and divisor as a source of the budget document."""

import math
import re
from dataclasses import dataclass
from typing import Any

from labcalc.engine.distributions import Normal, Student
from labcalc.formats.budget.cells import size_of
from labcalc.formats.budget.rows import BudgetTable, StatedRow
from labcalc.formats.budget.vocabulary import RESOLUTION, distribution_named, without_type
from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.headings import factor, fold
from labcalc.formats.tables.numbers import CellValue
from labcalc.formats.tables.step import ImportStep

_DIVISORS = {"rectangular": 3, "triangular": 6, "arcsine": 2, "two_point": 1}  # squared; GUM 4.3.7 and 4.3.9
_NUMBER = r"(\d+(?:[.,]\d+)?(?:e-?\d+)?)"
_PARAMETERS = {
    "dof": rf"(?:\b(?:v|nu|df|dof)|\?) ?[=:]? ?{_NUMBER}|{_NUMBER} (?:d\.?o?\.?f|degrees|st)|\bt ?\({_NUMBER}\)",
    "n": rf"\bn ?= ?{_NUMBER}",
    "k": rf"\bk ?=? ?{_NUMBER}|{_NUMBER} ?(?:σ|sigma|s\b)",
    "p": rf"{_NUMBER} ?%",
    "beta": rf"(?:β|beta|\bb) ?= ?{_NUMBER}",
}


@dataclass
class ImportedSource:
    kind: str
    field: str  # which amount the row gives: "u", "U" or "half_width"
    amount: CellValue
    divisor: float
    fields: dict[str, Any]  # k, beta and dof
    step: float | None = None  # of a resolution, whose half-width is the amount

    @property
    def u(self) -> float:
        return self.amount.value / self.divisor


class _Incomplete(Exception):
    """The row does not say enough about its distribution or its divisor. The arguments are the cause and the cure."""


def read_source(step: ImportStep, table: BudgetTable, row: StatedRow) -> ImportedSource | None:
    """None for a constant. Where the limit or the distribution cannot be used but u is known, the row is flagged."""
    if row.contribution and not (row.limit or row.u):
        if not (u := _own_u(row)):
            raise FileError(f"{row.label} has a contribution, but no uncertainty of its own. Fill it in.", row.line)
        if {"u", "limit"} & set(table.columns.places) and not row.flags:
            row.flags.append("It gives only its contribution, so its uncertainty was worked back from that.")
        row.u = u
    given = parameters(f"{row.distribution} {row.parameters}")
    dof = _dof(row, given)
    fields: dict[str, Any] = {"dof": dof} if dof and math.isfinite(dof) else {}
    try:
        return _as_stated(step, row, given, dof, fields, is_checked=bool(row.u or row.contribution or table.totals))
    except _Incomplete as error:
        cause, cure = error.args
        u = _own_u(row)
        if row.limit and row.divisor:
            u = CellValue(row.limit.value / row.divisor.value, row.limit.unit)
        if not u:
            raise FileError(f"{row.label} {cause}. {cure}", row.line) from None
        row.flags.append(f"It {cause}, so its u was taken with a normal distribution.")
        return ImportedSource("normal", "u", u, 1, {name: fields[name] for name in fields.keys() & {"dof"}})


def _own_u(row: StatedRow) -> CellValue | None:
    """As the sheet states it, or worked back from its contribution."""
    c, stated = row.sensitivity or CellValue(1, None), row.contribution
    if row.u or not stated or c.unit or not c.value:
        return row.u
    return CellValue(abs(stated.value / c.value), stated.unit, stated.step / abs(c.value))


def _as_stated(
    step: ImportStep,
    row: StatedRow,
    given: dict[str, float],
    dof: float | None,
    fields: dict[str, Any],
    is_checked: bool,
) -> ImportedSource | None:
    """`is_checked`: the sheet has a figure of its own with which the row's u will be compared."""
    kind = _kind(step, row, dof)
    amount = row.limit or row.u
    if amount is None:
        if row.divisor or (row.distribution and kind != "constant") or row.estimate is None:
            raise FileError(f"{row.label} has no uncertainty. Fill it in, with 0 if it is negligible.", row.line)
        return None
    if kind == "constant":
        if amount.value:
            raise FileError(f"{row.label} is called a constant, but has an uncertainty.", row.line)
        return None
    if kind == "trapezoidal":
        if "beta" not in given:
            raise _Incomplete("is trapezoidal with no ratio of top to base", "Write it as “trapezoidal (β = 0.5)”.")
        fields["beta"] = given["beta"]
    if row.limit is None:
        return ImportedSource(kind, "u", amount, 1, fields)
    if kind in ("normal", "student"):
        return _unbounded(step, row, kind, amount, given, fields, is_checked)
    return _bounded(step, row, kind, amount, fields, is_checked)


def parameters(text: str) -> dict[str, float]:
    found = {name: re.search(pattern, fold(text)) for name, pattern in _PARAMETERS.items()}
    numbers = {name: next(filter(None, match.groups())) for name, match in found.items() if match}
    return {name: size_of(number) for name, number in numbers.items()}


def implied_divisor(distribution: str) -> float | None:
    """What a limit is divided by, where the distribution's name and parameters say."""
    kind, given = distribution_named(distribution), parameters(distribution)
    if kind in _DIVISORS:
        return math.sqrt(_DIVISORS[kind])
    return given.get("k") or (Normal(1).half_interval(given["p"] / 100) if 0 < given.get("p", 0) < 100 else None)


def _dof(row: StatedRow, given: dict[str, float]) -> float | None:
    stated = given.get("dof", given["n"] - 1 if "n" in given else None)
    if stated is not None and stated <= 0:
        raise FileError(f"{row.label} has no degrees of freedom in {quoted(row.distribution)}.", row.line)
    if stated and row.dof and stated != row.dof:
        message = f"{row.label} has {stated:g} degrees of freedom in one cell and {row.dof:g} in another."
        raise FileError(f"{message} Correct one of them.", row.line)
    return stated or row.dof


def _kind(step: ImportStep, row: StatedRow, dof: float | None) -> str:
    text = without_type(row.distribution)
    if re.match(r"[ck]onst|stala|exact", text):
        return "constant"
    if RESOLUTION.fullmatch(text) and not row.divisor:
        return "rectangular"
    if not text or RESOLUTION.fullmatch(text):
        return _kind_from_divisor(step, row, dof)
    if not (kind := distribution_named(row.distribution)):
        raise _Incomplete(
            f"has the distribution {quoted(row.distribution)}, which a table cannot give",
            "Write normal, Student, rectangular, triangular, trapezoidal, U-shaped or two-point, or give a divisor.",
        )
    if re.match(r"t\b", text) and kind == "triangular" and not (row.divisor and _is(row.divisor, math.sqrt(6))):
        kind = "student" if row.distribution[0] == "t" or (dof and math.isfinite(dof)) else kind
    if kind == "student" and dof is None:
        cure = "Write them as “Student (ν = 4)”, or in a column of their own."
        raise _Incomplete("has a Student distribution but no degrees of freedom", cure)
    return "normal" if kind == "student" and dof == math.inf else kind


def _kind_from_divisor(step: ImportStep, row: StatedRow, dof: float | None) -> str:
    if not (row.limit or row.u):
        return "constant"
    if row.limit and not row.divisor and row.limit.value:
        raise _Incomplete("has a limit, but neither a distribution nor a divisor", "Give one of them.")
    shapes = {"rectangular": (3, 12), "triangular": (6,), "arcsine": (2,)}
    if row.divisor and not row.type_a and not _averages(row.divisor, dof):
        for kind, squares in shapes.items():
            if any(_is(row.divisor, math.sqrt(square)) for square in squares):
                if not row.distribution:
                    step.note(f"{row.label} names no distribution, and was taken as {kind} from its divisor.")
                return kind
    if not row.type_a:
        step.note("Where a row names no distribution, it was taken as normal.")
    return "normal"


def _is(divisor: CellValue, exact: float) -> bool:
    """1.73 and 1.7 are √3; 2 is not."""
    return abs(divisor.value - exact) <= max(min(divisor.step, 0.05), 1e-9)


def _averages(divisor: CellValue, dof: float | None) -> bool:
    """Whether the divisor is √n, for the mean of n readings."""
    return dof is not None and _is(divisor, math.sqrt(dof + 1))


def _unbounded(
    step: ImportStep,
    row: StatedRow,
    kind: str,
    limit: CellValue,
    given: dict[str, float],
    fields: dict[str, Any],
    is_checked: bool,
) -> ImportedSource:
    named, divisor = given.get("k"), row.divisor
    if divisor and named and not math.isclose(divisor.value, named, rel_tol=0.01):
        return _by_its_divisor(step, row, kind, fields, f"{named:g}", is_checked)
    scatter = row.type_a or kind == "student" or (divisor and _averages(divisor, fields.get("dof")))
    # √3, √6 and √12 are the divisors of bounded distributions, and also those of a mean of 3, 6 or 12 readings.
    n = next((square for square in (3, 6, 12) if divisor and _is(divisor, math.sqrt(square))), None)
    if n and not (scatter or named):
        if not is_checked:
            return _by_its_divisor(step, row, kind, fields, "k, or √n with n − 1 degrees of freedom", is_checked)
        if not fields:
            row.flags.append(f"If it is the mean of {n} readings, give it {n - 1} degrees of freedom.")
    k = divisor.value if divisor else named
    if not k and 0 < given.get("p", 0) < 100:
        k = (Student(1, fields["dof"]) if "dof" in fields else Normal(1)).half_interval(given["p"] / 100)
    if not k and (own := _own_u(row)):
        return ImportedSource(kind, "u", own, 1, fields)
    if not k and limit.value:
        cure = "Give its coverage factor, as in “normal (k = 2)”."
        raise _Incomplete(f"has a {kind} distribution and a limit, but no divisor", cure)
    if kind == "normal" and k and k != 1 and not n and not (divisor and not divisor.step):  # a root is no k
        return ImportedSource(kind, "U", limit, k, {"k": k} | fields)
    return ImportedSource(kind, "u", CellValue(limit.value / (k or 1), limit.unit, limit.step / (k or 1)), 1, fields)


def _bounded(
    step: ImportStep, row: StatedRow, kind: str, limit: CellValue, fields: dict[str, Any], is_checked: bool
) -> ImportedSource:
    square = _DIVISORS.get(kind) or 6 / (1 + fields["beta"] ** 2)
    exact, divisor, own = math.sqrt(square), row.divisor, _own_u(row)
    usual = not divisor or _is(divisor, exact)
    doubled = bool(divisor and _is(divisor, 2 * exact)) and kind != "two_point"
    if not (usual or doubled):
        if not divisor or divisor.value != 1:
            return _by_its_divisor(step, row, kind, fields, f"√{square:.4g} = {exact:.3f}", is_checked)
        step.note(f"{row.label} is {kind} with the divisor 1, so its value was taken as a standard uncertainty.")
        return ImportedSource(kind, "u", limit, 1, fields)
    # Sheets often give a resolution's whole step, and halve it in the formula for u.
    if own and row.is_resolution:
        off = [abs(limit.value / by * (factor(limit.unit, own.unit) or 1) - own.value) for by in (exact, 2 * exact)]
        doubled = doubled or (off[1] < off[0] / 4 and agrees(limit.value / exact / 2, limit.unit, own))
    whole = row.full_width or doubled or (not divisor and bool(RESOLUTION.fullmatch(fold(row.distribution))))
    if whole and not (row.full_width or row.is_resolution):
        step.note(f"{row.label} has the divisor √{4 * square:g}, so its value was taken as a full width.")
    half = limit._replace(value=limit.value / 2) if whole else limit
    # Tolerances count in steps, so a half-width makes a resolution only if it plainly is half a step, as 0.005 is.
    is_step = whole or f"{2 * half.value:.6e}"[:8] in ("1.000000", "5.000000")
    resolution = 2 * half.value if row.is_resolution and kind == "rectangular" and is_step else None
    return ImportedSource(kind, "half_width", half, exact, fields, resolution)


def _by_its_divisor(
    step: ImportStep, row: StatedRow, kind: str, fields: dict[str, Any], expected: str, is_checked: bool
) -> ImportedSource:
    """A divisor that contradicts the distribution stands if the sheet's own figures or the person confirm it."""
    assert row.limit and row.divisor
    by = row.divisor.value
    cause = f"contradicts its distribution, {quoted(row.distribution)}, which needs {expected}"
    if not is_checked and step.options.mismatch != "sheet":
        message = f"The divisor {by:.4g} of {row.label} {cause}. Correct the divisor or the distribution."
        raise FileError(message, row.line, "mismatch", {"sheet": "Divide as the sheet says"})
    row.flags.append(f"Its divisor {by:.4g} was used, though it {cause}.")
    return ImportedSource(kind, "u", CellValue(row.limit.value / by, row.limit.unit, row.limit.step / by), 1, fields)


def agrees(computed: float, unit: str | None, stated: CellValue, slack: float = 0.02) -> bool:
    """Within the last digit that the sheet shows, and a little more for its rounded intermediate values."""
    scale = factor(unit, stated.unit) if unit and stated.unit else 1.0
    return scale is not None and abs(computed * scale - abs(stated.value)) <= stated.step + slack * computed * scale
