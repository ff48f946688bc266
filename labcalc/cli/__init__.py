"""The `labcalc` command. Only the chosen command is imported, so `evaluate` never loads Django."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from labcalc import __version__

FILE_COMMANDS = {
    "evaluate": "print the budget table and result of budget files",
    "calibrate": "work out a calibration from its worksheet",
    "readings": "print the statistics of a column of readings",
    "sheet": "show the tables in a file, and the role proposed for each column",
    "report": "write a budget's report as a PDF",
}
DATABASE_COMMANDS = {
    "serve": "run the web application",
    "worker": "run simulations and make documents for a server that uses Redis",
    "adduser": "add a person",
    "token": "make an API token for a person",
    "import": "import instruments, customers or instrument types from a spreadsheet",
    "demo": "load an example lab",
    "validate": "recompute the published examples on this installation",
    "verify": "check the audit trail and every stored certificate",
    "backup": "write everything to one file",
    "restore": "load a backup into an empty database",
}
COMMANDS = FILE_COMMANDS | DATABASE_COMMANDS
NEED_A_LAB = {"verify", "backup"}  # on an empty database, their success would be a false comfort


class CommandFailed(Exception):
    """A failure that the person at the terminal can mend: printed without a traceback."""


def no_lab(finding: str) -> CommandFailed:
    return CommandFailed(
        f"{finding}. Set LABCALC_DATA and DATABASE_URL as they are for the lab's server. If they are right and the "
        "lab had records, restore a backup."
    )


def start_django() -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured

    gc.set_threshold(100_000, 3, 3)  # at the usual 700, the collector takes a sixth of a start or a large calibration
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labcalc.settings")
    try:
        django.setup()
    except (ImproperlyConfigured, OSError) as error:
        raise CommandFailed(str(error)) from error
    gc.freeze()  # what is loaded now stays, so the collector need not walk it again


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe would otherwise choke on µ and Ω.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    words = list(sys.argv[1:] if argv is None else argv)
    name = _top_parser().parse_args(words[:1]).command
    try:
        return _run(name, words[1:])
    except CommandFailed as error:
        print(f"labcalc {name}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _top_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="labcalc", description="Uncertainty budgets and calibration certificates.")
    parser.add_argument("--version", action="version", version=f"labcalc {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _run(name: str, words: list[str]) -> int:
    if name in NEED_A_LAB and not {"-h", "--help"} & set(words):
        _check_for_database_file()
    if name in DATABASE_COMMANDS:
        start_django()
    command = import_module(f"labcalc.cli.{name}")
    parser = argparse.ArgumentParser(prog=f"labcalc {name}", description=COMMANDS[name])
    command.add_arguments(parser)
    args = parser.parse_args(words)
    if name in FILE_COMMANDS:
        return command.run(args)

    from labcalc.cli.opening import run_on_database

    return run_on_database(name, command, args)


def _check_for_database_file() -> None:
    """Before Django starts, which would create the folder and the file."""
    from django.conf import settings

    from labcalc.data_folder import DATABASE_FILE, data_path

    file = data_path() / DATABASE_FILE
    if not (settings.configured or os.environ.get("DATABASE_URL") or (file.is_file() and file.stat().st_size)):
        raise no_lab(f"the database {file} is empty" if file.is_file() else f"there is no database in {file.parent}")
