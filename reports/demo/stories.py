"""The example lab's work. Each story begins exactly one budget, and says what it added."""

import copy
from typing import Any

from budgets.models import StandardValue
from budgets.starters import starters
from reports import calibration as work
from reports.demo.bench import YEAR, Bench, day, readings

_WORKSHOP = "Example Engineering Ltd", "2 Sample Road\nExampleton"
_ELECTRONICS = "Example Electronics plc", "14 Specimen Park\nExampleton"
_PHARMACY = "Przykładowe Zakłady Farmaceutyczne S.A.", "ul. Przykładowa 7\n00-000 Przykładowo"
# Nominal length in mm, and deviation in µm.
_BLOCKS = {2.5: 0.04, 5.1: -0.06, 7.7: 0.02, 10.3: 0.09, 12.9: -0.05, 15: 0.11, 17.6: -0.08, 20.2: 0.14, 25: 0.07}


def _starter(slug: str, title: str) -> dict[str, Any]:
    return starters()[slug] | {"title": title}


def _taking(document: dict[str, Any], name: str, value: StandardValue) -> dict[str, Any]:
    """The budget with a stored value in place of an input's first two sources, its certificate and its drift."""
    document, taken = copy.deepcopy(document), value.as_input()
    item = next(item for item in document["inputs"] if item["name"] == name)
    item.update(taken, sources=[*taken["sources"], *item["sources"][2:]])
    return document


def micrometer(bench: Bench) -> str:
    """A screw that wears over four years, until it is out of tolerance and is adjusted."""
    item = bench.instrument(
        "Outside micrometer (example)",
        "EX-70412",
        model="OM-25",
        customer=bench.customer(*_WORKSHOP),
        range="0 mm to 25 mm",
        resolution="0.001 mm",
        tolerance="4 µm",
    )
    blocks = bench.instrument("Gauge block set (example)", "EX-G-101", model="Grade 1, steel", is_standard=True)
    document = _starter("micrometer", "Outside micrometers to 25 mm (example)")
    document["inputs"][0]["sources"][0]["values"] = [20.201, 20.202, 20.201, 20.2, 20.201]

    def taken(since: int, growth: float) -> dict[str, Any]:
        values = [
            {"label": f"{x:g} mm", "value": round(x + (d + growth) / 1000, 5), "unit": "mm"}
            | {"U": f"{0.06 + x / 500:.2f} µm", "drift": "0.05 µm"}
            for x, d in _BLOCKS.items()
        ]
        return _taking(document, "l_s", bench.certify(blocks, since, 2 * YEAR, values)["20.2 mm"])

    def row(x: float, wear: float, year: int) -> list[str]:
        return readings(x + (_BLOCKS[x] + wear * (0.25 + 0.03 * x)) / 1000, 0.0005, 3, f"micrometer {year}")

    budget = bench.budget(taken(-3 * YEAR - 100, 0), item)
    for year, wear in enumerate((0.6, 1.6, 2.5, 4.6)):
        when, last = (year - 3) * YEAR - 47, year == 3
        if year == 2:
            reason = "The gauge blocks were recalibrated."
            budget = bench.budget(taken(-YEAR - 110, 0.02), item, reason, budget.budget)
        points = [
            {"nominal": f"{x:g}", "found": row(x, wear, year), "left": row(x, 0.5, 9) if last else []} for x in _BLOCKS
        ]
        calibration = bench.draft(
            item,
            budget,
            when,
            points=points,
            method="Comparison with gauge blocks, five readings at each length (example procedure P-01).",
            guard_band=1,
            statement="four_way",
            due_on=day(when + YEAR),
            annex=8 if last else None,
            remarks="The wear of the screw was taken up and the zero was set again." if last else "",
        )
        bench.issue(calibration, when + 1)
    return "a micrometer that wears over four years and is adjusted"


def multimeter(bench: Bench) -> str:
    """Relative tolerances over decades, a correction, a calibration to review, and a standard that falls due."""
    item = bench.instrument(
        "Digital multimeter (example)",
        "EX-55190",
        model="DM-6",
        customer=bench.customer(*_ELECTRONICS),
        range="100 V DC",
        resolution="0.1 mV",
        tolerance="0.005 % + 0.5 mV",
    )
    calibrator = bench.instrument("Multifunction calibrator (example)", "EX-C-202", model="MC-1", is_standard=True)
    budget = bench.budget(_starter("multimeter", "Multimeters, DC voltage (example)"), item)
    for year, gain in enumerate((8e-6, 19e-6, 33e-6)):
        when = (year - 2) * YEAR - 2
        value = {"label": "10 V", "value": 10, "unit": "V", "U": "4 ppm", "drift": "12 ppm"}
        bench.certify(calibrator, when - YEAR + 22, YEAR, [value])
        points = [
            {"nominal": str(x), "found": readings(x * (1 + gain) + 1e-4, 7e-5 + abs(x) * 2e-6, 4, f"dmm {year}")}
            for x in (-100, -10, 1, 2, 5, 10, 20, 50, 100)
        ]
        calibration = bench.draft(
            item,
            budget,
            when,
            points=points,
            standards=[calibrator.pk],
            method="Direct measurement of a calibrator’s output after two hours’ warm-up (example procedure P-02).",
            temperature="(32 ± 1) °C" if year == 1 else "(23 ± 1) °C",
            due_on=day(when + YEAR + 14),
        )
        if year == 2:
            bench.submit(calibration)
            continue
        certificate = bench.issue(calibration, when + 1)
        if year == 1:
            reason = "The ambient temperature was mistyped as 32 °C. The results are unchanged."
            correction = work.amend(certificate, by=bench.technician, reason=reason)
            bench.correct(correction, "Corrected from the room's log.", temperature="(23 ± 1) °C")
            bench.issue(correction, when + 6)
    return "a multimeter with a replaced certificate and a calibration that awaits review"


