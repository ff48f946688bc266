"""A fixed cast: `viewer`, `technician`, `approver` and `admin`, and `client_for(person)`."""

import pytest
from django.test import Client

PASSWORD = "correct horse battery"


def add_person(role, username=None):
    from labcalc.lab import audit
    from labcalc.lab.models import User

    person = User(username=username or role, full_name=f"Example {(username or role).title()}", role=role)
    person.set_password(PASSWORD)
    return audit.save(person, by=None)


@pytest.fixture
def viewer(db):
    return add_person("viewer")


@pytest.fixture
def technician(db):
    return add_person("technician")


@pytest.fixture
def approver(db):
    return add_person("approver")


@pytest.fixture
def admin(db):
    return add_person("admin")


@pytest.fixture
def profile(db):
    from labcalc.lab import audit
    from labcalc.lab.models import LabProfile

    return audit.save(LabProfile(name="Example Laboratory", address="1 Example Street\nExampleton"), by=None)


@pytest.fixture
def client_for(db):
    def sign_in(person, **options):
        client = Client(**options)
        client.force_login(person, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in
