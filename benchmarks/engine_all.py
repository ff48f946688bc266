"""Print all the engine's tables of docs/performance.md.

python -m benchmarks.engine_all [--beside FOLDER]
"""

import subprocess
import sys

if __name__ == "__main__":
    # Separate processes, so that the other tools' imports are not counted as labcalc's memory.
    for module, *options in (["engine_speed", *sys.argv[1:]], ["engine_scale"], ["inverses"]):
        subprocess.run([sys.executable, "-m", f"benchmarks.{module}", *options], check=True)
