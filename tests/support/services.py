"""Throw-away PostgreSQL and Redis servers on free loopback ports.

`python -m tests.support.services COMMAND…` runs a command with LABCALC_TEST_DATABASE_URL set to such a PostgreSQL.
"""

import itertools
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import quote

import psycopg
import redis

from tests.support.needs import absent

DEADLINE = 120  # seconds; only a failing test waits this long


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=DEADLINE):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(0.05)
    return value


class Process:
    """A child process whose output is kept."""

    def __init__(self, command, **options):
        self._folder = tempfile.TemporaryDirectory(prefix="labcalc-log-")
        self._log = Path(self._folder.name, "output")
        with self._log.open("wb") as log:
            self.popen = subprocess.Popen(
                list(map(str, command)), stdin=subprocess.DEVNULL, stdout=log, stderr=log, **options
            )

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def wait_until(self, condition, what):
        def met():
            assert self.popen.poll() is None, f"{self.popen.args[0]} ended before {what}:\n{self.output}"
            return condition()

        try:
            return wait_for(met, what)
        except BaseException:
            self.kill()
            raise

    def freeze(self):
        self.popen.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.popen.send_signal(signal.SIGCONT)

    def kill(self):
        self.popen.kill()
        self.popen.wait()

    def stop(self, how=signal.SIGTERM):
        """Ask it to stop, and give its exit code."""
        self.popen.send_signal(how)
        try:
            return self.popen.wait(DEADLINE)
        finally:
            self.kill()

    def close(self):
        self.kill()
        self._folder.cleanup()


class Postgres:
    """Use it in a `with`. It asks for its password, and `url` names its first database."""

    def __init__(self, user="labcalc", password=None):
        self.user, self.password, self.port = user, password or secrets.token_hex(16), free_port()
        self._numbers = itertools.count(1)
        self.url = self.url_of("postgres")

    def __enter__(self):
        self.programs = _postgres_programs()
        self._folder = Path(tempfile.mkdtemp(prefix="labcalc-postgres-"))
        self._options = {"cwd": self._folder}
        try:
            self._create()
            self.start()
        except BaseException:
            shutil.rmtree(self._folder)
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)

    def start(self):
        settings = ["listen_addresses=127.0.0.1", f"port={self.port}", "unix_socket_directories=", "fsync=off"]
        command = [self.programs / "postgres", "-D", "data", *(f"--{each}" for each in settings)]
        self._process = Process(command, **self._options)
        self._process.wait_until(self._answers, "PostgreSQL answered")

    def stop(self):
        self._process.stop(signal.SIGINT)  # which does not wait for clients to leave
        self._process.close()

    def url_of(self, database):
        return f"postgres://{self.user}:{quote(self.password, safe='')}@127.0.0.1:{self.port}/{database}"

    def new_database(self, name=None):
        """The address of an empty database."""
        name = name or f"lab{next(self._numbers)}"
        with psycopg.connect(self.url, autocommit=True) as connection:
            connection.execute(f'CREATE DATABASE "{name}"')
        return self.url_of(name)

    def _create(self):
        (self._folder / "password").write_text(self.password)
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            import pwd

            nobody = pwd.getpwnam("nobody")
            self._options |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            for path in (self._folder, self._folder / "password"):
                os.chown(path, nobody.pw_uid, nobody.pw_gid)
        options = ["--pwfile=password", "--auth=scram-sha-256", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync"]
        command = [self.programs / "initdb", "-D", "data", "-U", self.user, *options]
        made = subprocess.run(command, capture_output=True, text=True, **self._options)
        assert made.returncode == 0, made.stderr

    def _answers(self):
        try:
            psycopg.connect(self.url, connect_timeout=10).close()
        except psycopg.OperationalError:
            return False
        return True


class Redis:
    """Use it in a `with`. It can be killed and started again on the same port, and is then empty."""

    def __init__(self, command=("redis-server", "--save", "")):
        self._command, self.port = command, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def __enter__(self):
        if not shutil.which(self._command[0]):
            absent("Redis is not installed (Debian: redis-server)")
        self.start()
        return self

    def __exit__(self, *_):
        self.client.close()
        self.kill()

    def start(self):
        self._folder = tempfile.TemporaryDirectory(prefix="labcalc-redis-")
        self.process = Process([*self._command, "--bind", "127.0.0.1", "--port", self.port], cwd=self._folder.name)
        self.process.wait_until(lambda: "Ready to accept connections" in self.process.output, "Redis answered")

    def kill(self):
        self.process.close()
        self._folder.cleanup()


def _postgres_programs():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    initdb = debian[-1] if debian else shutil.which("initdb")
    if not initdb or os.name != "posix":
        absent("PostgreSQL's server is not installed (Debian: postgresql)")
    return Path(initdb).resolve().parent


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with Postgres() as postgres:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {"LABCALC_TEST_DATABASE_URL": postgres.url}))
