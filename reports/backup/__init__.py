"""A whole lab in one file, which SQLite and PostgreSQL can both write and read."""

from reports.backup.archive import BackupError, Manifest
from reports.backup.restoring import restore
from reports.backup.saving import back_up

__all__ = ["BackupError", "Manifest", "back_up", "restore"]
