"""`labcalc serve`: the web application on a production server."""

import argparse
import errno
import signal
from urllib.parse import urlsplit

from django.conf import settings
from waitress import create_server

from budgets.jobs.runner import Dispatcher, Runner
from labcalc.cli import CommandFailed
from labcalc.lab import accounts, waiting
from labcalc.lab.rendering import scheduling
from labcalc.lab.rendering.workers import Workers
from labcalc.wsgi import application

DEFAULT_PORT = 8000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    on_network = bool(settings.PUBLIC_URL) and not settings.BEHIND_TLS_PROXY
    port = (urlsplit(settings.PUBLIC_URL).port or 80) if on_network else DEFAULT_PORT
    parser.add_argument("--port", type=int, default=port, help="default: %(default)s")
    parser.add_argument(
        "--host", default="0.0.0.0" if on_network else "127.0.0.1", help="address to listen on; default: %(default)s"
    )


def run(args: argparse.Namespace) -> int:
    if not 0 <= args.port <= 65535:
        raise CommandFailed(f"there is no port {args.port}. Ports go up to 65535.")
    try:
        server = create_server(
            application,
            host=args.host,
            port=args.port,
            threads=waiting.THREADS,
            channel_request_lookahead=1,  # to notice a client that has left
            ident="labcalc",
            url_scheme="https" if settings.BEHIND_TLS_PROXY else "http",
            max_request_body_size=settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 2**20,
            connection_limit=500,
        )
    except (OSError, ValueError) as error:
        raise CommandFailed(_cannot_listen(args, error)) from error
    jobs = _jobs()
    address = settings.PUBLIC_URL or f"http://127.0.0.1:{args.port or server.effective_port}"
    print(f"labcalc is running at {address}/ with its data in {settings.DATA_FOLDER}. Ctrl+C stops it.")
    if accounts.needs_setup():
        print(f"Create the first account with this one-time link:\n\n    {address}{accounts.setup_path()}\n")
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with jobs:
        server.run()  # on an interrupt it lets the requests at work finish
    print("labcalc has stopped.")
    return 0


def _jobs() -> Runner | Dispatcher:
    if not settings.REDIS_URL:
        return Runner()
    from labcalc.celery import check_address, send_document, wake_a_worker

    check_address()
    scheduling.render = Workers(send_document)
    return Dispatcher(wake_a_worker)


def _cannot_listen(args: argparse.Namespace, error: Exception) -> str:
    if getattr(error, "errno", None) == errno.EADDRINUSE:
        return (
            f"port {args.port} is taken, perhaps by a labcalc that is already running. "
            f"Stop that program, or choose another port: labcalc serve --port {args.port + 1}"
        )
    return f"cannot listen on {args.host}:{args.port}: {str(error).rstrip('.')}. Check --host and --port."
