"""`labcalc verify`: check the audit trail, the records and every stored certificate."""

import argparse

from labcalc.lab import database
from labcalc.lab.http import moment
from labcalc.lab.models import AuditEntry
from reports.models import Certificate
from reports.verification import damage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--since", metavar="HASH", help="also check that the entry an earlier run named is still there")


def prepare_database(args: argparse.Namespace) -> None:
    database.migrate(repair=False)


def run(args: argparse.Namespace) -> int:
    last = AuditEntry.objects.values_list("id", "hash").first()
    findings = damage()
    if args.since and not AuditEntry.objects.filter(hash=args.since.strip().lower()).exists():
        findings.append(f"No audit entry has the hash {args.since}: the trail was cut short or rewritten.")
    repairs = AuditEntry.objects.filter(model="lab.labprofile", action=database.PROTECTED_AGAIN)
    notes = [
        f"Note: the protection of {tables} had been removed. It was put back on {moment(at)} (audit entry {number})."
        for number, at, tables in repairs.values_list("id", "at", "reason")
    ]
    if findings:
        print(*findings, *notes, f"DAMAGED. Findings: {len(findings)}.", sep="\n")
        database.repair_protection()
        return 1
    print(f"Intact. Audit entries: {last[0] if last else 0}. Certificates: {Certificate.objects.count()}.")
    if last:
        print(*notes, f"Keep the last entry's hash elsewhere, for --since: {last[1]}", sep="\n")
    return 0
