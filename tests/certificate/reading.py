"""Reading certificates back, with other tools than those that wrote them."""

import re

from lxml import etree, html

from tests.support.pdf import flat

NS = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
NUMBER = re.compile(r"[−-]?\d+(?:[.,]\d+)?")


def numbers(text):
    return [found.replace("−", "-").replace(",", ".") for found in NUMBER.findall(text)]


def page_rows(page):
    """The cells of each row of results."""
    rows = html.fromstring(page).xpath("//table[@class='points']/tbody/tr[not(@class='part')]")
    return [[flat(cell.text_content()) for cell in row] for row in rows]


def find(xml, path):
    return (etree.fromstring(xml) if isinstance(xml, bytes) else xml).xpath(path, namespaces=NS)


def column(xml, kind, tag="value"):
    """All the values of one refType, in the certificate's own unit."""
    own = f"//dcc:quantity[@refType='{kind}']/*[self::si:real or self::si:realListXMLList]"
    hybrid = f"//dcc:quantity[@refType='{kind}']/si:hybrid/*[last()]"
    texts = find(xml, f"({own} | {hybrid})//*[self::si:{tag} or self::si:{tag}XMLList]/text()")
    return " ".join(texts).split()
