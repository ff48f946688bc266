"""`labcalc adduser`: add a person from the terminal."""

import argparse
import sys
from getpass import getpass

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from labcalc.cli import CommandFailed
from labcalc.lab import accounts, audit
from labcalc.lab.models import Role, User


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", help="the name to sign in with")
    parser.add_argument("--role", required=True, choices=Role.values)
    parser.add_argument("--full-name", help="as printed on certificates; default: NAME")


def run(args: argparse.Namespace) -> int:
    user = User(username=args.name, full_name=args.full_name or args.name, role=args.role)
    user.set_unusable_password()
    try:
        user.full_clean()
        if sys.stdin.isatty():
            user.set_password(_ask_password())
    except ValidationError as error:
        raise CommandFailed(" ".join(error.messages)) from error
    audit.save(user, by=None)
    print(f"Added {user.username} as {user.role}.")
    if not user.has_usable_password():
        print(f"They choose a password at {settings.PUBLIC_URL or 'your address, '}{accounts.password_path(user)}")
    return 0


def _ask_password() -> str:
    password = getpass("Password: ")
    validate_password(password)
    if password != getpass("Password again: "):
        raise ValidationError("The two passwords differ.")
    return password
