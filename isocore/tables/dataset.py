"""The numbers that a request picks out of a table."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from isocore.tables.columns import Column, number_column, predictor_column
from isocore.tables.messages import counted, listed, quoted
from isocore.tables.request import Request
from isocore.tables.table import Table

_TREND_ROWS = 20_000
_SUMMARY = "(?:(?:grand |sub)?totals?|sum|average|mean):?"


@dataclass(frozen=True, eq=False)
class Dataset:
    """Arrays with one entry for each row of the table, NaN where a value is missing."""

    response: Column
    predictors: tuple[Column, ...]
    weight_column: Column | None
    increasing: tuple[bool, ...]
    X: np.ndarray
    weights: np.ndarray
    placed: np.ndarray  # rows with every predictor: these get a fitted value
    used: np.ndarray  # those that also have a response and a positive weight: these are the data
    notes: tuple[str, ...]

    @property
    def y(self) -> np.ndarray:
        return self.response.values


def select(table: Table, request: Request) -> Dataset:
    """Parse the columns that `request` names, and say which rows are left out."""
    if not request.predictors:
        raise ValueError("Choose at least one predictor.")
    wanted = [request.response, *(predictor.name for predictor in request.predictors)]
    names = [table.find(name) for name in wanted]
    for at, name in enumerate(names):
        if name in names[:at]:
            raise ValueError(f"Column {quoted(name)} is chosen twice, as response or predictor.")
    response = number_column(table, request.response, request.notation)
    predictors = tuple(
        predictor_column(table, predictor.name, request.notation, predictor.order)
        for predictor in request.predictors
    )
    columns = [response, *predictors]
    weight_column, weights = None, np.ones(len(table.cells))
    if request.weights is not None:
        weight_column = number_column(table, request.weights, request.notation)
        columns.append(weight_column)
        weights = weight_column.values
        if (weights < 0).any():
            cell = table.cell(int(np.argmax(weights < 0)), weight_column.name)
            raise ValueError(f"{cell}, is negative, which a weight cannot be.")

    X = np.column_stack([column.values for column in predictors])
    placed = ~np.isnan(X).any(axis=1)
    complete = placed & ~np.isnan(response.values) & ~np.isnan(weights)
    used = complete & (weights > 0)
    if not used.any():
        raise ValueError(
            f"No row has a value in each of {listed([column.name for column in columns])}"
            f"{' and a positive weight' if weight_column else ''}."
        )
    notes = [note for column in columns for note in column.notes]
    if not complete.all():
        gaps = [column.name for column in columns if np.isnan(column.values).any()]
        notes.append(_left_out(table, ~complete, placed, f"a missing value in {listed(gaps)}"))
    if (complete & ~used).any():
        notes.append(_left_out(table, complete & ~used, placed, "a weight of zero"))
    if used[-1] and table.cells.iloc[-1].str.fullmatch(_SUMMARY, case=False).any():
        notes.append(
            f"The last row ({table.line(-1)}) looks like a summary of the others, but was fitted "
            "as data. If it is one, delete it."
        )
    increasing = tuple(predictor.increasing for predictor in request.predictors)
    return Dataset(
        response, predictors, weight_column, increasing, X, weights, placed, used, tuple(notes)
    )


def _left_out(table: Table, rows: np.ndarray, placed: np.ndarray, reason: str) -> str:
    count, unplaced = int(rows.sum()), int((rows & ~placed).sum())
    note = (
        f"{counted(count, 'row')} of {len(rows):,} {'was' if count == 1 else 'were'} left out of "
        f"the fit for {reason} (first: {table.line(int(np.argmax(rows)))})."
    )
    if unplaced:
        return f"{note} Without a predictor there is no fitted value: {counted(unplaced, 'row')}."
    return f"{note} Such a row still gets a fitted value."


def trends(data: Dataset) -> np.ndarray:
    """Each predictor's t statistic in a linear fit of ranks: its trend with the others held."""
    rows = np.flatnonzero(data.used)
    rows = rows[:: max(1, len(rows) // _TREND_ROWS)]
    ranks = pd.DataFrame(np.column_stack([data.X[rows], data.y[rows]])).rank().to_numpy()
    weights = data.weights[rows] / data.weights[rows].max()
    ranks = (ranks - np.average(ranks, axis=0, weights=weights)) * np.sqrt(weights)[:, None]
    X, y = ranks[:, :-1], ranks[:, -1]
    inverse = np.linalg.pinv(X.T @ X)
    slopes = inverse @ X.T @ y
    variance = np.sum((y - X @ slopes) ** 2) / max(1, len(y) - X.shape[1] - 1)
    return slopes / np.maximum(np.sqrt(variance * np.abs(np.diag(inverse))), 1e-9)


def suggest_directions(table: Table, request: Request) -> tuple[bool, ...]:
    """For each predictor, whether the response tends to rise with it."""
    return tuple(bool(trend >= 0) for trend in trends(select(table, request)))
