"""What the imports of all kinds of record share."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

from django.db import models

from labcalc.engine.errors import BudgetError, Problem
from labcalc.formats import FileError, ImportedRow, ImportStep, TableKind, read_rows
from labcalc.lab import audit
from labcalc.lab.models import LabProfile, User

MOST_ROWS = 50_000


@dataclass
class Match:
    """A row whose record exists. Each change is a field's name, its stored value and the sheet's."""

    line: int
    record: models.Model
    filled: list[tuple[str, Any, Any]] = field(default_factory=list)
    differing: list[tuple[str, Any, Any]] = field(default_factory=list)


class RegisterImport:
    """A record that exists gets its empty fields filled. What it states differently is replaced only on request."""

    kind: ClassVar[TableKind]
    model: ClassVar[type[models.Model]]
    shown: ClassVar[dict[str, str]]  # in the preview: headings, and the attributes under them

    def __init__(self, step: ImportStep) -> None:
        """Raises FileError."""
        self.step, self.rows, self.lab = step, read_rows(step), LabProfile.current()
        if len(self.rows) > MOST_ROWS:
            raise FileError(f"Up to {MOST_ROWS} rows can be imported at once. Split the sheet.")

    def plan(self) -> Self:
        """Work out what would change, and write nothing. Raises BudgetError with every fault and its line."""
        self.new: list[models.Model] = []
        self.matches: list[Match] = []
        self.warnings: list[str] = []
        self._faults: list[tuple[int, str]] = []
        self._lines: dict[int, tuple[int, dict[str, Any]]] = {}  # by the id() of each record that a row has taken
        self.prepare()
        for row in self.rows:
            self._faults += [(row.line, cells[0].fault) for cells in row.cells.values() if cells[0].fault]
            self.read(row)
        if self._faults:
            raise BudgetError(Problem(f"line {line}", text) for line, text in sorted(self._faults, key=lambda x: x[0]))
        return self

    def commit(self, *, by: User, source: str, replace: bool = False) -> Self:
        reason = f"Imported from {''.join(x for x in source if x.isprintable())[:200] or 'pasted text'}"
        with audit.writing():
            self.plan()
            for is_own in (False, True):  # first the records that they name, such as their customers
                audit.save_new([x for x in self.new if isinstance(x, self.model) == is_own], by=by, reason=reason)
            for match in self.matches:
                if changes := match.filled + match.differing * replace:
                    for name, _, value in changes:
                        setattr(match.record, name, value)
                    audit.save(match.record, by=by, reason=reason)
        return self

    def prepare(self) -> None:
        """Look up the records that there are."""

    def read(self, row: ImportedRow) -> None:
        raise NotImplementedError

    def refuse(self, row: ImportedRow, message: str) -> None:
        self._faults.append((row.line, message))

    def warn(self, row: ImportedRow, message: str) -> None:
        self.warnings.append(f"Line {row.line}: {message}")

    def texts(self, row: ImportedRow, model: type[models.Model], *names: str, **roles: str) -> dict[str, Any]:
        """The filled cells, by field. `roles` gives the role of each field that is named otherwise."""
        found = {}
        for name, role in (dict(zip(names, names, strict=True)) | roles).items():
            stored: Any = model._meta.get_field(name)
            text = row.text(role).strip()
            if text := text if isinstance(stored, models.TextField) else " ".join(text.split()):
                found[name] = text
            if len(text) > stored.max_length:
                self.refuse(row, f"“{self.kind.roles[role].title}” has over {stored.max_length} characters.")
            elif "\0" in text:
                self.refuse(row, f"“{self.kind.roles[role].title}” holds a character that cannot be stored.")
        return found

    def take(self, row: ImportedRow, known: models.Model | None, values: dict[str, Any], new: Any = None) -> Any:
        """The row's record: `known`, or else a new one, which the caller may have made."""
        record = known or new or self.model(**values)
        if id(record) in self._lines:
            line, before = self._lines[id(record)]
            if before == values:
                self.warn(row, f"It repeats line {line}, and is left out.")
            else:
                self.refuse(row, f"This is the same {self.noun} as on line {line}, but the two differ.")
            return record
        self._lines[id(record)] = row.line, values
        if known is None:
            self.new.append(record)
            return record
        self.matches.append(match := Match(row.line, record))
        for name, value in values.items():
            if (stored := getattr(record, name)) != value:
                (match.filled if self.is_empty(stored) else match.differing).append((name, stored, value))
        return record

    def is_empty(self, stored: object) -> bool:
        return not stored

    def is_taken(self, record: models.Model) -> bool:
        return id(record) in self._lines

    @property
    def noun(self) -> str:
        return str(self.model._meta.verbose_name)

    def summary(self, *, done: bool = False, replace: bool = False) -> str:
        kinds: dict[Any, None] = dict.fromkeys([self.model, *map(type, self.new)])
        counts = {kind._meta: sum(type(record) is kind for record in self.new) for kind in kinds}
        added = " and ".join(f"{n} {x.verbose_name if n == 1 else x.verbose_name_plural}" for x, n in counts.items())
        filled, differing = (sum(bool(getattr(x, name)) for x in self.matches) for name in ("filled", "differing"))
        parts = [f"Added: {added}." if done else f"To be added: {added}."]
        parts += [f"On record already: {len(self.matches)}."] * bool(self.matches)
        parts += [f"Empty fields {'were' if done else 'will be'} filled in {filled} of those."] * bool(filled)
        outcome = (", and took its entries" if replace else ", and kept their own entries") * done
        return " ".join(
            parts + [f"{differing} differ{'s' * (differing == 1)} from the sheet{outcome}."] * bool(differing)
        )

    def differences(self) -> Iterator[str]:
        for match in self.matches:
            for name, stored, value in match.differing:
                title = self.model._meta.get_field(name).verbose_name  # type: ignore[union-attr]
                change = "differ from the sheet's" if isinstance(value, dict) else f"is “{stored}”, and “{value}” here"
                yield f"Line {match.line}: the {title} of {match.record} {change}."
