"""Model fields."""

import json
from typing import Any

from django.db import models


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
        return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))

    def value_to_string(self, obj: models.Model) -> Any:
        return self.value_from_object(obj)
