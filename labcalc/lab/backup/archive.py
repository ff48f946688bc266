"""The backup file: a ZIP archive of a manifest and one file of JSON lines for each table.

The archive's comment, which ends the file, is the SHA-256 of every byte before it. It is written last.
"""

import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from pydantic import AwareDatetime, BaseModel

FORMAT = 1
_MANIFEST = "labcalc-backup.json"
_NAME_OFFSET = 30  # of the first member's name in a ZIP file
_UNSEALED = b"0" * 64
_BLOCK = 2**20
# What zipfile, zlib, json and pydantic raise, depending on which bytes are wrong.
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, KeyError, TypeError, ValueError)


class BackupError(Exception):
    """A refusal or a failure, in words for the person who ran the command."""

    @classmethod
    def cannot_write(cls, path: Path, error: OSError, outcome: str = "") -> "BackupError":
        return cls(f"{path} cannot be written: {(error.strerror or str(error)).lower()}. {outcome}".strip())


class TableEntry(BaseModel):
    columns: list[str]
    rows: int
    last_id: int  # the highest ever given out, which a deleted row may have had


class Manifest(BaseModel):
    """Backups on labs' shelves hold these fields, so a new one needs a default."""

    format: int = FORMAT
    version: str
    made_at: AwareDatetime
    migrations: list[tuple[str, str]]
    last_audit_entry: tuple[int, str] | None  # its number and hash
    tables: dict[str, TableEntry]
    damaged: bool = False  # whether the lab was known to be

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def write_archive(file: IO[bytes], manifest: Manifest, tables: Mapping[str, Iterable[list[Any]]]) -> None:
    # The lowest level: most of the bytes are PDFs, which are compressed already.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.comment = _UNSEALED
        archive.writestr(_MANIFEST, manifest.model_dump_json(indent=1))
        for name, rows in tables.items():
            with archive.open(_member(name), "w", force_zip64=True) as member:
                for row in rows:
                    member.write(json.dumps(row, separators=(",", ":")).encode() + b"\n")
    seal = _digest(file)
    file.seek(-len(seal), os.SEEK_END)
    file.write(seal)


def check_whole(file: IO[bytes], name: str) -> None:
    """Reads every row of a backup that was just written, before it takes another's place."""
    file.flush()
    os.fsync(file.fileno())
    file.seek(0)
    archive = Archive(file, name)
    archive.check_seal()
    for table in archive.manifest.tables:
        deque(archive.rows(table), maxlen=0)


def manifest_of(path: Path) -> Manifest:
    with path.open("rb") as file:
        return Archive(file, str(path)).manifest


def _member(table: str) -> str:
    return f"tables/{table}.jsonl"


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner can read, and that gets its name once all of it is on the disk."""
    handle, name = tempfile.mkstemp(prefix=f".{path.name[:50]}.", suffix=".partial", dir=path.parent)
    try:
        with os.fdopen(handle, "w+b") as file:
            yield file
            file.flush()
            os.fsync(handle)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
    with suppress(OSError):  # Windows and some network shares cannot flush a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _digest(file: IO[bytes]) -> bytes:
    """Of all but the seal, at which it leaves the file."""
    length = file.seek(0, os.SEEK_END) - len(_UNSEALED)
    file.seek(0)
    digest = hashlib.sha256()
    for done in range(0, length, _BLOCK):
        digest.update(file.read(min(_BLOCK, length - done)))
    return digest.hexdigest().encode()


class Archive:
    """A backup opened for reading. Nothing but its manifest has been checked until `check_seal` is called."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        self._file, self._name = file, name
        start = file.read(_NAME_OFFSET + len(_MANIFEST))
        if start[_NAME_OFFSET:] != _MANIFEST.encode():
            raise BackupError(f"{name} is not a labcalc backup, or its beginning is damaged.")
        with self._reading():
            self._zip = zipfile.ZipFile(file)
            fields = json.loads(self._zip.read(_MANIFEST))
            if fields["format"] > FORMAT:
                raise too_new(name, fields["version"])
            self.manifest = Manifest.model_validate(fields)

    def check_seal(self) -> None:
        if _digest(self._file) != self._file.read():
            raise self._damaged()

    def rows(self, table: str) -> Iterator[list[Any]]:
        entry, count = self.manifest.tables[table], 0
        with self._reading(), self._zip.open(_member(table)) as member:
            for line in member:
                count += 1
                yield json.loads(line)
        if count != entry.rows:
            raise self._damaged()

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except _FAULTS as error:
            raise self._damaged() from error

    def _damaged(self) -> BackupError:
        return BackupError(f"{self._name} is damaged or cut short. Copy it again, or use another backup.")


def too_new(name: str, version: str) -> BackupError:
    return BackupError(f"{name} was made by a newer labcalc (version {version}). Upgrade this installation first.")
