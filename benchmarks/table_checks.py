"""What `isocore fit` and Your data add to the library: intervals on their own bins, and hints.

The first table is the coverage of 95% intervals on tables that the command bins by itself. The
second counts the tables on which Compare methods suggests that the truth is not monotone.
"""

import numpy as np
import pandas as pd

from benchmarks import measure
from isocore.tables.fitting.compare import compare
from isocore.tables.fitting.dataset import select
from isocore.tables.fitting.job import run_job
from isocore.tables.fitting.request import Predictor, Request
from isocore.tables.reading.read import read_table

BINNED = {
    "a + b + c": lambda a, b, c: a + b + c,
    "sinh(a) / 2 + arctan(2 b) + c": lambda a, b, c: np.sinh(a) / 2 + np.arctan(2 * b) + c,
    "2 min(a, c) + 1.5 (b > -0.4)": lambda a, b, c: 2 * np.minimum(a, c) + 1.5 * (b > -0.4),
}
# Each with whether it is monotone.
COMPARED = {
    "0": (lambda a, b: 0 * a, True),
    "8 a + 2 b": (lambda a, b: 8 * a + 2 * b, True),
    "8 a², b idle": (lambda a, b: 8 * a**2, True),
    "3 (a + b > 1)": (lambda a, b: 3.0 * (a + b > 1), True),
    "8 sin(0.9 π a) + 2 b": (lambda a, b: 8 * np.sin(0.9 * np.pi * a) + 2 * b, False),
    "sin(π a) + 3 b": (lambda a, b: np.sin(np.pi * a) + 3 * b, False),
}
BINNED_DRAWS, COMPARED_DRAWS = 2, 10


def table_of(X, y, **options):
    names = [*"abc"[: X.shape[1]]]
    table = read_table(pd.DataFrame(X, columns=names).assign(y=y).to_csv(index=False))
    return table, Request("y", tuple(map(Predictor, names)), **options)


def binned(rng: np.random.Generator) -> None:
    measure.header("20,000 rows, noise 0.3", "all rows", "outer rows", "median width", "target")
    for name, truth in BINNED.items():
        covered, outer, widths = [], [], []
        for _ in range(BINNED_DRAWS):
            X = rng.standard_normal((20_000, 3))
            f = truth(*X.T)
            result = run_job(*table_of(X, rng.normal(f, 0.3), interval=0.95))
            assert result.bins is not None
            low, high = result.ends["interval"]
            covered.append((low <= f) & (f <= high))
            outer.append((np.abs(X) > 2).any(axis=1))
            widths.append(high - low)
        share, at_edges = np.mean(covered), np.array(covered)[np.array(outer)].mean()
        goal = measure.target(f"intervals on bins, {name}", "93% of all rows", share >= 0.93)
        measure.row(name, f"{share:.1%}", f"{at_edges:.1%}", f"{np.median(widths):.2f}", goal)


def hints(rng: np.random.Generator) -> None:
    measure.header("200 rows, noise 0.5", "monotone", "no constraint wins", "hint of not monotone")
    for name, (truth, monotone) in COMPARED.items():
        found = []
        for X in rng.random((COMPARED_DRAWS, 200, 2)):
            *_, (_, last) = compare(select(*table_of(X, rng.normal(truth(*X.T), 0.5))))
            found.append((last.free_wins, last.free_wins and last.order_hurts))
        counts = (f"{count} of {COMPARED_DRAWS}" for count in np.sum(found, axis=0))
        measure.row(name, "yes" if monotone else "no", *counts)


def main() -> None:
    binned(np.random.default_rng(1225))
    hints(np.random.default_rng(1226))
