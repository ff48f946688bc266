"""The page on which a standard's certificate is entered: its head, its figures, and the file that it came in."""

import base64
from contextlib import suppress
from itertools import islice
from typing import Any

from django import forms
from django.http import HttpRequest

from budgets.equipment.attachments import SentFile
from budgets.equipment.states import casts_doubt
from budgets.models import Instrument, StandardCertificate
from labcalc.formats import FileError
from labcalc.formats.dcc import ROLES, DigitalCertificate, proposed_roles, standard_rows
from labcalc.lab.forms import RecordForm
from labcalc.lab.models import User
from labcalc.lab.search import fold

_SHOWN_ROWS = 6


class StandardCertificateForm(RecordForm):
    class Meta:
        model = StandardCertificate
        fields = ["number", "issuer", "calibrated_on", "expires_on", "was_adjusted"]

    def __init__(
        self, *args: Any, standard: Instrument, wrong: StandardCertificate | None, by: User, **kwargs: Any
    ) -> None:
        super().__init__(*args, use_required_attribute=False, **kwargs)
        self.standard, self.wrong = standard, wrong
        findings = standard.states.filter(correction=None, doubted_from__isnull=False)
        self.finding = next((each for each in findings if wrong and casts_doubt(each, wrong)), None)
        if wrong:
            self.fields["reason"] = forms.CharField(label="What was wrong", max_length=500)
        if self.finding and by.can_approve:
            self.fields["allows"] = forms.BooleanField(
                label=f"These figures allow for the standard being found out of tolerance on {self.finding.since}",
                required=False,
                help_text="Work in doubt can then be issued or amended with them.",
            )

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "calibrated_on" in data and "expires_on" in data and data["expires_on"] < data["calibrated_on"]:
            self.add_error("expires_on", "This is before the day of calibration.")
        if self.wrong and hasattr(self.wrong, "correction"):
            self.add_error(None, "This entry was corrected already. Correct the newer one on the standard's page.")
        elif not self.errors and self._is_known(data):
            self.add_error("number", "This certificate is entered already. To change it, correct that entry.")
        self.instance.standard, self.instance.replaces = self.standard, self.wrong
        self.instance.allows_for = self.finding if data.get("allows") else self.wrong and self.wrong.allows_for
        return data

    def _is_known(self, data: dict[str, Any]) -> bool:
        same = self.standard.standard_certificates.filter(number=data["number"], calibrated_on=data["calibrated_on"])
        return any(each != self.wrong for each in same.filter(correction=None))


def sent_file(request: HttpRequest) -> SentFile | None:
    """A browser forgets a chosen file when the page comes back, so the page carries it."""
    if upload := request.FILES.get("file"):
        return SentFile.of(upload)
    with suppress(ValueError):
        if kept := request.POST.get("kept_file"):
            return SentFile(request.POST.get("kept_name", ""), base64.b64decode(kept))
    return None


class DccPreview:
    """A DCC's tables with the roles that are chosen for their columns, and what these give."""

    roles = ROLES

    def __init__(self, certificate: DigitalCertificate, standard: Instrument, chosen: Any) -> None:
        self.certificate, self.tables = certificate, []
        self.typed: dict[str, Any] = {}
        self.warnings = list(certificate.notes)
        usable = [i for i, table in enumerate(certificate.tables) if table.stage != "found"]
        used = chosen.getlist("dcc-table") if "dcc-shown" in chosen else list(map(str, usable[:1]))
        for i, table in enumerate(certificate.tables):
            proposed = proposed_roles(table)
            roles = [x if (x := chosen.get(f"dcc-{i}-{j}")) in ROLES else role for j, role in enumerate(proposed)]
            shown = {"table": table, "columns": list(zip(table.columns, roles, strict=True)), "used": str(i) in used}
            shown |= {"rows": list(islice(zip(*(x.cells for x in table.columns), strict=True), _SHOWN_ROWS))}
            shown |= {"more": max(len(table.labels) - _SHOWN_ROWS, 0)}
            self.tables.append(shown | {"fault": self._take(table, roles) if str(i) in used else ""})
        own = {fold(number) for number in (standard.serial_number, standard.asset_number) if number}
        if own and certificate.item_numbers and own.isdisjoint(map(fold, certificate.item_numbers)):
            numbers = ", ".join(certificate.item_numbers[:5])
            self.warnings.append(f"Is this the right standard? The file's item has the numbers {numbers}.")

    def _take(self, table: Any, roles: list[str]) -> str:
        try:
            way, rows = standard_rows(table, roles)
        except FileError as error:
            return str(error)
        if self.typed.setdefault("way", way) != way:
            return "A table of readings and single values cannot share an entry. Use one of them."
        self.typed.setdefault(way, []).extend(rows)
        if any(
            not text.strip("-+.0123456789eE") for row in rows for text in (row["nominal"], row.get("value")) if text
        ):
            self.typed["unit"] = "1"
        return ""

    def head(self) -> dict[str, Any]:
        found = self.certificate
        stated = {"number": found.number, "issuer": found.issuer, "calibrated_on": found.calibrated_on}
        stated |= {"expires_on": found.due_on}
        adjusted = {"was_adjusted": True} if any(table.stage == "left" for table in found.tables) else {}
        return {name: value for name, value in stated.items() if value} | adjusted
