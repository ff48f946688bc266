"""Requests made from the API's own schema, valid and not, sent to the test's own server."""

import os

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.support.calibrations import MICROMETER, POINTS, issued

EXAMPLES = int(os.environ.get("LABCALC_TEST_FUZZ", 12))
CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
QUICK = {"suppress_health_check": list(HealthCheck), "phases": [Phase.generate]}
ODD = [None, True, "", " ", "\0", "\ud800", "1e999", "5 furlongs", "-1 mm", "0", [], [[]], {}, {"": 0}, "é" * 300]
ODD += [0, -1, 0.5, 1e-320, 1e308, 2**63 - 1, 2**63, 10**400, float("nan")]


@pytest.fixture
def records(technician, approver, profile):
    """So that some ids lead to a record."""
    certificate = issued(technician, approver)
    return {"instrument": certificate.instrument_id, "budget": certificate.revision.budget_revision.budget_id}


def test_no_request_from_the_schema_gets_a_server_error(live_server, transactional_db, script, records):
    schema = schemathesis.openapi.from_url(f"{live_server.url}/api/openapi.json")
    operations = [found.ok() for found in schema.get_all_operations()]
    statuses = set()
    for operation in operations:
        cases = st.one_of(operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode)

        @settings(max_examples=EXAMPLES, **QUICK)
        @given(cases)
        def send(case):
            response = case.call(headers={"Authorization": f"Bearer {script.token}"})
            case.validate_response(response, checks=CHECKS)
            statuses.add(response.status_code)

        send()
    assert statuses >= {200, 201, 404, 422}


def places(part, path=()):
    yield path
    if isinstance(part, dict | list):
        for key in part if isinstance(part, dict) else range(len(part)):
            yield from places(part[key], (*path, key))


def replaced(part, path, value):
    if not path:
        return value
    copy = part.copy()
    copy[path[0]] = replaced(part[path[0]], path[1:], value)
    return copy


@pytest.mark.slow
def test_no_odd_value_in_a_sound_request_gets_a_server_error(script, records):
    """A schema cannot make an equation that fits its inputs, so these start from requests that work."""
    budget = MICROMETER | {"monte_carlo": {"trials": 200, "seed": 1}, "conformity": [{"upper": 4, "guard_band": 1}]}
    sheet = {
        "layout": {"feeds": {"l": "readings", "lw": "reference"}, "nominal_unit": "mm", "output": "e", "also": []},
        "points": [POINTS[1] | {"values": {"lw": 20.0002}, "left": [20, 20.001], "label": "a", "tolerance": "3 µm"}],
        **{"tolerance": "4 µm", "guard_band": 1, "standards": [], "annex": 1, "performed_on": "2026-01-05"},
    }
    instrument = {"name": "Calliper", "customer": None, "tolerance": "4 µm", "notes": ""}
    requests = {"evaluate": budget, "budgets": budget, "jobs": budget, "calibrations": records | sheet}
    for address, body in (requests | {"instruments": instrument}).items():
        assert script.post(f"/api/{address}", body).status_code < 300

        @settings(max_examples=5 * EXAMPLES, **QUICK)
        @given(st.just(address), st.sampled_from(list(places(body))[1:]), st.sampled_from(ODD), st.just(body))
        def send(address, path, value, body):
            assert script.post(f"/api/{address}", replaced(body, path, value)).status_code in (200, 201, 202, 422)

        send()
