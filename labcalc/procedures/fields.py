"""The kinds of field that procedures and worksheets are made of, and their faults."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, WithJsonSchema

from labcalc.engine.errors import BudgetError, Problem, path_of
from labcalc.engine.expression.parser import is_name
from labcalc.engine.units.unit import parse_unit

MAX_ROWS = 500  # in a whole calibration
MAX_READINGS = 100  # in one series

Model = TypeVar("Model", bound=BaseModel)


class Document(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def _storable(text: str) -> str:
    if not (text.isascii() and "\0" not in text) and any(x == "\0" or "\ud800" <= x <= "\udfff" for x in text):
        raise ValueError("it holds a character that cannot be stored")
    return text.replace("\r\n", "\n").strip()


def _as_typed(value: Any) -> Any:
    return repr(value) if type(value) in (int, float) else "" if value is None else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


def _name(text: str) -> str:
    if not is_name(text):
        raise ValueError(f"“{text}” must be letters, digits and _ only, and start with a letter")
    return text


def _unit(text: str) -> str:
    parse_unit(text)
    return text


Line = Annotated[str, Field(max_length=200), AfterValidator(_storable)]
Text = Annotated[str, Field(max_length=5000), AfterValidator(_storable)]
Name = Annotated[str, Field(max_length=120), AfterValidator(_name)]
UnitText = Annotated[Line, AfterValidator(_unit)]
Formula = Text
# Kept as it was typed, so that a draft can hold a mistake and a reading keeps its last zero.
Typed = Annotated[
    str,
    Field(max_length=2000),
    AfterValidator(_storable),
    BeforeValidator(_as_typed),
    WithJsonSchema({"type": ["string", "number", "null"]}),
]
Series = Annotated[
    tuple[Typed, ...],
    Field(max_length=MAX_READINGS),
    BeforeValidator(_as_list),
    WithJsonSchema({"type": ["string", "number", "array", "null"], "items": {"type": ["string", "number", "null"]}}),
]
Cells = Annotated[dict[Line, Series], Field(max_length=1200)]


def validated(kind: type[Model], data: Any) -> Model:
    """Raises BudgetError with the place of each fault in the document's shape."""
    try:
        return kind.model_validate(data)
    except ValidationError as failure:
        problems = []
        for error in failure.errors()[:50]:
            if error["type"] == "too_short" and error["input"]:
                continue  # its entries have faults of their own
            path = path_of(error["loc"]).encode(errors="replace").decode()
            cause = {"extra_forbidden": "this is not a known field", "missing": "this is missing"}.get(error["type"])
            cause = cause or error["msg"].removeprefix("Value error, ").replace("Input should", "it must")
            problems.append(Problem(path, f"{path or 'The document'}: {cause}.", "shape"))
        raise BudgetError(problems) from None


class Fault(Exception):
    """A mistake at one place of a worksheet, such as "sections.errors.rows[2].cells.I[0]".

    Where the procedure may be to blame, `formula` is the one that failed, or `in_budget` the budget's own fault.
    """

    def __init__(
        self, path: str, message: str, code: str = "invalid", formula: str = "", in_budget: Problem | None = None
    ) -> None:
        super().__init__(message)
        self.formula, self.in_budget = formula, in_budget
        self.problem = Problem(path, sentence(message), code)


def sentence(text: str) -> str:
    """Unit symbols are case-sensitive, so only a leading word of prose is capitalised."""
    if text.split(" ", 1)[0] in ("a", "the", "more", "it"):
        text = text[0].upper() + text[1:]
    return text if text.endswith((".", "?")) else text + "."


@contextmanager
def located(path: str, subject: str = "", formula: str = "") -> Iterator[None]:
    """Gives a place to the ValueError of a number, a unit or a tolerance."""
    try:
        yield
    except ValueError as error:
        raise Fault(path, f"{subject}{error}", formula=formula) from None
    except ArithmeticError:
        raise Fault(path, f"{subject}the number is too large or too small", formula=formula) from None
