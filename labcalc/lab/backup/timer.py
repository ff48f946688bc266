"""The server's thread that starts the daily backup."""

import logging
import subprocess
import threading
import time
from typing import Self

from django.db import connection

from labcalc.lab import subprocesses
from labcalc.lab.backup.status import RETRY, BackupStatus

LOOK_SECONDS = 60

logger = logging.getLogger(__name__)


class BackupTimer:
    """It runs `labcalc backup` as a process of its own, since checking every record would slow the pages down."""

    def __init__(self) -> None:
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, name="backups", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join(2)

    def _run(self) -> None:
        not_before = 0.0  # in case the backup cannot even note its failure
        while not self._stop.is_set():
            try:
                if time.monotonic() >= not_before and self._is_due():
                    not_before = time.monotonic() + RETRY.total_seconds()
                    self._back_up()
            except Exception as error:
                logger.warning("The daily backup could not be started: %s", error)
            self._stop.wait(LOOK_SECONDS)

    def _is_due(self) -> bool:
        try:
            return BackupStatus.read().is_due()
        finally:
            connection.close()

    def _back_up(self) -> None:
        """Its complaints go to the server's log."""
        with subprocesses.start("labcalc", "backup", stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
            subprocesses.lower_priority(process.pid)
            while process.poll() is None:
                if self._stop.wait(0.2):
                    process.kill()
                    return
