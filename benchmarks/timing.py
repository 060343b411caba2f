"""The harness of the benchmarks: every target is a ratio of times measured in one run."""

import gc
import math
import os
import platform
import time
import tracemalloc
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

Work = Callable[[], object]


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    target: str
    met: bool


def best_times(*works: Work, rounds: int = 5, reset: Work | None = None) -> list[float]:
    """The least time of each work, in seconds. They take turns, so that other load falls on all alike.

    ``reset`` runs, untimed, before every call: it is for clearing caches.
    """
    best = [math.inf] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            if reset is not None:
                reset()
            best[index] = min(best[index], _time(work))
    return best


def peak_bytes(work: Work) -> int:
    """The most memory that Python and NumPy held for the work at one time."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def report(rows: Iterable[Row]) -> int:
    """Print the rows as a Markdown table, and return the exit status: 1 if a target is missed."""
    print(f"{_processor()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")
    status = 0
    for row in rows:
        print(f"| {row.work} | {row.measured} | {row.target} | {'yes' if row.met else 'NO'} |", flush=True)
        status |= not row.met
    return status


def _time(work: Work) -> float:
    gc.disable()
    try:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start
    finally:
        gc.enable()


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())
