"""One row's distribution, amount and divisor as a source of the budget document."""

import math
import re
from dataclasses import dataclass
from typing import Any

from labcalc.engine.distributions import Normal, Student
from labcalc.formats.budget.rows import Entry
from labcalc.formats.options import FileError, quoted
from labcalc.formats.tables.headings import factor, fold
from labcalc.formats.tables.numbers import CellValue
from labcalc.formats.tables.table import Table

_KINDS = {
    "student": r"student|^t[- ]?(dist|rozk)|rozklad t\b|^t ?\(",
    "rectangular": r"rect|unif|prostok|jednost|rownom|^(r|p|square)\b",
    "triangular": r"^tri|triang|troj|tr.jk|simpson|^t\b",
    "trapezoidal": r"trapez",
    "arcsine": r"arc ?sin|arcus|arkus|u[- ]?shape|u[- ]?ksztalt|(typu|ksztalcie|litery|rozklad) u\b|^u\b|antymodal",
    "two_point": r"two[- _]?point|dwupunkt|bimodal|dwumodal",
    "normal": r"norm|gaus|^[ng]\b|^expanded",
}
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

    @property
    def u(self) -> float:
        return self.amount.value / self.divisor


def read_source(table: Table, entry: Entry) -> ImportedSource | None:
    """None for a constant."""
    given = _parameters(entry.distribution)
    dof = _dof(entry, given)
    kind = _kind(table, entry, dof)
    fields: dict[str, Any] = {"dof": dof} if dof and math.isfinite(dof) else {}
    if kind == "trapezoidal":
        fields["beta"] = _beta(entry, given)
    amount = entry.limit or entry.u
    if amount is None:
        if entry.divisor or (entry.distribution and kind != "constant") or entry.estimate is None:
            raise FileError(f"{entry.label} has no uncertainty. Fill it in, with 0 if it is negligible.", entry.line)
        return None
    if kind == "constant":
        if amount.value:
            raise FileError(f"{entry.label} is called a constant, but has an uncertainty.", entry.line)
        return None
    if entry.limit is None:
        return ImportedSource(kind, "u", amount, 1, fields)
    if kind in ("normal", "student"):
        return _unbounded(entry, kind, amount, given, fields)
    return _bounded(table, entry, kind, amount, fields)


def _parameters(text: str) -> dict[str, float]:
    found = {name: re.search(pattern, fold(text)) for name, pattern in _PARAMETERS.items()}
    numbers = {name: next(filter(None, match.groups())) for name, match in found.items() if match}
    return {name: float(number.replace(",", ".")) for name, number in numbers.items()}


def _dof(entry: Entry, given: dict[str, float]) -> float | None:
    stated = given.get("dof", given["n"] - 1 if "n" in given else None)
    if stated is not None and stated <= 0:
        raise FileError(f"{entry.label} has no degrees of freedom in {quoted(entry.distribution)}.", entry.line)
    if stated and entry.dof and stated != entry.dof:
        message = f"{entry.label} has {stated:g} degrees of freedom in one cell and {entry.dof:g} in another."
        raise FileError(f"{message} Correct one of them.", entry.line)
    return stated or entry.dof


def _kind(table: Table, entry: Entry, dof: float | None) -> str:
    text = re.sub(r"^(type |typu? )?[ab]\b[ ,;:/-]*", "", fold(entry.distribution))
    if re.match(r"const|stala|exact", text):
        return "constant"
    if not text or (entry.divisor and re.fullmatch("resolution|rozdzielczosc", text)):
        return _kind_from_divisor(table, entry, dof)
    kinds = [kind for kind, pattern in _KINDS.items() if re.search(pattern, text)]
    if not kinds or {"normal", "rectangular"} <= set(kinds) or re.search("log|curvi|krzywo", text):
        raise FileError(
            f"The distribution {quoted(entry.distribution)} of {entry.label} is not one that a table can give. Write "
            "normal, Student, rectangular, triangular, trapezoidal, U-shaped or two-point.",
            entry.line,
        )
    kind = kinds[0]
    if re.match(r"t\b", text) and kind == "triangular" and not (entry.divisor and _is(entry.divisor, math.sqrt(6))):
        kind = "student" if entry.distribution[0] == "t" or (dof and math.isfinite(dof)) else kind
    if kind == "student" and dof is None:
        message = f"{entry.label} has a Student distribution but no degrees of freedom."
        raise FileError(f"{message} Write them as “Student (ν = 4)”, or in a column of their own.", entry.line)
    return "normal" if kind == "student" and dof == math.inf else kind


