"""`labcalc worker`: a Celery worker for the simulations and documents of a server that has REDIS_URL."""

import argparse
import os
import socket
import time

from celery.signals import worker_ready
from django.conf import settings
from django.db import connection
from django.template.defaultfilters import pluralize
from kombu.exceptions import OperationalError

from budgets.jobs.runner import Dispatcher, cores
from labcalc.celery import (
    DOCUMENT_QUEUE,
    IMPATIENT,
    QUEUE,
    app,
    check_address,
    simulation_threads,
    stopping,
    wake_a_worker,
)
from labcalc.cli import CommandFailed
from labcalc.lab import database
from labcalc.lab.rendering import processes

ANSWER_SECONDS = 5
DOCUMENT_THREADS = 8  # as many as a server hands out at once; each only waits for a rendering process


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=int, default=cores(), help="chunks to compute at once; default: %(default)s")
    parser.add_argument("--check", action="store_true", help="only ask whether a worker on this computer answers")


def prepare_database(args: argparse.Namespace) -> None:
    """An upgrade is left to the server, since the backup before it belongs in the server's data folder."""
    if database.needs_upgrade():
        if args.check or not settings.REDIS_URL:
            raise CommandFailed("the database needs an upgrade. Start the server first.")
        print("The database needs an upgrade. This worker waits until the server has made it.")
    while database.needs_upgrade():
        connection.close()  # or the server would wait for this worker to stop
        time.sleep(1)
    database.migrate()


def run(args: argparse.Namespace) -> int:
    if not settings.REDIS_URL:
        raise CommandFailed("REDIS_URL is not set. Without Redis, `labcalc serve` runs the simulations itself.")
    check_address()
    if args.check:
        return _check()
    if args.threads < 1:
        raise CommandFailed("--threads must be at least 1.")
    processes.keep_ready()
    simulation_threads.release(args.threads)
    # Threads, since NumPy computes outside Python's lock: they share one prepared budget, and end with the worker.
    worker = app.Worker(
        hostname=f"{os.getpid()}@{socket.gethostname()}",
        pool_cls="threads",
        concurrency=args.threads + DOCUMENT_THREADS,
        queues=[QUEUE, DOCUMENT_QUEUE],
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    greeting = f"A labcalc worker is running with {args.threads} thread{pluralize(args.threads)}. Ctrl+C stops it."
    worker_ready.connect(lambda **_: print(greeting), weak=False)
    with Dispatcher(wake_a_worker):
        worker.start()
    return 0 if stopping.is_set() else worker.exitcode or 0  # Celery counts Ctrl+C as a failure


def _check() -> int:
    try:
        with app.connection_for_write(transport_options=IMPATIENT) as redis:
            redis.ensure_connection(max_retries=0)
        answers = app.control.ping(pattern=f"*@{socket.gethostname()}", matcher="glob", limit=1, timeout=ANSWER_SECONDS)
    except OperationalError as error:
        raise CommandFailed(f"Redis does not answer: {error}") from error
    if not answers:
        raise CommandFailed("no worker on this computer answers.")
    print("ok")
    return 0
