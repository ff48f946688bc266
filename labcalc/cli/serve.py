"""`labcalc serve`: the web application on a production server."""

import argparse
from urllib.parse import urlsplit

from django.conf import settings
from waitress import create_server

from labcalc.cli import CommandFailed
from labcalc.lab import accounts
from labcalc.wsgi import application

DEFAULT_PORT = 8000
THREADS = 16


def add_arguments(parser: argparse.ArgumentParser) -> None:
    on_network = bool(settings.PUBLIC_URL) and not settings.BEHIND_TLS_PROXY
    port = (urlsplit(settings.PUBLIC_URL).port or 80) if on_network else DEFAULT_PORT
    parser.add_argument("--port", type=int, default=port, help="default: %(default)s")
    parser.add_argument(
        "--host", default="0.0.0.0" if on_network else "127.0.0.1", help="address to listen on; default: %(default)s"
    )


def run(args: argparse.Namespace) -> int:
    try:
        server = create_server(
            application,
            host=args.host,
            port=args.port,
            threads=THREADS,
            ident="labcalc",
            url_scheme="https" if settings.BEHIND_TLS_PROXY else "http",
            max_request_body_size=settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 2**20,
            connection_limit=500,
        )
    except (OSError, OverflowError, ValueError) as error:
        raise CommandFailed(f"cannot listen on {args.host}:{args.port}: {error}. Try another --port.") from error
    address = settings.PUBLIC_URL or f"http://127.0.0.1:{server.effective_port}"
    print(f"labcalc is running at {address}/ with its data in {settings.DATA_FOLDER}. Ctrl+C stops it.")
    if accounts.needs_setup():
        print(f"Create the first account with this one-time link:\n\n    {address}{accounts.setup_path()}\n")
    server.run()
    return 0
