"""A rendering process. It reads requests as lines of JSON, answers likewise, and ends when its input does."""

import base64
import gc
import json
import logging
import os
import queue
import signal
import sys
import threading
import time
from importlib import import_module
from typing import Any

import django
import psutil
from django.conf import settings

from labcalc.assets import ASSETS
from labcalc.lab import rendering, subprocesses
from labcalc.lab.rendering import limits

WATCH_SECONDS = 0.1
NEXT_SECONDS = 0.005  # for the next request to arrive, if one is waiting
GARBAGE_MEGABYTES = 60

_answers = os.fdopen(os.dup(1), "w")
_answering = threading.Lock()
_process = psutil.Process()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which lets its requests finish
    os.dup2(2, 1)  # what a library prints is no answer
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_read, args=[requests], daemon=True).start()
    _prepare()
    clean = _megabytes()
    while True:
        header, request = json.loads(requests.get()), json.loads(requests.get())
        if header["large"]:
            subprocesses.lower_priority(os.getpid())
        over = threading.Event()
        threading.Thread(target=_watch, args=[over], daemon=True).start()
        gc.disable()  # a layout is millions of live objects, which the collector would walk again and again
        outcome = _make(request)
        over.set()
        _answer(**outcome, megabytes=_megabytes())
        time.sleep(NEXT_SECONDS)
        if requests.empty() or _megabytes() > clean + GARBAGE_MEGABYTES:  # in a rush, the garbage can wait
            gc.collect()
            gc.freeze()
            clean = _megabytes()


def _read(requests: "queue.SimpleQueue[bytes]") -> None:
    for line in sys.stdin.buffer:
        requests.put(line)
    os._exit(0)


def _prepare() -> None:
    """Templates, and no database or data folder."""
    rendering.in_rendering_process = True
    templates = {"BACKEND": "django.template.backends.django.DjangoTemplates", "DIRS": [ASSETS / "templates"]}
    settings.configure(TEMPLATES=[templates], USE_I18N=False)
    django.setup()
    progress = logging.getLogger("weasyprint.progress")
    progress.setLevel(logging.INFO)
    progress.addHandler(_PageCounter())
    progress.propagate = False
    try:
        import_module("weasyprint")
    except OSError:  # Pango is missing, which only a PDF has to say
        return
    gc.freeze()


def _make(request: dict[str, Any]) -> dict[str, Any]:
    try:
        function = getattr(import_module(request["module"]), request["function"])
        if not getattr(function, "is_rendered_apart", False):
            raise TypeError(f"{request['function']} makes no document")
        return {"file": base64.b64encode(function(*request["args"], **request["kwargs"])).decode()}
    except limits.RenderingFailed as error:
        return _failure(error)
    except MemoryError:
        return _failure(limits.out_of_memory())
    except Exception:
        logging.exception("A document could not be made.")
        return _failure(limits.RenderingFailed("The document could not be made. The log has the details.", 500))


def _watch(over: threading.Event) -> None:
    deadline = time.process_time() + limits.seconds()
    while not over.wait(WATCH_SECONDS):
        used = _megabytes() / limits.megabytes()
        if used > 0.5:
            gc.enable()
        if used > 1 or time.process_time() > deadline:
            _answer(**_failure(limits.out_of_memory() if used > 1 else limits.out_of_time()))
            os._exit(1)


class _PageCounter(logging.Handler):
    """WeasyPrint tells its progress only by logging."""

    def emit(self, record: logging.LogRecord) -> None:
        if record.funcName == "make_all_pages" and isinstance(record.args, tuple):
            _answer(stage=f"Laying out page {record.args[0]}")
        elif record.funcName == "generate_pdf":
            _answer(stage="Writing the file")


def _failure(error: limits.RenderingFailed) -> dict[str, Any]:
    return {"failure": [str(error), error.status]}


def _megabytes() -> float:
    return _process.memory_info().rss / 1e6


def _answer(**fields: Any) -> None:
    with _answering:
        print(json.dumps(fields), file=_answers, flush=True)


main()
