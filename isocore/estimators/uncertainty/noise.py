"""The noise level near each place, estimated without fitting the trend.

A contrast is a combination of a few neighbouring responses that is zero for any linear trend, and
is scaled to have the variance of one response of weight 1. The variance at a place is the mean of
the squared contrasts in a window around it, after allowing for a trend in the variance.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from isocore.arrays import Floats, Ints
from isocore.estimators import limits
from isocore.estimators.designs import axes
from isocore.estimators.designs.base import Design
from isocore.estimators.designs.lattice import LatticeDesign
from isocore.kernels import threads

_WINDOW = 18, 200  # the least and the most degrees of freedom in a window
_MAX_CONTRASTS = 20_000  # at scattered points; fewer beyond three dimensions, where they are slow
_LEAST_KEPT = 0.7  # of a window's difference from the trend
_OUTLYING = 4.0  # noise levels, beyond which a row is taken to have a larger noise of its own
_STEEPEST = 10.0  # the most by which the trend of the log variance rises along one axis
_MAX_WINDOWS = 2_000  # at scattered points; any other place uses the nearest of these windows


class Noise(NamedTuple):
    """Standard deviations at a standardised weight of 1, in the units of the response."""

    at: Callable[[Floats | None], Floats]  # at these places, or at the design's own in C order
    # Larger values, at the rows with data, for the band: it searches everywhere, and so would find
    # any place where `at` is too low. They are never below the trend, since skewed noise looks
    # quiet where its rare large values happen to be absent. An outlier gets a large one of its own.
    cautious: Callable[[], tuple[Floats, float]]  # with their degrees of freedom
    freedom: float  # the degrees of freedom behind each estimate
    total_freedom: float  # those of all the contrasts together


class _Contrasts(NamedTuple):
    """Contrasts, gathered by place."""

    points: Floats  # the places, with each axis scaled to run from -0.5 to 0.5
    squares: Floats  # the sum of the squared contrasts at each
    counts: Floats
    freedom: float  # of all of them
    outlying: Floats | float  # how far each row seems to be off, if its window may not show it
    scaled: Callable[[Floats], Floats]  # scales any other places in the same way
    # From squares and the degrees of freedom wanted, to windows: their mean squares, the degrees
    # of freedom that they reach, and a function that finds the window of each scaled place.
    windows: Callable[[Floats, float], tuple[Floats, float, Callable[[Floats], Ints]]]


def constant(sigma: float, design: Design, freedom: float = math.inf) -> Noise:
    def at(places: Floats | None) -> Floats:
        return np.full(design.sample.y.size if places is None else len(places), sigma)

    rows = np.count_nonzero(design.sample.weights())
    return Noise(at, lambda: (np.full(rows, sigma), freedom), freedom, freedom)


def estimate(design: Design) -> Noise | None:
    """None if there are too few points for any contrast."""
    w, size = design.sample.weights(), float(np.abs(design.sample.y).max()) or 1.0
    y, unit = design.sample.y / size, size * design.sample.unit  # so that no square overflows
    if isinstance(design, LatticeDesign) and w.all() and max(y.shape) > 2:
        found = _on_lattice(design.places(), y, w)
    else:
        found = _at_points(design.places()[w.ravel() > 0], y[w > 0], w[w > 0])
    if (total := found.freedom) == 0:
        return None
    if total <= _WINDOW[0] or len(found.points) == 1 or not found.squares.any():
        return constant(unit * math.sqrt(found.squares.sum() / found.counts.sum()), design, total)
    slopes, trend_error = _log_trend(found)
    squares = found.squares / np.exp(found.points @ slopes)
    overall = squares.sum() / found.counts.sum()
    # A larger sample affords a larger window, which is still a smaller part of it.
    means, reached, window_of = found.windows(squares, float(np.clip(math.sqrt(total), *_WINDOW)))
    # If chance alone would explain the windows' differences, they are shrunk a little to the trend.
    chance, spread = 2 / reached - 2 / total, np.mean((means / overall - 1) ** 2)
    kept = max(1 - chance / max(spread, 1e-300), _LEAST_KEPT)
    freedom = 1 / (kept**2 / reached + (1 - kept**2) / total + trend_error)
    # Counts can be level over a whole window by chance. So none is taken to be quieter than if one
    # response in it were off by the least step between responses.
    least = np.diff(np.unique(y[w > 0])).min(initial=2) ** 2 * np.median(w[w > 0]) / reached

    def at(windows: Floats, places: Floats | None) -> Floats:
        points = found.scaled(design.places() if places is None else places)
        variance = windows[window_of(points)] * np.exp(points @ slopes)
        return unit * np.sqrt(np.maximum(variance, min(least, overall)))

    def cautious() -> tuple[Floats, float]:
        sigma = at(np.maximum(means, overall), None)[w.ravel() > 0]
        return np.maximum(sigma, unit * found.outlying / _OUTLYING), 1 / (1 / reached + trend_error)

    return Noise(partial(at, kept * means + (1 - kept) * overall), cautious, freedom, total)


def _log_trend(contrasts: _Contrasts) -> tuple[Floats, float]:
    """The slopes of the log variance along the axes, and what they add to 1 / degrees of freedom.

    A window at the edge of the data looks to one side only. Taking out this trend first keeps it
    from understating the noise there. The slopes are those of a gamma regression, by Fisher
    scoring, and are shrunk to 0 unless they are clear.
    """
    points, squares, counts, freedom, *_ = contrasts
    A = points - counts @ points / counts.sum()
    gram, slopes = (A.T * counts) @ A / counts.sum(), np.zeros(A.shape[1])
    inverse, d = np.linalg.pinv(gram), np.count_nonzero(np.ptp(points, axis=0))
    for _ in range(8):
        ratios = squares / np.exp(A @ slopes)
        slopes = np.clip(slopes + inverse @ (ratios @ A) / ratios.sum() / 2, -_STEEPEST, _STEEPEST)
    wald = freedom / 2 * slopes @ gram @ slopes
    kept = 1 - (2 * d / max(wald, 2 * d)) ** 2
    return kept * slopes, kept * d / freedom


def _on_lattice(places: Floats, y: Floats, w: Floats) -> _Contrasts:
    """The contrasts are second differences along every axis, and a window is a box of cells."""
    squares, counts, number, overlap = np.zeros(y.shape), np.zeros(y.shape), 0, 0.0
    for axis in (k for k, n in enumerate(y.shape) if n > 2):
        lines, weight = np.moveaxis(y, axis, 0), np.moveaxis(w, axis, 0)
        bend = lines[:-2] - 2 * lines[1:-1] + lines[2:]
        variance = 1 / weight[:-2] + 4 / weight[1:-1] + 1 / weight[2:]
        np.moveaxis(squares, axis, 0)[1:-1] += bend**2 / variance
        np.moveaxis(counts, axis, 0)[1:-1] += 1
        # Satterthwaite's degrees of freedom need the sum of all squared correlations of contrasts.
        # Along a line they are 4/9 one cell apart, and 1/36 two cells apart.
        m = len(bend)
        overlap += (m + 2 * (m - 1) * 4 / 9 + 2 * max(m - 2, 0) / 36) * bend[0].size
        overlap += 2 * bend.size * number / y.size
        number += bend.size
    total, top = number**2 / overlap, np.array(y.shape) - 1

    def scaled(X: Floats) -> Floats:
        return (np.clip(X, 0, top) + 0.5) / y.shape - 0.5

    def cell_of(points: Floats) -> Ints:
        return np.ravel_multi_index(tuple(((points + 0.5) * y.shape).astype(np.int64).T), y.shape)

    def windows(terms: Floats, wanted: float) -> tuple[Floats, float, Callable[[Floats], Ints]]:
        tables, reached = np.array([terms.reshape(y.shape), counts]), total
        order, cells = limits.long_axes(y.shape)[::-1], y.size * wanted / total
        for done, axis in enumerate(order):  # from the shortest, which may not hold a full side
            n = y.shape[axis]
            side = min(max(round(cells ** (1 / (len(order) - done))), 3), n)
            first = np.clip(np.arange(n) - side // 2, 0, n - side)
            tables = sliding_window_view(tables, side, axis + 1).sum(axis=-1).take(first, axis + 1)
            cells, reached = cells / side, reached * side / n
        return (tables[0] / tables[1]).ravel(), reached, cell_of

    return _Contrasts(scaled(places), squares.ravel(), counts.ravel(), total, 0.0, scaled, windows)


def _at_points(X: Floats, y: Floats, w: Floats) -> _Contrasts:
    """The contrasts come from repeats and nearest neighbours, and a window is the nearest ones."""
    from scipy.spatial import KDTree  # slow to import

    site = axes.distinct(np.column_stack([axes.rank(x, True, None)[1] for x in X.T]))[1]
    weight = np.bincount(site, w).astype(float)
    mean = np.bincount(site, w * y) / weight
    squares = np.bincount(site, w * (y - mean[site]) ** 2).astype(float)
    counts = (np.bincount(site) - 1).astype(float)
    places, freedom = np.empty((weight.size, X.shape[1])), counts.copy()
    places[site], outlying = X, np.zeros(weight.size)
    varying = places[:, places.min(axis=0) < places.max(axis=0)]
    # With as many repeats as places, the repeats say enough, and no curvature can bias them.
    if counts.sum() < weight.size and weight.size >= (d := varying.shape[1]) + 2:
        most = _MAX_CONTRASTS if d <= 3 else max(3 * _MAX_CONTRASTS // d**2, 50)
        chosen = slice(None, None, -(-weight.size // most))
        values, worth, outlying = _among_neighbours(varying, mean, weight, chosen)
        squares[chosen] += values**2
        counts[chosen] += 1
        freedom[chosen] += worth
    places, squares, counts, freedom = (a[counts > 0] for a in (places, squares, counts, freedom))
    columns = np.sort(places, axis=0).T

    def scaled(X: Floats) -> Floats:
        """Mid-ranks, so that the units of an axis do not matter."""
        twice = np.empty(X.shape)
        for column, x, out in zip(columns, X.T, twice.T, strict=True):
            order = np.argsort(x)  # searching in order is several times as fast
            out[order] = sum(column.searchsorted(x[order], side) for side in ("left", "right"))
        return twice / 2 / len(places) - 0.5

    def windows(terms: Floats, wanted: float) -> tuple[Floats, float, Callable[[Floats], Ints]]:
        centres = KDTree(points[:: -(-len(points) // _MAX_WINDOWS)])
        most = min(int(np.searchsorted(np.sort(freedom).cumsum(), wanted)) + 1, len(points))
        near = KDTree(points).query(centres.data, np.arange(most) + 1)[1]
        inside = freedom[near].cumsum(axis=1) - freedom[near] < wanted
        sums, numbers, reached = (a[near].sum(1, where=inside) for a in (terms, counts, freedom))

        def window_of(asked: Floats) -> Ints:
            workers = threads.available() if len(asked) > _MAX_CONTRASTS else 1
            return np.asarray(centres.query(asked, workers=workers)[1])

        return sums / numbers, reached.min(), window_of

    points = scaled(places)
    return _Contrasts(
        points, squares, counts, float(freedom.sum()), outlying[site], scaled, windows
    )


def _among_neighbours(X: Floats, y: Floats, w: Floats, chosen: slice) -> tuple[Floats, ...]:
    """A contrast of each chosen point with its d + 1 nearest others, and its degrees of freedom.

    Then for every point, the error in it alone that would best explain the contrasts.
    """
    from scipy.sparse import csr_array
    from scipy.spatial import KDTree

    X = X / np.abs(X).max(axis=0)
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    many_queries = chosen.step == 1  # otherwise a careful tree costs more than it saves
    tree = KDTree(X, balanced_tree=many_queries, compact_nodes=many_queries)
    near = tree.query(X[chosen], X.shape[1] + 2)[1]
    linear = np.dstack([np.ones(near.shape), X[near] - X[chosen, None]])
    contrast = np.linalg.svd(linear)[0][:, :, -1] / np.sqrt(w[near])
    contrast /= np.linalg.norm(contrast, axis=1, keepdims=True)
    starts = np.arange(len(near) + 1) * near.shape[1]
    rows = csr_array((contrast.ravel(), near.ravel(), starts), (len(near), len(X)))
    values = rows @ (np.sqrt(w) * y)
    # Contrasts that share points are correlated, and so are worth less than one degree each.
    overlap = (rows @ rows.T).power(2).sum(axis=1)
    return values, 1 / overlap, np.abs(values @ rows) / np.maximum(rows.power(2).sum(axis=0), 0.1)
