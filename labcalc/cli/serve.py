"""`labcalc serve`: the web application on a production server."""

import argparse
import errno
import signal
import socket
import sys
from typing import IO, Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.files import locks
from django.db import connection
from waitress import create_server
from waitress.adjustments import Adjustments

from budgets.jobs.runner import Dispatcher, Runner
from labcalc.cli import CommandFailed
from labcalc.lab import accounts, database, waiting
from labcalc.lab.backup import status
from labcalc.lab.backup.timer import BackupTimer
from labcalc.lab.rendering import processes, scheduling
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
        sockets = listen(args.host, args.port)
    except (OSError, ValueError) as error:
        raise CommandFailed(_cannot_listen(args, error)) from error
    with _claim_data_folder():
        server, jobs = create_server(application, sockets=sockets, **_options()), _jobs()
        # This thread's connection stays open from here on. By it, a later version knows not to migrate.
        _greet(settings.PUBLIC_URL or f"http://127.0.0.1:{sockets[0].getsockname()[1]}")
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, signal.default_int_handler)
        processes.keep_ready()
        # A page lets go of Python's lock at each query. At the usual 5 ms it would queue long behind busy requests.
        sys.setswitchinterval(0.001)
        with jobs, BackupTimer():
            server.run()  # on an interrupt it lets the requests at work finish
    print("labcalc has stopped.")
    return 0


def listen(host: str, port: int) -> list[socket.socket]:
    """Not left to waitress: the option that it sets lets two servers share a port under Windows."""
    sockets = []
    for family, kind, protocol, address in Adjustments(host=host, port=port).listen:
        sockets.append(each := socket.socket(family, kind, protocol))
        each.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
        if family == socket.AF_INET6:
            each.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        each.bind(address)
    return sockets


def _claim_data_folder() -> IO[bytes]:
    """The system frees the lock when the process ends, however it ends."""
    file = (settings.DATA_FOLDER / "serve.lock").open("ab")
    if connection.vendor == "sqlite" and not locks.lock(file, locks.LOCK_EX | locks.LOCK_NB):
        file.close()
        raise CommandFailed(
            f"another labcalc is already running with the data in {settings.DATA_FOLDER}. "
            "Use that one, stop it, or set LABCALC_DATA to another folder."
        )
    return file


def _options() -> dict[str, Any]:
    options = {
        "threads": waiting.THREADS,
        "channel_request_lookahead": 1,  # to notice a client that has left
        "ident": "labcalc",
        "url_scheme": "https" if settings.BEHIND_TLS_PROXY else "http",
        "max_request_body_size": settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 2**20,
        "connection_limit": 500,
    }
    if settings.TRUSTED_PROXY:
        # Only the last address of the header, which the proxy wrote. The client may have written those before it.
        options |= {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": {"x-forwarded-for"}}
    return options


def _greet(address: str) -> None:
    print(f"labcalc is running at {address}/ with its data in {settings.DATA_FOLDER}. Ctrl+C stops it.")
    if settings.BEHIND_TLS_PROXY and not settings.TRUSTED_PROXY:
        print("Set LABCALC_TRUSTED_PROXY to the proxy's address. Without it, anybody can pause another's sign-in.")
    if not database.holds_records() and any(status.folder().glob("*.backup")):
        print(
            f"Warning: the database is empty, but there are backups in {status.folder()}. If the lab's records should "
            "be here, make no account: check DATABASE_URL, or run `labcalc restore` with the newest."
        )
    if accounts.needs_setup():
        print(f"Create the first account with this one-time link:\n\n    {address}{accounts.setup_path()}\n")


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
