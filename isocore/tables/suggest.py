"""A first choice of columns, so that a new table shows a picture at once."""

import re
from itertools import islice

from isocore.tables.columns import kind_of, labels_of
from isocore.tables.labels import order_by_number
from isocore.tables.table import Table, folded

_COUNTER = re.compile(r"(?:.*[ _.])?id|index|no\.?|nr\.?|#|row|unnamed: 0")
_MOST_TRIED = 40


def first_response(table: Table) -> str:
    """The last column of numbers, as that is where most tables keep their outcome."""
    names = _candidates(table)[::-1][:_MOST_TRIED]
    return next((name for name in names if kind_of(table, name) == "number"), table.names[-1])


def first_predictors(table: Table, response: str) -> list[str]:
    """The first two other columns that have an order, or failing that the first of any kind."""
    others = [name for name in table.names if name != response]
    if table.two_way:
        return others
    names = [name for name in _candidates(table) if name != response][:_MOST_TRIED]
    ordered = list(islice((name for name in names if _has_order(table, name)), 2))
    return ordered or (names or others)[:1]


def _candidates(table: Table) -> list[str]:
    """The columns but for those that number the rows, as R and pandas do without a name."""
    unnamed = table.names[0] == "column 1" and "column 2" not in table.names
    return [name for name in table.names[unnamed:] if not _COUNTER.fullmatch(folded(name))]


def _has_order(table: Table, name: str) -> bool:
    if kind_of(table, name) != "label":
        return True
    try:
        return order_by_number(labels_of(table, name)) is not None
    except ValueError:
        return False
