"""A standard's certificate and its drift, as its page shows them."""

from datetime import date, timedelta
from decimal import localcontext
from typing import Any

from budgets.equipment.cells import in_mark
from budgets.equipment.drift import ValueHistory
from budgets.equipment.figure_fields import CVD_NAMES, TABLES, TABLES_OF, WAYS, as_typed, figure_fields
from labcalc.engine.arithmetic import CONTEXT
from labcalc.engine.rounding import round_result, with_unit
from labcalc.engine.units.unit import parse_unit
from labcalc.procedures.standards import StandardFigures
from labcalc.procedures.standards.points import read_point
from labcalc.procedures.standards.use import one

_BAND_DAYS = 25


def figure_tables(figures: StandardFigures, mark: str) -> list[dict[str, Any]]:
    """What was entered, in the form's words, for records/tables.html. Empty fields and columns are left out."""
    typed, facts = as_typed(figures, mark), [("It gives", WAYS[figures.way])]
    greek = list(CVD_NAMES.values())[3:] if typed.get("form") == "greek" else list(CVD_NAMES.values())
    titles = dict(zip(("first", "second", "third"), greek, strict=False))
    for name, (ways, field) in figure_fields().items():
        if figures.way in ways.split() and (text := typed.get(name)) and name != "form":
            shown = "Yes" if text is True else dict(getattr(field, "choices", ())).get(text, text)
            facts.append((titles.get(name, str(field.label)), shown))
    with localcontext(CONTEXT):
        for row, point in zip(typed.get(figures.way, ()), figures.points, strict=False):
            if point.correction:  # so that a wrong sign or unit shows
                value = read_point(point, parse_unit(figures.unit)).value
                places = max(-(value.step or one(value)).adjusted(), 0)
                row["value"] = with_unit(f"{one(value):.{places}f}", str(value.unit))
    tables: list[dict[str, Any]] = [{"facts": facts[1:] if figures.way == "points" else facts}]
    for name in TABLES_OF[figures.way]:
        rows = typed.get(name, ())
        columns = [x for x in TABLES[name] if any(row.get(x.name) for row in rows)]
        cells = [
            [
                x.choices[row[x.name]]
                if x.choices
                else in_mark(row.get(x.name, ""), mark)
                if x.is_figure
                else row[x.name]
                for x in columns
            ]
            for row in rows
        ]
        headings = [x.symbol or x.title.removeprefix("or ") for x in columns]
        tables.append({"headings": headings, "rows": cells, "first_is_text": columns and not columns[0].is_figure})
    return tables


def drift_rows(found: list[ValueHistory], today: date, mark: str) -> list[dict[str, Any]]:
    rows = []
    for i, history in enumerate(found):
        if not (drift := history.drift):
            continue
        unit, rate = str(history.unit), round_result(drift.per_year, drift.u_per_year)
        value, U = history.predicted(today)
        rows.append(
            {
                "number": i,
                "name": history.name,
                "certificates": len(drift.certificates),
                "per_year": with_unit(_signed(rate.value, mark), unit),
                "u_per_year": with_unit(_signed(rate.U, mark), unit),
                "today": with_unit(f"({_signed(value, mark)} ± {_signed(U, mark)})", unit),
                "k": f"{drift.predict(today).k:.2f}".replace(".", mark),
                "limits": {name: {"leaves": drift.leaves(*ends)} for name, ends in _limits(history).items()},
            }
        )
    return rows


def _signed(number: str, mark: str) -> str:
    return number.replace("-", "−").replace(".", mark)


def _limits(history: ValueHistory) -> dict[str, tuple[float, float]]:
    """The drift limit lies about the last certified value, and the MPE about the nominal one."""
    use = history.latest
    about = {"drift": (use.value, use.drift), "mpe": (use.nominal, use.mpe)}
    return {name: (float(x - size), float(x + size)) for name, (x, size) in about.items() if x is not None and size}


def drift_chart(history: ValueHistory, today: date, expires_on: date) -> dict[str, Any]:
    """For static/js/history/standard-drift.js."""
    assert history.drift
    drift, first = history.drift, history.drift.certificates[0].day
    last = max(today, min(expires_on, today + timedelta(days=3653)))
    days = [first + (last - first) * i / (_BAND_DAYS - 1) for i in range(_BAND_DAYS)]

    def predicted(day: date) -> dict[str, Any]:
        found = drift.predict(day)
        return {"day": day.isoformat(), "value": float(found.value), "U": found.U}

    return {
        "name": history.name,
        "unit": str(history.unit),
        "certified": [{"day": x.day.isoformat(), "value": x.value, "U": 2 * x.u} for x in drift.certificates],
        "line": [predicted(day) for day in days],
        "today": predicted(today),
        "limits": _limits(history),
    }
