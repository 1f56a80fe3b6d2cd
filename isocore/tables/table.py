"""A table of named text columns that knows where each cell came from."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from isocore.tables.messages import listed, quoted

MISSING = frozenset(
    ("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "?", ".", "-", "–", "—")
)
TWO_WAY_NAMES = ("row", "column", "value")


def folded(text: str) -> str:
    """Text without the differences that people do not mean: case, spacing, Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def is_missing(cells: pd.Series) -> np.ndarray:
    """Which cells stand for a missing value."""
    return cells.str.lower().isin(MISSING).to_numpy()


@dataclass(frozen=True, eq=False)
class Table:
    """The rows under a header, in file order, with every cell as trimmed text."""

    cells: pd.DataFrame
    lines: np.ndarray  # each row's line, or row of its sheet, from 1
    notes: tuple[str, ...] = ()
    separator: str | None = None
    sheet: str | None = None
    stored: pd.DataFrame | None = None  # in a workbook, which cells are stored as numbers
    two_way: bool = False
    looks_two_way: bool = False

    @property
    def names(self) -> list[str]:
        return list(self.cells.columns)

    def find(self, wanted: str) -> str:
        """The column that a user means by `wanted`, whatever its case and spacing."""
        if wanted in self.names:
            return wanted
        found = [name for name in self.names if _name_key(name) == _name_key(wanted)]
        if len(found) == 1:
            return found[0]
        if found:
            raise ValueError(f"{quoted(wanted)} could be any of the columns {listed(found)}.")
        if self.two_way and folded(wanted) in TWO_WAY_NAMES:
            return self.names[TWO_WAY_NAMES.index(folded(wanted))]
        raise ValueError(
            f"There is no column {quoted(wanted)}. The columns are {listed(self.names, 30)}."
        )

    def line(self, row: int) -> str:
        """Where a row is in the file, such as "line 7"."""
        return f"{'line' if self.sheet is None else 'row'} {self.lines[row]}"

    def cell(self, row: int, name: str) -> str:
        """A cell and its place, such as "'abc' in column 'dose', line 7"."""
        text = quoted(self.cells[name].iloc[row])
        if self.two_way and name == self.names[1]:
            return f"{text} in the header"
        if self.two_way and name == self.names[2]:
            name = self.cells.iloc[row, 1]
        return f"{text} in column {quoted(name)}, {self.line(row)}"


def _name_key(name: str) -> str:
    return re.sub(r"[ _]+", " ", folded(name))
