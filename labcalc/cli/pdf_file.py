"""The PDF that a command writes."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from labcalc.cli import CommandFailed
from labcalc.lab.rendering import RenderingFailed, showing_progress


@contextmanager
def writing_pdf(path: Path) -> Iterator[None]:
    """Checks the name before the work begins, and puts a failure to make or write the file into words."""
    try:
        _check_replaceable(path)
        with showing_progress(_show):
            yield
    except RenderingFailed as error:
        raise CommandFailed(str(error)) from error
    except OSError as error:
        raise CommandFailed(f"{path} cannot be written: {(error.strerror or str(error)).lower()}.") from error


def _show(stage: str) -> None:
    if sys.stderr.isatty():
        print(f"{stage:40}", end="\r", file=sys.stderr, flush=True)


def _check_replaceable(path: Path) -> None:
    """A mistake such as `-o budget.xlsx` must not cost the budget."""
    if path.is_file():
        with path.open("rb") as file:
            if file.read(4) not in (b"%PDF", b""):
                raise CommandFailed(f"{path} exists and is not a PDF. It was not replaced: choose another name.")
