"""A lab on real processes, used over HTTP as a person would, and watched through its database."""

import json
import os
import re
import sqlite3
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import psycopg

from budgets.editor.sheet import to_sheet
from tests.support.jobs import LARGE, undisturbed
from tests.support.people import PASSWORD
from tests.support.processes import Installation
from tests.support.services import DEADLINE, wait_for

HANG = 30  # seconds after which a page counts as hanging


class RunningLab(Installation):
    def __init__(self, folder, **settings):
        super().__init__(folder, **settings)
        self._database = None
        self._cookies = CookieJar()
        self._browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(self._cookies))

    def create_account(self, server, **more):
        link = server.wait_until(lambda: re.search(r"link:\s+http://[^/]+(\S+)\s", server.output), "the first link")[1]
        self.get(link)
        fields = {"lab_name": "Example", "lab_address": "Example", "full_name": "Example Admin", "username": "admin"}
        self.post(link, urlencode(fields | more | {"password1": PASSWORD, "password2": PASSWORD}))

    @property
    def session(self):
        return next(cookie.value for cookie in self._cookies if cookie.name == "sessionid")

    def get(self, path):
        return self.download(path, HANG).decode()

    def download(self, path, seconds=DEADLINE):
        with self._browser.open(self.url + path, timeout=seconds) as response:
            assert response.url == self.url + path
            return response.read()

    def post(self, path, body="", seconds=HANG):
        token = next(cookie.value for cookie in self._cookies if cookie.name == "csrftoken")
        request = Request(self.url + path, body.encode(), {"X-CSRFToken": token})
        with self._browser.open(request, timeout=seconds) as response:
            return response.read().decode()

    def save_budget(self, document):
        answer = json.loads(self.post("/budgets/editor/save/", json.dumps({"sheet": to_sheet(document, ".")})))
        assert "saved" in answer, answer

    def save(self, document):
        """Save a new budget as the editor does, and give the number of its job."""
        before = self.value("SELECT count(*) FROM budgets_job")
        self.save_budget(document)
        assert self.value("SELECT count(*) FROM budgets_job") == before + 1
        return self.value("SELECT max(id) FROM budgets_job")

    def rows(self, query):
        return self.execute(query).fetchall()

    def execute(self, query):
        if not self._database:
            if address := self.environment.get("DATABASE_URL"):
                self._database = psycopg.connect(address, password=self.environment.get("PGPASSWORD"), autocommit=True)
            else:
                file = Path(self.environment["LABCALC_DATA"], "labcalc.sqlite3")
                self._database = sqlite3.connect(file, HANG, isolation_level=None)
        return self._database.execute(query)

    def disconnect(self):
        if self._database:
            self._database.close()
        self._database = None

    def close(self, but=None):
        self.disconnect()
        super().close(but)

    def value(self, query):
        return next((row[0] for row in self.rows(query)), None)

    def status(self, job):
        return self.value(f"SELECT status FROM budgets_job WHERE id = {job}")

    def trials_done(self, job):
        return self.value(f"SELECT done FROM budgets_jobrun WHERE job_id = {job}")

    def chunks_held(self):
        return self.value("SELECT count(*) FROM budgets_jobchunk WHERE lease_until IS NOT NULL")

    def end_leases(self):
        """As if their time had passed, so that no test waits for it."""
        for table in ("budgets_jobrun", "budgets_jobchunk"):
            self.execute(f"UPDATE {table} SET lease_until = '2000-01-01 00:00:00' WHERE lease_until IS NOT NULL")

    def freeze_at_work(self, process):
        """Start a job, and halt the only working process when the job is partly done and the process holds a chunk."""
        jobs = [self.save(LARGE)]

        def caught():
            if self.status(jobs[-1]) == "done":  # the process was too quick for us
                jobs.append(self.save(LARGE))
            if not self.trials_done(jobs[-1]):
                return None
            process.freeze()
            os.waitpid(process.popen.pid, os.WUNTRACED)
            return jobs[-1] if self.chunks_held() else process.thaw()

        return process.wait_until(caught, "it worked on a job")

    def wait_for_end(self, job):
        wait_for(lambda: self.status(job) not in ("queued", "running"), f"job {job} to end")

    def assert_pages_answer(self, job):
        for path in ("/healthz", "/", "/budgets/", "/jobs/", f"/jobs/{job}/", f"/jobs/{job}/progress/"):
            self.get(path)

    def assert_ends_once_and_undisturbed(self, job):
        self.wait_for_end(job)
        [(status, error, document, revision)] = self.rows(
            f"SELECT status, error, document, revision_id FROM budgets_job WHERE id = {job}"
        )
        assert (status, error) == ("done", "")
        [stored] = self.rows(f"SELECT data, charts FROM budgets_result WHERE revision_id = {revision}")
        assert list(map(json.loads, stored)) == undisturbed(json.loads(document))
        trail = self.rows(
            f"SELECT action FROM lab_auditentry WHERE model = 'budgets.job' AND row_id = {job} ORDER BY id"
        )
        assert trail == [("submitted",), ("finished",)]
        assert self.trials_done(job) is None
