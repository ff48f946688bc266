"""The kinds of field that a budget document is made of."""

import math
from functools import cache
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    FailFast,
    Field,
    PlainValidator,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import PydanticCustomError

from labcalc.engine import limits
from labcalc.engine.expression.parser import is_name
from labcalc.engine.units.numbers import parse_quantity
from labcalc.engine.units.unit import parse_unit


class Part(BaseModel):
    """A part of the document: immutable, with no unknown fields. A null field is one left out."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    @cache
    def field_names(cls) -> frozenset[str]:
        return frozenset(field.alias or name for name, field in cls.model_fields.items())

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, data: Any) -> Any:
        if isinstance(data, dict) and any(value is None for value in data.values()):
            return {key: value for key, value in data.items() if value is not None or key not in cls.field_names()}
        return data

    def given(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) is not None]


def fault(field: str, message: str) -> PydanticCustomError:
    """A contradiction between fields, to be reported at one of them."""
    return PydanticCustomError("contradiction", "contradiction", {"field": field, "text": message})


def _sized(number: float) -> float:
    if number and not limits.SMALLEST <= abs(number) <= limits.LARGEST:
        raise ValueError(f"must be 0 or between {limits.SMALLEST:g} and {limits.LARGEST:g} in size")
    return number


def _amount(value: Any) -> float | str:
    if isinstance(value, str):
        if len(value) > limits.NAME_LENGTH:
            raise ValueError(f"may have at most {limits.NAME_LENGTH} characters")
        try:
            number, unit = parse_quantity(value)
            parse_unit(unit)
        except ValueError as error:
            raise ValueError(f"cannot be read: {error}") from None
        _sized(number)
        return value
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError("must be a number, or a number with its unit such as “0.1 µm”")
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError("must be a finite number")
    return float(_sized(value))


def split_amount(amount: float | str) -> tuple[float, str | None]:
    return parse_quantity(amount) if isinstance(amount, str) else (amount, None)


def _size(value: Any) -> float | str:
    amount = _amount(value)
    if split_amount(amount)[0] < 0:
        raise ValueError(f"cannot be negative, and is {value}")
    return amount


def _positive_size(value: Any) -> float | str:
    amount = _size(value)
    if not split_amount(amount)[0]:
        raise ValueError("must be above 0")
    return amount


def _name(text: str) -> str:
    if not is_name(text):
        raise ValueError(f"“{text}” must be letters, digits and _ only, and start with a letter")
    return text


def _unit(text: str) -> str:
    try:
        parse_unit(text)
    except ValueError as error:
        raise ValueError(f"cannot be used: {error}") from None
    return text


def whole(value: Any) -> Any:
    """JSON has one kind of number, so 1e6 is a whole one."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


_AMOUNT = WithJsonSchema({"type": ["number", "string"], "description": "In the input's unit, or text with its own"})
_FLOAT = Field(strict=True, allow_inf_nan=False)

Number = Annotated[float, _FLOAT, AfterValidator(_sized)]
Positive = Annotated[float, _FLOAT, Field(gt=0), AfterValidator(_sized)]
NonNegative = Annotated[float, _FLOAT, Field(ge=0), AfterValidator(_sized)]
Probability = Annotated[float, _FLOAT, Field(ge=0.01, le=0.999999999)]
Dof = Annotated[float, _FLOAT, Field(ge=0.5)]
Count = Annotated[int, Field(strict=True, ge=0, lt=2**64), BeforeValidator(whole)]
Digits = Annotated[int, Field(strict=True, ge=1, le=2), BeforeValidator(whole)]
Flag = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(strict=True, max_length=limits.TEXT_LENGTH)]
Identifier = Annotated[str, Field(strict=True, min_length=1, max_length=limits.NAME_LENGTH), AfterValidator(_name)]
UnitText = Annotated[str, Field(strict=True, max_length=limits.NAME_LENGTH), AfterValidator(_unit)]
Amount = Annotated[float | str, PlainValidator(_amount), _AMOUNT]
Size = Annotated[float | str, PlainValidator(_size), _AMOUNT]
PositiveSize = Annotated[float | str, PlainValidator(_positive_size), _AMOUNT]
Values = Annotated[
    tuple[Annotated[float, _FLOAT, Field(ge=-limits.LARGEST, le=limits.LARGEST)], ...], Field(min_length=1), FailFast()
]
