"""`labcalc validate`: recompute the worked examples, and write the findings as a PDF."""

import argparse
from datetime import date
from pathlib import Path

from labcalc.cli.pdf_file import writing_pdf
from reports.validation import validate, validation_pdf


def add_arguments(parser: argparse.ArgumentParser) -> None:
    usual = Path(f"labcalc-validation-{date.today()}.pdf")
    parser.add_argument("-o", "--output", metavar="OUT.pdf", type=Path, default=usual, help=f"default: {usual}")
    parser.add_argument(
        "--records", action="store_true", help="also recompute the lab's stored results and issued certificates"
    )


def run(args: argparse.Namespace) -> int:
    with writing_pdf(args.output):
        found = validate(records=args.records)
        for item in [*found["cases"], *(found["records"] or ())]:
            for check in (check for check in item["checks"] if not check["holds"]):
                print(f"{item['name']}: {check['figure']} is {check['obtained']}, and should be {check['expected']}")
        print(f"{'PASSED' if found['passed'] else 'FAILED'}. {found['summary']}")
        args.output.write_bytes(validation_pdf(found))
    print(f"The report is {args.output}")
    return 0 if found["passed"] else 1
