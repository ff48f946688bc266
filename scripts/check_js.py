"""Lints and type-checks the pages' scripts. It needs Node.js and npm, which labcalc itself does not.

Every script is checked, except those of .ci/js/unchecked.txt, which are older than this check. One of those is checked
too once it starts with `// @ts-check`. Names may leave that list, and none may join it.
"""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = ROOT / ".ci" / "js"
MODULES = TOOLS / "node_modules"
MARK = "// @ts-check"
COMPILER_OPTIONS = {
    "allowJs": True,
    "checkJs": False,  # so only marked scripts are checked, and they may import the others
    "strict": True,
    "noEmit": True,
    "target": "es2023",
    "module": "preserve",
    "moduleDetection": "force",
    "types": [],
}


def main() -> int:
    scripts, faults = scripts_to_check(ROOT)
    for fault in faults:
        print(fault)
    failed = bool(faults) | (bool(scripts) and not passes(scripts))
    print(f"JavaScript: {len(scripts)} checked, {'with faults' if failed else 'no faults'}.")
    return failed


def scripts_to_check(root: Path) -> tuple[list[Path], list[str]]:
    """The scripts, and what would let one of them escape the type check."""
    exempt = (TOOLS / "unchecked.txt").read_text().split()
    scripts, faults = [], []
    for path in sorted(path for path in (root / "static").rglob("*") if path.suffix in (".js", ".mjs", ".cjs")):
        name, text = path.relative_to(root).as_posix(), path.read_text(encoding="utf-8")
        if not text.startswith(MARK):
            if name in exempt:
                continue
            faults.append(f"{name}: a new script must start with {MARK}")
        faults += [f"{name}: remove {word}" for word in ("@ts-nocheck", "biome-ignore-all") if word in text]
        scripts.append(path)
    return scripts, faults


def passes(scripts: list[Path]) -> bool:
    install_tools()
    project = MODULES / "tsconfig.json"
    project.write_text(json.dumps({"compilerOptions": COMPILER_OPTIONS, "files": list(map(str, scripts))}))
    lint = [f"--config-path={TOOLS}", "--error-on-warnings", "--max-diagnostics=none", "--reporter=concise"]
    return not run("biome", "lint", *lint, *scripts) | run("tsc", "--project", project)


def run(tool: str, *arguments: str | Path) -> int:
    return subprocess.call([shutil.which(tool, path=MODULES / ".bin") or tool, *arguments], cwd=ROOT)


def install_tools() -> None:
    stamp, wanted = MODULES / "installed", hashlib.sha256((TOOLS / "package-lock.json").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    if not (npm := shutil.which("npm")):
        sys.exit("This check needs Node.js and npm (Debian: apt-get install npm).")
    if subprocess.call([npm, "ci", "--prefer-offline", "--ignore-scripts", "--loglevel=error"], cwd=TOOLS):
        sys.exit("The linter and the type checker could not be installed.")
    stamp.write_text(wanted)


if __name__ == "__main__":
    sys.exit(main())
