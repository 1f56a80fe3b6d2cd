"""A column of text as an axis of numbers, and the way back."""

import datetime
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from isocore.tables import dates, limits, numbers
from isocore.tables.labels import is_span, order_by_number
from isocore.tables.messages import Ambiguous, listed, quoted
from isocore.tables.table import Table, folded, is_missing

Kind = Literal["number", "date", "label"]
Typed = str | float | datetime.date
_SAMPLE = 1_000


@dataclass(frozen=True)
class Notation:
    """How to read what a column leaves open: "point" or "comma", and "dmy" or "mdy"."""

    decimal: str | None = None
    dates: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *numbers.DECIMALS):
            raise ValueError(f"decimal must be 'point' or 'comma'; got {self.decimal!r}")
        if self.dates not in (None, *dates.DATE_ORDERS):
            raise ValueError(f"dates must be 'dmy' or 'mdy'; got {self.dates!r}")


@dataclass(frozen=True, eq=False)
class Column:
    """One number a row, NaN where missing: itself, days since 1970, or a label's rank from 0."""

    name: str
    kind: Kind
    values: np.ndarray
    labels: tuple[str, ...] = ()
    notation: Notation = Notation()
    notes: tuple[str, ...] = ()

    def show(self, value: float) -> str:
        """A place on this axis as the user would write it."""
        if math.isnan(value):
            return ""
        if self.kind == "label":
            return self.labels[round(min(max(value, 0), len(self.labels) - 1))]
        if self.kind == "date" and math.isfinite(value):
            return dates.show_date(value)
        return f"{value:.15g}"

    def typed(self, value: float) -> str:
        """`show`, with the column's own decimal mark, so that `locate` reads it back."""
        comma = self.kind == "number" and self.notation.decimal == "comma"
        return self.show(value).replace(".", ",") if comma else self.show(value)

    def amounts(self, values: Iterable[float]) -> list[str]:
        """Estimates of this column, to about a thousandth of its spread."""
        return [format(value, self._precision) for value in values]

    @cached_property
    def _precision(self) -> str:
        low, high, least, most = np.nanpercentile(self.values, [5, 95, 0, 100])
        spread = high - low or most - least or abs(most) or 1
        if not 1e-6 < spread < 1e12:
            return ".5g"
        return f",.{max(0, 3 - math.floor(math.log10(spread)))}f"

    def ticks(self, most: int = 5) -> tuple[list[float], list[str]]:
        """Places and texts for an axis of labels (all of them) or of dates (up to `most`)."""
        if self.kind == "label":
            return [float(rank) for rank in range(len(self.labels))], list(self.labels)
        return dates.round_dates(np.nanmin(self.values), np.nanmax(self.values), most)

    def locate(self, typed: Typed) -> float:
        """The place of a typed value. A number is a place already, whatever the kind."""
        if isinstance(typed, datetime.date):
            typed = typed.isoformat()
        if not isinstance(typed, str):
            found = {float(typed)}
        elif self.kind == "label":
            found = {at for at, label in enumerate(self.labels) if folded(label) == folded(typed)}
        else:
            read = dates.readings if self.kind == "date" else numbers.readings
            both = read(pd.Series([typed.strip()], dtype="str"))
            valid = {way: float(one[0]) for way, one in both.items() if np.isfinite(one[0])}
            own = self.notation.dates if self.kind == "date" else self.notation.decimal
            found = {valid[own]} if own in valid else set(valid.values())
        if len(found) != 1 or not math.isfinite(min(found)):
            wanted = {
                "number": "a number",
                "date": "a date such as 2020-04-23",
                "label": f"one of {listed(self.labels)}",
            }[self.kind]
            raise ValueError(f"{quoted(self.name)} needs {wanted}; got {quoted(str(typed))}.")
        return float(found.pop())


