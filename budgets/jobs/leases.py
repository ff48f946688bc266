"""A process claims a row for a limited time, its lease. Leases go by the database's clock, which all share."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.db import Error, connection
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now

LEASE = timedelta(seconds=12)
ATTEMPTS = 3
PAUSE = timedelta(seconds=1)  # after a failed attempt

FREE = Q(lease_until__isnull=True) | Q(lease_until__lt=Now())
RELEASED = {"lease_until": None, "strikes": 0, "error": ""}

logger = logging.getLogger(__name__)


def claim(rows: QuerySet[Any], pk: int, attempt: int) -> QuerySet[Any] | None:
    """Claim the row, unless another process has since it was read. The queryset finds it until it is claimed again."""
    row = rows.filter(pk=pk)
    taken = row.filter(FREE, attempt=attempt).update(
        attempt=attempt + 1, strikes=F("strikes") + 1, lease_until=Now() + LEASE
    )
    return row.filter(attempt=attempt + 1) if taken else None


def limit_transaction() -> None:
    """Have PostgreSQL end this transaction if its process falls silent, as at a power cut, and so free its locks."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = '30s'")


@contextmanager
def renewing(held: QuerySet[Any]) -> Iterator[None]:
    """Keep the lease for as long as the work takes."""
    over = threading.Event()

    def renew() -> None:
        while not over.wait(LEASE.total_seconds() / 4):
            try:
                held.filter(lease_until__isnull=False).update(lease_until=Now() + LEASE)
            except Error as error:
                logger.warning("A lease could not be renewed: %s", error)
            finally:
                connection.close()

    threading.Thread(target=renew, name="lease", daemon=True).start()
    try:
        yield
    finally:
        over.set()
