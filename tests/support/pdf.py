"""The text of a PDF, read with another tool than the one that wrote it."""

import io

from pypdf import PdfReader


def flat(text):
    return " ".join(text.split())


def pages(pdf):
    return [flat(page.extract_text()) for page in PdfReader(io.BytesIO(pdf)).pages]


def pdf_text(pdf):
    return " ".join(pages(pdf))
