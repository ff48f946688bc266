"""`labcalc verify`: check the audit trail, the records and every stored certificate."""

import argparse

from labcalc.lab.models import AuditEntry
from reports.models import Certificate
from reports.verification import damage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--since", metavar="HASH", help="also check that the entry an earlier run named is still there")


def run(args: argparse.Namespace) -> int:
    last = AuditEntry.objects.values_list("id", "hash").first()
    findings = damage()
    if args.since and not AuditEntry.objects.filter(hash=args.since.strip().lower()).exists():
        findings.append(f"No audit entry has the hash {args.since}: the trail was cut short or rewritten.")
    if findings:
        print(*findings, f"DAMAGED. Findings: {len(findings)}.", sep="\n")
        return 1
    print(f"Intact. Audit entries: {last[0] if last else 0}. Certificates: {Certificate.objects.count()}.")
    if last:
        print(f"Keep the last entry's hash elsewhere, for --since: {last[1]}")
    return 0
