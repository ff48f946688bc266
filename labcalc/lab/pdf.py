"""HTML templates to PDF."""

import base64
import re
from collections.abc import Sequence
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

from django.template.loader import render_to_string

from labcalc.lab.rendering import RenderingFailed, rendered_apart

_STYLE = re.compile(r"<style>(.*?)</style>", re.DOTALL)
_BLOCK = re.compile(r"<(?:td|div|p|li)\b")  # each takes about as long to lay out


def render_pdf(template: str, context: dict[str, Any], *, attachments: Sequence[Any] = (), **options: Any) -> bytes:
    """Fills the template here, and lays it out in another process. Raises RenderingFailed.

    `attachments` are WeasyPrint's, and its other `options` must be JSON. Equal HTML is laid out once, so print no time
    of day. Only data: URLs load, so no text in a record can reach a file or an address. Keep it out of transactions.
    """
    return html_to_pdf(render_to_string(template, context), [_as_json(each) for each in attachments if each], options)


def _as_json(attachment: Any) -> dict[str, Any]:
    with attachment.source as (file, *_):
        content = file.read()
    return {
        "content": base64.b64encode(content.encode() if isinstance(content, str) else content).decode(),
        "times": {name: getattr(attachment, name).isoformat() for name in ("created", "modified")},
        "names": {name: getattr(attachment, name) for name in ("name", "description", "relationship")},
    }


@rendered_apart(cells=lambda html, *_: len(_BLOCK.findall(html)))
def html_to_pdf(html: str, attachments: list[dict[str, Any]], options: dict[str, Any]) -> bytes:
    try:
        import weasyprint
    except OSError as error:
        raise RenderingFailed(
            "PDFs need the system library Pango, which this computer lacks. On Debian or Ubuntu: sudo apt-get install "
            "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core fonts-liberation"
        ) from error

    attached = []
    for each in attachments:
        times = {name: datetime.fromisoformat(text) for name, text in each["times"].items()}
        attached.append(weasyprint.Attachment(string=base64.b64decode(each["content"]), **times, **each["names"]))
    html, stylesheets = _without_styles(html)
    document = weasyprint.HTML(string=html, url_fetcher=_data_urls_only())
    return document.write_pdf(attachments=attached, stylesheets=stylesheets, font_config=_fonts(), **options)


def _without_styles(html: str) -> tuple[str, list[Any]]:
    """The head's style sheets apart. Parsing them and finding the fonts would be a fifth of each small PDF's time."""
    head, end, body = html.partition("</head>")
    if not end or "@counter-style" in head:  # which a parsed sheet does not carry
        return html, []
    return _STYLE.sub("", head) + end + body, [_stylesheet(text) for text in _STYLE.findall(head)]


@lru_cache(maxsize=16)
def _stylesheet(text: str) -> Any:
    from weasyprint import CSS

    return CSS(string=text, url_fetcher=_data_urls_only(), font_config=_fonts())


@cache
def _fonts() -> Any:
    from weasyprint.text.fonts import FontConfiguration

    return FontConfiguration()


def _data_urls_only() -> Any:
    from weasyprint.urls import URLFetcher

    return URLFetcher(allowed_protocols={"data"})
