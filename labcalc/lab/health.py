"""Whether the lab could save a record just now."""

import os
import shutil
import tempfile
import time
from contextlib import suppress

from django.conf import settings
from django.db import DatabaseError, ProgrammingError, connection, transaction

from labcalc.lab.models import AuditEntry

LEAST_FREE_BYTES = 5 * 2**20  # a large certificate, in the database and its log
PROBE_BYTES = 2**16
PROBE_SECONDS = 5  # anybody may ask, and each probe of PostgreSQL leaves it a little to clear up

_next_probe = 0.0


def trouble() -> str:
    """What is wrong, or nothing. The public can read it, so it names no path."""
    try:
        if shutil.disk_usage(settings.DATA_FOLDER).free < LEAST_FREE_BYTES:
            return "the disk is full"
        with tempfile.TemporaryFile(dir=settings.DATA_FOLDER) as file:  # a quota or a read-only disk shows only so
            file.write(os.urandom(PROBE_BYTES))
            file.flush()
    except OSError:
        return "the data folder cannot be written to; the disk may be full"
    try:
        AuditEntry.objects.exists()
    except DatabaseError:
        return "the database does not answer"
    try:
        _probe_postgresql()
    except DatabaseError:
        return "the database cannot be written to; its disk may be full"
    return ""


def _probe_postgresql() -> None:
    """Its disk may be on another computer, so only a write can tell."""
    global _next_probe
    if connection.vendor == "postgresql" and time.monotonic() >= _next_probe:
        # A role that may make no temporary table is not at fault.
        with suppress(ProgrammingError), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("CREATE TEMPORARY TABLE probe AS SELECT generate_series(1, 2000)")
            transaction.set_rollback(True)
        _next_probe = time.monotonic() + PROBE_SECONDS