def thermometer(bench: Bench) -> str:
    """A certificate in Polish, with its budget."""
    item = bench.instrument(
        "Termometr cyfrowy z czujnikiem Pt100 (przykład)",
        "EX-31877",
        model="TC-100",
        customer=bench.customer(*_PHARMACY),
        range="od −30 °C do 150 °C",
        resolution="0,01 °C",
        tolerance="0,2 °C",
    )
    reference = bench.instrument("Termometr wzorcowy (przykład)", "EX-T-303", model="SPRT-25", is_standard=True)
    bench.certify(reference, -200, 2 * YEAR, [{"label": "Poprawka", "value": 0, "unit": "°C", "U": "20 mK"}])
    document = _starter("thermometer", "Termometry w termostacie cieczowym (przykład)")
    document["outputs"][0]["description"] = "Błąd wskazania"
    names = (
        ("Wskazanie termometru", "Rozrzut wskazań", "Rozdzielczość", "Histereza"),
        ("Temperatura odniesienia", "Wzorcowanie wzorca", "Dryft wzorca"),
        ("Poprawka na termostat", "Niejednorodność temperatury", "Niestabilność temperatury"),
    )
    for quantity, (description, *sources) in zip(document["inputs"], names, strict=True):
        quantity["description"] = description
        for source, name in zip(quantity["sources"], sources, strict=True):
            source["name"] = name
            source.pop("note", None)
    baths = {-20: -19.987, 0: 0.004, 25: 25.011, 50: 50.012, 100: 99.978}
    points = [
        {"nominal": str(x), "values": {"t_s": str(t)}, "found": readings(t + 0.02 + x / 1200, 0.007, 2, "bath", 6)}
        for x, t in baths.items()
    ]
    calibration = bench.draft(
        item,
        bench.budget(document, item),
        -40,
        points=points,
        standards=[reference.pk],
        language="pl",
        method="Porównanie z termometrem wzorcowym w termostacie cieczowym (przykładowa procedura P-03).",
        temperature="(22,5 ± 1,0) °C",
        item_condition="Czysty, sprawny, bez widocznych uszkodzeń.",
        guard_band=1,
        annex=4,
    )
    bench.issue(calibration, -38)
    return "a thermometer with a certificate in Polish"


def pressure_gauge(bench: Bench) -> str:
    """A withdrawn certificate, and the draft of the work done again."""
    item = bench.instrument(
        "Digital pressure gauge (example)",
        "EX-90233",
        model="PG-10",
        customer=bench.customer(*_WORKSHOP),
        range="0 bar to 10 bar",
        resolution="0.001 bar",
        tolerance="0.01 bar",
    )
    balance = bench.instrument("Pressure balance (example)", "EX-P-404", model="PB-2", is_standard=True)
    bench.certify(balance, -300, 3 * YEAR, [{"label": "10 bar", "value": 10, "unit": "bar", "U": "0.01 %"}])
    budget = bench.budget(_starter("pressure-gauge", "Pressure gauges to 10 bar (example)"), item)
    method = "Comparison with a pressure balance, in three rising and falling series (example procedure P-04)."
    for when, gain in ((-25, -7e-4), (-1, 4e-4)):
        points = [
            {"nominal": str(x), "found": readings(x * (1 + gain), 8e-4, 3, f"gauge {when}", 6)} for x in range(2, 11, 2)
        ]
        calibration = bench.draft(item, budget, when, points=points, standards=[balance.pk], method=method)
        if gain < 0:
            reason = "A leak was found in the line to the gauge. The calibration will be repeated."
            work.withdraw(bench.issue(calibration, when + 2), by=bench.approver, reason=reason)
    return "a pressure gauge with a withdrawn certificate and a draft"


def weight(bench: Bench) -> str:
    """A budget as it stands: one result, and no tolerance."""
    item = bench.instrument("Weight of 1 kg (example)", "EX-10008", customer=bench.customer(*_PHARMACY))
    reference = bench.instrument("Reference weight of 1 kg (example)", "EX-M-505", model="Class E2", is_standard=True)
    value = {"label": "1 kg", "value": 1000.00012, "unit": "g", "U": "0.5 mg", "drift": "0.3 mg"}
    stored = bench.certify(reference, -150, 2 * YEAR, [value])["1 kg"]
    budget = bench.budget(_taking(_starter("weight", "Weight of 1 kg by substitution (example)"), "m_s", stored), item)
    method = "Substitution against a reference weight, in five ABBA cycles (example procedure P-05)."
    bench.issue(bench.draft(item, budget, -7, method=method, pressure="(1003 ± 2) hPa", annex=1), -6)
    return "a weight with a certificate of one result"


STORIES = (micrometer, multimeter, thermometer, pressure_gauge, weight)
