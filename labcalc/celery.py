"""The Celery application. A message wakes a worker, and the database says what there is to do.

So a message may be lost or come twice, and Redis holds nothing of value.
"""

import threading
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery
from celery.signals import worker_shutting_down
from django.conf import settings
from kombu.exceptions import ChannelError

from budgets.jobs import runner
from labcalc.cli import CommandFailed
from labcalc.lab.rendering import workers

QUEUE, DOCUMENT_QUEUE = "labcalc", "labcalc-documents"
# Without these, sending to a Redis that has gone silent never returns. Workers keep their own, patient connection.
IMPATIENT = {"max_retries": 0, "socket_timeout": 2, "socket_connect_timeout": 2}


def checking_certificates(url: str) -> str:
    """Kombu accepts any certificate on rediss:// unless the address tells it otherwise."""
    if not url.lower().startswith("rediss://"):
        return url
    place, _, query = url.partition("?")
    options = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"} | dict(parse_qsl(query))
    return f"{place}?{urlencode(options, safe='/')}"


app = Celery("labcalc", broker=checking_certificates(settings.REDIS_URL), fixups=[])
app.conf.update(
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={
        "socket_timeout": 10,
        "socket_connect_timeout": 5,
        "socket_keepalive": True,
        "ack_emulation": False,  # with it, a worker can die if Redis goes down before a message is acknowledged
    },
    task_default_queue=QUEUE,
    task_ignore_result=True,
    task_publish_retry=False,
    worker_cancel_long_running_tasks_on_connection_loss=True,  # it touches no task of ours, but Celery warns
    worker_hijack_root_logger=False,
    worker_prefetch_multiplier=1,
)
stopping = threading.Event()
# `labcalc worker` adds one for each of its --threads. Its other threads stay free for documents.
simulation_threads = threading.Semaphore(0)


@app.task(name="labcalc.work")
def work() -> None:
    if simulation_threads.acquire(blocking=False):
        try:
            runner.work(stopping)
        finally:
            simulation_threads.release()


@app.task(name="labcalc.render", queue=DOCUMENT_QUEUE)
def render(task: int) -> None:
    workers.render_task(task, stopping)


@worker_shutting_down.connect
def _stop_after_this_step(**_: object) -> None:
    stopping.set()


def wake_a_worker() -> None:
    """Send a message, unless one is waiting. Each step of a job asks for this, so it spreads over all idle workers."""
    with app.connection_for_write(transport_options=IMPATIENT) as redis:
        try:
            waiting = redis.default_channel.queue_declare(QUEUE, passive=True).message_count
        except ChannelError:  # Redis keeps no empty list
            waiting = 0
        if not waiting:
            work.apply_async(connection=redis)


def send_document(task: int) -> None:
    try:
        with app.connection_for_write(transport_options=IMPATIENT) as redis:
            render.apply_async([task], connection=redis)
    except Exception as error:  # Kombu and Redis each have their own kinds
        raise ConnectionError(error) from error


def check_address() -> None:
    try:
        address = urlsplit(settings.REDIS_URL)
        sound = address.scheme in ("redis", "rediss") and address.hostname and address.port != 0
    except ValueError:
        sound = False
    if not sound:
        raise CommandFailed("REDIS_URL must be an address such as redis://127.0.0.1:6379/0.")
