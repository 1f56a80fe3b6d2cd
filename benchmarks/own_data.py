"""Time and peak memory of `isocore fit` on large tables: `python -m benchmarks.own_data`.

Each figure is one run of the whole command, from starting Python to the last row written, with
the kernels already compiled. It needs Linux or macOS.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SIZES = (100_000, 1_000_000)
METHODS = ("average", "lse")
WARM_UP = 5_000


def write_table(path: Path, rows: int) -> None:
    """Two continuous predictors and a noisy, monotone response."""
    import numpy as np

    rng = np.random.default_rng(0)
    a, b = rng.random((2, rows))
    y = np.sqrt(a) - b**2 + 0.3 * rng.standard_normal(rows)
    np.savetxt(path, np.column_stack([a, b, y]), "%.8f", ",", header="a,b,y", comments="")


def measure(path: Path, rows: int, method: str) -> tuple[float, float]:
    """The command's seconds and peak megabytes."""
    flags = ["--y", "y", "--x", "a", "b:down", "--method", method]
    command = [sys.executable, "-m", "isocore", "fit", str(path), *flags]
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if process.returncode or sum(1 for _ in out) != rows + 1:
            raise SystemExit(f"isocore fit failed: {err.read().decode()}")
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = {rows: Path(folder, f"{rows}.csv") for rows in (WARM_UP, *SIZES)}
        # A child's peak memory starts from its parent's, so the tables are made elsewhere.
        with multiprocessing.Pool(1) as pool:
            pool.starmap(write_table, [(path, rows) for rows, path in paths.items()])
        print("| method | rows | seconds | peak memory (MB) | growth in time |")
        print("|---|---:|---:|---:|---:|")
        for method in METHODS:
            measure(paths[WARM_UP], WARM_UP, method)
            previous = None
            for rows in SIZES:
                seconds, megabytes = measure(paths[rows], rows, method)
                growth = f"{seconds / previous:.1f}x" if previous else ""
                print(f"| {method} | {rows:,} | {seconds:.1f} | {megabytes:.0f} | {growth} |")
                previous = seconds


if __name__ == "__main__":
    main()
