"""Tells a table's header from the titles and export details above it."""

import re

import pandas as pd

from isocore.tables.table import MISSING

_VALUE = re.compile(r"\W*\d[\d\W]*(?:[eET][\d\W]+Z?)?")
_PREAMBLE = 12


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a range, and so unlike a name."""
    return _VALUE.fullmatch(cell) is not None


def find_header(head: pd.DataFrame) -> int:
    """The position of the header among a file's first filled rows, which are indexed by line.

    It is the first row more than half as wide as the table, unless that row has the marks of a
    preamble and a row of names follows.
    """
    rows = [[cell for cell in row if cell] for row in head.to_numpy().tolist()]
    # The median, so that one broken line does not set the width.
    width = sorted(map(len, rows[len(rows) // 2 :]))[len(rows) // 4 - (len(rows) > 3)]
    first = next(at for at, row in enumerate(rows) if 2 * len(row) > width)
    for at in range(first + 1, min(first + _PREAMBLE, len(rows) - 1)):
        if not (_are_names(rows[at]) and any(map(is_value, rows[at + 1]))):
            continue
        gain = len(set(rows[at])) - max(len(set(row)) for row in rows[first:at])
        set_apart = head.index[at] > head.index[at - 1] + 1
        details = rows[first][0].startswith("#") or rows[first][0].endswith(":")
        if gain > 0 or (gain == 0 and (set_apart or details)):
            return at
    return first


def _are_names(row: list[str]) -> bool:
    return not any(is_value(cell) or cell.lower() in MISSING for cell in row)
