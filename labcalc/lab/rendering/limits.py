"""What one document may take, and the words for a failure."""

import os

SECONDS = 180  # of processor time
MEGABYTES = 2000
LARGE_CELLS = 1500  # a document with more table cells takes over a second, and yields to the small ones


class RenderingFailed(Exception):
    """No file was made. `status` is that of the HTTP answer."""

    def __init__(self, message: str, status: int = 503) -> None:
        super().__init__(message)
        self.status = status


def seconds() -> int:
    return _setting("LABCALC_RENDER_SECONDS", SECONDS)


def megabytes() -> int:
    return _setting("LABCALC_RENDER_MEGABYTES", MEGABYTES)


def out_of_time() -> RenderingFailed:
    return _too_large(f"{seconds()} s", "LABCALC_RENDER_SECONDS")


def out_of_memory() -> RenderingFailed:
    return _too_large(f"{megabytes()} MB of memory", "LABCALC_RENDER_MEGABYTES")


def _too_large(limit: str, setting: str) -> RenderingFailed:
    message = f"This document is too large: it needs more than {limit}. Split it, or have an admin raise {setting}."
    return RenderingFailed(message, 422)


def _setting(name: str, usual: int) -> int:
    """From the environment, since `labcalc report` runs without Django's settings."""
    text = os.environ.get(name, "").strip() or str(usual)
    if not (text.isdecimal() and len(text) < 10 and int(text)):
        raise RenderingFailed(f"{name} is {text!r}. Give a whole number above 0, such as {usual}.")
    return int(text)
