import io
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from PIL import Image
from pypdf import PdfReader
from weasyprint import HTML

from labcalc.lab import pdf
from reports.certificate import certificate_pdf
from tests.support.contents import micrometer


@pytest.fixture
def own_server():
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_rendering_fetches_no_file_and_no_address(tmp_path, own_server, monkeypatch):
    url, asked = own_server
    Image.new("RGB", (9, 9)).save(tmp_path / "private.png")
    (tmp_path / "private.txt").write_text("private")
    html = f"""<head><style>@import "{url}/d.css"; p {{ background: url({url}/e.png) }}</style></head>
        <link rel="stylesheet" href="{url}/a.css"><link rel="attachment" href="{tmp_path.as_uri()}/private.txt">
        <p>Text<img src="{url}/b.png"><img src="{tmp_path.as_uri()}/private.png">
        <svg width="9" height="9"><image href="{url}/c.png" width="9" height="9"/></svg>"""
    monkeypatch.setattr(pdf, "render_to_string", lambda *_: html)

    document = PdfReader(io.BytesIO(pdf.render_pdf("", {})))
    assert document.pages[0].extract_text().strip() == "Text"
    assert (asked, list(document.pages[0].images), list(document.attachments)) == ([], [], [])


def test_kept_fonts_and_style_sheets_change_no_byte(monkeypatch):
    filled = []
    with monkeypatch.context() as patch:
        patch.setattr(pdf, "html_to_pdf", lambda html, *_: filled.append(html))
        certificate_pdf(micrometer())
    plain = HTML(string=filled[0]).write_pdf()
    assert [pdf.html_to_pdf.__wrapped__(filled[0], [], {}) for _ in range(2)] == [plain, plain]
