"""docs/api.md and the documentation page, against a running server."""

import os
import re
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import expect
from pypdf import PdfReader

from reports.models import Calibration

MANUAL = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")


def block(language):
    return re.search(f"```{language}\n(.*?)```", MANUAL, re.S)[1]


def test_the_bench_script_gets_a_draft_certificate(live_server, transactional_db, script, profile, tmp_path):
    (tmp_path / "bench.py").write_text(block("python"), encoding="utf-8")
    settings = {"LABCALC_URL": live_server.url, "LABCALC_TOKEN": script.token, "PYTHONUTF8": "1", "no_proxy": "*"}
    run = subprocess.run(
        [sys.executable, "bench.py"], cwd=tmp_path, env=os.environ | settings, capture_output=True, encoding="utf-8"
    )
    assert run.returncode == 0, run.stderr
    assert run.stdout.startswith(block("text"))
    assert run.stdout.endswith(f"{live_server.url}{Calibration.objects.get().get_absolute_url()}\n")
    text = "".join(page.extract_text() for page in PdfReader(tmp_path / "draft.pdf").pages)
    assert "draft" in text.lower() and "EX-1042" in text and "20.0002" in text


def test_the_manual_names_every_address(client, db):
    assert set(re.findall(r"^\| `(/api/\S+)`", MANUAL, re.M)) == set(client.get("/api/openapi.json").json()["paths"])


def test_the_documentation_page_works_offline_under_the_policy(open_page, script):
    page = open_page()
    assert "script-src 'self'" in page.goto("/api/docs").headers["content-security-policy"]
    page.get_by_role("button", name="Authorize").first.click()
    page.locator(".modal-ux input").fill(script.token)
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close").last.click()
    page.get_by_text("/api/evaluate").click()
    page.get_by_role("button", name="Try it out").click()
    with page.expect_response("**/api/evaluate") as answer:
        page.get_by_role("button", name="Execute").click()
    assert answer.value.json()["outputs"]["e"]["reported"]["rounded"]["value"] == "0.8"
    expect(page.locator(".live-responses-table")).to_contain_text("200")