def _kind_from_divisor(table: Table, entry: Entry, dof: float | None) -> str:
    if not (entry.limit or entry.u):
        return "constant"
    if entry.limit and not entry.divisor and entry.limit.value:
        message = f"{entry.label} has a limit, but neither a distribution nor a divisor."
        raise FileError(f"{message} Give one of them.", entry.line)
    shapes = {"rectangular": (3, 12), "triangular": (6,), "arcsine": (2,)}
    if entry.divisor and not entry.type_a and not _averages(entry.divisor, dof):
        for kind, squares in shapes.items():
            if any(_is(entry.divisor, math.sqrt(square)) for square in squares):
                table.note(f"{entry.label} names no distribution, and was taken as {kind} from its divisor.")
                return kind
    if not entry.type_a:
        table.note("Where a row names no distribution, it was taken as normal.")
    return "normal"


def _is(divisor: CellValue, exact: float) -> bool:
    """1.73 and 1.7 are √3; 2 is not."""
    return abs(divisor.value - exact) <= max(min(divisor.step, 0.05), 1e-9)


def _averages(divisor: CellValue, dof: float | None) -> bool:
    """Whether the divisor is √n, for the mean of n readings."""
    return dof is not None and _is(divisor, math.sqrt(dof + 1))


def _beta(entry: Entry, given: dict[str, float]) -> float:
    if "beta" not in given:
        message = f"{entry.label} is trapezoidal, but the ratio of its top to its base is missing."
        raise FileError(f"{message} Write it as “trapezoidal (β = 0.5)”.", entry.line)
    return given["beta"]


def _unbounded(
    entry: Entry, kind: str, limit: CellValue, given: dict[str, float], fields: dict[str, Any]
) -> ImportedSource:
    named, divisor = given.get("k"), entry.divisor
    if divisor and named and not math.isclose(divisor.value, named, rel_tol=0.01):
        raise _contradiction(entry, f"{named:g}")
    scatter = entry.type_a or kind == "student" or (divisor and _averages(divisor, fields.get("dof")))
    if divisor and not (scatter or named) and any(_is(divisor, math.sqrt(square)) for square in (3, 6, 12)):
        raise _contradiction(entry, "its coverage factor, or √n with n − 1 degrees of freedom")
    k = divisor.value if divisor else named
    if not k and 0 < given.get("p", 0) < 100:
        k = (Student(1, fields["dof"]) if "dof" in fields else Normal(1)).half_interval(given["p"] / 100)
    if not k and entry.u:
        return ImportedSource(kind, "u", entry.u, 1, fields)
    if not k and limit.value:
        message = f"{entry.label} has a {kind} distribution and a limit, but no divisor."
        raise FileError(f"{message} Give its coverage factor, as in “normal (k = 2)”.", entry.line)
    if kind == "normal" and k and k != 1:
        return ImportedSource(kind, "U", limit, k, {"k": k} | fields)
    return ImportedSource(kind, "u", limit._replace(value=limit.value / (k or 1)), 1, fields)


def _bounded(table: Table, entry: Entry, kind: str, limit: CellValue, fields: dict[str, Any]) -> ImportedSource:
    square = _DIVISORS.get(kind) or 6 / (1 + fields["beta"] ** 2)
    exact = math.sqrt(square)
    if entry.full_width and (not entry.divisor or _is(entry.divisor, exact) or _is(entry.divisor, 2 * exact)):
        table.note("The table gives full widths, so those of bounded distributions were halved.")
        return ImportedSource(kind, "half_width", limit._replace(value=limit.value / 2), exact, fields)
    if entry.divisor is None or _is(entry.divisor, exact):
        return ImportedSource(kind, "half_width", limit, exact, fields)
    if _is(entry.divisor, 2 * exact) and kind != "two_point":
        table.note(f"{entry.label} has the divisor √{4 * square:g}, so its value was taken as a full width.")
        return ImportedSource(kind, "half_width", limit._replace(value=limit.value / 2), exact, fields)
    if entry.divisor.value == 1:
        table.note(f"{entry.label} is {kind} with the divisor 1, so its value was taken as a standard uncertainty.")
        return ImportedSource(kind, "u", limit, 1, fields)
    raise _contradiction(entry, f"√{square:.4g} = {exact:.3f}")


def _contradiction(entry: Entry, expected: str) -> FileError:
    assert entry.divisor
    return FileError(
        f"The divisor {entry.divisor.value:.4g} of {entry.label} contradicts its distribution, "
        f"{quoted(entry.distribution)}, which needs {expected}. Correct the divisor or the distribution.",
        entry.line,
    )


def agrees(computed: float, unit: str | None, stated: CellValue, slack: float = 0.02) -> bool:
    """Within the last digit that the sheet shows, and a little more for its rounded intermediate values."""
    scale = factor(unit, stated.unit) if unit and stated.unit else 1.0
    return scale is not None and abs(computed * scale - abs(stated.value)) <= stated.step + slack * computed * scale
