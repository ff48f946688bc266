"""A whole lab in one file, which SQLite and PostgreSQL can both write and read."""

from labcalc.lab.backup.archive import BackupError, Manifest
from labcalc.lab.backup.restoring import restore
from labcalc.lab.backup.saving import back_up

__all__ = ["BackupError", "Manifest", "back_up", "restore"]
