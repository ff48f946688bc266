"""The backups that nobody has to ask for: one each day, and one before an upgrade."""

import hashlib
import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.core.files import locks
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from labcalc.lab.backup.archive import BackupError, check_whole, manifest_of, replacing
from labcalc.lab.backup.saving import back_up, is_of_this_lab
from labcalc.lab.backup.status import BackupStatus, folder
from labcalc.lab.models import AuditEntry

# The newest backup of each of the last so many days, weeks, months and years that have one. None: of all.
KEPT = {"%Y-%m-%d": 7, "%G-%V": 5, "%Y-%m": 12, "%Y": None}
GOOD, DAMAGED = "daily", "damaged"
_TIME = "%Y-%m-%d-%H%M%S"


def back_up_before_upgrade() -> Path:
    """Named for its contents, so that an upgrade that is tried again and again does not fill the disk."""
    state = sorted(MigrationLoader(connection).applied_migrations), AuditEntry.objects.values_list("hash").first()
    digest = hashlib.sha256(repr(state).encode()).hexdigest()[:8]
    path = _made(folder()) / f"before-upgrade-{timezone.localdate()}-{digest}.backup"
    back_up(path)
    return path


def back_up_today(damage: Callable[[], list[str]]) -> tuple[list[Path], list[str]]:
    """Gives the files that were written and what went wrong, which the home page shows too."""
    with (settings.DATA_FOLDER / "backup.lock").open("wb") as lock:
        locks.lock(lock, locks.LOCK_EX)
        status, now, written = BackupStatus.read(), timezone.localtime(), []
        status.tried_at, status.problems = now, []
        try:
            if findings := damage():
                status.problems.append(
                    "The lab's records are damaged, so the earlier backups are all kept. `labcalc verify` lists the "
                    f"damage, which begins: {findings[0]}"
                )
            kind = DAMAGED if findings else GOOD
            path = _made(folder()) / f"{kind}-{now:{_TIME}}.backup"
            back_up(path, damaged=bool(findings))
            written.append(path)
            if not findings:
                status.good_at, status.good_file = now, path.name
            _thin_out(folder(), kind)
            if settings.SECOND_BACKUP_FOLDER:
                written.append(_copy(path, _made(settings.SECOND_BACKUP_FOLDER)))
                _thin_out(settings.SECOND_BACKUP_FOLDER, kind)
        except BackupError as error:
            status.problems.append(f"The second copy was not made. {error}" if written else str(error))
        status.write()
    return written, status.problems


def to_keep(times: Iterable[datetime]) -> set[datetime]:
    """It counts backups, and not days from now, so a wrong clock or a long break removes none too many."""
    kept: set[datetime] = set()
    oldest_first = sorted(times)
    for period, count in KEPT.items():
        newest = {f"{time:{period}}": time for time in oldest_first}
        kept.update(list(newest.values())[::-1][:count])
    return kept


def _thin_out(place: Path, kind: str) -> None:
    """Only backups whose records this database still has. Any other may be the last trace of some."""
    ours = {}
    for path in place.glob(f"{kind}-*.backup"):
        with suppress(ValueError, OSError, BackupError):
            if is_of_this_lab(manifest_of(path)):
                ours[datetime.strptime(path.stem, f"{kind}-{_TIME}")] = path
    unfinished = place.glob(f".{kind}-*.partial")  # left by a kill
    for path in [*(ours[time] for time in ours.keys() - to_keep(ours)), *unfinished]:
        with suppress(OSError):
            path.unlink()


def _copy(path: Path, place: Path) -> Path:
    try:
        with path.open("rb") as source, replacing(place / path.name) as copy:
            shutil.copyfileobj(source, copy)
            check_whole(copy, str(place / path.name))
    except OSError as error:
        raise BackupError.cannot_write(place, error) from error
    return place / path.name


def _made(place: Path) -> Path:
    """Not its parents: if those are missing, the name is mistyped or the drive is not there."""
    try:
        place.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise BackupError.cannot_write(place, error) from error
    return place
