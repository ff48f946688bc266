"""Model fields."""

import json
from typing import Any, Self

from django.db import models


class Encoded(str):
    """A document as its field stores it. A large one is given so, to be encoded once for the row and its hash."""

    @classmethod
    def of(cls, document: Any) -> Self:
        return cls(json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":")))


class DocumentField(models.Field):
    """JSON kept as the text that was written.

    PostgreSQL's jsonb would reorder keys and respell numbers, and with that change a record and its hash.
    """

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: object) -> Any:
        return None if value is None else json.loads(value)

    def get_prep_value(self, value: Any) -> str | None:
        if value is None:
            return None
        return str(value if isinstance(value, Encoded) else Encoded.of(value))

    def value_to_string(self, obj: models.Model) -> Any:
        return self.value_from_object(obj)
