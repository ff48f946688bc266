"""The steps that the example lab's stories are told in. Days count from today, so the examples never grow old."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from budgets.models import Budget, Customer, Instrument, Revision, StandardCertificate, StandardValue
from budgets.revisions import save_revision
from labcalc.lab import audit
from labcalc.lab.models import User
from reports import calibration as work
from reports.models import Calibration, Certificate

YEAR = 365


def day(offset: int) -> date:
    return timezone.localdate() + timedelta(days=offset)


def readings(true: float, scatter: float, places: int, seed: str, count: int = 5) -> list[str]:
    """What a display with `places` decimals would show, the same on every run."""
    noise = random.Random(f"{seed} {true}")
    return [f"{round(noise.gauss(true, scatter), places) + 0.0:.{places}f}" for _ in range(count)]


@dataclass(frozen=True)
class Bench:
    technician: User
    approver: User
    site: str

    def customer(self, name: str, address: str) -> Customer:
        known = Customer.objects.filter(name=name, address=address).first()
        return known or audit.save(Customer(name=name, address=address), by=self.technician)

    def instrument(self, name: str, serial_number: str, **fields: Any) -> Instrument:
        usual = {"maker": "Example Instruments", "notes": "An example: neither it nor its results are real."}
        return audit.save(Instrument(name=name, serial_number=serial_number, **usual | fields), by=self.technician)

    def certify(
        self, standard: Instrument, since: int, days: int, values: Sequence[dict[str, Any]]
    ) -> dict[str, StandardValue]:
        """Record a standard's certificate. Gives its values by label."""
        certificate = StandardCertificate(
            standard=standard,
            number=f"EX-{day(since).year}-{standard.serial_number[-3:]}",
            issuer="Example National Institute",
            calibrated_on=day(since),
            expires_on=day(since + days),
        )
        audit.save(certificate, by=self.technician, on=standard)
        rows = (StandardValue(certificate=certificate, k=2, **value) for value in values)
        return {row.label: audit.save(row, by=self.technician, on=standard) for row in rows}

    def budget(
        self, document: dict[str, Any], instrument: Instrument, reason: str = "", budget: Budget | None = None
    ) -> Revision:
        seeded = document | {"monte_carlo": {"trials": 200_000, "seed": 1}}
        return save_revision(budget, seeded, by=self.technician, instrument=instrument, reason=reason)

    def draft(self, instrument: Instrument, budget: Revision, when: int, **fields: Any) -> Calibration:
        sheet = work.new_sheet(budget, instrument, grid="points" in fields).model_dump(mode="json") | {
            "received_on": day(when - 3),
            "performed_on": day(when),
            "language": "en",
            "capability": None,  # a real lab's scope has no bearing on the examples
            "temperature": "(20.0 ± 0.5) °C",
            "humidity": "(45 ± 10) %",
            "item_condition": "Clean, undamaged and in working order.",
        }
        return work.create(instrument, budget, sheet | fields, by=self.technician, example=True)

    def submit(self, calibration: Calibration) -> None:
        work.submit(calibration, by=self.technician, revision=calibration.latest.number)

    def issue(self, calibration: Calibration, when: int) -> Certificate:
        self.submit(calibration)
        number = calibration.latest.number
        return work.issue(calibration, by=self.approver, revision=number, site=self.site, on=day(when))

    def correct(self, calibration: Calibration, reason: str, **changes: Any) -> None:
        latest = calibration.latest
        work.save(calibration, latest.sheet | changes, by=self.technician, base=latest.number, reason=reason)
