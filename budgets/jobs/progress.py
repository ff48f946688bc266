"""A job's progress: what is stored as it runs, and the time left and interval so far that follow from it."""

import math
import time
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Q

from budgets.jobs import leases
from budgets.models import Job, JobChunk, JobRun
from labcalc.engine.simulation import Simulation

PACE_POINTS = 30
COURSE_POINTS = 80
IDLE_SECONDS = 5  # with no progress and nobody at work, a job counts as waiting
BREAK_SECONDS = 60  # a longer gap says nothing about the pace


@dataclass(frozen=True)
class JobProgress:
    done: int  # trials
    expected: int  # 0 until the job has begun; an adaptive run revises it
    seconds_left: float | None
    waiting: bool
    course: dict[str, Any]  # see JobRun.course

    @property
    def percent(self) -> int:
        return 100 * self.done // self.expected if self.expected else 0

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The symmetric coverage interval so far, by output."""
        return {name: (each["points"][-1][1], each["points"][-1][2]) for name, each in self.course.items()}


def progress_of(job: Job) -> JobProgress | None:
    """None once the job has ended."""
    return progress_by_job([job]).get(job.pk)


def progress_by_job(jobs: list[Job]) -> dict[int, JobProgress]:
    busy = ~leases.FREE | Q(Exists(JobChunk.objects.filter(~leases.FREE, run=OuterRef("pk"))))
    runs = JobRun.objects.filter(job__in=jobs).defer("state").annotate(busy=busy)
    return {run.job_id: _progress(run, run.busy) for run in runs}


def measured(run: JobRun, simulation: Simulation) -> dict[str, Any]:
    """The run's progress fields, brought up to the simulation."""
    now, progress = time.time(), simulation.progress()
    pace = run.pace if run.pace and now - run.pace[-1][0] < BREAK_SECONDS else []
    course = {}
    for output in simulation.prepared.outputs:
        ends = progress.intervals.get(output.name)
        if ends and all(map(math.isfinite, ends)):
            points = run.course.get(output.name, {}).get("points", [])
            course[output.name] = {"unit": output.unit, "points": _thinned([*points, [progress.done, *ends]])}
    pace = [*pace, [now, progress.done]][-PACE_POINTS:]
    return {"done": progress.done, "expected": progress.expected, "pace": pace, "course": course}


def _thinned(points: list[list[float]]) -> list[list[float]]:
    """If there are too many, without the point whose neighbours are closest together."""
    if len(points) > COURSE_POINTS:
        del points[min(range(1, len(points) - 1), key=lambda i: points[i + 1][0] - points[i - 1][0])]
    return points


def _progress(run: JobRun, busy: bool) -> JobProgress:
    waiting = not busy and (not run.pace or time.time() - run.pace[-1][0] > IDLE_SECONDS)
    seconds_left = None
    if len(run.pace) > 1 and not waiting:
        (began, first), (now, last) = run.pace[0], run.pace[-1]
        if last > first and now > began:
            seconds_left = (run.expected - run.done) * (now - began) / (last - first)
    return JobProgress(run.done, run.expected, seconds_left, waiting, run.course)
