"""Certificates that are rendered side by side get consecutive numbers, whatever becomes of those ahead."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from labcalc.lab.rendering import RenderingFailed
from reports.calibration import issue
from reports.calibration.workflow import issuing
from reports.models import Calibration
from tests.support import calibrations
from tests.support.services import wait_for


class Issuers:
    """Each issues in a thread, and its PDF is finished only when the test says so."""

    def __init__(self, technician, approver, pool):
        self.pks = [calibrations.submitted(technician).pk for _ in range(3)]
        self.approver, self.pool, self.rendered, self.failing = approver, pool, [], set()
        self.may_finish, self.me = [threading.Event() for _ in self.pks], threading.local()

    def pdf(self, content):
        self.rendered.append((self.me.index, int(content.number[-4:])))
        assert self.may_finish[self.me.index].wait(60)
        if self.me.index in self.failing:
            raise RenderingFailed("Out of memory")
        return content.number.encode()

    def start(self, index):
        def work():
            self.me.index = index
            try:
                certificate = issue(Calibration.objects.get(pk=self.pks[index]), by=self.approver, revision=1)
                assert bytes(certificate.file.pdf) == certificate.number.encode()
                return certificate.count
            finally:
                connection.close()

        future = self.pool.submit(work)
        wait_for(lambda: index in dict(self.rendered), "its PDF to be begun")
        return future

    def finish(self):
        for event in reversed(self.may_finish):
            event.set()


@pytest.fixture
def issuers(transactional_db, profile, technician, approver, monkeypatch):
    with ThreadPoolExecutor(3) as pool:
        issuers = Issuers(technician, approver, pool)
        monkeypatch.setattr(issuing, "certificate_pdf", issuers.pdf)
        yield issuers
        issuers.finish()


def test_each_pdf_is_made_once_and_at_the_same_time(issuers):
    futures = [issuers.start(index) for index in range(3)]
    issuers.finish()
    assert [future.result() for future in futures] == [1, 2, 3]
    assert issuers.rendered == [(0, 1), (1, 2), (2, 3)]


def test_those_behind_a_failure_close_the_gap(issuers):
    issuers.failing.add(0)
    first, *others = [issuers.start(index) for index in range(3)]
    issuers.finish()
    assert isinstance(first.exception(), RenderingFailed)
    assert sorted(future.result() for future in others) == [1, 2]


def test_a_small_certificate_passes_a_large_one(issuers, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(issuing, "LARGE_CONTENT", 0)
        large = issuers.start(0)
    issuers.may_finish[1].set()
    assert issuers.start(1).result(60) == 1
    issuers.finish()
    assert large.result() == 2
