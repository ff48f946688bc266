"""`labcalc token`: make an API token, alone on standard output so that a script can capture it."""

import argparse

from labcalc.cli import CommandFailed
from labcalc.lab import accounts
from labcalc.lab.models import User


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", help="the person whose role the token has")


def run(args: argparse.Namespace) -> int:
    user = User.objects.filter(username__iexact=args.name, is_active=True).first()
    if user is None:
        raise CommandFailed(f"no active person is named {args.name!r}. Add one with `labcalc adduser`.")
    print(accounts.make_token(user, label="Command line", by=None))
    return 0
