"""Reading certificates back, with other tools than those that wrote them."""

import re

from django.template.loader import render_to_string
from lxml import etree, html

from reports.certificate.layout import results_context
from tests.support.pdf import flat

NS = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
NUMBER = re.compile(r"[−-]?\d+(?:[.,]\d+)?")


def numbers(text):
    return [found.replace("−", "-").replace(",", ".") for found in NUMBER.findall(text)]


def results_page(content):
    return render_to_string("certificate/results.html", results_context(content))


def page_text(content):
    return flat(" ".join(html.fromstring(results_page(content)).itertext()))


def page_rows(page):
    """The cells of each row of results."""
    rows = html.fromstring(page).xpath("//table[@class='points']/tbody/tr[not(@class='part')]")
    return [[flat(cell.text_content()) for cell in row] for row in rows]


def find(xml, path):
    return (etree.fromstring(xml) if isinstance(xml, bytes) else xml).xpath(path, namespaces=NS)


def quantities(kind):
    """A refType is a list of names."""
    return f"//dcc:quantity[contains(concat(' ', @refType, ' '), ' {kind} ')]"


def column(xml, kind, tag="value"):
    """All the values of one refType, in the certificate's own unit."""
    own = f"{quantities(kind)}/*[self::si:real or self::si:realListXMLList]"
    hybrid = f"{quantities(kind)}/si:hybrid/*[last()]"
    texts = find(xml, f"({own} | {hybrid})//*[self::si:{tag} or self::si:{tag}XMLList]/text()")
    return " ".join(texts).split()
