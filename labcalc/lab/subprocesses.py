"""Starting labcalc's own modules as processes."""

import os
import subprocess
import sys
from contextlib import suppress
from typing import Any

import psutil

_NICE = 5  # a third of the usual share of a busy core


def start(module: str, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
    """It finds the modules that this process finds, and none that happen to lie in the working folder."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen([sys.executable, "-P", "-m", module, *arguments], env=environment, **options)


def lower_priority(pid: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None) or process.nice() + _NICE)
