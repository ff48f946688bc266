"""The base of list filters, which live in the URL so that a view of the history can be bookmarked."""

from typing import Any

import django_filters
from django import forms

from labcalc.lab.forms import DateInput
from labcalc.lab.search import matching


def record_filter(label: str, rows: Any, **options: Any) -> django_filters.Filter:
    """Narrows a list to one record. Only links set it: a menu of every record would be too long."""
    return django_filters.ModelChoiceFilter(label=label, queryset=rows, widget=forms.HiddenInput, **options)


def date_filter(label: str, field: str, lookup: str, **options: Any) -> django_filters.Filter:
    return django_filters.DateFilter(field, lookup, label=label, widget=DateInput, **options)


class SearchFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label="Search", method="search", widget=forms.SearchInput)

    def search(self, rows: Any, name: str, query: str) -> Any:
        return matching(rows, query)

    def records(self) -> list[tuple[str, Any]]:
        """The hidden filters that are set, so that the page can say what it is narrowed to."""
        chosen = self.form.cleaned_data if self.is_valid() else {}
        return [(field.label, chosen[field.name]) for field in self.form.hidden_fields() if chosen.get(field.name)]

    def rows(self) -> Any:
        """Nothing when a filter is not understood: a longer list than was asked for would mislead."""
        return self.qs if self.is_valid() else self.queryset.none()
