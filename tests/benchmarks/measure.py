"""Time and memory, measured in the same way for us and for the peers."""

import contextlib
import ctypes
import re
import statistics
import time
import timeit
from pathlib import Path


def _resident(field):
    """In MB. Only Linux reports it."""
    with contextlib.suppress(OSError):
        return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024
    return float("nan")


def measured(task, n_runs=3):
    """The result, the median seconds, and the peak MB beyond what was in memory before.

    Quick tasks are repeated more often. The memory is that of the first run, in this process.
    """
    with contextlib.suppress(OSError):
        ctypes.CDLL("libc.so.6").malloc_trim(0)  # or memory freed earlier would hide the need
        Path("/proc/self/clear_refs").write_text("5")  # resets the high-water mark
    before, seconds, memory = _resident("VmRSS"), [], None
    while len(seconds) < n_runs or (sum(seconds) < 2 and len(seconds) < 25):
        start = time.perf_counter()
        result = task()
        seconds.append(time.perf_counter() - start)
        memory = memory or _resident("VmHWM") - before
    return result, statistics.median(seconds), memory


def in_turns(*tasks, n_runs=9):
    """The median seconds of each task. Taking turns, they share any drift of the machine."""
    seconds = [
        [timeit.timeit(task, "gc.enable()", number=1) for task in tasks] for _ in range(n_runs)
    ]
    return [statistics.median(each) for each in zip(*seconds, strict=True)]
