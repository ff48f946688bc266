"""What scripts/start and scripts/test do: make .venv, install the pinned packages and system libraries, and run."""

import hashlib
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# What WeasyPrint needs, by package manager.
PDF_LIBRARIES = {
    "apt-get": "install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core fonts-liberation",
    "dnf": "install -y pango dejavu-sans-fonts dejavu-serif-fonts liberation-fonts",
    "zypper": "install -y libpango-1_0-0 libharfbuzz-subset0 dejavu-fonts liberation-fonts",
    "pacman": "-S --noconfirm --needed pango ttf-dejavu ttf-liberation",
    "apk": "add pango harfbuzz-subset font-dejavu font-liberation",
    "brew": "install pango",
}
WINDOWS_LIBRARIES = (
    'winget install MSYS2.MSYS2 && C:\\msys64\\usr\\bin\\bash -lc "pacman -S --noconfirm mingw-w64-x86_64-pango"'
)


def main(task: str, arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (the Windows launcher may pick an older one)
        sys.exit("labcalc needs Python 3.11 or later. Get it from https://www.python.org/downloads/")
    if sys.platform == "darwin":  # where Homebrew keeps Pango
        os.environ.setdefault("DYLD_FALLBACK_LIBRARY_PATH", "/opt/homebrew/lib:/usr/local/lib:/usr/lib")
    make_environment()
    install_packages("run" if task == "start" else "test")
    install_pdf_libraries()
    if task == "test":
        os.chdir(ROOT)
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every process of the tests compiles the source again
    command = [str(PYTHON), "-m", *(["labcalc", "serve"] if task == "start" else ["pytest"]), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


def make_environment() -> None:
    if succeeds(PYTHON, "-m", "pip", "--version"):
        return
    if find_spec("ensurepip") is None:  # Debian and Ubuntu ship it apart
        package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        if line := install_system_packages({"apt-get": f"install -y {package}"}):
            sys.exit(f"Python's venv module is missing. Install it with this line, then try again:\n\n    {line}\n")
    say(f"Making the environment {VENV}")
    if subprocess.call([sys.executable, "-m", "venv", "--clear", VENV]):
        sys.exit(f"The environment could not be made. Check that you may write to {ROOT}.")


def install_packages(group: str) -> None:
    pins, stamp = ROOT / "requirements" / f"{group}.txt", VENV / f"{group}.installed"
    wanted = hashlib.sha256(pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    say("Installing the pinned packages. The first time, this takes a minute or two")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    if subprocess.call([*pip, "--requirement", pins]) or subprocess.call([*pip, "--editable", ROOT]):
        sys.exit("The packages could not be installed. This step needs a connection to PyPI or a mirror of it.")
    stamp.write_text(wanted)


def install_pdf_libraries() -> None:
    if has_pdf_libraries():
        return
    line = WINDOWS_LIBRARIES if os.name == "nt" else install_system_packages(PDF_LIBRARIES)
    if line:
        say(f"PDFs need system libraries that are missing. Install them with this line, then restart:\n\n    {line}\n")


def has_pdf_libraries() -> bool:
    if sys.platform == "linux" and shutil.which("dpkg"):
        return succeeds("dpkg", "--verify", *PDF_LIBRARIES["apt-get"].split()[2:])
    return succeeds(PYTHON, "-c", "import weasyprint")


def install_system_packages(choices: dict[str, str]) -> str | None:
    """Install where that is allowed without a password. Otherwise give the line to paste."""
    manager = next(filter(shutil.which, choices), next(iter(choices)))
    steps = [[manager, "update"]] if manager == "apt-get" else []
    steps.append([manager, *choices[manager].split()])
    sudo = [] if manager == "brew" or os.geteuid() == 0 else ["sudo"]
    if shutil.which(manager) and (not sudo or succeeds("sudo", "-n", "true")):
        say(f"Installing system packages: {' '.join(steps[-1])}")
        if [succeeds(*sudo, *step) for step in steps][-1]:  # one unreachable repository fails the update only
            return None
    return " && ".join(" ".join(sudo + step) for step in steps)


def succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0
    except OSError:
        return False


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
