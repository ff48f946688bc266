"""Labels for calibrated instruments. They say what the certificate says, and so a due date only if it was agreed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import segno

from labcalc.lab.pdf import render_pdf
from reports.certificate.content import Content
from reports.history.wording import WORDS
from reports.models import Certificate, CertificateFile

MOST_LABELS = 200


@dataclass(frozen=True)
class LabelStock:
    """In millimetres. The labels stand in the middle of the page."""

    title: str
    label: tuple[float, float]
    page: tuple[float, float]
    columns: int = 1
    rows: int = 1
    gap: float = 0  # between columns


_A4, _LETTER = (210, 297), (215.9, 279.4)
STOCKS = {
    "62x29": LabelStock("Single labels, 62 × 29 mm", (62, 29), (62, 29)),
    "57x32": LabelStock("Single labels, 57 × 32 mm", (57, 32), (57, 32)),
    "a4-21": LabelStock("A4 sheet of 21, 63.5 × 38.1 mm", (63.5, 38.1), _A4, 3, 7, 2.54),
    "a4-24": LabelStock("A4 sheet of 24, 70 × 36 mm", (70, 36), _A4, 3, 8),
    "letter-30": LabelStock("US Letter sheet of 30, 2⅝ × 1 in", (66.675, 25.4), _LETTER, 3, 10, 3.175),
}


def labels_pdf(certificates: Sequence[Certificate], stock: LabelStock, skip: int = 0) -> bytes:
    """`skip` labels of the first sheet are used up already."""
    (width, height), per_page = stock.label, stock.columns * stock.rows
    left = (stock.page[0] - stock.columns * (width + stock.gap) + stock.gap) / 2
    top = (stock.page[1] - stock.rows * height) / 2
    pages: dict[int, list[dict[str, Any]]] = {}
    for place, certificate in enumerate(certificates, skip % per_page):
        row, column = divmod(place % per_page, stock.columns)
        position = f"left: {left + column * (width + stock.gap):.2f}mm; top: {top + row * height:.2f}mm"
        pages.setdefault(place // per_page, []).append(_label(certificate) | {"position": position})
    sizes = {"page": f"{stock.page[0]}mm {stock.page[1]}mm", "width": f"{width}mm", "height": f"{height}mm"}
    return render_pdf("history/labels_pdf.html", {"pages": pages.values(), "size": sizes})


def _label(certificate: Certificate) -> dict[str, Any]:
    content = Content.from_stored(CertificateFile.objects.only("content").get(certificate=certificate).content)
    code = content.check_url and segno.make_qr(content.check_url, error="m").svg_data_uri(border=0, omitsize=True)
    item = content.item.serial_number or content.item.asset_number
    return {
        "certificate": certificate,
        "lab": content.lab.name if len(content.lab.name) < 70 else f"{content.lab.name[:68]}…",
        "item": item if len(item) < 24 else f"…{item[-22:]}",
        "code": code,
        "number_size": f"{min(10, 150 / len(certificate.number)) if len(certificate.number) < 27 else 5.5:.1f}pt",
        "say": WORDS[content.language],
    }
