"""`labcalc backup`: the whole lab in one file."""

import argparse
from pathlib import Path

from labcalc.cli import CommandFailed
from labcalc.lab.backup import BackupError, back_up


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a new file, or an earlier backup of this lab")


def run(args: argparse.Namespace) -> int:
    try:
        manifest = back_up(args.file)
    except BackupError as error:
        raise CommandFailed(str(error)) from error
    print(f"Wrote {manifest.rows} records to {args.file} ({args.file.stat().st_size / 1e6:.2f} MB).")
    if not manifest.rows:
        print("The database is empty. If the lab is not, set LABCALC_DATA and DATABASE_URL as they are for its server.")
    return 0
