"""The steps that the example lab's stories are told in. Days count from today, so the examples never grow old."""

import random
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from budgets.equipment.certificates import record_certificate
from budgets.models import (
    Budget,
    Customer,
    Instrument,
    InstrumentType,
    ProcedureRevision,
    Revision,
    StandardCertificate,
)
from budgets.procedures.revisions import approve_procedure, save_procedure
from budgets.revisions import save_revision
from labcalc.lab import audit
from labcalc.lab.models import User
from labcalc.procedures.entries import Entries
from labcalc.procedures.standards import StandardFigures
from labcalc.procedures.worksheet import Worksheet
from reports import calibration as work
from reports.calibration.entry.defaults import without_readings
from reports.calibration.results.worksheet import Applied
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

    def certify(self, standard: Instrument, since: int, days: int, figures: StandardFigures) -> StandardCertificate:
        certificate = StandardCertificate(
            standard=standard,
            number=f"EX-{day(since).year}-{standard.serial_number[-3:]}",
            issuer="Example National Institute",
            calibrated_on=day(since),
            expires_on=day(since + days),
        )
        if figures.points or figures.specification:
            return record_certificate(certificate, figures, by=self.technician)
        return audit.save(certificate, by=self.technician, on=standard)

    def procedure(self, worksheet: Worksheet) -> ProcedureRevision:
        """Under a number of its own, so that the lab can still take the shipped one."""
        stated = worksheet.procedure
        own = stated.model_copy(update={"number": f"EXAMPLE-{stated.number}", "title": f"{stated.title} (example)"})
        revision = save_procedure(None, worksheet.model_copy(update={"procedure": own}), by=self.technician)
        approve_procedure(revision, by=self.approver)
        return revision

    def give_type(self, item: Instrument, model: str, procedure: ProcedureRevision, worksheet: Worksheet) -> None:
        kind = InstrumentType(name=item.name, maker=item.maker, model=model, procedure=procedure.procedure)
        kind.set_ranges(worksheet.item.ranges)
        entries = Entries(**{name: getattr(worksheet, name) for name in Entries.model_fields})
        kind.set_entries(without_readings(entries, worksheet.procedure))
        item.type, item.model = audit.save(kind, by=self.technician), model
        audit.save(item, by=self.technician)

    def budget(
        self, document: dict[str, Any], instrument: Instrument, reason: str = "", budget: Budget | None = None
    ) -> Revision:
        seeded = document | {"monte_carlo": {"trials": 200_000, "seed": 1}}
        return save_revision(budget, seeded, by=self.technician, instrument=instrument, reason=reason)

    def draft(self, instrument: Instrument, applied: Applied, when: int, **fields: Any) -> Calibration:
        sheet: dict[str, Any] = work.new_sheet(applied, instrument).model_dump(mode="json") | {
            "received_on": day(when - 3),
            "performed_on": day(when),
            "language": "en",
            "temperature": "(20.0 ± 0.5) °C",
            "humidity": "(45 ± 10) %",
            "item_condition": "Clean, undamaged and in working order.",
            **fields,
        }
        for section in sheet["entries"]["sections"].values():
            section["service"] = None  # a real lab's scope has no bearing on the examples
        return work.create(instrument, applied, sheet, by=self.technician, example=True)

    def submit(self, calibration: Calibration) -> None:
        work.submit(calibration, by=self.technician, revision=calibration.latest.number)

    def issue(self, calibration: Calibration, when: int) -> Certificate:
        self.submit(calibration)
        number = calibration.latest.number
        return work.issue(calibration, by=self.approver, revision=number, site=self.site, on=day(when))

    def correct(self, calibration: Calibration, reason: str, **changes: Any) -> None:
        latest = calibration.latest
        work.save(calibration, latest.sheet | changes, by=self.technician, base=latest.number, reason=reason)
