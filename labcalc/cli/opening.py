"""What happens before and around a command that uses the database."""

import argparse
from types import ModuleType

from django.conf import settings
from django.db import DatabaseError, connection

from labcalc.cli import NEED_A_LAB, CommandFailed, no_lab
from labcalc.lab import database
from labcalc.lab.backup import status

_DAMAGED_FILE = ("SQLITE_CORRUPT", "SQLITE_NOTADB")


def run_on_database(name: str, command: ModuleType, args: argparse.Namespace) -> int:
    """The database is brought up to date first, unless the command has a `prepare_database` of its own."""
    try:
        if (name in NEED_A_LAB or getattr(args, "records", False)) and not database.holds_records():
            raise no_lab(f"the database {connection.settings_dict['NAME']} holds no records")
        if hasattr(command, "prepare_database"):
            command.prepare_database(args)
        else:
            database.migrate()
        return command.run(args)
    except database.UpgradeFailed as error:
        raise CommandFailed(str(error)) from error
    except DatabaseError as error:
        if getattr(error.__cause__, "sqlite_errorname", "").startswith(_DAMAGED_FILE):
            raise CommandFailed(_damaged_file(error)) from error
        raise CommandFailed(f"the database cannot be used: {error}") from error


def _damaged_file(error: DatabaseError) -> str:
    newest = max(status.folder().glob("daily-*.backup"), default=None)
    return (
        f"the database {settings.DATABASES['default']['NAME']} is damaged or cut short ({error}). Move it to another "
        "folder, with the files beside it that end in -wal and -shm, and keep them. "
        f"Then restore a backup: labcalc restore {newest or 'FILE'}"
    )
