"""Lets several certificates be rendered at once, though each prints a number that may leave no gap.

Each is rendered with the number that it will have if those ahead of it are stored, and is stored after them. This only
saves time: the number is checked again in the transaction, and a certificate that guessed wrongly is rendered again.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from datetime import date

from django.db import connection

from labcalc.lab import waiting
from labcalc.lab.rendering.scheduling import AT_ONCE
from reports.numbers import CertificateNumber, next_number

# Enough to keep the rendering processes busy. With more, one refusal would waste more PDFs.
_places = threading.Semaphore(AT_ONCE + 2)
_one_large = threading.Semaphore(1)
_joining = threading.Lock()
_queue: list["Place"] = []


@dataclass(eq=False)
class Place:
    number: CertificateNumber
    ahead: list["Place"] = field(default_factory=list)
    left: threading.Event = field(default_factory=threading.Event)
    stored: bool = False  # set by the holder, once the certificate is

    @property
    def is_void(self) -> bool:
        """One ahead has left without a certificate, so this number is too high."""
        return any(each.left.is_set() and not each.stored for each in self.ahead)

    def wait(self) -> None:
        if self.ahead:
            with waiting.stepped_aside():
                for each in self.ahead:
                    each.left.wait()


@contextmanager
def admitted() -> Iterator[Callable[[], None]]:
    """Lets a few in at a time, so that the first of a crowd do not wait while all the others are checked.

    It gives a function that makes room for the next one early.
    """
    with ExitStack() as stack:
        if not connection.in_atomic_block:
            with waiting.stepped_aside():
                stack.enter_context(_places)
        yield stack.close


@contextmanager
def place_in_queue(pattern: str, day: date, *, let_others_pass: bool) -> Iterator[Place]:
    """With `let_others_pass`, for a large certificate, nobody waits for this one, and it may lose its number."""
    if connection.in_atomic_block:  # the caller may hold the audit lock, which those ahead are waiting for
        yield Place(next_number(pattern, day))
        return
    with ExitStack() as stack:
        if let_others_pass:
            with waiting.stepped_aside():
                stack.enter_context(_one_large)
        with _joining:
            # The queue before the database: whoever has left it by now is stored.
            queued = [each for each in _queue if not each.left.is_set()]
            number = next_number(pattern, day)
            ahead = [each for each in queued if each.number.series == number.series and not each.is_void]
            place = Place(replace(number, count=max([number.count, *(each.number.count + 1 for each in ahead)])), ahead)
            _queue[:] = queued if let_others_pass else [*queued, place]
        try:
            yield place
        finally:
            if place.stored:
                place.ahead = []  # or each place would keep all the earlier ones in memory
            place.left.set()
