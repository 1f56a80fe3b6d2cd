"""A file's cells as a rectangle of text, before anything is known about its header."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from isocore.tables import limits

_CHUNK_CELLS = 200_000


@dataclass(frozen=True)
class Grid:
    """Trimmed cells without the empty rows, indexed by line or sheet row, from 1."""

    cells: pd.DataFrame
    lengths: pd.Series | None = None  # in a text file, how many cells each line has
    separator: str | None = None
    sheet: str | None = None
    stored: pd.DataFrame | None = None  # in a workbook, which cells are stored as numbers


def collect(rows: Iterable[tuple[int, list[str]]]) -> tuple[pd.DataFrame, pd.Series]:
    """The cells and lengths of numbered rows, refused as soon as they pass a limit."""
    parts: list[pd.Series] = []
    # One flat list: a list for each row keeps the garbage collector busy.
    chunk: list[str] = []
    lines: list[int] = []
    lengths: list[int] = []
    width = 0
    for line, row in rows:
        chunk += row
        lines.append(line)
        lengths.append(len(row))
        if len(row) > width or len(chunk) >= _CHUNK_CELLS:
            width = max(width, len(row))
            limits.check_shape(len(lines) - 1, width)
            # Python strings take many times the room of a string column.
            parts.append(_trimmed(chunk))
            chunk = []
    limits.check_shape(len(lines) - 1, width)
    if not width:
        return pd.DataFrame(), pd.Series()
    flat = pd.concat([*parts, _trimmed([*chunk, ""])]).array
    counts = pd.Series(lengths, index=np.array(lines))
    ends = np.cumsum(counts.to_numpy())
    starts, blank = ends - counts.to_numpy(), len(flat) - 1
    cells = pd.DataFrame(
        {at: flat.take(np.where(starts + at < ends, starts + at, blank)) for at in range(width)},
        index=counts.index,
    )
    filled = (cells != "").any(axis=1)
    return cells[filled], counts[filled]


def _trimmed(cells: list[str]) -> pd.Series:
    return pd.Series(cells, dtype="str").str.strip("\0\x1a\u200b\ufeff").str.strip()
