"""What the forms for equipment share: figures as people type them, and tables of such cells."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.utils import ErrorList

from labcalc.engine.units.numbers import OTHER_MARK, Ambiguous, read_number
from labcalc.procedures.fields import sentence
from labcalc.procedures.standards.data import MAX_LINES

_LONE_MARK = re.compile(r"^([-−+±\s]*\d*)[.,](?=\d+(?![\d.,]))")


class UnreadableText(ValidationError):
    """A text that cannot be read. If it can be read in two ways, `ways` has each meaning with the text to write."""

    def __init__(self, error: Exception, mark: str = ".") -> None:
        self.ways = [(meaning, in_mark(text, mark)) for meaning, text in getattr(error, "ways", ())]
        text = str(error)
        super().__init__(sentence(text[:1].upper() + text[1:] if re.match(r"[a-z]{3,} ", text) else text))


class ErrorsWithAnswers(ErrorList):
    template_name = "records/errors.html"


def in_mark(text: str, mark: str) -> str:
    """A stored figure, in which a lone point or comma is a decimal mark, as a form shows it."""
    return _LONE_MARK.sub(rf"\g<1>{mark}", text)


def check_mark(text: str, mark: str) -> None:
    """1,234 is not guessed, unless the comma is the lab's decimal mark; likewise 1.234. Raises Ambiguous."""
    try:
        number = read_number(text.strip().removeprefix("±"))
    except ValueError:
        return  # whoever reads the figure says what is wrong
    if number.doubt and number.doubt != mark:
        whole, rest = number.digits.split(OTHER_MARK[mark])
        ways = {"a decimal fraction": f"{whole}{mark}{rest}", "thousands": whole + rest}
        raise Ambiguous(text, [(meaning, text.replace(number.digits, x, 1)) for meaning, x in ways.items()])


@dataclass(frozen=True)
class FormColumn:
    name: str
    title: str
    symbol: str = ""
    is_figure: bool = True
    required: bool = False
    initial: str = ""  # a row that holds nothing else is empty
    choices: Mapping[str, str] | None = None


class RowForm(forms.Form):
    def __init__(self, *args: Any, columns: Sequence[FormColumn], mark: str, table: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.columns, self.mark = columns, mark
        for column in columns:
            usual: dict[str, Any] = {"required": column.required, "initial": column.initial}
            field: forms.Field = (
                forms.ChoiceField(choices=column.choices, **usual)
                if column.choices
                else forms.CharField(max_length=60 if column.is_figure else 100, **usual)
            )
            field.widget.attrs |= {"aria-labelledby": f"{table}-{column.name}", "autocomplete": "off"}
            self.fields[column.name] = field

    def has_changed(self) -> bool:
        """A row counts when it holds anything, also what it was opened with."""
        return any(str(self[x.name].value() or "").strip() for x in self.columns if not x.initial)

    def clean(self) -> dict[str, Any]:
        for column in self.columns:
            try:
                check_mark(self.cleaned_data.get(column.name, "") if column.is_figure else "", self.mark)
            except Ambiguous as error:
                self.refuse(column.name, error)
        return self.cleaned_data

    def refuse(self, name: str, error: Exception) -> None:
        self.add_error(name, UnreadableText(error, self.mark))


class _Rows(forms.BaseFormSet):
    columns: Sequence[FormColumn]

    def initial_form_count(self) -> int:
        return 0  # so that any row may be emptied

    def total_form_count(self) -> int:
        given = len(self.initial or ())
        return super().total_form_count() if self.is_bound else given + (1 if given else self.extra)

    def filled(self) -> Iterator[RowForm]:
        return (form for form in self.forms if form.has_changed())


_RowFormSet = forms.formset_factory(RowForm, _Rows, extra=3, max_num=MAX_LINES + 10, validate_max=True)


def row_table(
    prefix: str, columns: Sequence[FormColumn], data: Any, rows: Sequence[Mapping[str, Any]], mark: str
) -> Any:
    """A formset that records/rows.html shows."""
    figures = {column.name for column in columns if column.is_figure}
    initial = [{name: in_mark(str(x), mark) if name in figures else x for name, x in row.items()} for row in rows]
    table: Any = _RowFormSet(
        data,
        prefix=prefix,
        initial=initial,
        error_class=ErrorsWithAnswers,
        form_kwargs={"columns": columns, "mark": mark, "table": prefix},
    )
    table.columns = columns
    return table
