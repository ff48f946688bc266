"""The default installation, the lab's network, and a TLS proxy."""

import json
import re
import subprocess
import sys
from urllib.error import HTTPError
from urllib.request import Request

import pytest

from tests.support.processes import ROOT, Installation


def manage(lab, *words):
    command = [sys.executable, "manage.py", *words]
    return subprocess.run(command, env=lab.environment, cwd=ROOT, capture_output=True, text=True)


def test_the_default_needs_no_service_and_draws_its_own_key(tmp_path):
    show = (
        "import json; from django.conf import settings as s;"
        "print(json.dumps([s.DEBUG, str(s.DATABASES['default']['NAME']), s.SECRET_KEY]))"
    )
    first, again, other = (
        json.loads(manage(Installation(tmp_path / name), "shell", "-v", "0", "-c", show).stdout) for name in "aab"
    )
    assert first[:2] == [False, str(tmp_path / "a" / "labcalc.sqlite3")]
    assert first[2] == again[2] != other[2]
    assert (tmp_path / "a" / "secret-key").stat().st_mode & 0o077 == 0


def test_the_migrations_match_the_models(tmp_path):
    result = manage(Installation(tmp_path), "makemigrations", "--check", "--dry-run")
    assert result.returncode == 0, result.stdout


def test_the_deployment_check_is_clean_behind_a_tls_proxy(tmp_path):
    lab = Installation(tmp_path, LABCALC_URL="https://labcalc.example.org")
    result = manage(lab, "check", "--deploy", "--fail-level", "WARNING")
    assert result.stdout == "System check identified no issues (0 silenced).\n", result.stderr


def test_behind_a_tls_proxy_links_and_cookies_are_secure_and_other_names_are_refused(tmp_path):
    with Installation(tmp_path, LABCALC_URL="https://labcalc.example.org") as lab:
        server = lab.serve()
        response = lab.open(Request(f"{lab.url}/sign-in/", headers={"Host": "labcalc.example.org"}))
        assert "Secure" in response.headers["Set-Cookie"]
        assert response.headers["Strict-Transport-Security"]
        assert re.search(r"https://labcalc\.example\.org/setup/\w+/", server.output)
        with pytest.raises(HTTPError, match="400") as refusal:
            lab.open(Request(f"{lab.url}/sign-in/", headers={"Host": "other.example.org"}))
        assert b"LABCALC_URL" in refusal.value.read()


@pytest.mark.parametrize(
    ("address", "listens"), [("", "127.0.0.1 8000"), ("http://lab-pc:8123", "0.0.0.0 8123")], ids=["alone", "network"]
)
def test_one_setting_opens_the_server_to_the_labs_network(tmp_path, address, listens):
    show = (
        "import argparse; from labcalc.cli import serve; p = argparse.ArgumentParser(); serve.add_arguments(p);"
        "a = p.parse_args([]); print(a.host, a.port)"
    )
    assert manage(Installation(tmp_path, LABCALC_URL=address), "shell", "-v", "0", "-c", show).stdout.strip() == listens


def test_a_faulty_address_is_named_without_a_traceback(tmp_path):
    result = Installation(tmp_path, LABCALC_URL="lab-pc:8000").run("serve")
    assert (result.returncode, result.stderr[:45]) == (1, "labcalc serve: LABCALC_URL is 'lab-pc:8000'. ")


def test_a_person_and_a_token_from_the_terminal(tmp_path):
    with Installation(tmp_path) as lab:
        assert lab.run("adduser", "bench", "--role", "technician").returncode == 0
        assert "already" in lab.run("adduser", "Bench", "--role", "viewer").stderr
        (token,) = lab.run("token", "bench").stdout.splitlines()
        lab.serve()
        response = lab.open(Request(f"{lab.url}/api/instruments", headers={"Authorization": f"Bearer {token}"}))
        assert json.load(response) == {"items": [], "count": 0}
    assert not any(token.encode() in file.read_bytes() for file in tmp_path.iterdir() if file.is_file())
