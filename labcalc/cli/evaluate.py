"""`labcalc evaluate`: the budget table and the result of each file."""

import argparse
import json
import sys
from pathlib import Path

from labcalc.cli import CommandFailed
from labcalc.cli.budget_file import evaluate_file
from labcalc.cli.file_options import add_file_options, refusal_text
from labcalc.cli.result_text import result_text
from labcalc.engine.errors import BudgetError
from labcalc.engine.evaluation import method_names
from labcalc.engine.schema.document import METHOD_NAMES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+", help="a JSON budget, or a CSV or XLSX table")
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")
    parser.add_argument(
        "--methods", metavar="A,B", default="", help=f"only these, reporting the first: {', '.join(METHOD_NAMES)}"
    )
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    try:
        methods = method_names(args.methods.replace(",", " ").split())
    except BudgetError as error:
        raise CommandFailed(error.errors[0].message) from error
    refused = False
    for file in args.files:
        try:
            document, _, data = evaluate_file(file, args, methods)
        except BudgetError as error:
            refused = True
            if args.json:
                print(json.dumps(error.to_dict(), ensure_ascii=False))
            else:
                print(f"{file} is refused.\n{refusal_text(error)}\n", file=sys.stderr)
            continue
        if args.json:
            print(json.dumps(data, ensure_ascii=False, allow_nan=False))
        else:
            print(result_text(document.get("title") or file.name, document["model"], data), end="\n\n")
    return int(refused)
