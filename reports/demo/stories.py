"""The example lab's work. Each story begins exactly one procedure or budget, and says what it added."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from budgets.models import Instrument, ProcedureRevision
from budgets.starters import starters
from labcalc.procedures.entries import Entries
from labcalc.procedures.shipped import shipped
from labcalc.procedures.standards import StandardFigures
from labcalc.procedures.worksheet import Worksheet
from reports import calibration as work
from reports.demo.bench import YEAR, Bench, day, readings
from reports.models import Calibration

BUDGET_TITLE = "Wzorzec masy 1 kg (przykład)"
_WORKSHOP = "Example Engineering Ltd", "2 Sample Road\nExampleton"
_ELECTRONICS = "Example Electronics plc", "14 Specimen Park\nExampleton"
_PHARMACY = "Przykładowe Zakłady Farmaceutyczne S.A.", "ul. Przykładowa 7\n00-000 Przykładowo"


@dataclass
class _Job:
    """A shipped worksheet as the lab's own records: its procedure, its item and its standards."""

    bench: Bench
    worksheet: Worksheet
    procedure: ProcedureRevision
    item: Instrument
    standards: dict[str, Instrument]

    @classmethod
    def begin(cls, bench: Bench, name: str, customer: tuple[str, str], **item: Any) -> "_Job":
        worksheet, number = shipped()[name], list(shipped()).index(name) + 1
        stated = worksheet.item.model_dump(exclude={"ranges"}) | item
        instrument = bench.instrument(serial_number=f"EX-{number}0412", customer=bench.customer(*customer), **stated)
        standards = {
            role: bench.instrument(first.name, f"EX-S-{number}0{i}", is_standard=True)
            for i, (role, (first, *_)) in enumerate(worksheet.standards.items(), 1)
        }
        return cls(bench, worksheet, bench.procedure(worksheet), instrument, standards)

    def certify(self, since: int, days: int = 2 * YEAR) -> None:
        for role, standard in self.standards.items():
            self.bench.certify(standard, since, days, self.worksheet.standards[role][0])

    def entries(self) -> dict[str, Any]:
        return self.worksheet.model_dump(mode="json", include=set(Entries.model_fields))

    def draft(self, when: int, entries: dict[str, Any] | None = None, **fields: Any) -> Calibration:
        roles = {role: [standard.pk] for role, standard in self.standards.items()}
        return self.bench.draft(
            self.item, self.procedure, when, entries=entries or self.entries(), roles=roles, **fields
        )


def micrometer(bench: Bench) -> str:
    """A screw that wears over four years, until it is out of tolerance and is adjusted."""
    job = _Job.begin(bench, "micrometer", _WORKSHOP, tolerance="4 µm")
    job.certify(-3 * YEAR - 100)
    job.certify(-YEAR - 110)
    for year, wear in enumerate((0.6, 1.6, 2.5, 4.6)):
        when, last, entries = (year - 3) * YEAR - 47, year == 3, job.entries()
        for row in entries["sections"]["screw"]["rows"]:
            x = sum(float(piece.split()[0]) for piece in row["cells"]["blocks"][0].split("+"))
            for part, worn in (("cells", wear), ("left", 0.5))[: 1 + last]:
                row[part]["readings"] = readings(x + worn * (0.25 + 0.03 * x) / 1000, 0.0004, 3, f"screw {year} {part}")
        remarks = "The wear of the screw was taken up and the zero was set again." if last else ""
        more = {"due_on": day(when + YEAR), "annex": 4 if last else None, "remarks": remarks}
        bench.issue(job.draft(when, entries | {"guard_band": 1, "statement": "four_way"}, **more), when + 1)
    return "a micrometer that wears over four years and is adjusted"


def multimeter(bench: Bench) -> str:
    """A type with ranges, a correction, a calibration to review, and a standard that falls due."""
    job = _Job.begin(bench, "multimeter", _ELECTRONICS)
    bench.give_type(job.item, "DM-6", job.procedure, job.worksheet)
    job.certify(-2 * YEAR + 20, YEAR)
    job.certify(-YEAR + 20, YEAR)
    certificate = bench.issue(job.draft(-YEAR - 2, temperature="(32 ± 1) °C", due_on=day(12)), -YEAR - 1)
    reason = "The ambient temperature was mistyped as 32 °C. The results are unchanged."
    correction = work.amend(certificate, by=bench.technician, reason=reason)
    bench.correct(correction, "Corrected from the room's log.", temperature="(23 ± 1) °C")
    bench.issue(correction, -YEAR + 4)
    bench.submit(job.draft(-2, temperature="(23 ± 1) °C"))
    return "a multimeter with a replaced certificate and a calibration that awaits review"


def pressure_gauge(bench: Bench) -> str:
    """A withdrawn certificate, and the work done again."""
    job = _Job.begin(bench, "pressure-gauge", _WORKSHOP)
    job.certify(-300)
    reason = "A leak was found in the line to the gauge. The calibration will be repeated."
    work.withdraw(bench.issue(job.draft(-25), -23), by=bench.approver, reason=reason)
    bench.issue(job.draft(-3), -2)
    return "a pressure gauge with a withdrawn certificate and a valid one"


def _once(name: str, customer: tuple[str, str], added: str, bench: Bench) -> str:
    job = _Job.begin(bench, name, customer)
    job.certify(-150)
    bench.issue(job.draft(-12), -11)
    if name == "calliper":
        job.draft(-1)
    return added


def budget_as_it_stands(bench: Bench) -> str:
    """One result with no procedure, on a certificate in Polish."""
    item = bench.instrument("Wzorzec masy 1 kg (przykład)", "EX-10008", customer=bench.customer(*_PHARMACY))
    reference = bench.instrument("Wzorzec odniesienia 1 kg (przykład)", "EX-M-505", model="E2", is_standard=True)
    point = {"label": "1 kg", "value": "1000.00012 g", "U": "0.5 mg", "drift": "0.3 mg"}
    figures = StandardFigures.model_validate({"points": [point]})
    taken = bench.certify(reference, -150, 2 * YEAR, figures).values.get().as_input()
    document: dict[str, Any] = copy.deepcopy(starters()["weight"]) | {"title": BUDGET_TITLE}
    document["outputs"][0]["description"] = "Masa umowna"
    standard = next(each for each in document["inputs"] if each["name"] == "m_s")
    standard.update(taken, sources=[*taken["sources"], *standard["sources"][2:]])
    stated = {
        "language": "pl",
        "method": "Porównanie z wzorcem odniesienia w pięciu cyklach ABBA (przykład).",
        "temperature": "(20,0 ± 0,5) °C",
        "item_condition": "Czysty, bez widocznych uszkodzeń.",
    }
    bench.issue(bench.draft(item, bench.budget(document, item), -7, **stated), -6)
    return "a budget as it stands, with a certificate in Polish"


STORIES: tuple[Callable[[Bench], str], ...] = (
    micrometer,
    multimeter,
    pressure_gauge,
    partial(_once, "balance", _PHARMACY, "a balance, with its uncertainty in use"),
    partial(_once, "calliper", _WORKSHOP, "a calliper that fails, and a draft"),
    partial(_once, "thermometer", _ELECTRONICS, "a thermometer"),
    partial(_once, "pipette", _PHARMACY, "a pipette"),
    partial(_once, "weight", _PHARMACY, "a weight that is not in its class"),
    partial(_once, "torque-wrench", _WORKSHOP, "a torque wrench"),
    budget_as_it_stands,
)
