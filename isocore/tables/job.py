"""The one job behind the page and the command: a table and a request in, fitted rows out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from isocore import Fit, fit_points
from isocore.estimators.limits import TooLarge
from isocore.tables import binning
from isocore.tables.columns import Typed
from isocore.tables.dataset import Dataset, select, trends
from isocore.tables.messages import counted, quoted
from isocore.tables.request import Request
from isocore.tables.table import Table

_CLEAR_TREND = 3.0
MOST_INTERVAL_PREDICTORS = 3


class Fitted(NamedTuple):
    """A fit, notes on how it was made, and the `bins` that `fit_points` was given."""

    fit: Fit
    notes: list[str]
    bins: int | tuple[int, ...] | None


@dataclass(frozen=True, eq=False)
class Result:
    """A fitted table. The arrays have one entry for each row, NaN where there is none."""

    table: Table
    request: Request
    data: Dataset
    fit: Fit  # of the rows `data.placed`
    bins: int | tuple[int, ...] | None  # as given to `fit_points`
    fitted: np.ndarray
    interval: tuple[np.ndarray, np.ndarray] | None
    notes: tuple[str, ...]

    @property
    def residuals(self) -> np.ndarray:
        return self.data.y - self.fitted

    def rows(self, residuals: bool = False) -> pd.DataFrame:
        """The table's own cells, in input order, then `fitted` and any interval's ends."""
        added = {"fitted": self.fitted}
        if self.interval is not None:
            added["fitted_low"], added["fitted_high"] = self.interval
        if residuals:
            added["residual"] = self.residuals
        cells = self.table.cells
        for name in added:
            renamed = name
            while renamed in cells.columns:
                renamed += " (input)"
            cells = cells.rename(columns={name: renamed})
        return cells.assign(**added)

    def place(self, typed: Sequence[Typed]) -> np.ndarray:
        """The coordinates of one typed value for each predictor."""
        axes = self.data.predictors
        if len(typed) != len(axes):
            raise ValueError(f"Give {counted(len(axes), 'value')}; got {len(typed)}.")
        return np.array([axis.locate(value) for axis, value in zip(axes, typed, strict=True)])

    def predict(self, typed: Sequence[Typed]) -> float:
        """The fit at one typed value for each predictor."""
        return float(self.fit.predict(self.place(typed)[None])[0])


def run_job(table: Table, request: Request) -> Result:
    """Fit the table. A `ValueError` names what is wrong, and an `Ambiguous` one the remedies."""
    _check_options(request)
    data = select(table, request)
    notes = [*table.notes, *data.notes, *_against_the_trend(data)]
    fit, how, bins = fit_data(data, request)
    fitted = _spread(data, fit.values)
    result = Result(table, request, data, fit, bins, fitted, None, (*notes, *how))
    return result if request.interval is None else with_interval(result, request.interval)


def with_interval(result: Result, level: float) -> Result:
    """The same fit with intervals, for a result that has none."""
    request, notes = replace(result.request, interval=level), list(result.notes)
    _check_options(request)
    interval = _interval(result.data, request, result.fit, level, notes)
    return replace(result, request=request, interval=interval, notes=tuple(notes))


def _check_options(request: Request) -> None:
    count = len(request.predictors)
    if isinstance(request.bins, tuple) and len(request.bins) != count:
        raise ValueError(
            f"Give one number of bins, or one for each predictor ({count}); "
            f"got {len(request.bins)}."
        )
    if request.interval is not None:
        if not 0 < request.interval < 1:
            raise ValueError(
                f"The interval's level must lie between 0 and 1, as 0.95 does; "
                f"got {request.interval:g}."
            )
        if count > MOST_INTERVAL_PREDICTORS:
            raise ValueError(
                f"Intervals are available for up to {MOST_INTERVAL_PREDICTORS} predictors; "
                f"got {count}."
            )


def fit_data(data: Dataset, request: Request) -> Fitted:
    """The fit of the placed rows, binned if it has to be, with notes on how it was made."""
    X = data.X[data.used]

    def attempt(bins: int | tuple[int, ...] | None, reason: str = "") -> Fitted:
        fit = fit_points(
            data.X[data.placed],
            np.where(data.used, data.y, np.nan)[data.placed],
            np.where(data.used, data.weights, 0.0)[data.placed],
            increasing=data.increasing,
            method=request.method,
            corners=request.corners,
            bins=bins,
        )
        return Fitted(fit, _how(data, request, fit, reason), bins)

    if request.bins is not None:
        return attempt(request.bins, "as asked")
    # A choice of corners asks for the points as they are.
    if request.corners != "auto" and request.method != "nested":
        return attempt(None)
    if not binning.needs_bins(X, request.method):
        try:
            return attempt(None)
        except TooLarge:
            pass
    if request.method == "nested":
        reason = "because the nested estimator needs a lattice"
    else:
        reason = f"because an exact fit of {counted(len(X), 'row')} would take too long"
    return attempt(binning.affordable_bins(X), reason)


def _how(data: Dataset, request: Request, fit: Fit, reason: str) -> list[str]:
    notes = []
    if fit.bins is not None:
        counts = binning.distinct_values(data.X[data.used])
        merged = [
            f"{quoted(axis.name)} into {bins}"
            for axis, bins, count in zip(data.predictors, fit.bins, counts, strict=True)
            if bins < count
        ]
        if merged:
            notes.append(
                f"Values were grouped into bins of about equal counts ({', '.join(merged)}), "
                f"{reason}. Rows that share all their bins share a fitted value."
            )
    if fit.corners == "observed":
        why = "as asked" if request.corners == "observed" else "because all corners are too many"
        notes.append(
            f"Only observed points served as the corners of blocks, {why}. "
            "The paper's estimator allows a corner anywhere."
        )
    return notes


def _interval(
    data: Dataset, request: Request, fit: Fit, level: float, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    if request.method != "average" and len(data.predictors) > 1:
        notes.append(f"Intervals are centred on the average estimator, not on {request.method}.")
    if request.method == "lse":
        # The blocks behind an interval may need bins where the LSE does not.
        fit, how, _ = fit_data(data, replace(request, method="average"))
        notes += [f"For the intervals: {note}" for note in how if note not in notes]
    try:
        low, high = fit.interval(level)
    except ValueError as error:
        # The library's remedy, to give sigma, is not open to the user of a table.
        raise ValueError(f"There is no interval: {str(error).split(';')[0]}.") from error
    if unbounded := int(np.sum(~np.isfinite(low) | ~np.isfinite(high))):
        notes.append(
            f"The interval is unbounded in {counted(unbounded, 'row')}, where its block is empty."
        )
    return _spread(data, low), _spread(data, high)


def _against_the_trend(data: Dataset) -> list[str]:
    return [
        f"The fit was told to {'rise' if rising else 'fall'} with {quoted(axis.name)}, "
        f"but in the data {quoted(data.response.name)} {'falls' if rising else 'rises'} with it."
        for axis, rising, trend in zip(data.predictors, data.increasing, trends(data), strict=True)
        if (-trend if rising else trend) > _CLEAR_TREND
    ]


def _spread(data: Dataset, values: np.ndarray) -> np.ndarray:
    result = np.full(len(data.placed), np.nan)
    result[data.placed] = values
    return result
