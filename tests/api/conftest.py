import pytest
from django.test import Client

from labcalc.lab.accounts import make_token


class Script(Client):
    """A client with a token, which posts JSON and is held to the CSRF rules as a real one is."""

    def __init__(self, person):
        self.token = make_token(person, label="Bench", by=None)
        super().__init__(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.token}"})

    def post(self, path, data=None, **options):
        return super().post(path, data, content_type="application/json", **options)


@pytest.fixture
def script_for(db):
    return Script


@pytest.fixture
def script(technician):
    return Script(technician)
