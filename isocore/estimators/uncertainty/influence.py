"""Finds the few outlying rows that move a fit of the mean much."""

import math
from typing import NamedTuple

import numpy as np

from isocore.arrays import Floats, Ints
from isocore.estimators import groups, quantiles, stored
from isocore.estimators.designs.base import Design
from isocore.estimators.designs.points import PointsDesign
from isocore.estimators.fit import Fit
from isocore.estimators.uncertainty.family import is_yes_or_no

_SUSPECT = 5.0  # a residual from the mean fit of this many noise levels prompts a closer look
_OUTLYING = 8.0  # a residual from the median fit of this many noise levels marks an outlier
_FEW = 0.05  # the largest share of the rows that can be outliers
_MUCH = 2.0  # noise levels by which a fitted value must move to count
_MEDIAN_ROWS = 20_000  # of more rows than these, a random sample gives the median fit


class Influence(NamedTuple):
    rows: Ints  # the outliers, as flat indices into y, the furthest first
    moved: int  # the number of other rows whose fitted value moves much without them
    largest: float  # the largest of those moves, in the units of y


def influential_rows(fit: Fit) -> Influence | None:
    """The rows that lie far from the monotone median, if leaving them out changes the fit much.

    That is by two noise levels, at more other rows than there are outliers. It is a rule of thumb.
    """
    design = fit._design
    if fit.quantile is not None or is_yes_or_no(design.sample):
        return None
    design.dimension()  # a graph refuses here
    index = np.arange(fit.values.size, dtype=float).reshape(fit.values.shape)
    rows, distances, moves = [], [], []
    for part, own in groups.split(design, index):
        outliers, distance, move = _in_group(part, fit.method)
        rows.append(own.ravel()[outliers].astype(np.int64))
        distances.append(distance)
        moves.append(move)
    found, move = (
        np.concatenate(rows)[np.argsort(-np.concatenate(distances))],
        np.concatenate(moves),
    )
    return Influence(found, len(move), float(move.max())) if len(found) else None


def _in_group(design: Design, method: str) -> tuple[Ints, Floats, Floats]:
    """The outliers, their distances in noise levels, and the large moves that they cause."""
    sample, nothing = design.sample, (np.empty(0, np.int64), np.empty(0), np.empty(0))
    rows = np.flatnonzero(sample.weights())
    y, root = sample.restore(sample.y).ravel()[rows], np.sqrt(sample.weights().ravel()[rows])
    fitted = design.values(method).ravel()[rows]
    if len(rows) < 10:
        return nothing
    sizes = np.abs(y - fitted) * root
    suspect = max(_SUSPECT, math.sqrt(2 * math.log(len(rows))) + 1)  # normal noise stays below it
    if (sizes <= suspect * np.quantile(sizes, 0.68)).all():
        return nothing
    median = _median(design, rows)
    noise = _robust_noise(median, (y - median) * root)
    distance = np.abs(y - median) * root / noise
    far = distance > _OUTLYING
    if not 0 < far.sum() <= max(_FEW * len(rows), 1):
        return nothing
    kept = np.zeros(sample.y.size, bool)
    kept[rows[~far]] = True
    without = stored.subset(design, kept).values(method).ravel()
    move = np.abs(fitted[~far] - (without[kept] if without.size == kept.size else without))
    move = move[move * root[~far] > _MUCH * noise[~far]]
    return (rows[far], distance[far], move) if len(move) > far.sum() else nothing


def _median(design: Design, rows: Ints) -> Floats:
    """The monotone median at the rows with data."""
    if len(rows) <= _MEDIAN_ROWS or not isinstance(design, PointsDesign):
        return quantiles.values(design, 0.5).ravel()[rows]
    kept = np.zeros(design.sample.y.size, bool)
    kept[np.random.default_rng(0).choice(rows, _MEDIAN_ROWS, replace=False)] = True
    few = stored.subset(design, kept)
    return few.midpoint(quantiles.values(few, 0.5), design.places()[rows])


def _robust_noise(fitted: Floats, residuals: Floats) -> Floats:
    """The noise level of each row, from the residuals of the rows with similar fitted values.

    A median fit passes through many responses, so residuals of 0 say nothing of the noise.
    """
    sizes, noise = np.abs(residuals), np.empty(len(fitted))
    overall = np.median(sizes[sizes > 0]) if sizes.any() else np.inf
    for rows in np.array_split(np.argsort(fitted), np.clip(len(fitted) // 40, 1, 20)):
        own = sizes[rows][sizes[rows] > 0]
        noise[rows] = max(np.median(own), overall) if len(own) >= 10 else overall
    return noise / 0.6745  # the median size of a standard normal
