"""PDFs and exports on a real server, with real rendering processes and workers."""

import json
import socket
from urllib.error import HTTPError

import psutil
import pytest
from playwright.sync_api import expect

from tests.support.browser import assert_accessible
from tests.support.jobs import HUGE
from tests.support.pdf import pdf_text
from tests.support.processes import LABCALC, Installation
from tests.support.running_lab import RunningLab
from tests.support.services import Postgres, Redis, wait_for


def budget(inputs, outputs=1, title="Example sum"):
    return {
        "format": 1,
        "title": title,
        "model": [
            "s = " + " + ".join(f"x{n}" for n in range(inputs)),
            *(f"y{n} = {n + 1} * s" for n in range(outputs)),
        ],
        "outputs": [{"name": f"y{n}"} for n in range(outputs)],
        "inputs": [{"name": f"x{n}", "value": 1, "sources": [{"kind": "normal", "u": 0.01}]} for n in range(inputs)],
        "monte_carlo": {"trials": 1000, "seed": 1},
    }


SMALL, LONG = budget(2), budget(200, 10)  # the second takes about a minute, and is never waited for


def report_of(lab, document):
    """Saves the budget, and gives the address of its PDF."""
    lab.save_budget(document)
    return f"/budgets/{lab.value('SELECT max(id) FROM budgets_budget')}/revisions/1/export.pdf"


def ask_without_waiting(lab, path):
    client = socket.create_connection(("127.0.0.1", lab.port))
    client.sendall(f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nCookie: sessionid={lab.session}\r\n\r\n".encode())
    return client


def on_large_documents(process):
    """Its rendering processes that have lowered their priority."""
    parent, found = psutil.Process(process.popen.pid), []
    for child in parent.children():
        try:
            found += [child] * ("labcalc.lab.rendering" in child.cmdline() and child.nice() > parent.nice())
        except psutil.NoSuchProcess:
            continue
    return found


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with RunningLab(tmp_path_factory.mktemp("lab")) as lab:
        lab.server = lab.serve()
        lab.create_account(lab.server)
        lab.small, lab.long = report_of(lab, SMALL), report_of(lab, LONG)
        yield lab


def test_sixty_requests_share_one_process_hold_up_nobody_and_stop_when_they_leave(lab):
    clients = [ask_without_waiting(lab, lab.long) for _ in range(60)]
    wait_for(lambda: on_large_documents(lab.server), "the long report to be begun")
    assert lab.get("/healthz") == "ok\n"
    assert "Example sum" in pdf_text(lab.download(lab.small))
    assert lab.download(lab.small.replace(".pdf", ".xlsx")).startswith(b"PK")
    [process] = on_large_documents(lab.server)
    for client in clients:
        client.close()
    wait_for(lambda: not process.is_running(), "the work to stop", seconds=20)
    assert "Traceback" not in lab.server.output


def test_a_person_sees_the_progress_and_then_the_file_or_the_reason(lab, new_page):
    page = new_page(lab.url)
    page.context.add_cookies([{"name": "sessionid", "value": lab.session, "url": lab.url}])
    page.goto(lab.long)
    expect(page.get_by_role("status")).to_contain_text("s so far")
    assert_accessible(page)
    wait_for(lambda: on_large_documents(lab.server), "the long report to be begun")[0].kill()
    expect(page.get_by_role("status")).to_contain_text("The process that made the document stopped.")

    medium = report_of(lab, budget(110))
    with ask_without_waiting(lab, medium):
        [process] = wait_for(lambda: on_large_documents(lab.server), "the report to be begun")
        process.suspend()
        page.goto(medium)
    with page.expect_download(timeout=120_000) as download:
        process.resume()
    assert "x109" in pdf_text(download.value.path().read_bytes()).replace(" ", "")
    expect(page.get_by_role("heading")).to_have_text("The document is ready")


@pytest.mark.parametrize(("limit", "words"), [("SECONDS=1", "more than 1 s."), ("MEGABYTES=120", "120 MB of memory")])
def test_a_document_over_a_limit_is_refused_in_words(tmp_path, limit, words):
    (tmp_path / "budget.json").write_text(json.dumps(budget(100, 5)))
    name, value = f"LABCALC_RENDER_{limit}".split("=")
    ended = Installation(tmp_path, **{name: value}).run("report", tmp_path / "budget.json", "-o", tmp_path / "a.pdf")
    assert ended.returncode == 1 and not (tmp_path / "a.pdf").exists()
    assert words in ended.stderr and name in ended.stderr and "Traceback" not in ended.stderr


def test_workers_make_the_documents_and_the_server_does_without_them(tmp_path):
    with Postgres() as postgres, Redis() as redis, RunningLab(tmp_path, DATABASE_URL=postgres.url) as lab:
        lab.environment["REDIS_URL"] = redis.url
        server = lab.serve()
        worker = lab.start([*LABCALC, "worker", "--threads", 1], LABCALC_RENDER_MEGABYTES="220")
        lab.create_account(server)
        worker.wait_until(lambda: "worker is running" in worker.output, "it was ready")
        huge = lab.save(HUGE)  # so that the worker's one thread for simulations is taken
        assert "Example sum" in pdf_text(lab.download(report_of(lab, SMALL)))
        assert "documents itself" not in server.output
        lab.post(f"/jobs/{huge}/cancel/")

        long = report_of(lab, LONG)
        with pytest.raises(HTTPError, match="422"):
            lab.download(long)
        with ask_without_waiting(lab, long):
            [process] = wait_for(lambda: on_large_documents(worker), "the worker to begin")
            worker.kill()
            wait_for(lambda: not process.is_running() or process.status() == "zombie", "its process to end with it")
            wait_for(lambda: on_large_documents(server), "the server to take over")
        assert lab.value("SELECT count(*) FROM lab_rendertask") == 0

        for _ in range(50):
            lab.get("/budgets/")
        wait_for(lambda: lab.value("SELECT count(*) FROM pg_stat_activity WHERE datname = 'postgres'") <= 3, "quiet")
