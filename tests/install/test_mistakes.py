"""Wrong settings, damaged files and a full disk get words and a failing exit code, from real processes."""

import http.client
import re
import socket
import sqlite3
import subprocess
from contextlib import closing
from urllib.error import HTTPError
from urllib.parse import urlencode

import psutil
import psycopg
import pytest

from labcalc.cli import serve
from tests.support.people import PASSWORD
from tests.support.processes import LABCALC, Installation
from tests.support.running_lab import RunningLab
from tests.support.services import Postgres, Redis, free_port, wait_for


def refusal(lab, *words):
    ended = lab.run(*words)
    assert (ended.returncode, ended.stdout) == (1, "") and "Traceback" not in ended.stderr, ended
    return ended.stderr


def test_a_mistyped_folder_an_emptied_file_and_a_cut_one(tmp_path):
    lab, file = Installation(tmp_path / "data"), tmp_path / "data/labcalc.sqlite3"

    def both_say(words):
        assert words in refusal(lab, "verify") and words in refusal(lab, "backup", tmp_path / "lab.backup")

    both_say("there is no database in")
    assert list(tmp_path.iterdir()) == []
    refusal(lab, "token", "nobody")  # which leaves a database with no records
    both_say("holds no records")
    assert lab.run("adduser", "bench", "--role", "viewer").returncode == 0
    with closing(sqlite3.connect(file)) as database:
        database.execute("DROP TRIGGER lab_auditentry_no_delete")
    assert "lab_auditentry is not protected" in lab.run("verify").stdout
    assert lab.run("backup").returncode == 0

    file.write_bytes(file.read_bytes()[:50_000])
    both_say("is damaged or cut short")
    assert re.search(r"labcalc restore \S+daily-\S+\.backup", refusal(lab, "serve", "--port", 0))
    file.write_bytes(b"")
    both_say("is empty")
    with lab:
        server = lab.serve()
        assert "the database is empty, but there are backups" in server.output
    assert not (tmp_path / "lab.backup").exists()


@pytest.mark.parametrize(
    "setting", ["LABCALC_TIME_ZONE=Europe/Warszawa", "LABCALC_TRUSTED_PROXY=*", "DATABASE_URL=pg://lab:secret@host/lab"]
)
def test_a_faulty_setting_is_named(tmp_path, setting):
    name, value = setting.split("=")
    told = refusal(Installation(tmp_path, **{name: value}), "serve", "--port", 0)
    assert told.startswith(f"labcalc serve: {name} is ") and "secret" not in told


def sign_in(lab, password, *, source, forwarded):
    headers = {"Content-Type": "application/x-www-form-urlencoded", "X-Forwarded-For": forwarded}
    headers |= {"Cookie": f"csrftoken={'c' * 32}", "X-CSRFToken": "c" * 32}
    with closing(http.client.HTTPConnection("127.0.0.1", lab.port, source_address=(source, 0))) as client:
        client.request("POST", "/sign-in/", urlencode({"username": "admin", "password": password}), headers)
        return client.getresponse().status


def test_one_server_behind_its_proxy_backs_up_by_itself_and_reports_a_full_disk(tmp_path):
    proxy, other = "127.0.0.2", "127.0.0.3"
    settings = {"LABCALC_TRUSTED_PROXY": proxy, "LABCALC_BACKUP_FOLDER": str(tmp_path / "second")}
    with RunningLab(tmp_path / "data", **settings) as lab:
        lab.create_account(first := lab.serve())
        assert "another labcalc is already running" in refusal(lab, "serve", "--port", 0)
        first.kill()
        server = lab.serve()

        # Only the proxy is believed, and only about the address that it added itself.
        for n in range(5):
            sign_in(lab, "wrong", source=proxy, forwarded=f"127.0.1.{n}, 127.0.0.66")
        assert sign_in(lab, PASSWORD, source=proxy, forwarded="127.0.0.66") == 429
        assert sign_in(lab, PASSWORD, source=proxy, forwarded="127.0.0.67") == 302
        assert sign_in(lab, PASSWORD, source=other, forwarded="127.0.0.66") == 302

        [copy] = wait_for(lambda: list(tmp_path.glob("second/daily-*.backup")), "the daily backup")
        assert copy.read_bytes() == (tmp_path / "data/backups" / copy.name).read_bytes()

        limit = psutil.Process(server.popen.pid).rlimit
        limit(psutil.RLIMIT_FSIZE, (4096, psutil.RLIM_INFINITY))  # so that writes fail, as on a full disk
        with pytest.raises(HTTPError, match="503") as refused:
            lab.get("/healthz")
        assert b"disk may be full" in refused.value.read()
        limit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY, psutil.RLIM_INFINITY))
        assert lab.get("/healthz") == "ok\n"


def test_an_empty_postgresql_is_no_lab_and_one_that_takes_no_writes_is_not_healthy(tmp_path):
    with Postgres() as postgres, Installation(tmp_path, DATABASE_URL=postgres.new_database("lab")) as lab:
        assert "holds no records" in refusal(lab, "verify")
        lab.serve()
        with psycopg.connect(postgres.url, autocommit=True) as database:
            database.execute("ALTER DATABASE lab SET default_transaction_read_only = on")
        wait_for(lambda: not lab.answers(), "the health check to fail", seconds=30)


def test_where_the_system_has_exclusive_ports_they_are_asked_for(monkeypatch):
    """As on Windows. SO_KEEPALIVE stands in for its option, which this system may lack."""
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)
    [listening] = serve.listen("127.0.0.1", 0)
    with listening:
        assert listening.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert not listening.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)


def test_redis_over_tls_needs_a_trusted_certificate_with_the_right_name(tmp_path):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    request = ["-newkey", "rsa:2048", "-nodes", "-subj", "/CN=Example", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run(["openssl", "req", "-x509", *request, "-keyout", key, "-out", certificate], capture_output=True)
    tls = ["--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]
    trusting = f"?ssl_ca_certs={certificate}"
    with Redis(["redis-server", "--save", "", *tls]), Installation(tmp_path / "data") as lab:
        for address, words in {
            f"localhost:{port}/0": "self-signed",
            f"127.0.0.1:{port}/0{trusting}": "mismatch",
        }.items():
            lab.environment["REDIS_URL"] = f"rediss://{address}"
            assert words in refusal(lab, "worker", "--check")
        worker = lab.start([*LABCALC, "worker"], REDIS_URL=f"rediss://localhost:{port}/0{trusting}")
        worker.wait_until(lambda: "worker is running" in worker.output, "it reached Redis")
