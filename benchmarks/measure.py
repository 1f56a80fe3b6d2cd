"""Clocks, memory meters and tables that the benchmarks share. They need Linux or macOS."""

import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Sequence
from typing import NamedTuple

Work = Callable[[], object]

# A child's peak memory starts from its parent's, so a small process stands between.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak, file=sys.stderr)
"""


def seconds(work: Work, least: float = 0.1) -> float:
    """The median of as many calls as fill `least` seconds, and of one at the fewest."""
    times: list[float] = []
    while not times or sum(times) < least:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def side_by_side(*works: Work, rounds: int = 7) -> list[float]:
    """Warm median seconds. The works take turns, so that a busy spell slows them all."""
    for work in works:
        work()
    turns = [[seconds(work) for work in works] for _ in range(rounds)]
    return [statistics.median(times) for times in zip(*turns, strict=True)]


def allocated(work: Work) -> float:
    """The most megabytes that a call holds at once. It sees NumPy's and numba's arrays."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


class Run(NamedTuple):
    seconds: float
    megabytes: float
    lines: list[str]


def python(*arguments: str) -> Run:
    """One whole Python process: its time, its peak resident memory, and what it printed."""
    with tempfile.TemporaryFile("w+") as out:
        command = [sys.executable, "-c", _LAUNCHER, sys.executable, *arguments]
        ended = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, text=True)
        if ended.returncode:
            raise SystemExit(ended.stderr)
        took, peak = map(float, ended.stderr.split()[-2:])
        out.seek(0)
        return Run(took, peak * (1 if sys.platform == "darwin" else 1024) / 1e6, out.readlines())


def duration(value: float) -> str:
    return f"{value:.3g} s" if value >= 0.9995 else f"{1000 * value:.3g} ms"


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


missed: list[str] = []


def target(name: str, text: str, held: bool) -> str:
    """A target's cell. The run ends with an error if any was missed."""
    if not held:
        missed.append(name)
    return text if held else f"{text} **missed**"


def times(shape: Sequence[int]) -> str:
    return " × ".join(f"{n:,}" for n in shape)
