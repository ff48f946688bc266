"""docker-compose.yml, read and then run as plain processes. Only addresses, ports and folders are replaced."""

import json
import re
import shlex
import subprocess
import sys

import pytest
import yaml

from tests.support.jobs import HUGE, SMALL
from tests.support.processes import LABCALC, ROOT
from tests.support.running_lab import RunningLab
from tests.support.services import DEADLINE, Postgres, Redis, wait_for

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]
DOCKERFILE = [
    line.split(maxsplit=1)
    for line in (ROOT / "Dockerfile").read_text().replace("\\\n", "").splitlines()
    if line and not line.startswith("#")
]
DOT_ENV = {"POSTGRES_PASSWORD": "an example/with@awkward:#signs"}


def instructions(name):
    return [rest for first, rest in DOCKERFILE if first == name]


def environment(service, given=DOT_ENV):
    """With ${NAME:-default} and ${NAME:?message} filled in, as Compose does."""

    def fill(match):
        name, kind, default = match.groups()
        return given[name] if kind == "?" else given.get(name, default)

    variables = SERVICES[service].get("environment", {})
    return {name: re.sub(r"\$\{(\w+):([-?])([^}]*)\}", fill, value) for name, value in variables.items()}


def test_no_secret_is_built_in():
    for service in ("web", "worker", "postgres"):
        with pytest.raises(KeyError, match="POSTGRES_PASSWORD"):
            environment(service, {})
    assert instructions("ENV") == ["LABCALC_DATA=/data"]


def test_every_service_has_a_health_check_and_is_not_root():
    assert set(SERVICES) == {"web", "worker", "postgres", "redis"}
    for service in SERVICES.values():
        assert service["healthcheck"]["test"][0] == "CMD"
        assert (service.get("user", "root") if "image" in service else instructions("USER")[-1]) != "root"


def test_data_is_in_volumes_and_only_the_web_is_published():
    assert SERVICES["web"]["volumes"] == ["data:/data"]
    assert SERVICES["postgres"]["volumes"] == ["database:/var/lib/postgresql/data"]
    assert set(COMPOSE["volumes"]) == {"data", "database"}
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]
    assert "container_name" not in SERVICES["worker"]  # which would forbid scaling


def test_the_image_is_given_all_that_it_copies():
    let_in = {line[1:] for line in (ROOT / ".dockerignore").read_text().splitlines() if line.startswith("!")}
    copied = {source for line in instructions("COPY") for source in shlex.split(line)[:-1]}
    assert copied == let_in
    assert all((ROOT / source).exists() for source in copied)
    assert any("-r requirements/run.txt" in line for line in instructions("RUN"))
    assert json.loads(instructions("CMD")[0]) == SERVICES["web"]["command"]


def test_the_services_work_together_as_plain_processes(tmp_path):
    database = environment("postgres")
    with (
        Postgres(database["POSTGRES_USER"], database["POSTGRES_PASSWORD"]) as postgres,
        Redis(SERVICES["redis"]["command"]) as redis,
        RunningLab(tmp_path / "web") as lab,
    ):
        postgres.new_database(database["POSTGRES_DB"])
        places = {"@postgres:": "@127.0.0.1:", "//redis:": "//127.0.0.1:", "0.0.0.0": "127.0.0.1"}
        places |= {"5432": postgres.port, "6379": redis.port, "8000": lab.port}
        programs = {"labcalc": LABCALC, "python": [sys.executable], "pg_isready": [postgres.programs / "pg_isready"]}

        def here(text):
            return re.sub("|".join(map(re.escape, places)), lambda match: str(places[match[0]]), text)

        def command(words):
            return [*programs.get(words[0], words[:1]), *map(here, words[1:])]

        def settings(service):
            variables = {name: here(value) for name, value in environment(service).items()}
            return variables | {"LABCALC_DATA": str(tmp_path / service)}

        def start(service):
            return lab.start(command(SERVICES[service]["command"]), **settings(service))

        def healthy(service):
            check = command(SERVICES[service]["healthcheck"]["test"][1:])
            variables = lab.environment | settings(service)
            return subprocess.run(check, env=variables, cwd=ROOT, timeout=DEADLINE).returncode == 0

        assert healthy("postgres") and healthy("redis") and not healthy("web")
        lab.environment |= settings("web")
        web, workers = start("web"), [start("worker"), start("worker")]
        lab.create_account(web)
        assert healthy("web")
        huge = lab.save(HUGE)
        lab.assert_ends_once_and_undisturbed(lab.save(SMALL))
        assert lab.status(huge) in ("queued", "running")
        lab.post(f"/jobs/{huge}/cancel/")
        wait_for(lambda: all("worker is running" in worker.output for worker in workers), "both workers to be ready")
        wait_for(lambda: healthy("worker"), "a worker to be healthy")
        for process in (web, *workers):
            assert process.stop() == 0
        assert not healthy("worker")
