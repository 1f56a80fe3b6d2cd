"""Where a new response will fall: conformal ranges from cross-validated residuals.

The range is the smooth prediction, plus the residuals' local size times the quantiles of the
residuals over that size. docs/prediction.md gives the measured coverage.
"""

import math
from collections.abc import Callable

import numpy as np

from isocore.arrays import Bools, Floats, Ints
from isocore.estimators import groups, stored
from isocore.estimators.designs.base import Design
from isocore.estimators.smooth import Smoother
from isocore.estimators.uncertainty.family import is_yes_or_no

_FOLDS = 5
_ENOUGH = 4000  # residuals, after which no more folds are fitted
_WINDOW_POWER = 0.7  # the residuals' size is a running mean over this power of their number
_LEAST_SIZE = 0.05  # as a share of their mean size
_LEAST_ROWS = 20  # in a window. A smaller group takes the sizes of all groups together


class Ranges:
    """The cross-validation of one fit. It is done once, and serves every level and place."""

    def __init__(self, design: Design, method: str) -> None:
        found = {part: _cross_validate(part, method) for part in groups.parts(design)}
        if not any(each.size for each in found.values()):
            raise ValueError("a prediction interval needs more than one row with data in a fit")
        together = _Sizes(*np.concatenate(list(found.values()), axis=1))
        self._design, self._sizes, ratios = design, {}, []
        for part, (predicted, residuals) in found.items():
            own = _Sizes(predicted, residuals) if len(residuals) >= _LEAST_ROWS else together
            self._sizes[part] = own
            ratios.append(residuals / own.without(predicted, residuals))
        self._ratios = np.sort(np.concatenate(ratios))

    def ends(
        self, level: float, at: Floats | None, predict: Callable[[Design, Floats], Floats]
    ) -> list[Floats]:
        """The two ends around `predict(group, places)`, at `at` or at the design's own places."""
        ratios, n = self._ratios, len(self._ratios)
        outside = math.floor((1 - level) * (n + 1) + 1e-9)  # of the n + 1 gaps between ratios
        if outside == 0:
            raise ValueError(
                f"level={level:g} needs {math.ceil(level / (1 - level) - 1e-9):,} or more rows "
                f"with data for a prediction interval; got {n:,}. Use a lower level"
            )
        if outside == 1:  # too few for one gap at each end
            below, above = np.abs(ratios).max() * np.array([-1, 1])
        else:
            below, above = ratios[outside // 2 - 1], ratios[outside // 2 - outside]
        widest = (0, 1) if is_yes_or_no(self._design.sample) else (-math.inf, math.inf)

        def in_group(part: Design, places: Floats | None) -> list[Floats]:
            predicted = predict(part, part.places() if places is None else places)
            if places is None:
                predicted = predicted.reshape(part.sample.y.shape)
            size = self._sizes[part].at(predicted)
            return [np.clip(predicted + ratio * size, *widest) for ratio in (below, above)]

        return groups.collect(self._design, at, in_group)


class _Sizes:
    """The running mean of the residuals' sizes, against the prediction."""

    def __init__(self, predicted: Floats, residuals: Floats) -> None:
        order, n = np.argsort(predicted, kind="stable"), len(predicted)
        self._window = min(max(round(n**_WINDOW_POWER), _LEAST_ROWS), n)
        self._knots, sizes = predicted[order], np.abs(residuals[order])
        first = np.clip(np.arange(n) - self._window // 2, 0, n - self._window)
        self._means = window_sums(sizes, self._window)[first] / self._window
        self._least = max(_LEAST_SIZE * sizes.mean(), np.finfo(float).tiny)

    def at(self, predicted: Floats) -> Floats:
        return np.maximum(np.interp(predicted, self._knots, self._means), self._least)

    def without(self, predicted: Floats, residuals: Floats) -> Floats:
        """The same with each row's own residual left out, as a new row's would be."""
        others = self.at(predicted) * self._window - np.abs(residuals)
        return np.maximum(others / (self._window - 1), self._least)


def window_sums(x: Floats, window: int) -> Floats:
    """The sum of each run of `window` neighbours, as the end of one row plus the start of the next.

    Differences of one running sum would lose their digits after a single huge value.
    """
    rows = np.pad(x, (0, window - len(x) % window)).reshape(-1, window)
    ends = rows[:, ::-1].cumsum(axis=1)[:, ::-1].ravel()
    starts = np.pad(rows[:, :-1].cumsum(axis=1), ((0, 0), (1, 0))).ravel()
    return (ends[:-window] + starts[window:])[: len(x) - window + 1]


def _cross_validate(design: Design, method: str) -> Floats:
    """Two rows: predictions from fits that did not see the response, and their residuals."""
    sample, X = design.sample, design.places()
    y, held = sample.restore(sample.y).ravel(), sample.weights().ravel() > 0
    # Sorting first makes the folds independent of the order of the rows.
    order: Ints = np.lexsort((y, *X.T))
    order = np.random.default_rng(0).permutation(order[held[order]])
    found = np.empty((2, 0))
    for fold in range(min(_FOLDS, len(order)) if len(order) > 1 else 0):
        rows = order[fold::_FOLDS]
        kept: Bools = held.copy()
        kept[rows] = False
        rest = stored.subset(design, kept)
        predicted = Smoother(rest, rest.values(method))(X[rows])
        found = np.hstack([found, [predicted, y[rows] - predicted]])
        if found.shape[1] >= _ENOUGH:
            break
    return found
