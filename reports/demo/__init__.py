"""An example lab, made through the same functions as real work. It never touches the lab's profile or numbers."""

from collections.abc import Iterator
from typing import Any

from budgets.models import ProcedureRevision, Revision
from labcalc.lab import audit
from labcalc.lab.models import Role, User
from reports.demo.bench import Bench
from reports.demo.stories import BUDGET_TITLE, STORIES

_PEOPLE = (
    ("example-technician", "Example technician", "Metrologist", Role.TECHNICIAN),
    ("example-approver", "Example approver", "Head of laboratory", Role.APPROVER),
)


class NameTaken(Exception):
    """A real person signs in with a name that the examples need."""


def load(site: str) -> Iterator[str]:
    """Add the stories that are not there yet, and name each one. `site` is the address for the QR codes.

    A story is one transaction, and begins one procedure or else the last one's budget. These say how far a run got.
    """
    while True:
        with audit.writing():
            first: dict[str, Any] = {"author__username": _PEOPLE[0][0], "number": 1}
            done = ProcedureRevision.objects.filter(**first).count()
            done += Revision.objects.filter(**first, budget__title=BUDGET_TITLE).count()
            people = [_person(*details) for details in _PEOPLE]
            if done >= len(STORIES):
                return
            _set_active(people, True)
            added = STORIES[done](Bench(people[0], people[1], site))
            _set_active(people, False)
        yield added


def _person(username: str, full_name: str, job_title: str, role: Role) -> User:
    person = User.objects.filter(username__iexact=username).first()
    if person is None:
        person = User(username=username, full_name=full_name, job_title=job_title, role=role)
        person.set_unusable_password()
        return audit.save(person, by=None, reason="An example, who cannot sign in.")
    if person.is_active or person.has_usable_password() or person.role != role:
        raise NameTaken(f"the examples need the name {username}, which belongs to a person of this lab")
    return person


def _set_active(people: list[User], active: bool) -> None:
    """The workflow takes only active people. Outside its transaction the examples are never active."""
    for person in people:
        if person.is_active != active:
            person.is_active = active
            audit.save(person, by=None, reason="Loading the examples.")
