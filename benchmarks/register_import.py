"""`labcalc import instruments` on a made-up register, twice, and then the home page, on both databases.

python -m benchmarks.register_import [--rows 10000] [--only SQLite]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from benchmarks.tables import print_table
from tests.support.processes import ROOT, Installation
from tests.support.services import Postgres

_HOME = """
import time
from labcalc.cli import start_django
start_django()
from django.test import Client
from labcalc.lab.models import User
client = Client(headers={"Host": "localhost"})
client.force_login(User.objects.get(), backend="django.contrib.auth.backends.ModelBackend")
client.get("/")
start = time.perf_counter()
assert client.get("/").status_code == 200
print(f"{time.perf_counter() - start:.2f} s")
"""


def register(rows: int) -> str:
    lines = ["Customer;Address;Name;Maker;Model;Serial number;Range;Resolution;Tolerance;Interval;Last calibration"]
    lines += [
        f"Example Works {i % 400};{i % 400} Example Road;Micrometer;Exampla;M-{i % 50};{i:07};"
        f"0 to {25 + i % 50} mm;0.001 mm;4 µm;12;{1 + i % 28:02}.{1 + i % 12:02}.2025"
        for i in range(rows)
    ]
    return "\n".join(lines)


def measure(database: str, rows: int) -> list[str]:
    with ExitStack() as stack:
        settings = {"DATABASE_URL": stack.enter_context(Postgres()).url} if database == "PostgreSQL" else {}
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        lab = stack.enter_context(Installation(folder, **settings))
        lab.run("adduser", "importer", "--role", "technician").check_returncode()
        (file := folder / "register.csv").write_text(register(rows), encoding="utf-8")
        found = []
        for added in (rows, 0):
            start = time.perf_counter()
            done = lab.run("import", "instruments", file, "--as", "importer")
            assert f"Added: {added} instruments" in done.stdout, done.stderr
            found.append(f"{time.perf_counter() - start:.1f} s")
        home = subprocess.check_output([sys.executable, "-c", _HOME], env=lab.environment, cwd=ROOT, text=True)
        return [*found, home.strip()]


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--rows", type=int, default=10_000)
    parser.add_argument("--only", choices=["SQLite", "PostgreSQL"])
    args = parser.parse_args()
    databases = [args.only] if args.only else ["SQLite", "PostgreSQL"]
    headings = [f"{args.rows:,} instruments", "First run", "Second run", "Home page afterwards"]
    print_table(headings, ([database, *measure(database, args.rows)] for database in databases))
