"""The roles that people have given to a sheet's columns, kept for the next sheet with the same headings."""

from django.db import models


class ColumnMapping(models.Model):
    kind = models.CharField(max_length=200)  # of table, such as "budget"
    layout = models.CharField(max_length=64)  # the SHA-256 of the headings' names
    headings = models.TextField()  # one on each line, for the audit trail
    roles = models.TextField(blank=True)  # one on each line, and empty for a column that is not used

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "layout"], name="one_mapping_for_a_layout")]

    def __str__(self) -> str:
        return f"Columns for {self.kind}: {', '.join(filter(None, self.headings.splitlines()))}"[:200]