def kind_of(table: Table, name: str) -> Kind:
    """What most of a column's cells are, judged quickly from a sample. It raises nothing."""
    cells = table.cells[name]
    cells = cells[~is_missing(cells)]
    cells = cells.iloc[:: max(1, len(cells) // _SAMPLE)]
    if cells.empty:
        return "label"
    if numbers.is_number(cells).mean() >= 0.5:
        return "number"
    return "date" if dates.is_date(cells).mean() >= 0.5 else "label"


def number_column(table: Table, name: str, notation: Notation) -> Column:
    """A column that has to hold numbers, as a response and weights do."""
    name = table.find(name)
    cells = _filled(table, name)
    notes: list[str] = []
    values, mark = numbers.parse_numbers(table, name, cells, notation.decimal, notes)
    spread = _spread(table, cells, values)
    return Column(name, "number", spread, notation=Notation(decimal=mark), notes=tuple(notes))


def predictor_column(
    table: Table, name: str, notation: Notation, order: Sequence[str] | None = None
) -> Column:
    """A column of numbers, dates or labels. With an `order`, lowest first, it is labels."""
    name = table.find(name)
    if order is not None:
        return _label_column(table, name, _filled(table, name, keep=order), order)
    cells = _filled(table, name)
    kind = kind_of(table, name)
    if kind == "number":
        others = cells[~numbers.is_number(cells)].unique()
        if len(others) == 0 or len(others) > limits.MAX_LABELS or not all(map(is_span, others)):
            return number_column(table, name, notation)
    # Seasons such as 2011-12 and 2012-13 begin like months, but are labels.
    elif kind == "date" and (dates.is_date(cells).all() or not _are_seasons(cells)):
        notes: list[str] = []
        days, way = dates.parse_dates(table, name, cells, notation.dates, notes)
        spread = _spread(table, cells, days)
        return Column(name, "date", spread, notation=Notation(dates=way), notes=tuple(notes))
    return _label_column(table, name, cells, None)


def _are_seasons(cells: pd.Series) -> bool:
    return bool(cells.str.fullmatch("[0-9]{4}[-/][0-9]{2}").all())


def _filled(table: Table, name: str, keep: Sequence[str] = ()) -> pd.Series:
    cells = table.cells[name]
    cells = cells[~is_missing(cells) | cells.isin(keep).to_numpy()]
    if cells.empty:
        raise ValueError(f"Column {quoted(name)} has no values.")
    return cells


def _spread(table: Table, cells: pd.Series, values: np.ndarray) -> np.ndarray:
    result = np.full(len(table.cells), np.nan)
    result[cells.index] = values
    return result


def labels_of(table: Table, name: str) -> list[str]:
    """A column's labels, in the order and the spelling in which each first appears."""
    return _spellings(table, name, _filled(table, name))[2]


def _spellings(
    table: Table, name: str, cells: pd.Series
) -> tuple[np.ndarray, list[str], list[str]]:
    """Each cell's spelling as a code, each spelling folded, and the distinct labels."""
    codes, spellings = pd.factorize(cells)
    if len(spellings) > limits.MAX_LABELS:
        row = cells.index[np.argmin(numbers.is_number(cells))]
        raise ValueError(
            f"{table.cell(row, name)}, is not a number or a date, and the column has too many "
            f"labels to order ({len(spellings):,}; the limit is {limits.MAX_LABELS})."
        )
    keys = [folded(spelling) for spelling in spellings]
    return codes, keys, [spellings[keys.index(key)] for key in dict.fromkeys(keys)]


def _label_column(table: Table, name: str, cells: pd.Series, order: Sequence[str] | None) -> Column:
    codes, keys, labels = _spellings(table, name, cells)
    notes: tuple[str, ...] = ()
    if order is None:
        order = _evident_order(labels)
        if order is None:
            row = cells.index[np.argmin(numbers.is_number(cells))]
            raise Ambiguous(
                f"{table.cell(row, name)}, is not a number or a date, and the column's labels "
                f"have no evident order: {listed(labels)}.",
                "order",
                {label: label for label in labels},
                name,
            )
        notes = (f"The labels in column {quoted(name)} were ordered {listed(order)}.",)
    ranks = {folded(label): rank for rank, label in enumerate(order)}
    if len(ranks) < len(order):
        raise ValueError(f"The order for column {quoted(name)} repeats a label: {listed(order)}.")
    values = np.array([ranks.get(key, np.nan) for key in keys], float)[codes]
    if np.isnan(values).any():
        row = cells.index[np.argmax(np.isnan(values))]
        raise ValueError(f"{table.cell(row, name)}, is not in the order given: {listed(order)}.")
    shown = tuple(label.strip() for label in order)
    return Column(name, "label", _spread(table, cells, values), shown, notes=notes)


def _evident_order(labels: list[str]) -> list[str] | None:
    if len(labels) == 1 or {folded(label) for label in labels} == {"false", "true"}:
        return sorted(labels, key=folded)
    return order_by_number(labels)
