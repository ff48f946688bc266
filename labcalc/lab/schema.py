"""Applying migrations inside a transaction that the caller holds, so that a failure leaves none of them."""

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor


def executor() -> MigrationExecutor:
    """One that ends each migration as its own commit would, though all share a transaction.

    PostgreSQL cannot alter a table while checks of its foreign keys are pending, and a migration may leave such checks
    set to run at once, which would refuse rows that are loaded before those they point at.
    """

    def settle(action: str, *_: object) -> None:
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    return MigrationExecutor(connection, settle)


def is_behind() -> bool:
    migrator = executor()
    return bool(migrator.migration_plan(migrator.loader.graph.leaf_nodes()))


def apply_migrations() -> None:
    """On SQLite, the transaction must have begun inside `connection.constraint_checks_disabled()`."""
    migrator = executor()
    migrator.migrate(migrator.loader.graph.leaf_nodes())
    call_command("migrate", interactive=False, verbosity=0)  # for what follows a migration, such as the triggers
