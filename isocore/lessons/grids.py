"""The small data sets of the lesson, and their form as text. `y[i, j]` is at (i + 1, j + 1)."""

import math

import numpy as np

from isocore.kernels.base import Floats

LARGEST = 99.0
DECIMALS = 2
FEWEST, MOST, MOST_IN_LINE = 2, 4, 8  # cells along an axis

# A grid is written as it is seen: the top row first.
LINE = "1,2,7,3,2,8"
SMALLEST = "6,0/0,2"
TO_PLAY = "9,2,4/1,5,6/3,8,0"
PAPER = "0.2,0.3,2.3,0/0,0.1,-0.2,0.8"
STAIRS = "7,6,5,7/1,5,4,8/0,2,9,1"
OUTSIDE = "0,2/3,1"


def _row(text: str, most: int) -> list[float]:
    values = [float(part) for part in text.split(",")[:most]]
    if len(values) < FEWEST or not all(map(math.isfinite, values)):
        raise ValueError(f"a row needs at least {FEWEST} finite numbers")
    return [round(min(max(value, -LARGEST), LARGEST), DECIMALS) + 0.0 for value in values]


def read_line(text: str) -> Floats:
    return np.array(_row(text, MOST_IN_LINE))


def read_grid(text: str) -> Floats:
    """Values and sides past the limits are cut to them.

    >>> read_grid("6,0/0,2").tolist()
    [[0.0, 6.0], [2.0, 0.0]]
    """
    rows = [_row(row, MOST) for row in text.split("/")[:MOST]]
    if len(rows) < FEWEST or len(set(map(len, rows))) > 1:
        raise ValueError(f"a grid needs at least {FEWEST} rows of one length")
    return np.array(rows[::-1]).T


def write(y: Floats) -> str:
    rows = np.atleast_2d(y.T)[::-1]
    return "/".join(",".join(f"{value:g}" for value in row) for row in rows)


def resized(y: Floats, axis: int, n: int) -> Floats:
    """Cut at the far end of an axis, or extend it with copies of the last cells."""
    return y.take(np.minimum(np.arange(n), y.shape[axis] - 1), axis)
