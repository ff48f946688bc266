"""The folder that holds an installation's own files, outside the source tree."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

DATABASE_FILE = "labcalc.sqlite3"


def data_path() -> Path:
    return Path(os.environ.get("LABCALC_DATA") or user_data_path("labcalc", appauthor=False)).expanduser().resolve()


def data_folder() -> Path:
    folder = data_path()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    """The installation's key, drawn on first use. Processes that start together get the same one."""
    path = folder / "secret-key"
    if not path.exists():
        handle, draft = tempfile.mkstemp(dir=folder)
        try:
            with os.fdopen(handle, "w") as file:
                file.write(secrets.token_urlsafe(50))
            with suppress(FileExistsError):
                os.link(draft, path)
        except OSError:  # a file system without hard links
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)
    return path.read_text().strip()
