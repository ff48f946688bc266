"""A labcalc installation whose commands run as real processes."""

import os
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from tests.support.services import DEADLINE, Process, free_port

ROOT = Path(__file__).resolve().parents[2]
LABCALC = [sys.executable, "-m", "labcalc"]
_NOT_INHERITED = ("LABCALC_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTHONDONTWRITEBYTECODE")


class Installation:
    """Use it in a `with`, which ends its processes. `settings` are environment variables, such as DATABASE_URL."""

    def __init__(self, folder, **settings):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)}
        self.environment = inherited | {"LABCALC_DATA": str(folder)} | settings
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self, but=None):
        for process in [each for each in self.processes if each is not but]:
            self.processes.remove(process)
            process.kill()
            print(f"--- {' '.join(process.popen.args)}\n{process.output}")  # pytest shows it when a test fails
            process.close()

    def run(self, *words):
        """A command that ends by itself, as a CompletedProcess."""
        command = [*LABCALC, *map(str, words)]
        return subprocess.run(
            command, env=self.environment, cwd=ROOT, capture_output=True, encoding="utf-8", timeout=DEADLINE
        )

    def start(self, command, **settings):
        self.processes.append(Process(command, env=self.environment | settings, cwd=ROOT))
        return self.processes[-1]

    def serve(self):
        """`labcalc serve`, once it answers. Its `.output` holds the first account's link."""
        server = self.start([*LABCALC, "serve", "--port", self.port])
        server.wait_until(self.answers, "the server answered")
        return server

    def worker(self, program=LABCALC):
        """`labcalc worker` with one thread. It takes a few seconds to join in."""
        return self.start([*program, "worker", "--threads", 1])

    def open(self, request, seconds=DEADLINE / 4):
        """The response to a urllib request or an address."""
        return build_opener(ProxyHandler({})).open(request, timeout=seconds)

    def answers(self):
        try:
            with self.open(f"{self.url}/healthz"):
                return True
        except OSError:
            return False
