"""Bringing the database up to date, safely when several processes start at once."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.files import locks
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from labcalc.lab.protection import protect, unprotected_tables

logger = logging.getLogger(__name__)

_MIGRATION_LOCK = 0x6C616201
_OWN_APPS = {"lab", "budgets", "reports"}


def migrate() -> None:
    with _alone():
        executor = MigrationExecutor(connection)
        known = executor.loader.graph
        if any(key[0] in _OWN_APPS and key not in known for key in executor.loader.applied_migrations):
            raise OperationalError("a newer labcalc has written to it. Upgrade this installation.")
        if executor.migration_plan(known.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)
        elif tables := unprotected_tables():
            logger.warning("The protection of %s had been removed, and is put back.", ", ".join(tables))
        protect()


@contextmanager
def _alone() -> Iterator[None]:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
    else:
        with (settings.DATA_FOLDER / "migrate.lock").open("wb") as file:
            locks.lock(file, locks.LOCK_EX)
            yield
