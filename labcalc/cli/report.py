"""`labcalc report`: a budget file's report as a PDF, with no database and no data folder."""

import argparse
from datetime import date
from importlib.metadata import version
from pathlib import Path

from budgets.pdf import budget_report_pdf
from labcalc import __version__
from labcalc.cli import CommandFailed
from labcalc.cli.budget_file import evaluate_file
from labcalc.cli.file_options import add_file_options, refusal_text
from labcalc.cli.pdf_file import writing_pdf
from labcalc.engine.errors import BudgetError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a JSON budget, or a CSV or XLSX table")
    parser.add_argument("-o", "--output", metavar="OUT.pdf", type=Path, required=True, help="the PDF to write")
    parser.add_argument("--comma", action="store_true", help="print figures with a decimal comma")
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    try:
        with writing_pdf(args.output):
            args.output.write_bytes(_report(args))
    except BudgetError as error:
        raise CommandFailed(f"{args.file} is refused.\n{refusal_text(error)}") from error
    return 0


def _report(args: argparse.Namespace) -> bytes:
    document, result, data = evaluate_file(args.file, args)
    details = [
        ("File", args.file.name.encode(errors="replace").decode()),
        ("Evaluated", f"{date.today()} by labcalc {__version__} with NumPy {version('numpy')}"),
    ]
    mark = "," if args.comma else "."
    return budget_report_pdf(document, data, result.charts(), details=details, decimal_mark=mark)
