"""Measures a whole process. Its peak memory is read from the system, which Windows does not allow."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

MODTOP = [sys.executable, "-m", "modtop"]


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def measure(command: list[str | Path], exit_code: int = 0) -> Usage:
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != exit_code:
        raise SystemExit(f"exit code {process.returncode} from {command}")
    return Usage(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
