"""What `labcalc serve` and `labcalc worker` refuse."""

from argparse import Namespace

import pytest

from labcalc.cli import CommandFailed, serve, worker


@pytest.mark.parametrize(
    ("address", "threads", "words"),
    [
        ("", 1, "REDIS_URL is not set"),
        ("localhost:6379", 1, "such as redis://"),
        ("redis://127.0.0.1:port", 1, "such as redis://"),
        ("redis://127.0.0.1:1/0", 0, "at least 1"),
    ],
)
def test_a_worker_with_bad_settings(settings, address, threads, words):
    settings.REDIS_URL = address
    with pytest.raises(CommandFailed, match=words):
        worker.run(Namespace(threads=threads, check=False))


def test_a_port_that_cannot_exist():
    with pytest.raises(CommandFailed, match="no port 70000"):
        serve.run(Namespace(host="127.0.0.1", port=70000))
