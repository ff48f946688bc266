"""`labcalc demo`: load an example lab."""

import argparse

from labcalc.cli import CommandFailed
from labcalc.cli.serve import DEFAULT_PORT
from labcalc.engine.errors import BudgetError
from labcalc.lab.rendering import RenderingFailed
from reports import demo


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, default=DEFAULT_PORT, help="that the QR codes lead to; default: %(default)s"
    )


def run(args: argparse.Namespace) -> int:
    added = 0
    try:
        for story in demo.load(f"http://127.0.0.1:{args.port}"):
            print(f"Added {story}.")
            added += 1
    except (demo.NameTaken, RenderingFailed, BudgetError) as error:
        raise CommandFailed(str(error)) from error
    print(
        "All are marked as examples. Run `labcalc serve` to see them." if added else "The examples are there already."
    )
    return 0
