"""Search that ignores case and accents, the same on both databases (SQLite's LIKE folds ASCII only)."""

import unicodedata
from collections.abc import Iterable
from typing import Any, TypeVar

from django.db import models

Rows = TypeVar("Rows", bound=models.QuerySet)
MAX_WORDS = 10


class Searchable(models.Model):
    search_text = models.TextField(editable=False, default="")

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.update_search_text()
        super().save(*args, **kwargs)

    def update_search_text(self) -> None:
        self.search_text = fold(" ".join(str(term) for term in self.search_terms() if term))

    def search_terms(self) -> Iterable[object]:
        raise NotImplementedError


def fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l").replace("\0", ""))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def matching(rows: Rows, query: str) -> Rows:
    """The rows that hold every word of the query."""
    for word in fold(query).split()[:MAX_WORDS]:
        rows = rows.filter(search_text__contains=word)
    return rows
