"""System packages are installed where that is allowed, and otherwise named in one line."""

import os
import runpy

import pytest

from tests.support.processes import ROOT

bootstrap = runpy.run_path(str(ROOT / "scripts/bootstrap.py"))


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A PATH that holds only the given programs, each of which notes its call and exits as told."""

    def make(user, **programs):
        for name, code in programs.items():
            program = tmp_path / name.replace("_", "-")
            program.write_text(f'#!/bin/sh\necho "{program.name} $*" >> "{tmp_path}/calls"\nexit {code}\n')
            program.chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setattr(os, "geteuid", lambda: user)
        line = bootstrap["install_system_packages"]({"apt-get": "install -y pango", "dnf": "install -y pango"})
        return line, (tmp_path / "calls").read_text().splitlines()

    return make


def test_root_installs(machine):
    assert machine(0, dnf=0) == (None, ["dnf install -y pango"])


def test_sudo_is_used_only_where_it_needs_no_password(machine):
    line, calls = machine(1000, apt_get=0, sudo=1)
    assert (line, calls) == ("sudo apt-get update && sudo apt-get install -y pango", ["sudo -n true"])


def test_a_failed_installation_gives_the_line_too(machine):
    assert machine(0, dnf=1)[0] == "dnf install -y pango"
