"""The fit on a grid over one or two predictors, and the rows to draw with it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from isocore.estimators.limits import game_cost
from isocore.tables import binning
from isocore.tables.dataset import Dataset
from isocore.tables.job import Result

MOST_DRAWN = 1_500
_CURVE_PLACES = 600
_LEAST_SIDE, _MOST_SIDE = 12, 60
_NANOSECONDS = 1.5e9
_NEAR_SHARE, _LEAST_NEAR = 0.25, 20


@dataclass(frozen=True, eq=False)
class Plane:
    """The fit along `axes`, with the other predictors held at one place."""

    axes: tuple[int, ...]
    centres: tuple[np.ndarray, ...]  # on each axis, values that occur in the table
    complete: tuple[bool, ...]  # whether those are all of its values
    values: np.ndarray  # the fit at each combination of centres
    near: np.ndarray  # the rows with data that lie near the plane
    drawn: np.ndarray  # those of them that a figure has room for


def plane_through(result: Result, axes: Sequence[int], place: Sequence[float]) -> Plane:
    data = result.data
    most = _CURVE_PLACES if len(axes) == 1 else _affordable_side(result)
    columns = [data.X[data.placed, axis] for axis in axes]
    centres = tuple(landmarks(column, most) for column in columns)
    complete = tuple(len(c) == len(pd.unique(x)) for c, x in zip(centres, columns, strict=True))
    grid = np.stack(np.meshgrid(*centres, indexing="ij"), axis=-1)
    places = np.tile(np.asarray(place, float), (grid[..., 0].size, 1))
    places[:, list(axes)] = grid.reshape(-1, len(axes))
    values = result.fit.predict(places).reshape(grid.shape[:-1])
    near = _near(data, axes, place)
    return Plane(tuple(axes), centres, complete, values, near, thinned(near))


def landmarks(values: np.ndarray, most: int) -> np.ndarray:
    """Up to `most` of the values, covering both their range and the places where they crowd."""
    distinct = np.unique(values)
    if len(distinct) <= most:
        return distinct
    along = (distinct - distinct[0]) / np.ptp(distinct) + np.linspace(0, 1, len(distinct))
    return np.unique(distinct[np.searchsorted(along, np.linspace(0, 2, most))])


def thinned(rows: np.ndarray) -> np.ndarray:
    """At most `MOST_DRAWN` of the rows, picked at random, and the same ones each time."""
    if len(rows) <= MOST_DRAWN:
        return rows
    return np.sort(np.random.default_rng(0).choice(rows, MOST_DRAWN, replace=False))


def middle_row(data: Dataset) -> int:
    """The row with data that lies nearest the medians of the predictors."""
    rows = thinned(np.flatnonzero(data.used))
    ranks = pd.DataFrame(data.X[rows]).rank(pct=True).to_numpy()
    return int(rows[np.argmin(((ranks - 0.5) ** 2).sum(axis=1))])


def _affordable_side(result: Result) -> int:
    """With all corners and no bins, each place is a game of its own over all the points."""
    fit, X = result.fit, result.data.X[result.data.used]
    if fit.corners != "all" or fit.bins is not None:
        return _MOST_SIDE
    shape = binning.distinct_values(X)
    each = game_cost(shape, min(len(X), math.prod(shape)), 1)
    return int(np.clip(math.sqrt(_NANOSECONDS / each), _LEAST_SIDE, _MOST_SIDE))


def _near(data: Dataset, axes: Sequence[int], place: Sequence[float]) -> np.ndarray:
    """The rows on the plane if they are enough to see, and otherwise the nearest by rank."""
    rows = np.flatnonzero(data.used)
    distance = np.zeros(len(rows))
    for axis in set(range(data.X.shape[1])) - set(axes):
        ordered, x = np.sort(data.X[rows, axis]), np.append(data.X[rows, axis], place[axis])
        ranks = np.searchsorted(ordered, x) + np.searchsorted(ordered, x, "right")
        distance = np.maximum(distance, np.abs(ranks[:-1] - ranks[-1]))
    if np.sum(distance == 0) >= min(_LEAST_NEAR, _NEAR_SHARE * len(rows)):
        return rows[distance == 0]
    return rows[distance <= np.quantile(distance, _NEAR_SHARE)]
