"""What falls due, the letter that says so, and labels."""

import io
from datetime import date

import pytest
from pypdf import PdfReader

from budgets.models import Instrument, InstrumentType
from labcalc.lab import audit
from reports import calibration as work
from reports.history.due import due_dates, months_after
from tests.support import calibrations
from tests.support.calibrations import add_instrument, day
from tests.support.pdf import pages, pdf_text


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [("2024-01-31", 1, "2024-02-29"), ("2024-02-29", 12, "2025-02-28"), ("2025-06-15", 18, "2026-12-15")],
)
def test_months_after(start, months, end):
    assert str(months_after(date.fromisoformat(start), months)) == end


def test_the_latest_calibration_counts_wherever_it_was_made(profile, technician, approver, stand_in_pdf):
    kind = audit.save(InstrumentType(name="Micrometer", interval_months=24), by=None)
    instrument = add_instrument(technician, type=kind)

    def due(**changes):
        for name, value in changes.items():
            setattr(instrument, name, value)
        audit.save(instrument, by=None)
        return [(each.day, each.basis) for each in due_dates(Instrument.objects.filter(pk=instrument.pk))]

    assert due() == []
    assert due(last_calibrated_on=date(2020, 3, 1)) == [(date(2022, 3, 1), "interval")]
    assert due(interval_months=6) == [(date(2020, 9, 1), "interval")]
    assert due(next_due_on=date(2020, 8, 1)) == [(date(2020, 8, 1), "stated")]
    first = calibrations.issued(technician, approver, instrument=instrument, performed_on=str(day(-20)))
    assert (due(), first.due_on) == ([(months_after(day(-20), 6), "interval")], None)
    second = calibrations.issued(
        technician, approver, instrument=instrument, performed_on=str(day(-10)), due_on=str(day(5))
    )
    assert due() == [(day(5), "agreed")]
    work.withdraw(second, by=approver, reason="Wrong item")
    assert due() == [(months_after(day(-20), 6), "interval")]
    assert due(last_calibrated_on=day(-1), next_due_on=None) == [(months_after(day(-1), 6), "interval")]
    assert due(is_retired=True) == []


def test_a_letter_lists_what_one_customer_has_due(profile, technician, client_for, viewer):
    old = {"last_calibrated_on": day(-360), "interval_months": 12}
    customer = add_instrument(technician, serial_number="DUE-1", **old).customer
    add_instrument(technician, serial_number="LATER", customer=customer, last_calibrated_on=day(), interval_months=12)
    add_instrument(technician, serial_number="OTHER", **old)
    client = client_for(viewer)
    assert [x.serial_number for _, x in client.get("/").context["due"]["rows"]] == ["DUE-1", "OTHER"]
    text = pdf_text(client.get("/instruments/due/", {"customer": customer.pk, "format": "letter"}).content)
    assert all(
        words in text for words in ("Example Laboratory", "2 Example Road", "DUE-1", str(months_after(day(-360), 12)))
    )
    assert "LATER" not in text and "OTHER" not in text


def test_labels_say_what_the_certificate_says(profile, technician, approver, client_for, stand_in_pdf):
    instrument = add_instrument(technician, interval_months=12)
    plain, agreed, withdrawn = (
        calibrations.issued(technician, approver, instrument=instrument, **more)
        for more in ({}, {"due_on": str(day(99))}, {})
    )
    work.withdraw(withdrawn, by=approver, reason="Wrong item")
    client, chosen = client_for(technician), {"id": [plain.pk, agreed.pk, withdrawn.pk], "first": 1}
    single = client.get("/certificates/labels/", chosen | {"stock": "62x29"}).content
    assert pages(single) == [
        f"Example Laboratory {plain.number} No. M-1 Calibrated {day()}",
        f"Example Laboratory {agreed.number} No. M-1 Calibrated {day()} Due {day(99)}",
    ]
    assert float(PdfReader(io.BytesIO(single)).pages[0].mediabox.width) == pytest.approx(62 / 25.4 * 72, abs=0.01)
    sheets = [client.get("/certificates/labels/", chosen | {"stock": "a4-21", "first": n}).content for n in (20, 21)]
    assert [len(pages(sheet)) for sheet in sheets] == [1, 2]
