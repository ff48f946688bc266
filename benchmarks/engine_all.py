"""Print all the engine's tables of docs/performance.md.

python -m benchmarks.engine_all
"""

import subprocess
import sys

if __name__ == "__main__":
    # Separate processes, so that the other tools' imports are not counted as labcalc's memory.
    for module in ("engine_speed", "engine_scale", "inverses"):
        subprocess.run([sys.executable, "-m", f"benchmarks.{module}"], check=True)
