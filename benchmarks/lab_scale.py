"""Pages with a long history, and twenty people at once, against `labcalc serve` on loopback, on both databases.

python -m benchmarks.lab_scale [--sizes 10000 100000] [--only SQLite] [--beside FOLDER]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context

from benchmarks.tables import print_table
from tests.support.processes import Installation
from tests.support.services import Postgres

REPEATS = 7
Columns = dict[str, dict[str, str]]


def measure(database: str, sizes: list[int]) -> tuple[Columns, Columns]:
    """Runs in a process of its own, because Django is set up for one database once."""
    with ExitStack() as stack:
        settings = {"DATABASE_URL": stack.enter_context(Postgres()).url} if database == "PostgreSQL" else {}
        lab = stack.enter_context(Installation(stack.enter_context(tempfile.TemporaryDirectory()), **settings))
        os.environ.clear()
        os.environ.update(lab.environment)
        server = lab.serve()

        from labcalc.cli import start_django

        start_django()
        from benchmarks import crowd, long_history
        from labcalc.lab import audit
        from labcalc.lab.models import LabProfile
        from tests.support.people import add_person

        audit.save(LabProfile(name="Example Laboratory", address="1 Example Street"), by=None)
        model = long_history.first_certificate(add_person("technician"), add_person("approver"))
        visitor, pages = crowd.Visitor(lab, model.approved_by), {}
        for start, stop in zip([0, *sizes], sizes, strict=False):
            long_history.grow(model, start, stop)
            pages[f"{database}, {stop:,}"] = time_pages(visitor, model)
        people = {database: crowd.crowd(lab, model)}
        assert "ERROR" not in server.output, server.output
        lab.processes.pop().close()
        return pages, people


def time_pages(visitor, model) -> dict[str, str]:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    from budgets.models import Instrument

    since = f"{model.issued_on.year - 2}-01-01"
    pages = {
        "Home": "/",
        "Certificates": "/certificates/",
        "Certificates, last page": "/certificates/?page=99999",
        "Certificates, filtered": f"/certificates/?status=valid&q=calliper&issued_from={since}",
        "Search, a common word": "/search/?q=example",
        "Search, one serial number": "/search/?q=S-000042",
        "Calibrations": "/calibrations/",
        "Budgets": "/budgets/",
        "Instruments": "/instruments/",
        "Customers": "/customers/",
        "An instrument": Instrument.objects.get(serial_number="S-000042").get_absolute_url(),
        "The standard that all relied on": Instrument.objects.get(is_standard=True).get_absolute_url(),
        "API, certificates": "/api/certificates",
    }
    figures = {}
    for name, path in pages.items():
        for _ in range(REPEATS):
            visitor.ask(name, path)
        with CaptureQueriesContext(connection) as queries:
            visitor.client.get(path, headers={"Host": "localhost", "Authorization": visitor.headers["Authorization"]})
        figures[name] = f"{statistics.median(visitor.waits.pop(name)) * 1000:.0f} ms ({len(queries)})"
    return figures


def show(heading: str, columns: Columns) -> None:
    names = next(iter(columns.values()))
    print_table([heading, *columns], ([name, *(column[name] for column in columns.values())] for name in names))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10_000, 100_000], help="certificates")
    parser.add_argument("--only", choices=["SQLite", "PostgreSQL"])
    parser.add_argument("--beside", metavar="FOLDER", help="the source of another version, which is measured next")
    options = parser.parse_args()
    all_pages, all_people = {}, {}
    for name in [options.only] if options.only else ["SQLite", "PostgreSQL"]:
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            measured = process.submit(measure, name, options.sizes).result()
        all_pages |= measured[0]
        all_people |= measured[1]
    show("Page: median time (queries)", all_pages)
    show("20 people at once", all_people)
    if options.beside:  # with its own benchmark, which knows its models
        print(f"The version in {options.beside}:\n", flush=True)
        same = ["--sizes", *map(str, options.sizes), *(["--only", options.only] if options.only else [])]
        subprocess.run([sys.executable, "-m", "benchmarks.lab_scale", *same], cwd=options.beside, check=True)
