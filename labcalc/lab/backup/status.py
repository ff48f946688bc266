"""How the daily backup last went. It is a file, since the database may be what is at fault."""

from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Self

from django.conf import settings
from django.utils import timezone
from pydantic import AwareDatetime, BaseModel

from labcalc.lab.backup.archive import replacing
from labcalc.lab.models import AuditEntry

OLD = timedelta(days=2)
RETRY = timedelta(hours=1)


def folder() -> Path:
    return settings.DATA_FOLDER / "backups"


def _file() -> Path:
    return settings.DATA_FOLDER / "backup-status.json"


def _first_entry() -> tuple[str, datetime | None]:
    return AuditEntry.objects.order_by("id").values_list("hash", "at").first() or ("", None)


class BackupStatus(BaseModel):
    lab: str  # the hash of its first audit entry, since another lab may take over the folder
    tried_at: AwareDatetime | None = None
    problems: list[str] = []  # of that try
    good_at: AwareDatetime | None = None
    good_file: str = ""

    @classmethod
    def read(cls) -> Self:
        lab, _ = _first_entry()
        with suppress(OSError, ValueError):
            status = cls.model_validate_json(_file().read_bytes())
            if status.lab == lab:
                status.good_at = status.good_at if (folder() / status.good_file).is_file() else None
                return status
        return cls(lab=lab)

    def write(self) -> None:
        with suppress(OSError), replacing(_file()) as file:  # on a full disk, the age of the last good one tells
            file.write(self.model_dump_json().encode())

    def is_due(self) -> bool:
        if not self.lab:
            return False
        if self.tried_at is None or timezone.localdate(self.tried_at) != timezone.localdate():
            return True
        # A damaged lab has had its backup for today. Any other trouble may have passed.
        saved_damaged = any(folder().glob(f"damaged-{timezone.localdate()}-*.backup"))
        return bool(self.problems) and not saved_damaged and timezone.now() - self.tried_at > RETRY

    def warnings(self) -> list[str]:
        """For the admins; none while all is well."""
        since = self.good_at or _first_entry()[1]
        if not self.problems and (since is None or timezone.now() - since < OLD):
            return []
        if self.good_at is None:
            return ["There is no good backup of this lab.", *self.problems]
        return [f"The last good backup is from {timezone.localtime(self.good_at):%Y-%m-%d %H:%M}.", *self.problems]
