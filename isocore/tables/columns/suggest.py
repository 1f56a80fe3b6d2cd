"""A first choice of columns, so that a new table shows a picture at once."""

import re
from collections.abc import Collection
from itertools import islice

from isocore.tables.columns.column import evident_order, is_yes_no, kind_of, labels_of
from isocore.tables.table import Table, folded

_COUNTER = re.compile(r"(?:.*[ _.])?id|index|no\.?|nr\.?|#|row|unnamed: 0")
_MAX_TRIED = 40
_MAX_GROUPS = 12


def first_response(table: Table) -> str:
    """The last column of numbers or of yes and no: most tables keep their outcome there."""
    names = _candidates(table)[::-1][:_MAX_TRIED]
    outcomes = (
        name for name in names if kind_of(table, name) == "number" or is_yes_no(table, name)
    )
    return next(outcomes, table.names[-1])


def first_predictors(table: Table, response: str) -> list[str]:
    """The first two other columns that have an order, or failing that the first of any kind."""
    others = [name for name in table.names if name != response]
    if table.two_way:
        return others
    names = [name for name in _candidates(table) if name != response][:_MAX_TRIED]
    ordered = list(islice((name for name in names if _has_order(table, name)), 2))
    return ordered or (names or others)[:1]


def first_groups(table: Table, used: Collection[str]) -> str | None:
    """The first unused column with a few labels, each of which has rows enough for a fit."""
    for name in [name for name in _candidates(table) if name not in used][:_MAX_TRIED]:
        counts = table.cells[name].iloc[:: len(table.cells) // 1000 + 1].value_counts()
        if 1 < len(counts) <= _MAX_GROUPS and counts.mean() >= 10 and not _has_order(table, name):
            return name
    return None


def _candidates(table: Table) -> list[str]:
    """The columns, except those that number the rows. R and pandas write one without a name."""
    unnamed = table.names[0] == "column 1" and "column 2" not in table.names
    return [name for name in table.names[unnamed:] if not _COUNTER.fullmatch(folded(name))]


def _has_order(table: Table, name: str) -> bool:
    if kind_of(table, name) != "label" or name in table.orders:
        return True
    try:
        labels = labels_of(table, name)
        return len(labels) > 1 and evident_order(labels) is not None
    except ValueError:
        return False
