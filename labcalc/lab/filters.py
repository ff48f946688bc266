"""The base of list filters, which live in the URL so that a view of the history can be bookmarked."""

from typing import Any

import django_filters
from django import forms

from labcalc.lab.search import matching


class SearchFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Search", method="search", widget=forms.SearchInput)

    def search(self, rows: Any, name: str, query: str) -> Any:
        return matching(rows, query)

    def rows(self) -> Any:
        """Nothing when a filter is not understood: a longer list than was asked for would mislead."""
        return self.qs if self.is_valid() else self.queryset.none()
