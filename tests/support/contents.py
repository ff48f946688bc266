"""Certificates' contents, made without a database."""

import base64
import io
import math
from datetime import date

from PIL import Image, ImageDraw

from labcalc import evaluate
from labcalc.procedures.printed import Basis, Cell, DerivedFigure, Heading, Point, PrintedRow, PrintedSection
from reports.certificate.content import (
    Annex,
    Change,
    CitedProcedure,
    Condition,
    Content,
    Item,
    Lab,
    Party,
    Person,
    Replaced,
    Rule,
    Standard,
)
from tests.support.cases import case

CHECK_URL = "https://lab.example/check/4kq0Zr8vXw2mT7nB1cYd9A/"
HOSTILE = "<b>x</b>&amp;\"' {{7*7}} {0} =1+1 *k* ]]></style><img src=x>\r\n\x00\x1b\u202ez\uffff"
HOSTILE_PRINTED = "<b>x</b>&amp;\"' {{7*7}} {0} =1+1 *k* ]]></style><img src=x>\n   z"


def logo(size=(300, 300)):
    picture = Image.new("RGBA", size)
    ImageDraw.Draw(picture).ellipse((10, 10, size[0] - 10, size[1] - 10), outline="#12365a", width=30)
    png = io.BytesIO()
    picture.save(png, "PNG")
    return base64.b64encode(png.getvalue()).decode()


def point(**changes):
    figures = {"value": 0.8, "U": 1.1955, "k": 2.21, "p": 0.95, "unit": "µm", "basis": Basis(method="convolution")}
    return Point.from_figures(**figures | changes)


def evaluated(document, **changes):
    """The point of a budget's first output, and the budget's result."""
    result = evaluate(document).to_dict()
    output = next(iter(result["outputs"].values()))
    y = output["reported"]
    ends = None if y["symmetric"] else (y["low"], y["high"])
    figures = {name: y[name] for name in ("value", "U", "k", "p")}
    return point(**figures, ends=ends, unit=output["unit"], basis=Basis.of(document, output), **changes), result


def section_of(points, quantity="e", description="Error of indication"):
    """The sections of a certificate that has only these points."""
    old = {"points": [x.model_dump() for x in points], "quantity": quantity, "description": description}
    return Content.from_stored(old).sections


def content(points=None, quantity="e", description="Error of indication", **changes):
    return Content(
        **{
            "number": "2026/0042",
            "issued_on": date(2026, 3, 6),
            "authorised_by": Person(name="Example approver", job_title="Head of laboratory"),
            "performed_by": Person(name="Example technician", job_title="Metrologist"),
            "check_url": CHECK_URL,
            "lab": Lab(
                name="Example Calibration Laboratory",
                address="1 Example Street\n00-001 Exampletown",
                contact="lab@lab.example",
                country="PL",
                logo=logo(),
            ),
            "customer": Party(name="Example Engineering Ltd", address="2 Sample Road\n00-002 Exampletown"),
            "item": Item(
                name="Outside micrometer",
                maker="Example Tools",
                model="OM-25",
                serial_number="70412",
                range="0 mm to 25 mm",
                resolution="0.001 mm",
                condition="Clean and undamaged",
            ),
            "method": "Comparison with gauge blocks, by procedure P-01.",
            "received_on": date(2026, 3, 2),
            "performed_on": date(2026, 3, 4),
            "conditions": [
                Condition(kind="temperature", text="(20.0 ± 0.5) °C"),
                Condition(kind="humidity", text="40 % to 50 %"),
            ],
            "standards": [
                Standard(
                    name="Gauge block set",
                    serial_number="GB-47",
                    certificate="EX-L-1187",
                    issuer="Example National Institute",
                    calibrated_on=date(2025, 5, 12),
                    valid_until=date(2027, 5, 11),
                )
            ],
            "sections": section_of([point()] if points is None else points, quantity, description),
            "software": "1.0.0",
        }
        | changes
    )


def annex(document, result):
    return Annex(section="results", row=0, document=document, result=result)


def micrometer(**changes):
    document = case("paper-micrometer")
    found, result = evaluated(document)
    return content(**{"points": [found], "annex": annex(document, result)} | changes)


def grid(count, stages=("as_found", "as_left"), **changes):
    """Points of every kind: each decision, several origins of k, a raised U and an asymmetric interval."""
    points = []
    for stage in stages:
        for n in range(1, count + 1):
            error = (0.2 + 5.2 * n / count if stage == "as_found" else 0) + 0.6 * math.sin(n * 1.7)
            U, size = 0.9 + n / count / 2, abs(error)
            decisions = ("pass", "conditional_pass", "conditional_fail", "fail")
            points.append(
                point(
                    stage=stage,
                    nominal=2.5 * n,
                    nominal_unit="mm",
                    indication=f"{2.5 * n + error / 1000:.4f}",
                    indication_unit="mm",
                    value=error,
                    U=U,
                    k=1.9 + n % 7 / 20,
                    ends=(error - 0.7 * U, error + 1.3 * U) if n == 3 else None,
                    basis=Basis(method="monte_carlo", trials=10**6) if n == 3 else Basis(method="convolution"),
                    raised=n == 1,
                    lower=-4,
                    upper=4,
                    decision=decisions[(size > 4 - U) + (size > 4) + (size > 4 + U)],
                    probability=(1 + math.erf((4 - size) / U * 2**0.5)) / 2,
                )
            )
    rule = Rule(guard_band=1, statement="four_way", tolerance="4 µm")
    return content(**{"points": points, "rule": rule} | changes)


def with_text(text):
    """Content in which every text field holds `text` behind a tag of its own, and those tags."""
    tags = []

    def tagged(*fields):
        tags.extend(f"T{len(tags)}Z" for _ in fields)
        return {field: f"{tag} {text}" for field, tag in zip(fields, tags[-len(fields) :], strict=True)}

    found = grid(
        3,
        **tagged("number", "place", "method", "traceability", "remarks", "description"),
        **tagged("deviations", "external_results"),
        procedure=CitedProcedure(**tagged("number", "title"), revision=1),
        facts=[DerivedFigure(name="x", **tagged("title"), cell=Cell(**tagged("text")))],
        lab=Lab(**tagged("name", "address", "contact", "accreditation"), country="PL"),
        customer=Party(**tagged("name", "address", "contact")),
        item=Item(**tagged(*Item.model_fields)),
        authorised_by=Person(**tagged("name", "job_title")),
        performed_by=Person(**tagged("name", "job_title")),
        replaces=Replaced(**tagged("number", "reason"), changes=[Change(**tagged("subject", "before", "after"))]),
        conditions=[Condition(kind="other", **tagged("text"))],
        standards=[
            Standard(**tagged("name", "serial_number", "certificate", "issuer", "role"), pieces=[*tagged("x").values()])
        ],
        rule=Rule(**tagged("tolerance")),
    )
    labelled = Point(**found.points[0].model_dump() | tagged("label"))
    sections = section_of((labelled, *found.points[1:]), description=found.sections[0].description)
    row = PrintedRow(
        id="1",
        number=1,
        cells={"x": Cell(**tagged("text"))},
        criteria={"c": "pass"},
        exclusions=[*tagged("x").values()],
    )
    columns, criteria = [Heading(name="x", **tagged("title"))], [Heading(name="c", **tagged("title"))]
    test = PrintedSection(
        name="t", kind="test", **tagged("title", "note"), columns=columns, criteria=criteria, rows=[row]
    )
    return found.model_copy(update={"sections": (*sections, test)}), tags
