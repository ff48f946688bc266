"""Starting, using and ending the rendering processes of this computer."""

import atexit
import base64
import json
import queue
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from labcalc.lab import subprocesses
from labcalc.lab.rendering import limits

POLL_SECONDS = 0.1
KEPT_MEGABYTES = 400  # Python gives little memory back, so a process that has grown beyond this is replaced
KEPT_PROCESSES = 4
HUNG = 10  # times the limit on processor time, on the clock

# Called again and again with the latest stage, or "". It raises to have the work given up.
Watcher = Callable[[str], None]

kept_ready = 0
_idle: list["RenderingProcess"] = []
_lock = threading.Lock()


class RenderingProcess:
    def __init__(self) -> None:
        try:
            self.popen = subprocesses.start("labcalc.lab.rendering", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        except OSError as error:
            raise limits.RenderingFailed(f"No process could be started to make the document: {error}") from error
        self._answers: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, name="rendering", daemon=True).start()

    def ask(self, request: str, large: bool, watch: Watcher) -> dict[str, Any]:
        deadline, stage = time.monotonic() + HUNG * limits.seconds(), ""
        threading.Thread(target=self._send, args=[f"{json.dumps({'large': large})}\n{request}\n"], daemon=True).start()
        while time.monotonic() < deadline:
            watch(stage)
            with suppress(queue.Empty):
                if (answer := self._answers.get(timeout=POLL_SECONDS)) is None:
                    raise limits.RenderingFailed(
                        "The process that made the document stopped. The computer may be out of memory. Try again."
                    )
                if "stage" not in answer:
                    return answer
                stage = answer["stage"]
        raise limits.out_of_time()

    def end(self) -> None:
        self.popen.kill()
        self.popen.wait()
        with suppress(OSError):
            assert self.popen.stdin
            self.popen.stdin.close()

    def _send(self, text: str) -> None:
        assert self.popen.stdin
        with suppress(OSError, ValueError):  # it has ended, which `_listen` reports
            self.popen.stdin.write(text.encode())
            self.popen.stdin.flush()

    def _listen(self) -> None:
        assert self.popen.stdout
        with self.popen.stdout as lines, suppress(ValueError):  # a kill may cut the last line short
            for line in lines:
                self._answers.put(json.loads(line))
        self._answers.put(None)


def render(request: str, large: bool, watch: Watcher) -> bytes:
    """Raises RenderingFailed, and whatever `watch` raises."""
    limits.megabytes()  # a faulty setting is named here, and not in the other process
    process, answer = _take(large), {}
    try:
        answer = process.ask(request, large, watch)
    finally:
        _put_back(process, worn=large or answer.get("megabytes", KEPT_MEGABYTES) >= KEPT_MEGABYTES)
    if "failure" in answer:
        raise limits.RenderingFailed(*answer["failure"])
    return base64.b64decode(answer["file"])


def _take(large: bool) -> RenderingProcess:
    """A large document leaves the last idle process to the small ones."""
    with _lock:
        _idle[:] = [process for process in _idle if process.popen.poll() is None]
        if len(_idle) > large:
            return _idle.pop()
    return RenderingProcess()


def _put_back(process: RenderingProcess, *, worn: bool) -> None:
    """A large document leaves its process at low priority, which only root could raise again."""
    with _lock, suppress(limits.RenderingFailed):
        if worn or len(_idle) >= KEPT_PROCESSES:
            process.end()
        else:
            _idle.append(process)
        while len(_idle) < kept_ready:
            _idle.insert(0, RenderingProcess())


def keep_ready() -> None:
    """For a server or a worker: from its first document on, a small and a large one need not wait for a start."""
    global kept_ready
    kept_ready = 2


@atexit.register
def end_idle() -> None:
    with _lock:
        while _idle:
            _idle.pop().end()
