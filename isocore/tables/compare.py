"""Cross-validation of the methods against a linear fit."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from isocore import fit_points
from isocore.estimators.limits import TooLarge
from isocore.tables import binning
from isocore.tables.job import Result
from isocore.tables.messages import counted

_FOLDS = 5
_METHODS = ("maxmin", "minmax", "nested", "lse")
_LEAST_ROWS = 10
# Every fold repeats every fit, so each limit is tighter than the one for a single fit.
_MOST_ROWS = 20_000
_MOST_ROWS_BEYOND_TWO_PREDICTORS = 2_000
_EXACT_POINTS = 600
_EXACT_POINTS_BEYOND_TWO_PREDICTORS = 120
_BLOCK_BUDGET = binning.BLOCK_BUDGET // 5


@dataclass(frozen=True, eq=False)
class Comparison:
    """`scores` has a row for each method, the best first.

    Its columns are `method`, `rmse` and `mae` (weighted, on held-out rows), `rmse_se` (the
    standard error of `rmse`) and `binned`.
    """

    scores: pd.DataFrame
    notes: tuple[str, ...]


def compare(
    result: Result, seed: int = 0, progress: Callable[[float], object] = lambda share: None
) -> Comparison:
    """Predict each row from the folds that do not hold it. All methods get the same folds.

    `progress` hears the share that is done before each fit, and may raise to end the work.
    """
    data = result.data
    rows = np.random.default_rng(seed).permutation(np.flatnonzero(data.used))
    if len(rows) < _LEAST_ROWS:
        raise ValueError(f"A comparison needs {_LEAST_ROWS} rows with data; got {len(rows)}.")
    notes = [f"Each row was predicted from the others, in {_FOLDS} random folds (seed {seed})."]
    most = _MOST_ROWS if len(data.predictors) <= 2 else _MOST_ROWS_BEYOND_TWO_PREDICTORS
    if len(rows) > most:
        notes.append(f"To be quick, it uses a random {most:,} of {counted(len(rows), 'row')}.")
        rows = rows[:most]
    X, y, weights = data.X[rows], data.y[rows], data.weights[rows]
    folds = [np.arange(len(rows)) % _FOLDS == fold for fold in range(_FOLDS)]

    predictions = {"linear": np.empty(len(rows))}
    for held in folds:
        predictions["linear"][held] = _linear(X[~held], y[~held], weights[~held], X[held])
    binned = {"linear": False}
    for done, method in enumerate(_METHODS):
        predicted = np.empty(len(rows))
        try:
            bins = _bins(X, method, result.request.bins)
            for fold, held in enumerate(folds):
                progress((done + fold / _FOLDS) / len(_METHODS))
                predicted[held] = fit_points(
                    X[~held],
                    y[~held],
                    weights[~held],
                    increasing=data.increasing,
                    method=method,
                    corners=result.request.corners if bins is None else "auto",
                    bins=bins,
                ).predict(X[held])
        except TooLarge:
            notes.append(f"{method} is left out: it would take too long on this table.")
            continue
        predictions[method] = predicted
        binned[method] = bins is not None and bool(np.less(bins, binning.distinct_values(X)).any())
    if "maxmin" in predictions and "minmax" in predictions:
        predictions["average"] = (predictions["maxmin"] + predictions["minmax"]) / 2
        binned["average"] = binned["maxmin"]
    if binned.get("average") and result.fit.bins is None:
        notes.append("To be quick, the block methods are compared on binned predictors.")
    if any(axis.kind == "label" for axis in data.predictors):
        notes.append("The linear fit takes labels as equally spaced.")
    scores = pd.DataFrame(
        {"method": method, **_errors(y - predicted, weights), "binned": binned[method]}
        for method, predicted in predictions.items()
    )
    return Comparison(scores.sort_values("rmse", kind="stable", ignore_index=True), tuple(notes))


def _bins(
    X: np.ndarray, method: str, asked: int | tuple[int, ...] | None
) -> tuple[int, ...] | None:
    exact = _EXACT_POINTS if X.shape[1] <= 2 else _EXACT_POINTS_BEYOND_TWO_PREDICTORS
    if asked is None and not binning.needs_bins(X, method, exact):
        return None
    affordable = binning.affordable_bins(X, _BLOCK_BUDGET)
    return affordable if asked is None else tuple(np.minimum(asked, affordable).tolist())


def _linear(X: np.ndarray, y: np.ndarray, weights: np.ndarray, new: np.ndarray) -> np.ndarray:
    centre, level = np.average(X, axis=0, weights=weights), np.average(y, weights=weights)
    scale = np.where(np.ptp(X, axis=0) > 0, np.ptp(X, axis=0), np.inf)
    root = np.sqrt(weights)
    slopes = np.linalg.lstsq((X - centre) / scale * root[:, None], (y - level) * root)[0]
    return level + (new - centre) / scale @ slopes


def _errors(residuals: np.ndarray, weights: np.ndarray) -> dict[str, float]:
    share = weights / weights.sum()
    mse = share @ residuals**2
    mse_se = np.linalg.norm(share * (residuals**2 - mse))
    return {
        "rmse": float(np.sqrt(mse)),
        "rmse_se": float(mse_se / (2 * np.sqrt(mse))) if mse else 0.0,
        "mae": float(share @ np.abs(residuals)),
    }
