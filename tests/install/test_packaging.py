"""A wheel, and an install from a git URL, work away from the checkout."""

import json
import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from pypdf import PdfReader

from tests.support.needs import absent
from tests.support.processes import ROOT, Installation
from tests.support.services import Process

OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check"]


def pip(*words):
    subprocess.run([sys.executable, "-m", "pip", *map(str, words), *OFFLINE], check=True)


def wheel(folder):
    pip("wheel", ROOT, "--wheel-dir", folder)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not (ROOT / ".git").exists():
        absent("this copy is not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_serves_pages_and_writes_pdfs(source, tmp_path):
    site = tmp_path / "site"
    pip("install", source(tmp_path), "--target", site)
    labcalc = [sys.executable, site / "bin" / "labcalc"]

    with Installation(tmp_path / "data", PYTHONPATH=str(site)) as lab:
        options = {"env": lab.environment, "cwd": tmp_path}
        where = "from labcalc import settings; import budgets; print(settings.STATICFILES_DIRS[0], budgets.__file__)"
        assert subprocess.check_output([sys.executable, "-c", where], text=True, **options).count(str(site)) == 2

        budget = site / "labcalc/validation/cases/paper-micrometer.json"
        (tmp_path / "budget.json").write_text(json.dumps(json.loads(budget.read_bytes())["budget"]))
        subprocess.run([*labcalc, "report", "budget.json", "-o", "report.pdf"], check=True, **options)
        assert "(0.8 ± 1.2) µm" in " ".join(PdfReader(tmp_path / "report.pdf").pages[0].extract_text().split())

        lab.processes.append(server := Process([*labcalc, "serve", "--port", lab.port], **options))
        link = server.wait_until(lambda: re.search(r"http\S+/setup/\S+", server.output), "it printed the link")[0]
        page = lab.open(link).read().decode()
        assert "Set up your lab" in page
        for path in [*re.findall(r'"(/static/[^"]+)"', page), "/assets/plotly.min.js"]:
            assert lab.open(lab.url + path).status == 200


@pytest.mark.parametrize("pins", ["run", "test"])
def test_the_pins_satisfy_the_declared_dependencies(pins):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    declared = project["project"]["dependencies"] + (project["dependency-groups"]["test"] if pins == "test" else [])
    pinned = re.findall(r"^([\w.-]+)==(\S+)", (ROOT / f"requirements/{pins}.txt").read_text(), re.MULTILINE)
    for requirement in map(Requirement, declared):
        versions = [version for name, version in pinned if name == canonicalize_name(requirement.name)]
        assert versions, f"{requirement} is not pinned: run scripts/pin"
        assert all(version in requirement.specifier for version in versions)
